// Whether one set of scores ranks the same rows better than another, by DeLong's paired test.

import { twoSidedPValue } from "../algorithms/linear/normal.ts";
import type { Classes } from "../dataframe/split-classes.ts";
import { BAD, GOOD } from "../features/label.ts";
import { sum } from "../model/sum.ts";
import { NORMAL_95 } from "./measure.ts";

/** One AUC less another on the same rows, with the 95% interval of that difference. */
export interface AucDifference {
  difference: number;
  lower: number;
  upper: number;
  standardError: number;
  /** Two-sided. */
  pValue: number;
  /** Whether the interval holds 0. */
  withinNoise: boolean;
}

/** Of one class's rows. */
interface Placed {
  /** For each row, the share of the other class's weight that scores lower. Ties count half. */
  shares: Float64Array;
  /** Each row's share of its own class's weight. */
  weights: Float64Array;
  /** Each row's group, and how many there are in both classes together. Absent if rows are independent. */
  groups?: { ofRow: Uint32Array; count: number };
}

export type Placements = [bads: Placed, goods: Placed];

function countBefore(sorted: Float64Array, value: number, orEqual: boolean): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value || (orEqual && sorted[middle] === value)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function sharesBelow(scores: Float64Array, others: Float64Array, weights: Float64Array): Float64Array {
  const sorted = others.toSorted();
  // The weight of the first so many sorted rows. Tied rows put theirs at the end of their run.
  const below = new Float64Array(others.length + 1);
  for (const [row, score] of others.entries()) below[countBefore(sorted, score, true)] += weights[row];
  for (let at = 1; at < below.length; at++) below[at] += below[at - 1];
  return scores.map(
    (score) =>
      (below[countBefore(sorted, score, false)] + below[countBefore(sorted, score, true)]) /
      (2 * below[others.length]),
  );
}

export function placementsOf(
  scores: Float64Array,
  labels: Uint8Array,
  weights: Float64Array = scores.map(() => 1),
  groups?: Classes,
): Placements {
  const [bads, goods] = [BAD, GOOD].map((outcome) => {
    const isOwn = (_: number, row: number): boolean => labels[row] === outcome;
    return {
      scores: scores.filter(isOwn),
      weights: weights.filter(isOwn),
      groups: groups && { ofRow: groups.ofRow.filter(isOwn), count: groups.sizes.length },
    };
  });
  const place = (own: typeof bads, other: typeof bads): Placed => {
    const total = sum(own.weights);
    return {
      shares: sharesBelow(own.scores, other.scores, other.weights),
      weights: own.weights.map((weight) => weight / total),
      groups: own.groups,
    };
  };
  return [place(bads, goods), place(goods, bads)];
}

/** The weights add up to 1, and are taken as sampling weights: a heavy row is one observation, and not many. */
function meanAndItsVariance(values: Float64Array, weights: Float64Array): [mean: number, variance: number] {
  const mean = sum(values.map((value, row) => value * weights[row]));
  const squares = sum(values.map((value, row) => weights[row] * (value - mean)).map((gap) => gap * gap));
  return [mean, squares / (1 - sum(weights.map((weight) => weight * weight)))];
}

/**
 * Obuchowski's (1997) form of DeLong's variance, which sums the placements' deviations by group before it squares
 * them. Undefined without groups, or if a class lies in one.
 */
export function clusteredVariance(sides: Placed[]): { variance: number; freedom: number } | undefined {
  const [bads, goods] = sides.map(({ shares, weights, groups }) => {
    if (!groups) return undefined;
    const mean = sum(shares.map((share, row) => share * weights[row]));
    const [sums, met] = [new Float64Array(groups.count), new Float64Array(groups.count)];
    for (let row = 0; row < shares.length; row++) {
      sums[groups.ofRow[row]] += weights[row] * (shares[row] - mean);
      if (weights[row] > 0) met[groups.ofRow[row]] = 1;
    }
    return { sums, met, count: sum(met) };
  });
  if (!bads || !goods) return undefined;
  const freedom = Math.min(bads.count, goods.count) - 1;
  if (freedom < 1) return undefined;
  const covariance = (first: Float64Array, second: Float64Array, count: number): number =>
    (sum(first.map((own, group) => own * second[group])) * count) / (count - 1);
  const count = sum(bads.met.map((met, group) => met || goods.met[group]));
  // A good row that is placed high lowers the AUC, hence the sign.
  const variance =
    covariance(bads.sums, bads.sums, bads.count) +
    covariance(goods.sums, goods.sums, goods.count) -
    2 * covariance(bads.sums, goods.sums, count);
  return { variance: Math.max(variance, 0), freedom };
}

/** The AUC of `first` less that of `second`. Each class needs two rows. */
export function aucDifference(first: Placements, second: Placements): AucDifference {
  const gaps = first.map((placed, side) => ({
    ...placed,
    shares: placed.shares.map((share, row) => share - second[side].shares[row]),
  }));
  const [[difference, badVariance], [, goodVariance]] = gaps.map(({ shares, weights }) =>
    meanAndItsVariance(shares, weights),
  );
  const standardError = Math.sqrt(clusteredVariance(gaps)?.variance ?? badVariance + goodVariance);
  const reach = NORMAL_95 * standardError;
  return {
    difference,
    lower: difference - reach,
    upper: difference + reach,
    standardError,
    pValue: difference === 0 ? 1 : twoSidedPValue(difference / standardError),
    withinNoise: Math.abs(difference) <= reach,
  };
}
