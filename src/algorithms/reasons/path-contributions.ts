// Saabas's contributions: each split on a row's path is credited with the change in the mean score below it.
// They have TreeSHAP's base and total at the cost of scoring, so they stand in for it in means over many rows.
import type { ForestSpec, TreeSpec, TreesSpec } from "../../model/kinds/trees.ts";
import { MOST_LEVELS } from "../../model/types.ts";
import type { FeatureValues } from "../../tensor/host/feature-values.ts";

/** Numbers, or indices of levels. NaN is missing. */
function valuesOf(column: FeatureValues): Float64Array {
  if ("values" in column) return column.values;
  return Float64Array.from(column.codes, (code) => (column.slots[code + 1] || Number.NaN) - 1);
}

function meansBelow({ feature, left, value, rows, weight = rows }: TreeSpec, divisor: number): Float64Array {
  const means = new Float64Array(value.length);
  for (let node = means.length - 1; node >= 0; node--) {
    const child = left[node];
    if (feature[node] < 0) means[node] = value[node] / divisor;
    else {
      const total = weight[child] + weight[child + 1];
      const share = total > 0 ? weight[child] / total : 0.5;
      means[node] = share * means[child] + (1 - share) * means[child + 1];
    }
  }
  return means;
}

/** Sends all the rows down together, a node at a time, which reads each node once and seldom branches. */
function addTree(
  tree: TreeSpec,
  means: Float64Array,
  values: Float64Array[],
  amounts: Float64Array[],
  order: Uint32Array,
): void {
  const steps = new Float64Array(2);
  function descend(node: number, start: number, end: number): void {
    const feature = tree.feature[node];
    if (feature < 0 || start === end) return;
    const child = tree.left[node];
    const rule = tree.split[node];
    const missingLeft = tree.missingLeft[node];
    const [cells, totals] = [values[feature], amounts[feature]];
    const listed = typeof rule === "number" ? undefined : new Uint8Array(MOST_LEVELS);
    if (listed) for (const level of rule as number[]) listed[level] = 1;
    const threshold = typeof rule === "number" && rule < Number.MAX_VALUE ? rule : Infinity;
    steps[0] = means[child + 1] - means[node];
    steps[1] = means[child] - means[node];
    let middle = start;
    for (let at = start; at < end; at++) {
      const row = order[at];
      const x = cells[row];
      const isLeft = Number.isNaN(x) ? missingLeft : listed ? listed[x] : +(x <= threshold);
      totals[row] += steps[isLeft];
      order[at] = order[middle];
      order[middle] = row;
      middle += isLeft;
    }
    descend(child, start, middle);
    descend(child + 1, middle, end);
  }
  for (let row = 0; row < order.length; row++) order[row] = row;
  descend(0, 0, order.length);
}

/** For each feature, an amount for each row. */
export function pathContributions(spec: TreesSpec | ForestSpec, columns: FeatureValues[]): Float64Array[] {
  const values = columns.map(valuesOf);
  const amounts = values.map(({ length }) => new Float64Array(length));
  const divisor = spec.kind === "forest" ? spec.trees.length : 1;
  const order = new Uint32Array(values[0].length);
  for (const tree of spec.trees) addTree(tree, meansBelow(tree, divisor), values, amounts, order);
  return amounts;
}
