// The model file. docs/model-file.md describes it for users; a change here needs a new version.

import type { Baseline } from "./baseline.ts";
import type { Calibration } from "./calibration.ts";
import type { DateOrder, DecimalMark } from "./cells.ts";
import type { CutoffBasis } from "./cutoff-basis.ts";
import type { LearnerSpec } from "./kinds/index.ts";
import type { ReasonPolicy } from "./reasons/policy.ts";
import type { StandIn, Step } from "./stages/types.ts";

export const MODEL_FORMAT = "scorewright-model";
export const MODEL_VERSION = 2;
/** In training, a category keeps its most frequent levels, so that a level fits one byte beside "missing". */
export const MOST_LEVELS = 255;

export type ColumnType = "number" | "text" | "boolean" | "date";

export type Json = null | boolean | number | string | Json[] | { [name: string]: Json };

export interface ModelFile {
  format: typeof MODEL_FORMAT;
  /** A file of version 1 stays one when it is loaded. `contractsOf` has all that the version changes in a score. */
  version: 1 | typeof MODEL_VERSION;
  label: LabelSpec;
  /** The columns that a row must have, and what their cells mean. */
  inputs: InputRecord[];
  /** The options that the user gave for the training table, if any. */
  reading?: ReadingSpec;
  /** What makes the learner's features from the inputs, in order. Absent if they are the inputs themselves. */
  stages?: Step[];
  /** For the features that the learner needs to be finite. Without an entry, it takes an infinity as missing. */
  infinities?: StandIn[];
  learner: LearnerSpec;
  /** What makes the model's probability from the learner's. Absent if they are the same. */
  calibration?: Calibration;
  /** A row is predicted bad when its probability is at least this. */
  cutoff: number;
  /** The baselines and the wording of reasons. No probability depends on it. */
  reasons?: ReasonPolicy;
  /** A model that was fitted elsewhere has none, or just the record of a later calibration or cut-off. */
  training?: Partial<TrainingRecord>;
  /** For monitoring. A model scores the same without it. */
  baseline?: Baseline;
}

/** The part of a model file that a score depends on. */
export type ScoringFile = Omit<ModelFile, "label" | "training" | "baseline">;

/** As programs are given it, and were when every file had `training`. Only one fitted elsewhere lacks that. */
export interface TrainedModelFile extends ModelFile {
  training: TrainingRecord;
}

/** How the label's values divide into bad and good. `*` in a value is a wildcard. */
export interface LabelSpec {
  column: string;
  bad: string[];
  /** Null when every value that is not bad is good. Otherwise rows that are neither are skipped. */
  good: string[] | null;
  /** The values that the training table was read as missing. Such rows are skipped. */
  missing?: string[];
}

/** The reading options that decide what a cell means. */
export interface ReadingSpec {
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  /** Two-digit years fall in the hundred years that start with this one. */
  firstYear?: number;
  missing?: string[];
  notMissing?: string[];
}

export interface InputSpec {
  name: string;
  type: ColumnType;
}

/** How a column's cells were written, whether the user said so or the reader worked it out. */
export interface CellFormat extends ReadingSpec {
  /** The marks between thousands. */
  grouping?: string[];
  /** Signs and codes, such as "€" and "EUR". */
  currencies?: string[];
  /** The ways other than -1 in which a number was negative: "(1)", "1-" and "−1". */
  negatives?: string[];
  /** Whether 5% is 5 or 0.05. If absent, it is 5. */
  unit?: "percent" | "fraction";
  /** Such as "d/m/yyyy" and "mmm-yy". */
  datePatterns?: string[];
}

/** The finite values that training saw. */
export interface Range {
  min: number;
  max: number;
  /** The 5th, 50th and 95th percentiles of the absolute values other than 0. Absent for dates, or if all are 0. */
  magnitudes?: [low: number, median: number, high: number];
  /** Present if it saw an infinity too. */
  infinite?: true;
}

/** What training saw of an input. Version 1 has only the name and the type. */
export interface InputRecord extends InputSpec, CellFormat {
  range?: Range;
}

/**
 * A column as a learner sees it: a category if it has levels, or else a number.
 * Booleans are 0 and 1; dates are milliseconds since 1970 UTC.
 * NaN is missing, and so is a category that is not among the levels.
 */
export interface FeatureSpec {
  name: string;
  /** By falling frequency, ties in code-unit order. Training keeps at most 255. */
  levels?: string[];
}

/** What an auditor needs to reproduce the model. It holds no timings and nothing about the machine. */
export interface TrainingRecord {
  algorithm: string;
  /** Every setting, defaults included. */
  settings: { [name: string]: Json };
  seed: number;
  weight: string | null;
  /** The column by which the fit held out rows, if one was given. */
  group?: string;
  outOfTime?: string;
  rows: number;
  bads: number;
  dropped: DroppedColumn[];
  /** One per learner feature. They add up to 1, or are all 0. */
  importances: number[];
  /** The values of the label in the training rows. Of more than 100, the most frequent. */
  labelValues?: CountedValue[];
  /** A forest's score on the rows that each tree did not see. */
  outOfBag?: OutOfBag;
  /** A scorecard's, one per learner feature. */
  binning?: BinningRecord[];
  /** A pipeline's stages, those that only chose rows or columns included. */
  stages?: StageRecord[];
  /** The held-out rows that `calibrate` was given. */
  calibratedOn?: CalibrationRecord;
  /** Absent if the cut-off is the fit's: that of the best sensitivity + specificity. */
  cutoffBasis?: CutoffBasis;
}

/** A value of the label, and what it counts as. */
export interface CountedValue {
  value: string;
  outcome: "bad" | "good" | "skipped";
  rows: number;
}

/** What the table of a column's bins shows, beside their counts. */
export interface BinningRecord {
  /** Of each bin, after shrinking and the policy for missing values. */
  woes: number[];
  /** The least and the greatest training value, if all were whole numbers. */
  integers?: number[];
  /** The levels that were binned in their own order, in that order. */
  order?: number[];
}

export interface StageRecord {
  /** The name of its class. */
  stage: string;
  /** Every setting, defaults included. */
  settings: { [name: string]: Json };
  /** What it was given. The next stage, or the learner, has what it left. */
  rows: number;
  bads: number;
}

export interface CalibrationRecord {
  method: "platt" | "isotonic";
  rows: number;
  bads: number;
}

export interface OutOfBag {
  /** The rows that at least one tree did not see. */
  rows: number;
  auc: number;
}

export interface DroppedColumn {
  column: string;
  reason: string;
}
