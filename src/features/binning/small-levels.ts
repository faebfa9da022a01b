// Whether many small categories differ in risk, judged on rows that the estimate has not seen.
import type { BinCounts } from "../../model/kinds/scorecard.ts";
import { logarithm } from "../../model/logarithm.ts";
import { sum } from "../../model/sum.ts";
import type { Credibility } from "./credibility.ts";

/** In log-likelihood. Levels of pure noise gain this much in well under one column in a hundred. */
const MIN_HELD_OUT_GAIN = 7;
/** The rows of the pool's bad rate that are mixed into each level: 1, 1.5, 2.25 and so on, to over a million. */
const PRIOR_ROWS = [1];
while (PRIOR_ROWS.length < 36) PRIOR_ROWS.push(1.5 * PRIOR_ROWS[PRIOR_ROWS.length - 1]);

/**
 * Each level's counts at a bad rate that is shrunk toward the pool's, by the amount that best predicts every
 * row from the others of its level. Leaving one out needs only the counts, so it takes no pass over the rows.
 * Undefined if the pool's own rate predicts about as well.
 */
export function shrinkLevels({ goods, bads }: BinCounts, credibility: Credibility): BinCounts | undefined {
  const levels = goods.map((good, level) => credibility.observations(good, bads[level]));
  const [allGood, allBad] = credibility.observations(sum(goods), sum(bads));
  const rate = allBad / (allGood + allBad);
  if (!(rate > 0 && rate < 1)) return undefined;
  function classGain(own: number, other: number, share: number, prior: number): number {
    if (own === 0) return 0;
    // With weights a count can be under 1. Taking a whole row from it all the same keeps the gain unbiased.
    const expected = own - 1 + prior * share;
    return expected > 0 ? own * logarithm(expected / (own - 1 + other + prior) / share) : -Infinity;
  }
  const gains = PRIOR_ROWS.map((prior) =>
    sum(
      levels.map(([good, bad]) => classGain(good, bad, 1 - rate, prior) + classGain(bad, good, rate, prior)),
    ),
  );
  const best = Math.max(...gains);
  if (best < MIN_HELD_OUT_GAIN) return undefined;
  const prior = PRIOR_ROWS[gains.indexOf(best)];
  const shrink = (amounts: number[]): number[] => {
    const pooled = sum(amounts) / (allGood + allBad);
    return levels.map(
      ([good, bad], at) => ((amounts[at] + prior * pooled) * (good + bad)) / (good + bad + prior),
    );
  };
  return { goods: shrink(goods), bads: shrink(bads) };
}
