// Saabas's contributions: each split on a row's path is credited with the change in the mean score below it.
// They have TreeSHAP's base and total at the cost of scoring, so they stand in for it in means over many rows.
import type { ForestSpec, TreeSpec, TreesSpec } from "../../model/kinds/trees.ts";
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

function addTree(tree: TreeSpec, means: Float64Array, values: Float64Array[], amounts: Float64Array[]): void {
  const { feature, split, missingLeft, left } = tree;
  for (let row = 0; row < values[0].length; row++) {
    for (let node = 0; feature[node] >= 0; ) {
      const x = Math.min(values[feature[node]][row], Number.MAX_VALUE);
      const rule = split[node];
      const isLeft = Number.isNaN(x)
        ? missingLeft[node]
        : +(typeof rule === "number" ? x <= rule : rule.includes(x));
      const child = left[node] + 1 - isLeft;
      amounts[feature[node]][row] += means[child] - means[node];
      node = child;
    }
  }
}

/** For each feature, an amount for each row. */
export function pathContributions(spec: TreesSpec | ForestSpec, columns: FeatureValues[]): Float64Array[] {
  const values = columns.map(valuesOf);
  const amounts = values.map(({ length }) => new Float64Array(length));
  const divisor = spec.kind === "forest" ? spec.trees.length : 1;
  for (const tree of spec.trees) addTree(tree, meansBelow(tree, divisor), values, amounts);
  return amounts;
}
