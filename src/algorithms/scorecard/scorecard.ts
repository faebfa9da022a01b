// Bins, selects, regresses, and scales the result to whole points.
import { fitBins } from "../../features/binning/fit-bins.ts";
import { lookUpTerm } from "../../features/binning/look-up.ts";
import type { FittedBins } from "../../features/binning/merge-bins.ts";
import { BINNING_SETTINGS, type BinningSettings } from "../../features/binning/settings.ts";
import { binWarnings } from "../../features/binning/warnings.ts";
import { prepareDesign } from "../../features/design.ts";
import { between, nonNegative, orAuto, wholeNumber } from "../../features/settings.ts";
import type { Feature, TrainingSet } from "../../features/training-set.ts";
import type { Warning } from "../../model/errors.ts";
import {
  type BinCounts,
  type PointsScale,
  pointsToLogOdds,
  type ScorecardSpec,
} from "../../model/kinds/scorecard.ts";
import type { FeatureSpec } from "../../model/types.ts";
import type { FeatureValues } from "../../tensor/host/feature-values.ts";
import { Margins } from "../../tensor/host/margins.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import type { Algorithm, FitContext, Trained } from "../algorithm.ts";
import { COMMON_SETTINGS, type CommonSettings } from "../common-settings.ts";
import { leakWarnings } from "../linear/warnings.ts";
import { logOdds } from "../log-odds.ts";
import { scoreCard } from "./batch.ts";
import type { RegressionSettings } from "./regression.ts";

export interface ScorecardSettings extends CommonSettings, BinningSettings, RegressionSettings, PointsScale {
  /** A column with less information value is left out. */
  minIv: number;
}

interface Candidate extends FittedBins {
  feature: Feature;
}

const USUAL_MIN_IV = 0.01;

/** A model file cannot tell -0 from 0. */
const whole = (points: number): number => Math.round(points) + 0;

function woeFeature({ feature, bins, trainingWoes }: Candidate, workspace: Workspace, rows: number): Feature {
  return {
    spec: { name: feature.spec.name },
    values() {
      const column = new Margins(workspace, rows, 0);
      column.addTerm(feature.values(), lookUpTerm(bins, trainingWoes));
      const values = column.values.read(0, rows);
      workspace.free(column.values);
      return { values };
    },
  };
}

/** The standard deviation of a column's points over the training rows. */
function spread({ goods, bads }: BinCounts, points: number[]): number {
  const average = (value: (bin: number) => number): number =>
    points.reduce((sum, _, bin) => sum + (goods[bin] + bads[bin]) * value(bin), 0);
  const mean = average((bin) => points[bin]) / average(() => 1);
  return Math.sqrt(average((bin) => (points[bin] - mean) * (points[bin] - mean)) / average(() => 1));
}

const NOT_CONVERGED: Warning = {
  code: "not-converged",
  column: null,
  message: "The coefficients had not settled when training stopped. Raise regParam.",
};

function weakWarning(minIv: number): Warning {
  const message = `No column has an IV of ${minIv} or more, so the scorecard has only the best one, and tells little. Find stronger columns, or lower minIv.`;
  return { code: "weak-scorecard", column: null, message };
}

async function train(data: TrainingSet, settings: ScorecardSettings, context: FitContext): Promise<Trained> {
  const { workspace, checkpoint } = context;
  const { rows } = data;
  const { minIv, basePoints, baseOdds, pdo } = settings;
  const isStrong = ({ iv, hasDecisiveBin }: Candidate): boolean =>
    iv >= minIv || (hasDecisiveBin && minIv === USUAL_MIN_IV);
  const ranked = (await fitBins(data, settings, context))
    .map((fitted, index): Candidate => ({ ...fitted, feature: data.features[index] }))
    .sort((a, b) => Number(isStrong(b)) - Number(isStrong(a)) || b.iv - a.iv);
  // The best column always stays, so that there is something to score.
  const strong = ranked.filter((candidate, rank) => rank === 0 || isStrong(candidate));
  const features = strong.map((candidate) => woeFeature(candidate, workspace, rows));
  const prepared = await prepareDesign({ ...data, features }, workspace, checkpoint);
  await checkpoint("training", 0, null);
  const baseMargin = logOdds(data.badWeight / (data.badWeight + data.goodWeight));
  const { regress } = await import("./regression.ts");
  const fit = await regress(prepared, baseMargin, settings, context);

  const scale = { basePoints, baseOdds, pdo };
  const { slope, offset } = pointsToLogOdds(scale);
  const scored = strong.map((candidate, rank) => {
    const coefficient = fit.coefficients[rank];
    const points = candidate.record.woes.map((woe) => whole((-coefficient * woe) / slope));
    return { ...candidate, points, coefficient };
  });
  const useful = scored.filter(({ points }) => points.some(Boolean));
  const kept = useful.length > 0 ? useful : scored.slice(0, 1);
  const learner: ScorecardSpec = {
    kind: "scorecard",
    features: kept.map(({ feature }) => feature.spec),
    scale,
    intercept: whole((-fit.intercept - offset) / slope),
    terms: kept.map(({ bins: { goods, bads, ...bins }, points, coefficient }) => ({
      ...bins,
      points,
      coefficient,
      goods,
      bads,
    })),
  };

  const { countsWarnings } = await import("./counts.ts");
  const ofCounts = countsWarnings(data, ranked, settings);
  const dropped = ranked.flatMap(({ feature: { spec }, iv, explainWeakness }, rank) => {
    const noPoints = iv > 0 ? "adds no points at this pdo" : "no bins that differ in risk";
    const reason =
      rank < strong.length
        ? (fit.reasons.get(rank) ?? noPoints)
        : explainWeakness(minIv, ofCounts.length > 0);
    return learner.features.includes(spec) ? [] : [{ column: spec.name, reason }];
  });
  const read = (spec: FeatureSpec): FeatureValues => kept[learner.features.indexOf(spec)].feature.values();
  return {
    learner,
    dropped,
    importances: kept.map(({ bins, points }) => spread(bins, points)),
    probabilities: await scoreCard(learner, { workspace, rows, read, checkpoint }),
    chosenSettings: { regParam: fit.regParam },
    record: { binning: kept.map(({ record }) => record) },
    warnings: [
      ...ofCounts,
      ...(isStrong(ranked[0]) ? [] : [weakWarning(minIv)]),
      ...leakWarnings(prepared.encodings),
      ...(fit.converged ? [] : [NOT_CONVERGED]),
      ...kept.flatMap((column) => binWarnings(column, column.feature.spec)),
    ],
  };
}

export const scorecard: Algorithm<ScorecardSettings> = {
  name: "scorecard",
  settings: {
    basePoints: { rule: between(-1e6, 1e6), default: 600, help: "the points at the base odds" },
    baseOdds: { rule: between(1e-6, 1e6), default: 50, help: "goods to one bad at the base points" },
    pdo: { rule: between(1, 1e6), default: 20, help: "the points that double the odds" },
    minIv: { rule: nonNegative, default: USUAL_MIN_IV, help: "the least information value of a column" },
    maxCorrelation: { rule: between(0, 1), default: 0.9, help: "between the WoE of two columns" },
    maxFeatures: { rule: wholeNumber(1, 4095), default: 100, help: "most columns" },
    regParam: { rule: orAuto(nonNegative), default: "auto", help: "strength of the penalty; 0 for none" },
    ...BINNING_SETTINGS,
    ...COMMON_SETTINGS,
  },
  train,
};
