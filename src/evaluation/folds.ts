// Dividing the rows that are good or bad into those that train and those that test.
import type { DataFrame } from "../dataframe/data-frame.ts";
import { type SplitOptions, splitTable } from "../dataframe/split.ts";
import { timesOf } from "../dataframe/split-time.ts";
import { BAD, GOOD, SKIPPED } from "../features/label.ts";
import { quote, ScorewrightError } from "../model/errors.ts";

export interface FoldOptions extends Pick<SplitOptions, "seed" | "group" | "outOfTime"> {
  /** Whether every part gets the same bad rate. True by default, unless the split is out of time. */
  stratify?: boolean;
}

/** Rows of the table, ascending, with both classes on each side. SKIPPED rows are on neither. */
export interface Fold {
  train: Uint32Array;
  test: Uint32Array;
}

const MOST_FOLDS = 100;
/** Out of time, every fold trains on this share at least. On far fewer rows, a simpler model would win. */
const EARLIEST_SHARE = 0.5;

export function labelledRows(labels: Uint8Array): Uint32Array {
  return new Uint32Array(labels.length).map((_, row) => row).filter((row) => labels[row] !== SKIPPED);
}

/** Undefined if a part would lack a class. */
function partsOf(
  table: DataFrame,
  labels: Uint8Array,
  fractions: number[],
  { seed, group, outOfTime, stratify = outOfTime === undefined }: FoldOptions,
): Uint32Array[] | undefined {
  const labelled = labelledRows(labels);
  const values = new Float64Array(labelled).map((row) => labels[row]);
  const strata = stratify ? ({ type: "number", values } as const) : undefined;
  const parts = splitTable(table.take(labelled), fractions, { seed, group, outOfTime }, strata);
  const hasBoth = (part: Uint32Array): boolean =>
    [GOOD, BAD].every((outcome) => part.some((index) => values[index] === outcome));
  return parts.every(hasBoth) ? parts.map((part) => part.map((index) => labelled[index])) : undefined;
}

/** If a part would lack a class, the error says that the rows cannot `goal`, and gives the `advice`. */
function divide(
  table: DataFrame,
  labels: Uint8Array,
  fractions: number[],
  options: FoldOptions,
  [goal, advice]: [string, string],
): Uint32Array[] {
  const parts = partsOf(table, labels, fractions, options);
  if (parts) return parts;
  const { group, outOfTime, stratify = true } = options;
  const [bads, goods] = [BAD, GOOD].map((kind) => labels.filter((outcome) => outcome === kind).length);
  const by = group ?? outOfTime;
  const manner = by === undefined ? (stratify ? "" : " without stratifying") : ` by ${quote(by)}`;
  throw new ScorewrightError(
    "data",
    `${bads} bad and ${goods} good rows are too few to ${goal}${manner}. ${advice}`,
  );
}

/** Holds out a share of the rows. `labels` are from `encodeLabels`. */
export function holdOut(
  table: DataFrame,
  labels: Uint8Array,
  fraction: number,
  options: FoldOptions,
  otherwise = "train on all of them with --test-fraction 0",
): Fold {
  const [train, test] = divide(table, labels, [1 - fraction, fraction], options, [
    `hold out ${fraction} of each`,
    `Add rows, or ${otherwise}.`,
  ]);
  return { train, test };
}

/** Forward chaining: each fold tests on a period, and trains on all before it. Too few periods give fewer folds. */
function foldsInTime(table: DataFrame, labels: Uint8Array, count: number, outOfTime: string): Fold[] {
  const { values } = timesOf(outOfTime, table.take(labelledRows(labels)).column(outOfTime));
  for (let tests = Math.min(count, new Set(values).size - 1); tests > 0; tests--) {
    const fractions = [EARLIEST_SHARE, ...new Array(tests).fill((1 - EARLIEST_SHARE) / tests)];
    const periods = partsOf(table, labels, fractions, { outOfTime });
    if (!periods) continue;
    const periodOf = new Uint8Array(labels.length).fill(periods.length);
    for (const [period, rows] of periods.entries()) for (const row of rows) periodOf[row] = period;
    const rows = labelledRows(labels);
    return periods
      .slice(1)
      .map((test, last) => ({ train: rows.filter((row) => periodOf[row] <= last), test }));
  }
  return [];
}

/**
 * Folds whose test rows together hold each good or bad row once. `labels` are from `encodeLabels`.
 * Out of time, the earliest rows are never tested, and there may be fewer folds than `count`, or none.
 */
export function foldsOf(
  table: DataFrame,
  labels: Uint8Array,
  count: number,
  options: FoldOptions = {},
): Fold[] {
  if (!Number.isInteger(count) || count < 2 || count > MOST_FOLDS)
    throw new ScorewrightError(
      "setting",
      `folds must be a whole number from 2 to ${MOST_FOLDS}, not ${count}.`,
    );
  if (options.outOfTime !== undefined) {
    if (options.stratify)
      throw new ScorewrightError("setting", "Time alone decides out-of-time folds. Leave out stratify.");
    return foldsInTime(table, labels, count, options.outOfTime);
  }
  const tests = divide(table, labels, new Array(count).fill(1 / count), options, [
    `put both classes in each of ${count} folds`,
    "Add rows, or use fewer folds.",
  ]);
  return tests.map((test) => {
    const others = labels.slice();
    for (const row of test) others[row] = SKIPPED;
    return { train: labelledRows(others), test };
  });
}
