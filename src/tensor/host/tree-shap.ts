import type { Quadrature } from "../../model/reasons/quadrature.ts";
import type { Block } from "../block.ts";
import type { BinnedTable, TreeTargets } from "../tree-data.ts";
import type { NodeTable } from "../trees/node-table.ts";
import type { Workspace } from "../workspace.ts";

/** A block of the kernel's. */
const LEAST_TASK_ROWS = 64;
/** Each task has scratch of its own. */
const TASKS_PER_THREAD = 8;

/**
 * Loads trees whose splits have their left share as their value, each with its rule.
 * The function returned gives features x stride contributions.
 */
export function loadTreeShap(
  workspace: Workspace,
  tables: NodeTable[],
  rules: Quadrature[],
  features: number,
): (table: BinnedTable) => Block<Float64Array> {
  const list = tables.flatMap(({ words }, index) => {
    const { points, weights } = rules[index];
    const rule = workspace.copy(Float64Array.of(...points, ...weights));
    return [workspace.copy(words).address, rule.address, points.length];
  });
  const trees = workspace.copy(Uint32Array.from(list));
  const depth = tables.reduce((most, table) => Math.max(most, table.depth), 0);
  const points = rules.reduce((most, rule) => Math.max(most, rule.points.length), 0);

  return ({ rows, stride, columns }) => {
    const step =
      LEAST_TASK_ROWS * Math.ceil((rows + 1) / (LEAST_TASK_ROWS * TASKS_PER_THREAD * workspace.threads));
    const bytes = workspace.call("treeShapScratchBytes", features, depth, points);
    const scratch = workspace.allocate(Uint8Array, Math.ceil(rows / step) * bytes);
    const out = workspace.allocate(Float64Array, features * stride);
    const bins = [columns, features, stride] as const;
    workspace.parallel("addTreeShap", rows, step, step, trees, tables.length, ...bins, scratch, bytes, out);
    return out;
  };
}

/** For each tree, the weight of the rows at each leaf, where an average row weighs 1. Splits have 0. */
export function weighLeaves(
  workspace: Workspace,
  { columns, stride, rows }: BinnedTable,
  { words, unit }: TreeTargets,
  tables: NodeTable[],
): Float64Array[] {
  const nodes = tables.map((table) => workspace.copy(table.words));
  const totals = tables.map((table) => workspace.allocate(Float64Array, table.count));
  const list = tables.flatMap(({ depth }, index) => [nodes[index].address, depth, totals[index].address]);
  const trees = workspace.copy(Uint32Array.from(list));
  workspace.parallel("weighLeaves", tables.length, 1, trees, columns, stride, words, rows);
  const weights = totals.map((block) => block.read().map((total) => total / unit));
  for (const block of [trees, ...nodes, ...totals]) workspace.free(block);
  return weights;
}
