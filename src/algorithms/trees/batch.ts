import type { ForestSpec, TreesSpec } from "../../model/kinds/trees.ts";
import { Binner } from "../../tensor/host/binning.ts";
import { sliceRows } from "../../tensor/host/feature-values.ts";
import { Margins } from "../../tensor/host/margins.ts";
import type { Batch } from "../batch.ts";
import { addFeatureBins, type CompiledTrees, compileTrees } from "./compile.ts";

/** Between checkpoints: some tenths of a second. */
const TREE_WALKS_PER_STEP = 50_000_000;
/** For the columns of bins beyond one to a feature. */
const MAX_EXTRA_BYTES = 2 ** 26;

const compiled = new WeakMap<TreesSpec | ForestSpec, CompiledTrees>();

async function sumLeaves(
  spec: TreesSpec | ForestSpec,
  { rules, columnCount, tables }: CompiledTrees,
  { workspace, rows, read, checkpoint }: Batch,
): Promise<Float64Array> {
  const binner = new Binner(workspace, rows, columnCount);
  for (const [index, feature] of spec.features.entries()) {
    await checkpoint("preparing", index, spec.features.length);
    addFeatureBins(binner, read(feature), rules[index]);
  }
  const table = binner.finish();
  const sums = new Margins(workspace, rows, spec.kind === "trees" ? spec.base : 0);
  const step = Math.ceil(TREE_WALKS_PER_STEP / (rows + 1));
  for (let first = 0; first < tables.length; first += step) {
    await checkpoint("scoring", first, tables.length);
    sums.addTrees(table, tables.slice(first, first + step));
  }
  return spec.kind === "trees" ? sums.toProbabilities() : sums.toMeans(tables.length);
}

export async function scoreTrees(spec: TreesSpec | ForestSpec, batch: Batch): Promise<Float64Array> {
  const trees = compiled.get(spec) ?? compileTrees(spec);
  compiled.set(spec, trees);
  const step = Math.ceil(MAX_EXTRA_BYTES / (trees.columnCount - spec.features.length));
  if (batch.rows <= step) return sumLeaves(spec, trees, batch);

  const columns = spec.features.map((feature) => batch.read(feature));
  const probabilities = new Float64Array(batch.rows);
  for (let start = 0; start < batch.rows; start += step) {
    const end = Math.min(start + step, batch.rows);
    const some: Batch = {
      workspace: batch.workspace,
      rows: end - start,
      read: (feature) => sliceRows(columns[spec.features.indexOf(feature)], start, end),
      checkpoint: () => batch.checkpoint("scoring", start, batch.rows),
    };
    probabilities.set(await batch.workspace.scoped(() => sumLeaves(spec, trees, some)), start);
  }
  return probabilities;
}
