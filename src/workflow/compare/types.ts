import type { FitOptions } from "../../algorithms/estimator.ts";
import type * as learners from "../../algorithms/learners.ts";
import type { LearnerName } from "../../algorithms/learners.ts";
import type { Model } from "../../algorithms/model.ts";
import type { ApplicantOptions } from "../../algorithms/review/with-applicants.ts";
import type { CalibrationMethod } from "../../credit/calibrate.ts";
import type { Pricing } from "../../credit/pricing.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import type { Evaluation } from "../../evaluation/evaluate.ts";
import type { FoldOptions } from "../../evaluation/folds.ts";
import type { Metrics } from "../../evaluation/measure.ts";
import type { AucDifference } from "../../evaluation/paired.ts";
import type { TestSplit } from "../../evaluation/test-split.ts";
import type { Warning } from "../../model/errors.ts";
import type { CountedValue, Json } from "../../model/types.ts";
import type { LendingFigures } from "../fit-for-lending.ts";
import type { WeightedParts } from "../measure-parts.ts";
import type { Grid } from "../search/space.ts";
import type { Clips } from "../special-codes.ts";

interface LearnerClasses {
  boosting: learners.GradientBoosting;
  logistic: learners.LogisticRegression;
  svm: learners.LinearSVM;
  "naive-bayes": learners.NaiveBayes;
  tree: learners.DecisionTree;
  forest: learners.RandomForest;
  mlp: learners.MultilayerPerceptron;
  scorecard: learners.Scorecard;
}

export type Grids = { [Name in LearnerName]?: Grid<LearnerClasses[Name]["settings"]> };

/** With prices, each model gets its most profitable cut-off. They have no say in which model wins. */
export interface CompareOptions extends FitOptions, ApplicantOptions, FoldOptions, Pricing {
  /** The share of the rows to hold out, 0.25 by default and 0 for none; or a table of test rows. */
  test?: number | DataFrame;
  /** All eight by default. */
  models?: readonly LearnerName[];
  /** 5 by default, or 3 beyond 100,000 training rows. */
  folds?: number;
  /** Each replaces that model's default grid. */
  grids?: Grids;
  /** The most training rows to search on. By default 50,000, or up to 200,000 if a class is rare. */
  searchRows?: number;
  /** Numbers that are codes, not amounts. */
  special?: readonly number[];
  /** By column, the `min` and `max` that its values are brought within. A scorecard needs none. */
  clip?: Clips;
  /** Fits each model's probabilities to a fifth of the training rows, held out of its refit. */
  calibrate?: CalibrationMethod;
  /** Score bands in the metrics; 4, for quartiles, by default. */
  bands?: number;
}

export interface ComparedModel extends LendingFigures {
  /** As `models` and `--model` spell it. */
  name: LearnerName;
  /** For people: "Gradient boosting". */
  title: string;
  /** The best point of its grid. */
  params: Record<string, Json>;
  /** Of the pooled out-of-fold scores with those params. Models are ranked by its AUC. */
  cv: Metrics;
  /** The same, fold by fold. */
  folds: Metrics[];
  /** Only with `weight`. Models are then ranked by this `cv`, and `behind` and the verdict go by it too. */
  weighted?: WeightedParts & { cv: Metrics };
  /** Every point of its grid that could be fitted, best first. */
  candidates: { params: Record<string, Json>; cv: Metrics; weighted?: { cv: Metrics } }[];
  /** The winner's cross-validated AUC less this one's. Null for the winner. */
  behind: AucDifference | null;
  /** Fitted on `train.rows` rows: all the training rows, but for a loser on a large table. */
  model: Model;
  train: Evaluation;
  /** Null when nothing was held out. */
  test: Evaluation | null;
  seconds: { fit: number };
  /** What `train` would say of it. */
  warnings: Warning[];
}

export interface Comparison {
  /** The rows of each part. `test` is null when nothing was held out. */
  tables: { train: DataFrame; test: DataFrame | null };
  /** `search` is below `train` if the search ran on a sample. `read` and `skipped` leave out separate test rows. */
  rows: { read: number; train: number; test: number; skipped: number; search: number };
  /** The values of the label in the whole table, and what each counts as. */
  labelValues: CountedValue[];
  split: TestSplit;
  folds: number;
  /** Best first. Of equals, the simpler. */
  models: ComparedModel[];
  /** The first of `models`. */
  best: ComparedModel;
  /**
   * The winner's lead over the simplest model that is within noise of it or, if none is, over the best of
   * the simpler ones. Null if none is simpler.
   */
  lead: (AucDifference & { over: LearnerName }) | null;
  /** The winner and its lead, in plain words. */
  verdict: string;
  /** The models that could not fit this table. */
  skipped: { name: LearnerName; title: string; reason: string }[];
  seconds: { search: number; refit: number };
  /** Each kind once per column. One that the winner lacks starts with its model's title. A loser's train-test gap and misstated risk are left out. */
  warnings: Warning[];
}
