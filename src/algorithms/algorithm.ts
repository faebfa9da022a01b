import type { SettingTable } from "../features/settings.ts";
import type { TrainingSet } from "../features/training-set.ts";
import type { Warning } from "../model/errors.ts";
import type { LearnerSpec } from "../model/kinds/index.ts";
import type { StandIn, Step } from "../model/stages/types.ts";
import type { DroppedColumn, Json, TrainingRecord } from "../model/types.ts";
import type { Backend } from "../tensor/backend.ts";
import type { Checkpoint } from "../tensor/progress.ts";
import type { Workspace } from "../tensor/workspace.ts";
import type { CommonSettings } from "./common-settings.ts";

export interface FitContext {
  /** For preparation on the host. It closes with the fit, so a learner need not free what it takes. */
  workspace: Workspace;
  /** For the passes of training. */
  backend: Backend;
  seed: number;
  checkpoint: Checkpoint;
}

export interface Trained {
  learner: LearnerSpec;
  /** What makes the features that the learner added, and what it takes in place of infinities. */
  stages?: Step[];
  infinities?: StandIn[];
  /** One per feature, at least 0, on any scale. */
  importances: number[];
  /**
   * Each training row's probability, from which the cut-off is chosen. A learner that overfits gives
   * out-of-sample ones where it has them, and NaN for the other rows.
   */
  probabilities: Float64Array;
  /** Whether they are out-of-sample ones. */
  heldOut?: boolean;
  /** The features of the training set that the learner does without, and why. */
  dropped?: DroppedColumn[];
  /** The values that "auto" settings took. */
  chosenSettings?: Record<string, Json>;
  /** What only some learners add to the training record. */
  record?: Partial<TrainingRecord>;
  warnings: Warning[];
}

/** The mathematics of a learner. `Estimator` wraps it in what all learners share. */
export interface Algorithm<Settings> {
  /** As in `--model`. */
  name: string;
  settings: SettingTable<Settings>;
  train(data: TrainingSet, settings: Settings, context: FitContext): Promise<Trained>;
}

/** An algorithm with settings that have been checked. */
export interface Recipe {
  algorithm: Algorithm<CommonSettings>;
  settings: CommonSettings & Record<string, Json>;
}
