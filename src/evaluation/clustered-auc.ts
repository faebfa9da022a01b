// The AUC's interval when rows come in groups.
import type { Classes } from "../dataframe/split-classes.ts";
import { type Metrics, NORMAL_95 } from "./measure.ts";
import type { Outcomes } from "./outcomes.ts";
import { clusteredVariance, placementsOf } from "./paired.ts";

/** Student's t in place of NORMAL_95, by its series in 1 / freedom. A few groups give only a rough variance. */
function student95(freedom: number): number {
  if (freedom === 1) return 12.706;
  return NORMAL_95 + (2.3723 + (2.8225 + (2.5558 + 1.5895 / freedom) / freedom) / freedom) / freedom;
}

/** `metrics` are of these scores and outcomes. The interval is null if a class lies in one group. */
export function withClusteredInterval<Measured extends Metrics>(
  metrics: Measured,
  scores: Float64Array,
  { labels, weights }: Pick<Outcomes, "labels" | "weights">,
  groups: Classes | undefined,
): Measured {
  if (!groups) return metrics;
  const clustered = clusteredVariance(placementsOf(scores, labels, weights, groups));
  if (!clustered) return { ...metrics, aucInterval: null };
  const standardError = Math.sqrt(clustered.variance);
  const reach = student95(clustered.freedom) * standardError;
  const [lower, upper] = [Math.max(metrics.auc - reach, 0), Math.min(metrics.auc + reach, 1)];
  return { ...metrics, aucInterval: { lower, upper, standardError } };
}
