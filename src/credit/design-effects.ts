// How far groups of related rows raise the variance of a count of bads.
import type { DataFrame } from "../dataframe/data-frame.ts";
import { groupsOf } from "../evaluation/groups.ts";
import type { Outcomes } from "../evaluation/outcomes.ts";
import { BAD, SKIPPED } from "../features/label.ts";

/** Of the rows whose probability is at least `from` and under `limit`. */
export type DesignEffect = (from: number, limit: number) => number;

/**
 * The cluster-robust variance of the weighted residuals over their variance as independent rows. It is never
 * under 1, since a lower estimate is mostly noise. Undefined if no rows share a group.
 */
export function designEffectOf(
  table: DataFrame,
  group: string | undefined,
  probability: Float64Array,
  { labels, weights }: Pick<Outcomes, "labels" | "weights">,
): DesignEffect | undefined {
  const groups = groupsOf(table, group);
  if (!groups) return undefined;
  return (from, limit) => {
    const sums = new Float64Array(groups.sizes.length);
    let squares = 0;
    for (let row = 0; row < labels.length; row++) {
      const p = probability[row];
      if (labels[row] === SKIPPED || p < from || p >= limit) continue;
      const residual = (weights ? weights[row] : 1) * (Number(labels[row] === BAD) - p);
      sums[groups.ofRow[row]] += residual;
      squares += residual * residual;
    }
    return Math.max(sums.reduce((total, sum) => total + sum * sum, 0) / squares || 1, 1);
  };
}
