import { fileOf, type Model } from "../algorithms/model.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { sharesDiffer } from "../evaluation/chance.ts";
import { checkModel } from "../evaluation/evaluate.ts";
import { checkLabel } from "../evaluation/label-check.ts";
import { percent } from "../evaluation/wording.ts";
import { checkTable } from "../features/fit-options.ts";
import type { Baseline } from "../model/baseline.ts";
import { quote, ScorewrightError, type Warning } from "../model/errors.ts";
import { matchNames } from "../model/names.ts";
import { checkOptionNames } from "../model/options.ts";
import { sum } from "../model/sum.ts";
import { checkpoints, JOB_OPTIONS, type JobOptions } from "../tensor/progress.ts";
import { withWorkspace } from "../tensor/workspace.ts";
import { type Drift, DriftMeter, type FeatureDrift, scoreDrift } from "./drift.ts";
import { unweightedWarnings, weightsOf } from "./monitor-weights.ts";
import { measurePerformance, type Performance, performanceWarnings } from "./performance.ts";
import { total } from "./stability.ts";

export interface Monitoring {
  rows: number;
  score: Drift;
  /** By raw input column, highest PSI first. */
  features: FeatureDrift[];
  /** Null unless some row has an outcome. */
  performance: Performance | null;
  /** Only if training had weights. Its figures are weighted, and so are the table's if it has the column. */
  weighted?: { column: string; current: boolean };
  warnings: Warning[];
}

const LEAST_MISSING_SHIFT = 0.02;
/** With fewer rows, chance alone can take a PSI over ten bins past 0.25. */
const ENOUGH_ROWS = 100;

export function baselineOf(model: Model): Baseline {
  const { baseline } = fileOf(model);
  if (baseline) return baseline;
  throw new ScorewrightError(
    "model",
    "The model keeps no training distributions. Train it again to monitor it.",
  );
}

function hasShifted({ band }: Drift): boolean {
  return band === "moderate" || band === "major";
}

function describeShift({ band, psi, bins }: Drift): string {
  const {
    bin,
    training,
    current,
    psi: part,
  } = bins.reduce((most, next) => (next.psi > most.psi ? next : most));
  const example = `${quote(bin)} adds most (${part.toFixed(2)}), and went from ${percent(training)} to ${percent(current)} of rows`;
  return `shows a ${band} shift since training (PSI ${psi.toFixed(2)}): ${example}`;
}

function featureWarnings(
  feature: FeatureDrift,
  trainingRows: number,
  rows: number,
  effectiveRows: number,
): Warning[] {
  const { name: column, missing, newCategories } = feature;
  const warnings: Warning[] = [];
  const warn = (code: string, text: string): void =>
    void warnings.push({ code, column, message: `${quote(column)} ${text}` });
  if (hasShifted(feature))
    warn("feature-drift", `${describeShift(feature)}. Check that its meaning and units are unchanged.`);
  const isLarge = Math.abs(missing.current - missing.training) >= LEAST_MISSING_SHIFT;
  if (isLarge && sharesDiffer(missing.training, trainingRows, missing.current, effectiveRows)) {
    const shares = `${percent(missing.current)} of rows, against ${percent(missing.training)} in training`;
    warn("missing-shift", `is missing in ${shares}. Check how it is collected.`);
  }
  if (newCategories.rows > 0) {
    const examples = newCategories.commonest.slice(0, 3).map(({ value }) => quote(value));
    warn(
      "unseen-category",
      `has a category that the model does not know in ${newCategories.rows} of ${rows} rows, such as ` +
        `${examples.join(", ")}. Recode it, or train again with such rows.`,
    );
  }
  return warnings;
}

function scoreWarnings(score: Drift, features: Drift[], rows: number): Warning[] {
  const warnings: Warning[] = [];
  if (hasShifted(score)) {
    const advice = features.some(hasShifted)
      ? "Check the columns that moved, and review the cut-off or train again."
      : "No one column has moved much. Leave out any rows that the model was trained on, and review the cut-off if it stays.";
    const message = `The score ${describeShift(score)}. ${advice}`;
    warnings.push({ code: "score-drift", column: null, message });
  }
  if (rows < ENOUGH_ROWS) {
    const message = `With fewer than ${ENOUGH_ROWS} rows, only a very large shift can be told from chance. Monitor a longer period.`;
    warnings.push({ code: "few-rows", column: null, message });
  }
  return warnings;
}

/** Sets a table against the model's training rows. It needs the model's inputs, and uses the label if it is there. */
export async function monitor(model: Model, table: DataFrame, options: JobOptions = {}): Promise<Monitoring> {
  checkModel(model, "monitor");
  checkTable(table, "monitor");
  checkOptionNames("monitor", options, JOB_OPTIONS);
  const [file, baseline, rows] = [fileOf(model), baselineOf(model), table.rowCount];
  if (rows === 0) throw new ScorewrightError("data", "The table has no rows to monitor.");
  const { probability } = await model.score(table, options);
  const weights = weightsOf(baseline, table);
  const hasLabel = matchNames([file.label.column], table.columnNames)[0] !== undefined;
  const labelled = hasLabel ? checkLabel(file, table) : null;
  const performance = labelled && (await measurePerformance(labelled, baseline, table, probability, weights));
  const checkpoint = checkpoints(options);

  return withWorkspace({ threads: options.threads, cells: rows * file.inputs.length }, async (workspace) => {
    const score = scoreDrift(workspace, baseline.score, probability, weights);
    const meter = new DriftMeter(workspace, file, table, weights);
    const features: FeatureDrift[] = [];
    for (const [index, input] of file.inputs.entries()) {
      await checkpoint("monitoring", index, file.inputs.length);
      features.push(meter.measure(input, baseline.inputs[index]));
    }
    features.sort((a, b) => b.psi - a.psi);
    const effectiveRows = weights ? sum(weights) : rows;
    const sampled = total(baseline.inputs[0]?.counts ?? []);
    const warnings = [
      ...(labelled?.warnings ?? []),
      ...scoreWarnings(score, features, rows),
      ...(performance && !labelled?.missesBads
        ? performanceWarnings(performance, baseline, file, effectiveRows / rows)
        : []),
      ...features.flatMap((feature) => featureWarnings(feature, sampled, rows, effectiveRows)),
    ];
    if (baseline.weight === undefined) return { rows, score, features, performance, warnings };
    const weighted = { column: baseline.weight, current: weights !== undefined };
    if (!weights) warnings.push(...unweightedWarnings(baseline.weight, warnings));
    return { rows, score, features, performance, weighted, warnings };
  });
}
