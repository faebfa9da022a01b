import type { Checkpoint } from "../../tensor/progress.ts";
import { Random } from "../../tensor/random.ts";
import { type Ensemble, type GrowthRules, MARGIN_UNIT, type TreeData } from "../../tensor/tree-data.ts";
import type { BoostingPlan, Validation } from "./boosting-plan.ts";
import { featureChooser } from "./feature-subset.ts";
import { type GrownTree, growTree } from "./grower.ts";

/** In log-odds. Only a nearly pure node with almost no Hessian asks for more. */
export const LARGEST_STEP = 16;

/** Adding 0 turns -0, which JSON cannot keep, into 0. */
export function toMarginStep(value: number): number {
  return Math.round(value * MARGIN_UNIT) / MARGIN_UNIT + 0;
}

export interface BoosterSetup {
  data: TreeData;
  rules: GrowthRules;
  leastGain: number;
  base: number;
  chosen: BoostingPlan["chosen"];
  seed: number;
  checkpoint: Checkpoint;
}

export interface Boosted {
  depth: number;
  trees: GrownTree[];
  ensembles: Ensemble[];
}

/** Each run has random draws of its own, so a depth gives the same trees whether it was chosen or given. */
function treeAdder(
  { data, rules, leastGain, chosen, seed }: BoosterSetup,
  depth: number,
  purpose: string,
): (ensemble: Ensemble) => Promise<GrownTree> {
  const random = new Random(seed, purpose);
  const growth = {
    rules: { ...rules, maxDepth: depth },
    worth: (gain: number) => (gain > leastGain ? gain : 0),
    largestValue: LARGEST_STEP,
    chooseFeatures: featureChooser(chosen.featureSubsetStrategy, rules.trends.length, random),
    finishLeaf: (value: number) => toMarginStep(chosen.stepSize * value),
  };
  return async (ensemble) => {
    ensemble.startTree({ key: random.word(), rate: chosen.subsamplingRate });
    const tree = await growTree(data, growth);
    ensemble.addTree(tree.table);
    return tree;
  };
}

/** Boosts a fixed number of trees on every row. */
export async function boost(setup: BoosterSetup, depth: number, rounds: number): Promise<Boosted> {
  const addTree = treeAdder(setup, depth, "boosting");
  const ensemble = setup.data.startEnsemble(setup.base, undefined);
  const trees: GrownTree[] = [];
  while (trees.length < rounds) {
    await setup.checkpoint("training", trees.length, rounds);
    trees.push(await addTree(ensemble));
  }
  return { depth, trees, ensembles: [ensemble] };
}

/**
 * Boosts one ensemble per held-out fold, in step, until their joint loss stops falling.
 * Returns the first one's trees, up to the best round. With no `patience`, that is the last.
 */
export async function boostUntilBest(
  setup: BoosterSetup,
  depth: number,
  { heldOut, refit }: Validation,
  patience?: number,
): Promise<Boosted & { loss: number }> {
  const addTree = treeAdder(setup, depth, "validating");
  const ensembles = Array.from({ length: heldOut }, (_, fold) => setup.data.startEnsemble(setup.base, fold));
  const { maxIter } = setup.chosen;
  const trees: GrownTree[] = [];
  let best = { rounds: 0, loss: Number.POSITIVE_INFINITY };
  while (trees.length < Math.min(maxIter, best.rounds + (patience ?? maxIter))) {
    await setup.checkpoint(refit ? "validating" : "training", trees.length, maxIter);
    let loss = 0;
    for (const ensemble of ensembles) {
      const tree = await addTree(ensemble);
      if (ensemble === ensembles[0]) trees.push(tree);
      loss += await ensemble.heldOutLoss();
    }
    if (patience !== undefined && loss >= best.loss) continue;
    best = { rounds: trees.length, loss };
    for (const ensemble of ensembles) ensemble.markBest();
  }
  return { depth, trees: trees.slice(0, best.rounds), ensembles, loss: best.loss };
}
