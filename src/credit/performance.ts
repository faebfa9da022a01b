// How a model does on monitored rows whose outcome is known, against how it did in training.

import { BASELINE_ROWS } from "../algorithms/review/review.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { RARE_Z, sharesDiffer } from "../evaluation/chance.ts";
import type { LabelCheck } from "../evaluation/label-check.ts";
import { type Metrics, measure, resolveDetail } from "../evaluation/measure.ts";
import { outcomesOf } from "../evaluation/outcomes.ts";
import { percent } from "../evaluation/wording.ts";
import { SKIPPED } from "../features/label.ts";
import type { Baseline } from "../model/baseline.ts";
import type { Warning } from "../model/errors.ts";
import type { CountedValue, ModelFile } from "../model/types.ts";
import { countClasses } from "../tensor/host/ranking.ts";
import { withWorkspace } from "../tensor/workspace.ts";
import { total } from "./stability.ts";

export interface Performance extends Pick<Metrics, "rows" | "bads" | "badRate" | "aucInterval"> {
  /** Null if the rows are all good or all bad, as young loans may be. */
  auc: number | null;
  /** The values of the label, and what each counts as. */
  labelValues: CountedValue[];
  /** Unless `heldOut`, the AUC is of rows that the model had seen, and flatters it. */
  training: { badRate: number; auc: number | null; heldOut: boolean };
}

const LEAST_AUC_DROP = 0.03;
const LEAST_ODDS_RATIO = 1.25;

export async function measurePerformance(
  { label, labelValues }: LabelCheck,
  baseline: Baseline,
  table: DataFrame,
  probability: Float64Array,
  weights?: Float64Array,
): Promise<Performance | null> {
  const counted = outcomesOf(table, label);
  const labels = weights
    ? counted.labels.map((outcome, row) => (weights[row] > 0 ? outcome : SKIPPED))
    : counted.labels;
  const outcomes = { ...counted, labels, weights };
  const [good, bad] = await withWorkspace({ threads: 1 }, (workspace) =>
    countClasses(workspace, { labels: workspace.copy(labels), weights: weights && workspace.copy(weights) }),
  );
  const rows = good.rows + bad.rows;
  if (rows === 0) return null;
  const metrics =
    good.rows > 0 && bad.rows > 0 ? await measure(probability, outcomes, resolveDetail({})) : null;
  return {
    rows,
    bads: bad.rows,
    badRate: bad.weight / (bad.weight + good.weight),
    auc: metrics?.auc ?? null,
    aucInterval: metrics?.aucInterval ?? null,
    labelValues,
    training: { badRate: baseline.badRate, auc: baseline.auc?.value ?? null, heldOut: baseline.heldOut },
  };
}

/** Whether an AUC lies at least `least` below another, and further than chance would put it. */
export function fallsShort(
  { auc, aucInterval }: Pick<Performance, "auc" | "aucInterval">,
  earlier: Baseline["auc"],
  least: number,
): boolean {
  if (auc === null || !aucInterval || !earlier) return false;
  const [error, earlierError] = [aucInterval.standardError, earlier.standardError];
  return (
    earlier.value - auc >= Math.max(least, RARE_Z * Math.sqrt(error * error + earlierError * earlierError))
  );
}

/** `efficiency` is how many effective rows a monitored row is worth, given the weights. */
export function performanceWarnings(
  now: Performance,
  baseline: Baseline,
  file: ModelFile,
  efficiency = 1,
): Warning[] {
  const warnings: Warning[] = [];
  if (fallsShort(now, baseline.auc, LEAST_AUC_DROP)) {
    const caution = baseline.heldOut ? "" : ", on rows that the model had seen";
    const message =
      `The AUC is ${now.auc?.toFixed(3)}, against ${baseline.auc?.value.toFixed(3)} in training${caution}. ` +
      "Check the columns that drifted, and train again on recent loans.";
    warnings.push({ code: "performance-drop", column: null, message });
  }
  const [then, rate] = [baseline.badRate, now.badRate];
  const oddsRatio = (rate * (1 - then)) / (then * (1 - rate));
  const trainingRows =
    file.training?.stages?.[0]?.rows ?? file.training?.rows ?? total(baseline.score.counts);
  const sampled = total(baseline.inputs[0]?.counts ?? []);
  const trainingEfficiency =
    baseline.weight === undefined ? 1 : sampled / Math.min(trainingRows, BASELINE_ROWS);
  const isLarge = Math.max(oddsRatio, 1 / oddsRatio) >= LEAST_ODDS_RATIO;
  if (isLarge && sharesDiffer(then, trainingRows * trainingEfficiency, rate, now.rows * efficiency)) {
    const message =
      `The bad rate is ${percent(rate)}, against ${percent(then)} in training. ` +
      "If these loans have had as long to go bad, review the probabilities and the cut-off.";
    warnings.push({ code: "bad-rate-shift", column: file.label.column, message });
  }
  return warnings;
}
