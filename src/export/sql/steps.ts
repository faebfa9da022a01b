// `compileSteps` of src/model/stages/row.ts. The arithmetic keeps its order, so that it gives the same bits.
import { contractsOf } from "../../model/contract.ts";
import { inputsOf, listedNumber, outputType, pruneSteps, resultsOf } from "../../model/stages/columns.ts";
import type { AffineStep, Listed, RecodeStep, StandIn, Step, StepValue } from "../../model/stages/types.ts";
import type { ModelFile, ReadingSpec } from "../../model/types.ts";
import { standInsOf } from "../stand-ins.ts";
import { exactMatcher, type Found, type Matcher, refuseWhere, textMatcher } from "./categories.ts";
import { finite, readInput, refuseUnreadable } from "./inputs.ts";
import { type Branch, caseOf, chunks, type Lines, LONGEST_CHAIN, sumOf } from "./layout.ts";
import { exactLogarithm } from "./logarithm.ts";
import type { Column, Query } from "./query.ts";

/** A learner's feature: a number, or a search among its levels. */
export type Feature = Column | Matcher;

/** A column as the steps know it. */
interface Slot {
  column: Column;
  isText: boolean;
  /** The input's contract, if it is still as the user's table has it. */
  reading?: ReadingSpec;
}

function affine(query: Query, { centre, scale }: AffineStep, x: string, infinityIsMissing: boolean): Lines {
  const distance = query.plus(x, -centre);
  const size = Math.abs(scale);
  const quotient = `${centre === 0 ? x : `(${distance})`} / ${query.number(scale)}`;
  if (size < 1) {
    // PostgreSQL fails on a quotient that overflows.
    const beyond = infinityIsMissing ? "NULL" : `(${distance}) * ${query.number(scale * Infinity)}`;
    return caseOf(
      [[`abs(${distance}) < ${query.dialect.double(Number.MAX_VALUE * size)}`, quotient]],
      beyond,
    );
  }
  if (!query.dialect.failsOnUnderflow || centre !== 0 || size < 2) return [quotient];
  const vanishing = Math.floor(size / 2) * Number.MIN_VALUE;
  return caseOf([[`abs(${x}) <= ${query.number(vanishing)}`, "0"]], quotient);
}

/** A column of nothing but NULL has no type, and PostgreSQL would take it for text. */
function lookUp(query: Query, step: Step, sql: Lines, from: Column[], values: StepValue[]): Column {
  const isEmpty = values.every((value) => value === null);
  const nothing = [`nullif(${query.value(0)}, 0)`];
  return query.add(step.output, isEmpty ? nothing : sql, from, values);
}

function recode(query: Query, step: RecodeStep, { column, isText, reading = {} }: Slot): Column {
  const { levels, values, missing, unseen, refuse = [] } = step;
  const matcher = isText
    ? textMatcher(query, column, levels as string[], reading, true)
    : exactMatcher(query, column, [
        ...levels.map((level, index): [StepValue, Found] => [level, index]),
        [null, "missing"],
      ]);
  if (refuse.length > 0) refuseWhere(query, matcher, refuse);
  const sql = matcher.choose((found) => {
    if (typeof found === "number") return query.value(values[found]);
    if (found === "missing") return query.value(missing);
    return unseen === undefined ? column.name : query.value(unseen);
  });
  if (unseen === undefined) return query.add(step.output, sql, [column, ...matcher.from]);
  return lookUp(query, step, sql, matcher.from, resultsOf(step));
}

/** A long sum goes on in the next layer, since brackets would change its order. */
function project(query: Query, subject: string, weights: number[], columns: Column[]): Column {
  let sum: Column[] = [];
  for (const some of chunks([...columns.entries()], LONGEST_CHAIN)) {
    const products = some.map(([index, column]) => [
      `${query.factor(column)} * ${query.number(weights[index])}`,
    ]);
    const from = [...sum, ...some.map(([, column]) => column)];
    const partial = query.add(subject, sumOf(sum[0]?.name ?? "0", products), from);
    sum = [query.add(subject, finite(query, partial.name), [partial])];
  }
  return sum[0];
}

function isListed(query: Query, x: string, when: Listed[]): string {
  return query.isIn(
    x,
    when.map((listed) => (listed === null ? null : listedNumber(listed))),
  );
}

function logarithm(query: Query, subject: string, x: Column, isCompared: boolean): Column {
  const infinite: Branch = [`abs(${x.name}) = ${query.dialect.infinity}`, x.name];
  if (!isCompared) return query.add(subject, caseOf([infinite, [`${x.name} > 0`, `ln(${x.name})`]]), [x]);
  const exact = exactLogarithm(query, subject, x);
  return query.add(subject, caseOf([infinite], exact.name), [x, exact]);
}

function replaceInfinities(query: Query, x: Column, standIn: StandIn | undefined): Column {
  if (!standIn || x.values) return x;
  const branches: Branch[] = [
    [query.isIn(x.name, [-Infinity]), query.value(standIn.negative)],
    [query.isIn(x.name, [Infinity]), query.value(standIn.positive)],
  ];
  return query.add(x.subject, caseOf(branches, x.name), [x]);
}

function compileStep(
  query: Query,
  step: Step,
  slots: Slot[],
  isCompared: boolean,
  infinityIsMissing: boolean,
): Column {
  const { column } = slots[0];
  const x = column.name;
  const add = (sql: Lines, values?: StepValue[]): Column => query.add(step.output, sql, [column], values);
  switch (step.kind) {
    case "fill":
      return add(caseOf([[isListed(query, x, step.when), query.value(step.value)]], x));
    case "indicator":
      return add(caseOf([[isListed(query, x, step.when), query.value(1)]], query.value(0)), [0, 1]);
    case "clip": {
      const bound = (sign: string, limit: number | null): Branch[] =>
        limit === null ? [] : [[`${x} ${sign} ${query.number(limit)}`, query.value(limit)]];
      return add(caseOf([...bound("<", step.min), ...bound(">", step.max)], x));
    }
    case "affine":
      return add(affine(query, step, x, infinityIsMissing));
    case "log":
      return logarithm(query, step.output, column, isCompared);
    case "buckets": {
      const branches = query.intervals(
        column,
        step.edges,
        step.values.map((value) => query.value(value)),
      );
      return lookUp(query, step, caseOf(branches, query.value(step.missing)), [column], resultsOf(step));
    }
    case "recode":
      return recode(query, step, slots[0]);
    case "project":
      return project(
        query,
        step.output,
        step.weights,
        slots.map((slot) => slot.column),
      );
  }
}

/** The steps whose last bit can change a score by more than a trace, since it meets a threshold or a code. */
function comparedSteps({ stages = [], learner }: ModelFile): Set<Step> {
  const binned = learner.features.filter((_, at) => learner.kind !== "linear" || learner.terms[at].edges);
  const beforeLearner = pruneSteps(
    stages,
    binned.map(({ name }) => name),
  ).steps;
  const beforeSteps = stages.flatMap((step, at) => {
    const compares = "when" in step ? step.when.some((value) => typeof value === "number") : "values" in step;
    return compares ? pruneSteps(stages.slice(0, at), inputsOf(step)).steps : [];
  });
  return new Set([...beforeLearner, ...beforeSteps]);
}

export function compileFeatures(query: Query, file: ModelFile): Feature[] {
  const { stages = [], learner } = file;
  const inputs = contractsOf(file);
  const slots = new Map<string, Slot>();
  const slotOf = (name: string): Slot => slots.get(name) as Slot;
  for (const input of inputs) {
    slots.set(input.name, {
      column: readInput(query, input),
      isText: input.type === "text",
      reading: input,
    });
  }
  refuseUnreadable(query, inputs);
  const compared = stages.some(({ kind }) => kind === "log") ? comparedSteps(file) : undefined;
  for (const step of stages) {
    const column = compileStep(
      query,
      step,
      inputsOf(step).map(slotOf),
      compared?.has(step) ?? false,
      file.version === 1,
    );
    slots.set(step.output, { column, isText: outputType(step, undefined) === "text" });
  }
  const standIns = standInsOf(file);
  return learner.features.map(({ name, levels }, at) => {
    const { column, reading: rules } = slotOf(name);
    return levels
      ? textMatcher(query, column, levels, rules ?? {}, rules === undefined)
      : replaceInfinities(query, column, standIns[at]);
  });
}
