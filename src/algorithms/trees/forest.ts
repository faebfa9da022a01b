// Random forests, and the decision tree, which is a forest of one tree that sees everything.
import { type Binned, binFeatures } from "../../features/bins.ts";
import type { TrainingSet } from "../../features/training-set.ts";
import type { TreeSpec } from "../../model/kinds/trees.ts";
import type { OutOfBag } from "../../model/types.ts";
import { forgetCopies, isInTime } from "../../tensor/host/families.ts";
import { Margins } from "../../tensor/host/margins.ts";
import { Ranking } from "../../tensor/host/ranking.ts";
import { treeTargets } from "../../tensor/host/targets.ts";
import { Random } from "../../tensor/random.ts";
import type { Bag, GrowthRules, TreeData, TreeTargets } from "../../tensor/tree-data.ts";
import type { NodeTable } from "../../tensor/trees/node-table.ts";
import type { Algorithm, FitContext, Trained } from "../algorithm.ts";
import { drawLimits } from "./draws.ts";
import { featureChooser } from "./feature-subset.ts";
import {
  type DecisionTreeSettings,
  FOREST_SETTINGS,
  type ForestSettings,
  TREE_SETTINGS,
} from "./forest-settings.ts";
import { addGains, type Growth, growTree } from "./grower.ts";
import { impurityGrowth, impurityRules } from "./impurity.ts";
import { weighNodes } from "./node-weights.ts";
import { toTreeSpec } from "./tree-spec.ts";
import { splitWarnings } from "./warnings.ts";

/** Enough trees to tell which leaf size suits the data. The winner keeps its own. */
const TRIAL_TREES = 25;
/** A bad rate that rests on this many bads is known to about a fifth of itself. */
const RARER_ROWS_IN_A_STEADY_LEAF = 20;

/** Out of time, a forest is tried without the latest of this many folds, and its scores of them need more trees. */
const TIME_TRIAL = { folds: 5, trees: 50 };

/** What the forests on trial have in common. */
interface Ground {
  data: TrainingSet;
  settings: ForestSettings;
  context: FitContext;
  binned: Binned;
  targets: TreeTargets;
  /** Out of time, each row's fold. No bag draws fold 0, and the forest is judged on that alone. */
  folds?: Uint8Array;
}

function badRateOf({ badWeight, goodWeight }: TrainingSet): number {
  return badWeight / (badWeight + goodWeight);
}

function rulesOf({ data, settings, targets }: Ground, leastRows: number): GrowthRules {
  return impurityRules(settings, leastRows, data.features.length, targets.unit, badRateOf(data));
}

function leavesRowsOut({ bootstrap, subsamplingRate }: ForestSettings): boolean {
  return bootstrap || subsamplingRate < 1;
}

/** A growing forest. Its draws are its own, so a leaf size gives the same trees whether it was chosen or given. */
class Stand {
  readonly leastRows: number;
  readonly trees: TreeSpec[] = [];
  readonly gains: number[];
  readonly #tables: NodeTable[] = [];
  readonly #ground: Ground;
  readonly #device: TreeData;
  readonly #bag: Bag;
  readonly #random: Random;
  readonly #growth: Growth;

  constructor(ground: Ground, device: TreeData, leastRows: number) {
    const { data, settings, context } = ground;
    const random = new Random(context.seed, "forest");
    this.leastRows = leastRows;
    this.gains = data.features.map(() => 0);
    this.#ground = ground;
    this.#device = device;
    this.#bag = device.startBag();
    this.#random = random;
    this.#growth = {
      ...impurityGrowth(rulesOf(ground, leastRows), settings.minInfoGain, badRateOf(data)),
      chooseFeatures: featureChooser(settings.featureSubsetStrategy, data.features.length, random),
      chooseKey: settings.extraTrees || settings.numTrees > 1 ? () => random.word() : undefined,
    };
  }

  async growTo(count: number, stage: string): Promise<void> {
    const { settings, binned, context } = this.#ground;
    const limits = drawLimits(settings.subsamplingRate, settings.bootstrap);
    while (this.trees.length < count) {
      await context.checkpoint(stage, this.trees.length, count);
      this.#bag.startTree({ key: this.#random.word(), limits });
      const tree = await growTree(this.#device, this.#growth);
      if (leavesRowsOut(settings)) this.#bag.addTree(tree.table);
      addGains(tree, this.gains);
      this.trees.push(toTreeSpec(tree, binned));
      this.#tables.push(tree.table);
    }
  }

  /** Absent unless rows of both classes have been left out of some tree. */
  async outOfBag(): Promise<{ probabilities: Float64Array; score: OutOfBag } | undefined> {
    const { data, settings, context, folds } = this.#ground;
    const { workspace } = context;
    if (!leavesRowsOut(settings)) return undefined;
    return workspace.scoped(async () => {
      const votes = workspace.allocate(Float64Array, data.rows);
      await this.#bag.collectVotes(votes);
      forgetCopies(workspace, data.targets.families, votes);
      const all = votes.read();
      const probabilities = folds ? all.map((vote, row) => (folds[row] === 0 ? vote : Number.NaN)) : all;
      const { bads, goods, auc } = new Ranking(workspace, probabilities, {
        labels: data.targets.labels,
      }).summary();
      return bads > 0 && goods > 0 ? { probabilities, score: { rows: bads + goods, auc } } : undefined;
    });
  }

  async weigh(): Promise<void> {
    const { binned, targets, context } = this.#ground;
    await weighNodes(this.trees, this.#tables, binned.table, targets, context);
  }

  inSample(): Float64Array {
    const { data, binned, context } = this.#ground;
    const sums = new Margins(context.workspace, data.rows, 0);
    sums.addTrees(binned.table, this.#tables);
    return sums.toMeans(this.#tables.length);
  }
}

/** Falling. Noisy outcomes want large leaves and clean ones small leaves, and only unseen rows can tell which it is. */
function leafSizes(settings: ForestSettings, data: TrainingSet): number[] {
  if (settings.minInstancesPerNode !== "auto") return [settings.minInstancesPerNode];
  const { rows } = data;
  const badRate = badRateOf(data);
  const steady = Math.min(RARER_ROWS_IN_A_STEADY_LEAF / Math.min(badRate, 1 - badRate), rows / 10);
  if (settings.numTrees === 1) return [Math.floor(Math.max(1, steady, Math.sqrt(rows) / 1.5))];
  const usual = Math.ceil(Math.sqrt(rows) / 4);
  // The floor keeps a tree to some thousands of leaves.
  const small = Math.ceil(rows / 8000);
  if (!leavesRowsOut(settings)) return [Math.max(usual, small)];
  const large = Math.floor(steady / 2);
  return [
    ...(large >= 2 * usual ? [large] : []),
    Math.max(usual, small),
    ...(2 * small <= usual ? [small] : []),
  ];
}

async function bestStand(ground: Ground, sizes: number[]): Promise<Stand> {
  const { settings, context, binned, targets } = ground;
  const device = await context.backend.loadBins(binned.table, targets, rulesOf(ground, Math.min(...sizes)));
  const stands = sizes.map((size) => new Stand(ground, device, size));
  if (stands.length === 1) return stands[0];
  const aucs: number[] = [];
  for (const stand of stands) {
    await stand.growTo(Math.min(TRIAL_TREES, settings.numTrees), "validating");
    aucs.push((await stand.outOfBag())?.score.auc ?? 0);
  }
  return stands[aucs.indexOf(Math.max(...aucs))];
}

/** The best forest of the earlier rows, as judged on the latest. */
async function tryInTime(ground: Ground, sizes: number[]): Promise<Stand> {
  const { data, settings, context } = ground;
  const targets = treeTargets(context.workspace, data.targets, data, "bagging", TIME_TRIAL.folds);
  const folds = data.targets.families?.dealer?.deal(TIME_TRIAL.folds, 0);
  const stand = await bestStand({ ...ground, targets, folds }, sizes);
  await stand.growTo(Math.min(TIME_TRIAL.trees, settings.numTrees), "validating");
  return stand;
}

async function train(data: TrainingSet, settings: ForestSettings, context: FitContext): Promise<Trained> {
  const { workspace, checkpoint } = context;
  const binned = await binFeatures(data, settings.maxBins, checkpoint);
  const targets = treeTargets(workspace, data.targets, data, "bagging");
  const ground = { data, settings, context, binned, targets };
  const sizes = leafSizes(settings, data);
  const trial =
    isInTime(data.targets) && leavesRowsOut(settings) ? await tryInTime(ground, sizes) : undefined;
  const stand = await bestStand(ground, trial ? [trial.leastRows] : sizes);
  await stand.growTo(settings.numTrees, "training");
  if (data.targets.weights) await stand.weigh();

  const outOfBag = await (trial ?? stand).outOfBag();
  return {
    learner: { kind: "forest", features: data.features.map(({ spec }) => spec), trees: stand.trees },
    importances: stand.gains,
    probabilities: outOfBag?.probabilities ?? stand.inSample(),
    heldOut: outOfBag !== undefined,
    chosenSettings: { minInstancesPerNode: stand.leastRows },
    record: outOfBag && { outOfBag: outOfBag.score },
    warnings: splitWarnings(stand.gains),
  };
}

const ONE_WHOLE_TREE = {
  numTrees: 1,
  featureSubsetStrategy: "all",
  subsamplingRate: 1,
  bootstrap: false,
  extraTrees: false,
} as const;

export const forest: Algorithm<ForestSettings> = { name: "forest", settings: FOREST_SETTINGS, train };

export const decisionTree: Algorithm<DecisionTreeSettings> = {
  name: "tree",
  settings: TREE_SETTINGS,
  train: (data, settings, context) => train(data, { ...settings, ...ONE_WHOLE_TREE }, context),
};
