// What a list of steps reads and writes.
import type { ColumnType, InputSpec } from "../types.ts";
import type { BucketsStep, Listed, RecodeStep, Step, StepValue } from "./types.ts";

export function inputsOf(step: Step): string[] {
  return step.kind === "project" ? step.inputs : [step.input];
}

/** NaN for missing. */
export function listedNumber(listed: Listed): number {
  return listed === "inf" ? Infinity : listed === "-inf" ? -Infinity : (listed ?? NaN);
}

/** Everything that a look-up can give, but for the text that it leaves as it is. */
export function resultsOf(step: BucketsStep | RecodeStep): StepValue[] {
  return [...step.values, step.missing, (step.kind === "recode" ? step.unseen : null) ?? null];
}

/** `inputType` is that of the step's first input. */
export function outputType(step: Step, inputType: ColumnType | undefined): ColumnType {
  if (step.kind === "buckets" || step.kind === "recode") {
    return resultsOf(step).some((value) => typeof value === "string") ? "text" : "number";
  }
  const staysBoolean = step.kind === "fill" && inputType === "boolean" && [0, 1, null].includes(step.value);
  return step.kind === "indicator" || staysBoolean ? "boolean" : "number";
}

/** The type of every column after the last step. */
export function typesAfter(inputs: readonly InputSpec[], steps: readonly Step[]): Map<string, ColumnType> {
  const types = new Map(inputs.map(({ name, type }) => [name, type]));
  for (const step of steps) types.set(step.output, outputType(step, types.get(inputsOf(step)[0])));
  return types;
}

/** The steps that the `wanted` columns depend on, and the raw columns that those need. */
export function pruneSteps(
  steps: readonly Step[],
  wanted: readonly string[],
): { steps: Step[]; needed: Set<string> } {
  const needed = new Set(wanted);
  const kept: Step[] = [];
  for (const step of [...steps].reverse()) {
    if (!needed.delete(step.output)) continue;
    for (const name of inputsOf(step)) needed.add(name);
    kept.push(step);
  }
  return { steps: kept.reverse(), needed };
}
