// The steps on one row. src/features/stages/apply.ts gives a table the same bits.

import type { Contract } from "../contract.ts";
import { binAmong } from "../edges.ts";
import { quote, ScorewrightError } from "../errors.ts";
import { levelFinder } from "../levels.ts";
import { logarithm } from "../logarithm.ts";
import type { Report } from "../oddities.ts";
import type { CellFormat, FeatureSpec } from "../types.ts";
import { inputsOf, listedNumber, outputType } from "./columns.ts";
import { Lineage } from "./lineage.ts";
import type { RecodeStep, StandIn, Step } from "./types.ts";

/** A number, or text. NaN is missing in either kind of column. */
export type Value = number | string;

/** A category's place among some levels: NaN if it is missing, and undefined if it is unseen. */
type Finder = (value: Value) => number | undefined;

/** `level` is null for a missing one. */
export function refusal(column: string, level: Value | null): ScorewrightError {
  const what = level === null ? "a missing value" : `the unseen category ${quote(String(level))}`;
  const message = `Column ${quote(column)}: the model refuses ${what}. Fix it, or fit with another handleInvalid.`;
  return new ScorewrightError("data", message);
}

export function numberFinder(levels: readonly Value[]): Finder {
  const indices = new Map(levels.map((level, index) => [level, index])).set(NaN, NaN);
  return (value) => indices.get(value);
}

function textFinder(...parameters: Parameters<typeof levelFinder>): Finder {
  const find = levelFinder(...parameters);
  return (value) => (typeof value === "string" ? find(value) : NaN);
}

function reporting(find: Finder, column: string, report: Report): Finder {
  return (value) => {
    const index = find(value);
    if (index === undefined) report({ code: "unseen-category", column, value });
    return index;
  };
}

function recoder(step: RecodeStep, find: Finder, column: string): (value: Value) => Value | null {
  const { values, missing, unseen, refuse } = step;
  return (value) => {
    const index = find(value);
    if (index === undefined) {
      if (refuse?.includes("unseen")) throw refusal(column, value);
      return unseen === undefined ? value : unseen;
    }
    if (index >= 0) return values[index];
    if (refuse?.includes("missing")) throw refusal(column, null);
    return missing;
  };
}

/** `when` has the numbers of a step's list. */
function calculate(
  step: Exclude<Step, RecodeStep>,
  cells: number[],
  slots: number[],
  when: number[],
): Value | null {
  const x = cells[slots[0]];
  switch (step.kind) {
    case "fill":
      return when.includes(x) ? step.value : x;
    case "indicator":
      return Number(when.includes(x));
    case "clip":
      return Math.min(Math.max(x, step.min ?? x), step.max ?? Infinity);
    case "affine":
      return (x - step.centre) / step.scale;
    case "log":
      return Number.isFinite(x) ? logarithm(x) : x;
    case "buckets":
      return Number.isNaN(x) ? step.missing : step.values[binAmong(step.edges, x)];
    case "project": {
      const total = step.weights.reduce((sum, weight, index) => sum + cells[slots[index]] * weight, 0);
      return Number.isFinite(total) ? total : null;
    }
  }
}

/**
 * The function returned takes a value per input, and adds one per step to that list. It gives a number or
 * level index per feature, in an array that its next call reuses.
 */
export function compileSteps(
  inputs: Contract[],
  steps: Step[],
  features: FeatureSpec[],
  report: Report,
  infinities: StandIn[] = [],
): (cells: Value[]) => Float64Array {
  const slots = new Map(inputs.map(({ name }, slot) => [name, slot]));
  const types = inputs.map(({ type }) => type);
  const slotOf = (name: string): number => slots.get(name) ?? -1;
  // A contract describes the user's cells, and not what the steps make of them.
  const rulesFor = (slot: number): CellFormat => inputs[slot] ?? {};
  const lineage = new Lineage();

  function compile(step: Step, from: number[]): (cells: Value[]) => Value | null {
    const when = "when" in step ? step.when.map(listedNumber) : [];
    if (step.kind !== "recode") return (cells) => calculate(step, cells as number[], from, when);
    const [slot] = from;
    const column = lineage.nameFor(step.input);
    const find =
      types[slot] === "text"
        ? textFinder(column, step.levels as string[], rulesFor(slot), true)
        : numberFinder(step.levels);
    const recode = recoder(step, reporting(find, column, report), column);
    return (cells) => recode(cells[slot]);
  }

  const functions = steps.map((step) => {
    const from = inputsOf(step).map(slotOf);
    const compiled = compile(step, from);
    slots.set(step.output, types.push(outputType(step, types[from[0]])) - 1);
    lineage.add(step);
    return compiled;
  });
  const bindings = features.map(({ name, levels }) => {
    const slot = slotOf(name);
    const find = levels && textFinder(name, levels, rulesFor(slot), slot >= inputs.length);
    return {
      slot,
      find: find && reporting(find, lineage.nameFor(name), report),
      standIn: infinities.find(({ column }) => column === name),
    };
  });
  const infinityIsMissing = inputs[0]?.infinityIsMissing;

  const values = new Float64Array(features.length);
  return (cells) => {
    for (let step = 0; step < functions.length; step++) {
      const value = functions[step](cells) ?? NaN;
      cells[inputs.length + step] =
        infinityIsMissing && (value === Infinity || value === -Infinity) ? NaN : value;
    }
    for (let feature = 0; feature < values.length; feature++) {
      const { slot, find, standIn } = bindings[feature];
      const x = find ? (find(cells[slot]) ?? NaN) : (cells[slot] as number);
      values[feature] =
        standIn && Math.abs(x) === Infinity ? ((x < 0 ? standIn.negative : standIn.positive) ?? NaN) : x;
    }
    return values;
  };
}
