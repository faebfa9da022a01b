// What "auto" means for boosting. It depends on the row count, and on whether rows are held out in time.
import type { BoostingSettings } from "./boosting-settings.ts";
import type { FeatureSubset } from "./feature-subset.ts";

export interface Validation {
  /** How many folds the rows are dealt into. */
  folds: number;
  /** How many of them are held out, each from a model of its own. */
  heldOut: number;
  /** Whether the final model is trained again on every row. */
  refit: boolean;
  /** How many times the best number of rounds that model gets. 1 if absent. */
  stretch?: number;
}

export interface BoostingPlan {
  /** Absent if no rows are held out. */
  validation?: Validation;
  calibrate: BoostingSettings["calibrate"];
  /** The depths to try, rising. */
  depths: number[];
  chosen: {
    maxIter: number;
    stepSize: number;
    subsamplingRate: number;
    featureSubsetStrategy: FeatureSubset;
  };
}

/** Enough held-out rows for the loss curve's lowest point to be more than noise. */
const ENOUGH_HELD_OUT_ROWS = 10_000;
/** From here on, overfitting matters less than time. */
const LARGE_ROWS = 200_000;

/** Noisy outcomes want shallow trees and clean ones deep trees, and only held-out rows can tell which it is. */
const SMALL = {
  depths: [3, 8],
  stepSize: 0.05,
  subsamplingRate: 0.8,
  featureSubsetStrategy: "sqrt" as const,
};
const USUAL = { depths: [6], stepSize: 0.1, subsamplingRate: 1, featureSubsetStrategy: "all" as const };

/** A small table cannot spare rows, so it is cross-validated. A large one holds out a tenth. */
function planValidation(rows: number, inTime: boolean): Validation {
  const folds = rows >= LARGE_ROWS ? 10 : 5;
  // The latest rows are the most like new applicants, so the final model learns from them, in more rounds to match.
  if (inTime) return { folds, heldOut: 1, refit: true, stretch: folds / (folds - 1) };
  if (rows >= LARGE_ROWS) return { folds, heldOut: 1, refit: false };
  return { folds, heldOut: Math.min(folds, Math.ceil((ENOUGH_HELD_OUT_ROWS * folds) / rows)), refit: true };
}

function unlessAuto<T>(value: T | "auto", automatic: T): T {
  return value === "auto" ? automatic : value;
}

export function planBoosting(settings: BoostingSettings, rows: number, inTime = false): BoostingPlan {
  const { earlyStopping, calibrate, maxIter } = settings;
  const validation = earlyStopping || calibrate === true ? planValidation(rows, inTime) : undefined;
  const defaults = earlyStopping && rows < LARGE_ROWS ? SMALL : USUAL;
  return {
    validation,
    // Whoever fixes the number of trees expects just those trees.
    calibrate: calibrate === "auto" && !(earlyStopping && maxIter === "auto") ? false : calibrate,
    depths: settings.maxDepth === "auto" ? defaults.depths : [settings.maxDepth],
    chosen: {
      maxIter: unlessAuto(maxIter, earlyStopping ? 500 : 100),
      stepSize: unlessAuto(settings.stepSize, defaults.stepSize),
      subsamplingRate: unlessAuto(settings.subsamplingRate, defaults.subsamplingRate),
      featureSubsetStrategy: unlessAuto<FeatureSubset>(
        settings.featureSubsetStrategy,
        defaults.featureSubsetStrategy,
      ),
    },
  };
}
