// Whether one set of scores ranks the same rows better than another, by DeLong's paired test.
import { twoSidedPValue } from "../algorithms/linear/normal.ts";
import { sumOf } from "../algorithms/review/weighted-counts.ts";
import { BAD, GOOD } from "../features/label.ts";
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
): Placements {
  const [bads, goods] = [BAD, GOOD].map((outcome) => {
    const isOwn = (_: number, row: number): boolean => labels[row] === outcome;
    return { scores: scores.filter(isOwn), weights: weights.filter(isOwn) };
  });
  const place = (own: typeof bads, other: typeof bads): Placed => {
    const total = sumOf(own.weights);
    return {
      shares: sharesBelow(own.scores, other.scores, other.weights),
      weights: own.weights.map((weight) => weight / total),
    };
  };
  return [place(bads, goods), place(goods, bads)];
}

/** The weights add up to 1, and are taken as sampling weights: a heavy row is one observation, and not many. */
function meanAndItsVariance(values: Float64Array, weights: Float64Array): [mean: number, variance: number] {
  const mean = sumOf(values.map((value, row) => value * weights[row]));
  const squares = sumOf(values.map((value, row) => weights[row] * (value - mean)).map((gap) => gap * gap));
  return [mean, squares / (1 - sumOf(weights.map((weight) => weight * weight)))];
}

/** The AUC of `first` less that of `second`. Each class needs two rows. */
export function aucDifference(first: Placements, second: Placements): AucDifference {
  const [[difference, badVariance], [, goodVariance]] = first.map(({ shares, weights }, side) =>
    meanAndItsVariance(
      shares.map((share, row) => share - second[side].shares[row]),
      weights,
    ),
  );
  const standardError = Math.sqrt(badVariance + goodVariance);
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
