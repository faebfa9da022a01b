import { ScorewrightError } from "../../model/errors.ts";
import type { Targets } from "../backend.ts";
import type { TreeTargets } from "../tree-data.ts";
import type { Workspace } from "../workspace.ts";
import { dealtFolds } from "./families.ts";
import { countClasses } from "./ranking.ts";

export interface ClassWeights {
  badWeight: number;
  goodWeight: number;
  largestWeight: number;
}

export interface LabelledRows extends ClassWeights {
  /** The rows that have a label and some weight. */
  kept: Uint32Array;
  bads: number;
  targets: Targets;
}

/** Loads labels (0, 1, or 2 to skip) and weights, without the rows that have nothing to teach. */
export function loadTargets(
  workspace: Workspace,
  allLabels: Uint8Array,
  allWeights: Float64Array | undefined,
  onBadWeight: (row: number) => never,
): LabelledRows {
  const rows = allLabels.length;
  const labels = workspace.copy(allLabels);
  const weights = allWeights && workspace.copy(allWeights);
  const badRow = weights ? workspace.call("skipWeightless", labels, weights, rows) : -1;
  if (badRow >= 0) onBadWeight(badRow);

  const list = workspace.allocate(Uint32Array, rows);
  const totals = workspace.allocate(Float64Array, 4);
  const kept = list.read(0, workspace.call("keepLabelled", labels, weights, rows, list, totals));
  const [bads, badWeight, goodWeight, largestWeight] = totals.view;
  workspace.free(list, totals);
  const targets = { labels: labels.first(kept.length), weights: weights?.first(kept.length) };
  return { kept, bads, badWeight, goodWeight, largestWeight, targets };
}

// A histogram bin has 26 bits for its count and 38 for its Hessian. That is at most a quarter of the weight
// in boosting, and eight times the weight in a bootstrap.
const MOST_TREE_ROWS = 2 ** 26 - 1;
const MOST_TOTAL_WEIGHT = { boosting: 2 ** 39, bagging: 2 ** 34 };
const MOST_ROW_WEIGHT = 2 ** 22;

/**
 * Rounds the weights to the finest integers whose sums cannot overflow, and deals the rows into stratified folds.
 * For bagging, `folds` above 1 keeps the fold 0 of a dealer out of every bag.
 */
export function treeTargets(
  workspace: Workspace,
  { labels, weights, families, part }: Targets,
  totals: ClassWeights,
  use: keyof typeof MOST_TOTAL_WEIGHT,
  folds = 1,
  key = 0,
): TreeTargets {
  const rows = labels.length;
  if (rows > MOST_TREE_ROWS) {
    throw new ScorewrightError(
      "limit",
      `Trees take at most ${MOST_TREE_ROWS} rows, not ${rows}. Train on a sample.`,
    );
  }
  const { allRows = rows, firstRow = 0, badsBefore = 0 } = part ?? {};
  const mean = (totals.badWeight + totals.goodWeight) / allRows;
  // Tasks add their histograms in wider numbers, so the unit need not shrink beyond what one task can hold.
  const packedRows = Math.min(allRows, MOST_TREE_ROWS);
  let unit = MOST_ROW_WEIGHT;
  while (unit * packedRows > MOST_TOTAL_WEIGHT[use] || unit * (totals.largestWeight / mean) > MOST_ROW_WEIGHT)
    unit /= 2;
  if (allRows > packedRows) {
    const [good, bad] = countClasses(workspace, { labels, weights });
    if (unit * ((good.weight + bad.weight) / mean) > MOST_TOTAL_WEIGHT[use])
      throw new ScorewrightError("limit", "One task's rows hold too much of the weight. Use more tasks.");
  }
  const words = workspace.allocate(Uint32Array, rows);
  const dealt = dealtFolds(workspace, families, folds, key);
  const dealing = [use === "bagging" ? 1 : folds, key, firstRow, badsBefore] as const;
  workspace.call(
    "packTargets",
    labels,
    weights,
    families?.numbers,
    dealt,
    rows,
    mean,
    unit,
    ...dealing,
    words,
  );
  return { words, unit, part };
}
