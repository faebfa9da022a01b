import { fileOf, Model } from "../algorithms/model.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { explained } from "../dataframe/file-layout.ts";
import { checkTable } from "../features/fit-options.ts";
import { isLabelWarning } from "../features/label-warnings.ts";
import { ScorewrightError, type Warning } from "../model/errors.ts";
import { checkOptionNames } from "../model/options.ts";
import type { CountedValue } from "../model/types.ts";
import { JOB_OPTIONS, type JobOptions } from "../tensor/progress.ts";
import { type Fairness, measureFairness } from "./fairness.ts";
import { checkLabel } from "./label-check.ts";
import { DETAIL, type Detail, type Metrics, measure, resolveDetail } from "./measure.ts";
import { outcomesOf } from "./outcomes.ts";

export interface EvaluateOptions extends Partial<Detail>, JobOptions {
  /** A column of row weights. Without it every row counts once, whatever weights training used. */
  weight?: string;
  /** A column whose groups of rows are to be compared. It need not be a feature. */
  by?: string;
}

/** The metrics of a model's probabilities, at the model's own cut-off. */
export interface Evaluation extends Metrics {
  logLoss: number;
  brier: number;
  /** Only with `by`. */
  fairness?: Fairness;
  /** The values of the label, most frequent first, and what each counts as. */
  labelValues: CountedValue[];
  warnings: Warning[];
}

export function checkModel(model: unknown, method: string): asserts model is Model {
  if (model instanceof Model) return;
  throw new ScorewrightError("model", `${method} needs a Model. Await a learner's fit, or Model.load.`);
}

/** For rows of the training file, whose label is checked already. Among many rows, a few are bound to lie far out. */
export function heldOutWarnings(evaluation: Evaluation | null): Warning[] {
  return (
    evaluation?.warnings.filter(({ code }) => code !== "out-of-range" && !isLabelWarning({ code })) ?? []
  );
}

/** Scores a table that has the model's label column, and measures the scores against it. */
export async function evaluate(
  model: Model,
  table: DataFrame,
  options: EvaluateOptions = {},
): Promise<Evaluation> {
  checkModel(model, "evaluate");
  checkTable(table, "evaluate");
  checkOptionNames("evaluate", options, ["weight", "by", ...Object.keys(DETAIL), ...JOB_OPTIONS]);
  const { weight, by, signal, onProgress, threads } = options;
  const detail = resolveDetail(options);
  const grouping = by === undefined ? undefined : { name: by, column: table.column(by) };
  const { probability, warnings: ofInputs } = await model.score(table, { signal, onProgress, threads });
  const { label, labelValues, warnings: ofLabel } = checkLabel(fileOf(model), table);
  const outcomes = outcomesOf(table, label, weight);
  const metrics = await measure(probability, outcomes, detail, model.cutoff).catch((error) => {
    throw explained(table, error);
  });
  const compared = grouping && (await measureFairness(grouping, probability, outcomes, model.cutoff));
  const warnings = [...ofLabel, ...ofInputs, ...(compared?.warnings ?? [])];
  // Probabilities always have a log loss and a Brier score.
  return { ...metrics, ...compared, labelValues, warnings } as Evaluation;
}
