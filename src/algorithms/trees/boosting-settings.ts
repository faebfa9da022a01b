import {
  between,
  flag,
  orAuto,
  type Rule,
  type SettingTable,
  share,
  wholeNumber,
} from "../../features/settings.ts";
import { COMMON_SETTINGS, type CommonSettings } from "../common-settings.ts";
import { type FeatureSubset, featureSubset } from "./feature-subset.ts";

export interface BoostingSettings extends CommonSettings {
  /** The most trees; exactly this many without early stopping. */
  maxIter: number | "auto";
  /** "auto" lets early stopping choose between shallow and deep trees on a small table. */
  maxDepth: number | "auto";
  /** The learning rate. */
  stepSize: number | "auto";
  /** The most quantile bins of a numeric column, beside the one for missing values. */
  maxBins: number;
  /** The fewest rows in a leaf. */
  minInstancesPerNode: number;
  /** The least sum of Hessians in a leaf, as in XGBoost. */
  minChildWeight: number;
  /** The gain that a split must exceed: XGBoost's gamma. */
  minInfoGain: number;
  /** The L2 penalty on leaf values: XGBoost's lambda. */
  regParam: number;
  /** The share of the rows that each tree sees. */
  subsamplingRate: number | "auto";
  /** The features that each node may split on. */
  featureSubsetStrategy: FeatureSubset | "auto";
  /** The Hessian added to each category when ordering them, which pulls small ones to the middle. */
  categorySmoothing: number;
  /** The gain that a category split forfeits for each level past eight. */
  categoryPenalty: number;
  /** By column: 1 if risk may only rise with it, -1 if it may only fall. */
  monotone: Record<string, 1 | -1 | 0>;
  /** Chooses the number of trees by the log loss of held-out training rows. */
  earlyStopping: boolean;
  /** How many trees may fail to improve that loss before training stops. */
  patience: number;
  /** Rescales the leaves to the bad rates of held-out rows. "auto" does so if it chose the number of trees and they are off. */
  calibrate: boolean | "auto";
}

const trends: Rule<BoostingSettings["monotone"]> = {
  expected: "a list of columns, each with 1 for rising or -1 for falling",
  accepts: (value): value is BoostingSettings["monotone"] =>
    typeof value === "object" &&
    value !== null &&
    !Array.isArray(value) &&
    Object.values(value).every((trend) => [1, -1, 0].includes(trend)),
};

const penalty = between(0, 1e9);

export const BOOSTING_SETTINGS: SettingTable<BoostingSettings> = {
  maxIter: { rule: orAuto(wholeNumber(1, 100_000)), default: "auto", help: "most trees" },
  maxDepth: { rule: orAuto(wholeNumber(1, 30)), default: "auto", help: "most splits from root to leaf" },
  stepSize: { rule: orAuto(share), default: "auto", help: "learning rate" },
  maxBins: { rule: wholeNumber(2, 255), default: 255, help: "most quantile bins of a numeric column" },
  minInstancesPerNode: { rule: wholeNumber(1, 1e9), default: 5, help: "fewest rows in a leaf" },
  minChildWeight: { rule: penalty, default: 0.001, help: "least sum of Hessians in a leaf" },
  minInfoGain: { rule: penalty, default: 0, help: "gain that a split must exceed" },
  regParam: { rule: penalty, default: 1, help: "L2 penalty on leaf values" },
  subsamplingRate: { rule: orAuto(share), default: "auto", help: "share of the rows for each tree" },
  featureSubsetStrategy: { rule: orAuto(featureSubset), default: "auto", help: "features for each node" },
  categorySmoothing: { rule: penalty, default: 10, help: "pulls small categories to the middle" },
  categoryPenalty: { rule: penalty, default: 0.7, help: "gain forfeited per level of a category split" },
  monotone: { rule: trends, default: {}, help: "columns whose risk may only rise (1) or fall (-1)" },
  earlyStopping: { rule: flag, default: true, help: "choose the number of trees on held-out rows" },
  patience: { rule: wholeNumber(1, 100_000), default: 30, help: "trees without improvement before stopping" },
  calibrate: { rule: orAuto(flag), default: "auto", help: "fit the probabilities to held-out rows" },
  ...COMMON_SETTINGS,
};
