// Whether a set of loans had as many bads as their probabilities add up to.
import { count } from "../dataframe/plain-text.ts";
import { RARE_Z } from "../evaluation/chance.ts";
import { BAD, SKIPPED } from "../features/label.ts";
import { logarithm } from "../model/logarithm.ts";
import type { DesignEffect } from "./design-effects.ts";

/** With weights, `rows`, `expected` and `bads` are sums of them. */
export interface ExpectedBads {
  rows: number;
  expected: number;
  bads: number;
  /** The gap as a normal deviate. It is positive if there were more bads than expected. */
  z: number;
  /** Whether the gap is beyond chance, and large enough to matter. */
  misstated: boolean;
}

export interface BadTotals {
  all: ExpectedBads;
  /** The rows below the cut-off. A model can be right in total and still flatter the loans that it grants. */
  approved: ExpectedBads;
}

/** On a million rows, a gap that is beyond chance may still be too small to matter. A share of the rarer class. */
export const MIN_RELATIVE_GAP = 0.05;

/**
 * The deviate of a Poisson count with this variance, as in Bennett's inequality. A sum of rare events has a
 * long upper tail, so gap / deviation would raise far too many alarms where few bads are expected.
 */
function countDeviate(gap: number, variance: number): number {
  // Half a loan is allowed, since counts are whole.
  const excess = Math.abs(gap) - 0.5;
  if (!(excess > 0)) return 0;
  // Pure leaves promise certainty, and leave no variance.
  const mean = Math.max(variance, 0.01);
  const deviance = 2 * ((mean + excess) * logarithm(1 + excess / mean) - excess);
  return Math.sign(gap) * Math.sqrt(Math.max(deviance, 0));
}

function expectedBelow(
  limit: number,
  probability: Float64Array,
  labels: Uint8Array,
  weights?: Float64Array,
  designEffect?: DesignEffect,
): ExpectedBads {
  let [rows, expected, bads, variance, squares, weightedSquares] = [0, 0, 0, 0, 0, 0];
  for (let row = 0; row < labels.length; row++) {
    const p = probability[row];
    if (labels[row] === SKIPPED || p >= limit) continue;
    const weight = weights ? weights[row] : 1;
    const outcome = labels[row] === BAD ? 1 : 0;
    const square = weight * (outcome - p) * (outcome - p);
    rows += weight;
    expected += weight * p;
    bads += weight * outcome;
    variance += weight * p * (1 - p);
    squares += square;
    weightedSquares += weight * square;
  }
  // The weight that counts as one loan. Going by the errors, it holds even if goods were sampled and bads were not.
  // Rows of a group that go bad together count as fewer, heavier loans.
  const unit = (weightedSquares / squares || 1) * (designEffect?.(0, limit) ?? 1);
  const gap = bads - expected;
  const z = countDeviate(gap / unit, variance / unit);
  const matters = Math.abs(gap) > MIN_RELATIVE_GAP * Math.min(expected, rows - expected);
  return { rows, expected, bads, z, misstated: matters && Math.abs(z) > RARE_Z };
}

export function badTotals(
  probability: Float64Array,
  cutoff: number,
  labels: Uint8Array,
  weights?: Float64Array,
  designEffect?: DesignEffect,
): BadTotals {
  return {
    all: expectedBelow(Number.POSITIVE_INFINITY, probability, labels, weights, designEffect),
    approved: expectedBelow(cutoff, probability, labels, weights, designEffect),
  };
}

export function describeBads({ expected, bads, z, misstated }: ExpectedBads): string {
  // Weights may be in any unit.
  const spell = (sum: number): string =>
    sum < 10 ? String(Number(sum.toPrecision(2))) : count(Math.round(sum));
  const judgement = misstated
    ? "more than chance explains"
    : Math.abs(z) > RARE_Z
      ? "too small a gap to matter"
      : "within chance";
  return `${spell(bads)} ${bads === 1 ? "bad" : "bads"} against ${spell(expected)} expected (z = ${z.toFixed(1)}, ${judgement})`;
}
