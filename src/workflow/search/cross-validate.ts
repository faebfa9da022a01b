import { Estimator, type FitOptions } from "../../algorithms/estimator.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import type { FoldOptions } from "../../evaluation/folds.ts";
import type { Detail, Metrics } from "../../evaluation/measure.ts";
import { checkTable, FIT_OPTIONS } from "../../features/fit-options.ts";
import { ScorewrightError, type Warning } from "../../model/errors.ts";
import { checkOptionNames } from "../../model/options.ts";
import { Pipeline } from "../pipeline.ts";
import type { Learner } from "./fold-tasks.ts";

export interface CrossValidationOptions extends FitOptions, FoldOptions, Partial<Pick<Detail, "bands">> {
  /** How many; 5 by default. Out of time, at most one fewer than there are periods. */
  folds?: number;
}

/** Each of these lists all the columns that it is about. */
const ONCE_A_RUN = ["protected-trait", "uncoded-reasons"];

export const CROSS_VALIDATION_OPTIONS = [...FIT_OPTIONS, "folds", "stratify", "bands"];

/** The metrics that are averaged over folds, each with 1 if higher is better. */
export const DIRECTIONS = {
  auc: 1,
  gini: 1,
  ks: 1,
  prArea: 1,
  averagePrecision: 1,
  logLoss: -1,
  brier: -1,
  accuracy: 1,
  f1: 1,
  weightedF1: 1,
} as const;

export type MetricName = keyof typeof DIRECTIONS;

export interface FoldFigures {
  /** Each fold's test rows, at the cut-off that its own training rows chose. */
  folds: Metrics[];
  mean: Record<MetricName, number>;
  /** Of the folds, as a sample. */
  standardDeviation: Record<MetricName, number>;
  /** All the out-of-fold scores together, at the mean of the folds' cut-offs. */
  pooled: Metrics;
}

export interface FoldResults extends FoldFigures {
  /** Only with `weight`: the same figures by those weights. In the others, every row counts once. */
  weighted?: FoldFigures;
  /** From the folds' fits; each kind once per column. */
  warnings: Warning[];
}

export interface CrossValidation extends FoldResults {
  /** For each row of the table, from the model that did not see it. NaN if no fold tested the row. */
  probability: Float64Array;
}

export function checkLearner(learner: unknown, problem: string): asserts learner is Learner {
  if (learner instanceof Estimator || learner instanceof Pipeline) return;
  throw new ScorewrightError("setting", `${problem} a learner or a Pipeline that is not yet fitted.`);
}

export function distinctWarnings(warnings: Warning[]): Warning[] {
  const isAlike = (a: Warning, b: Warning): boolean =>
    a.code === b.code && (a.column === b.column || ONCE_A_RUN.includes(a.code));
  return warnings.filter((warning) => warning === warnings.find((other) => isAlike(warning, other)));
}

/** Fits the learner once for each fold, stages included, and measures it on the rows that it did not see. */
export async function crossValidate(
  learner: Learner,
  table: DataFrame,
  options: CrossValidationOptions,
): Promise<CrossValidation> {
  checkLearner(learner, "crossValidate needs");
  checkTable(table, "crossValidate");
  checkOptionNames("crossValidate", options, CROSS_VALIDATION_OPTIONS);
  const { Validator } = await import("./validator.ts");
  const results: CrossValidation[] = [];
  await new Validator(table, options).run([learner], (result) => results.push(result));
  return results[0];
}
