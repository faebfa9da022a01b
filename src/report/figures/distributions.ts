// How a column's values are spread, among all rows or among goods and bads apart.
import { type Column, cellAt, spell } from "../../dataframe/column.ts";
import type { ColumnProfile } from "../../dataframe/profile-column.ts";
import { BAD, GOOD } from "../../features/label.ts";

/** For each bin, a share of all rows; or two lists, of the goods and of the bads. */
export type Shares = number[][];

export interface Histogram {
  kind: "histogram";
  /** The outer bins also hold whatever lies beyond these. */
  from: number;
  to: number;
  shares: Shares;
}

export interface Categories {
  kind: "categories";
  values: string[];
  shares: Shares;
}

/** All that a profile tells of a number, without its table. */
export interface Quantiles {
  kind: "quantiles";
  /** At 1, 5, 25, 50, 75, 95 and 99 per cent. */
  values: number[];
}

export type Distribution = Histogram | Categories | Quantiles;

const BINS = 24;
const MOST_CATEGORIES = 6;

/** `binOf` gives -1 for a row that is in no bin. */
function sharesOf(
  rows: number,
  bins: number,
  binOf: (row: number) => number,
  labels?: Uint8Array,
  weights?: Float64Array,
): Shares {
  return (labels ? [GOOD, BAD] : [undefined]).map((outcome) => {
    const counts = new Array<number>(bins).fill(0);
    let total = 0;
    for (let row = 0; row < rows; row++) {
      if (labels?.[row] !== outcome) continue;
      const weight = weights?.[row] ?? 1;
      total += weight;
      const bin = binOf(row);
      if (bin >= 0) counts[bin] += weight;
    }
    return counts.map((count) => count / (total || 1));
  });
}

export function histogram(
  values: Float64Array,
  [from, to]: [number, number],
  labels?: Uint8Array,
  bins = BINS,
  weights?: Float64Array,
): Histogram {
  const binOf = (row: number): number =>
    Number.isFinite(values[row])
      ? Math.max(0, Math.min(bins - 1, Math.floor(((values[row] - from) / (to - from)) * bins)))
      : -1;
  return { kind: "histogram", from, to, shares: sharesOf(values.length, bins, binOf, labels, weights) };
}

function quantilesOf({ quantiles }: ColumnProfile): number[] {
  return Object.values(quantiles ?? {}).map((value) =>
    typeof value === "string" ? Date.parse(value) : value,
  );
}

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

/** The step between whole values, such as 1 for counts or 5 for some bureau scores. 0 if any is not whole. */
function stepOf(values: Float64Array): number {
  return values.every(Number.isSafeInteger)
    ? values.reduce((step, value) => commonDivisor(Math.abs(value - values[0]), step), 0)
    : 0;
}

function numberHistogram(values: Float64Array, quantiles: number[], labels?: Uint8Array): Histogram {
  const [from, to] = [quantiles[0], quantiles[quantiles.length - 1]];
  const inside = values.filter((value) => value >= from && value <= to).sort();
  const step = stepOf(inside);
  if (step === 0 || (to - from) / step > 10 * BINS) return histogram(values, [from, to], labels);
  // Bins that held unequal numbers of steps would draw a comb.
  const least = inside[0] - step / 2;
  const span = inside[inside.length - 1] - inside[0] + step;
  const width = step * Math.ceil(span / step / BINS);
  const bins = Math.ceil(span / width);
  return histogram(values, [least, least + bins * width], labels, bins);
}

/** The rows that a profile describes, or a sample of them. */
export interface Cells {
  column: Column;
  rows: number;
  labels?: Uint8Array;
}

function categories(entry: ColumnProfile, rows: number, cells?: Cells): Categories {
  const top = entry.top.slice(0, MOST_CATEGORIES);
  if (entry.type !== "text") top.sort((a, b) => (a.value < b.value ? -1 : 1));
  const listed = top.map(({ value }) => String(value));
  const others = rows - entry.missing - top.reduce((sum, { count }) => sum + count, 0);
  const values = [...listed, "(other)", "(missing)"];
  const counts = [...top.map(({ count }) => count), others, entry.missing];
  const binOf = (column: Column, row: number): number => {
    const cell = cellAt(column, row);
    if (cell === null) return listed.length + 1;
    const bin = listed.indexOf(spell(cell));
    return bin < 0 ? listed.length : bin;
  };
  const shares = cells?.labels
    ? sharesOf(cells.rows, values.length, (row) => binOf(cells.column, row), cells.labels)
    : [counts.map((count) => count / rows)];
  const isUsed = (_: unknown, bin: number): boolean => counts[bin] > 0;
  return { kind: "categories", values: values.filter(isUsed), shares: shares.map((of) => of.filter(isUsed)) };
}

/** Null if there is nothing to see: one value or none, or text that never repeats. */
export function distributionOf(entry: ColumnProfile, rows: number, cells?: Cells): Distribution | null {
  if (entry.distinct + Number(entry.missing > 0) < 2 || entry.distinct === 0) return null;
  const quantiles = quantilesOf(entry);
  const range = quantiles[quantiles.length - 1] - quantiles[0];
  const isSpread = range > 0 && Number.isFinite(range);
  if (isSpread && (entry.distinct > MOST_CATEGORIES || entry.top.length === 0)) {
    return cells && cells.column.type !== "text"
      ? numberHistogram(cells.column.values, quantiles, cells.labels)
      : { kind: "quantiles", values: quantiles };
  }
  const repeats = entry.top[0]?.count > 1 || entry.top.length === entry.distinct;
  return repeats ? categories(entry, rows, cells) : null;
}
