// What binning needs to know of the rows, beside their counts.
import { type Part, sumOf } from "../../tensor/cluster/part.ts";
import type { RowWeights } from "./credibility.ts";

/** The least and the greatest. With no values, the least is above the greatest. */
export type IntegerRange = [number, number];

interface Survey {
  ranges: (IntegerRange | null)[];
  /** The sums of the goods' weights and the bads', then those of their squares. */
  weightSums: number[] | undefined;
}

/** Null unless every value is a whole number, apart from gaps and codes. */
export function integerRange(values: Float64Array, special: readonly number[]): IntegerRange | null {
  let [least, greatest] = [Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER];
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value >= least && value <= greatest && Math.floor(value) === value) continue;
    if (Number.isNaN(value) || special.includes(value)) continue;
    if (!Number.isSafeInteger(value)) return null;
    least = Math.min(least, value + 0);
    greatest = Math.max(greatest, value + 0);
  }
  return [least, greatest];
}

export function sumWeights(labels: Uint8Array, weights: Float64Array): number[] {
  const sums = [0, 0, 0, 0];
  for (let row = 0; row < labels.length; row++) {
    sums[labels[row]] += weights[row];
    sums[2 + labels[row]] += weights[row] * weights[row];
  }
  return sums;
}

/** Of the whole table, if these rows are a part of one. */
export async function wholeSurvey(
  own: Survey,
  part: Part | undefined,
): Promise<{ integers: (IntegerRange | undefined)[]; rowWeights?: RowWeights }> {
  const surveys = part ? await part.peers.gather(own) : [own];
  const integers = own.ranges.map((_, index): IntegerRange | undefined => {
    const ranges = surveys.map((survey) => survey.ranges[index]).filter((range) => range !== null);
    const least = Math.min(...ranges.map((range) => range[0]));
    const greatest = Math.max(...ranges.map((range) => range[1]));
    return ranges.length === surveys.length && least <= greatest ? [least, greatest] : undefined;
  });
  const total = (at: number): number => sumOf(surveys, ({ weightSums }) => weightSums?.[at] ?? 0);
  return { integers, rowWeights: own.weightSums && { good: total(2) / total(0), bad: total(3) / total(1) } };
}
