import { binFeatures } from "../../features/bins.ts";
import type { TrainingSet } from "../../features/training-set.ts";
import { quote, ScorewrightError } from "../../model/errors.ts";
import { suggest } from "../../model/suggest.ts";
import type { FeatureSpec } from "../../model/types.ts";
import { allRows } from "../../tensor/cluster/part.ts";
import { forgetCopies, isInTime } from "../../tensor/host/families.ts";
import { Margins } from "../../tensor/host/margins.ts";
import { treeTargets } from "../../tensor/host/targets.ts";
import { Random } from "../../tensor/random.ts";
import type { GrowthRules } from "../../tensor/tree-data.ts";
import type { Algorithm, FitContext, Trained } from "../algorithm.ts";
import { logOdds } from "../log-odds.ts";
import {
  type Boosted,
  type BoosterSetup,
  boost,
  boostUntilBest,
  LARGEST_STEP,
  toMarginStep,
} from "./booster.ts";
import { type BoostingPlan, planBoosting } from "./boosting-plan.ts";
import { BOOSTING_SETTINGS, type BoostingSettings } from "./boosting-settings.ts";
import { addGains } from "./grower.ts";
import { weighNodes } from "./node-weights.ts";
import { toTreeSpec } from "./tree-spec.ts";
import { splitWarnings } from "./warnings.ts";

const LEAST_LEVEL_ROWS = 10;
/** Below this a gain is rounding noise. */
const NEGLIGIBLE_GAIN = 1e-6;

function trendsOf(features: FeatureSpec[], monotone: BoostingSettings["monotone"]): number[] {
  const trends = features.map(() => 0);
  const names = features.map(({ name }) => name);
  for (const [name, trend] of Object.entries(monotone)) {
    const index = names.indexOf(name);
    if (index < 0)
      throw new ScorewrightError(
        "setting",
        `monotone: ${quote(name)} is not a feature. ${suggest(name, names)}`,
      );
    if (features[index].levels)
      throw new ScorewrightError("setting", `monotone: ${quote(name)} is a category, which has no order.`);
    trends[index] = trend;
  }
  return trends;
}

function rulesOf(settings: BoostingSettings, maxDepth: number, trends: number[], unit: number): GrowthRules {
  return {
    maxDepth,
    leastRows: settings.minInstancesPerNode,
    leastHessian: settings.minChildWeight * unit,
    lambda: settings.regParam * unit,
    leastLevelRows: settings.categorySmoothing > 0 ? LEAST_LEVEL_ROWS : 1,
    categorySmoothing: settings.categorySmoothing * unit,
    categoryPenalty: settings.categoryPenalty * unit,
    trends,
  };
}

/** The final trees, with the ensembles whose margins should set the cut-off. */
async function followPlan(
  setup: BoosterSetup,
  { validation, depths, chosen }: BoostingPlan,
  { earlyStopping, patience: given }: BoostingSettings,
): Promise<Boosted> {
  if (!validation) return boost(setup, depths[0], chosen.maxIter);
  const patience = earlyStopping ? given : undefined;
  let best = await boostUntilBest(setup, depths[0], validation, patience);
  for (const depth of depths.slice(1)) {
    const rival = await boostUntilBest(setup, depth, validation, patience);
    if (rival.loss < best.loss) best = rival;
  }
  if (earlyStopping && !validation.refit) return best;
  const rounds = Math.round(best.trees.length * (validation.stretch ?? 1));
  const { trees } = await boost(setup, best.depth, Math.min(rounds, chosen.maxIter));
  return { ...best, trees };
}

async function train(data: TrainingSet, settings: BoostingSettings, context: FitContext): Promise<Trained> {
  const { workspace, backend, seed, checkpoint } = context;
  const features = data.features.map(({ spec }) => spec);
  const trends = trendsOf(features, settings.monotone);
  const plan = planBoosting(settings, allRows(data.targets), isInTime(data.targets));

  const binned = await binFeatures(data, settings.maxBins, checkpoint);
  const targets = treeTargets(
    workspace,
    data.targets,
    data,
    "boosting",
    plan.validation?.folds ?? 1,
    new Random(seed, "folds").word(),
  );
  const rules = rulesOf(settings, Math.max(...plan.depths), trends, targets.unit);
  const prior = logOdds(data.badWeight / (data.badWeight + data.goodWeight));
  const setup: BoosterSetup = {
    data: await backend.loadBins(binned.table, targets, rules),
    rules,
    leastGain: Math.max(settings.minInfoGain, NEGLIGIBLE_GAIN) * targets.unit,
    base: toMarginStep(Math.min(Math.max(prior, -LARGEST_STEP), LARGEST_STEP)),
    chosen: plan.chosen,
    seed,
    checkpoint,
  };
  const { depth, trees, ensembles } = await followPlan(setup, plan, settings);

  const margins = new Margins(workspace, data.rows, Number.NaN);
  for (const ensemble of ensembles) await ensemble.collectMargins(margins.values);
  const { heldOutLine, rescaleTrees } = await import("./boosting-calibration.ts");
  // Copies count here, since the odds that oversampling raised are corrected later.
  const line = plan.calibrate
    ? await heldOutLine(margins.values.read(0, data.rows), data, plan.calibrate === true)
    : undefined;
  forgetCopies(workspace, data.targets.families, margins.values);
  const importances = features.map(() => 0);
  for (const tree of trees) addGains(tree, importances);
  const specs = trees.map((tree) => toTreeSpec(tree, binned));
  const tables = trees.map(({ table }) => table);
  if (data.targets.weights) await weighNodes(specs, tables, binned.table, targets, context);
  return {
    learner: rescaleTrees({ kind: "trees", features, base: setup.base, trees: specs }, line),
    importances,
    probabilities: margins.toProbabilities(line),
    heldOut: plan.validation !== undefined,
    chosenSettings: { ...plan.chosen, maxDepth: depth, calibrate: line !== undefined },
    warnings: splitWarnings(importances),
  };
}

export const boosting: Algorithm<BoostingSettings> = { name: "boosting", settings: BOOSTING_SETTINGS, train };
