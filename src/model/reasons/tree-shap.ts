// Exact TreeSHAP as an integral. kernels/asm/tree-shap.ts repeats each step, so that the bits agree.
//
// Let each feature be known with chance t. Of a leaf's path, the splits on one feature then pass the row with
// chance f = (1 - t) z + t o, where z is the product of their training shares, and o is 1 if the row takes
// them all and else 0. The leaf gives that feature the integral over t of its value, times all its f, times
// that feature's pull, (o - z) / f. This is a polynomial, so a few Gauss-Legendre points are exact.
// Products go down the tree and sums come back up, and each split pays its feature the change in the pull.
// The cost is nodes x points, and no division is by less than t.

import { ScorewrightError } from "../errors.ts";
import type { ForestSpec, TreeSpec, TreesSpec } from "../kinds/trees.ts";
import type { Explainer } from "./explainer.ts";
import { gaussLegendre, type Quadrature } from "./quadrature.ts";

/** The walks recurse. Training stops at 30. */
const DEEPEST_TREE = 64;

/** Here a split's `value` is the share of training that went left, and a leaf's is what it adds to the score. */
export interface ShapTree extends TreeSpec {
  rule: Quadrature;
}

/** The trees, and the mean score that they give by their own shares. */
export function shapTrees(spec: TreesSpec | ForestSpec): { base: number; trees: ShapTree[] } {
  const divisor = spec.kind === "forest" ? spec.trees.length : 1;
  let base = spec.kind === "forest" ? 0 : spec.base;
  const rules: Quadrature[] = [];
  const uses = spec.features.map(() => 0);

  const trees = spec.trees.map((tree) => {
    const { feature, left, weight = tree.rows } = tree;
    const value = tree.value.map((leaf) => leaf / divisor);
    let mostFeatures = 0;

    function meanBelow(node: number, depth: number, features: number): number {
      if (depth > DEEPEST_TREE)
        throw new ScorewrightError("limit", `Reasons need trees of at most ${DEEPEST_TREE} levels.`);
      mostFeatures = Math.max(mostFeatures, features);
      if (feature[node] < 0) return value[node];
      const child = left[node];
      const total = weight[child] + weight[child + 1];
      const share = total > 0 ? weight[child] / total : 0.5;
      const below = uses[feature[node]]++ ? features : features + 1;
      const mean =
        share * meanBelow(child, depth + 1, below) + (1 - share) * meanBelow(child + 1, depth + 1, below);
      uses[feature[node]]--;
      value[node] = share;
      return mean;
    }

    base += meanBelow(0, 0, 0);
    const count = Math.ceil(mostFeatures / 2);
    rules[count] ??= gaussLegendre(count);
    return { ...tree, value, rule: rules[count] };
  });
  return { base, trees };
}

export function explainTrees(spec: TreesSpec | ForestSpec): Explainer {
  const { base, trees } = shapTrees(spec);
  const amounts = new Float64Array(spec.features.length);
  // Per feature, z and o of the path so far.
  const reaches = amounts.map(() => 1);
  const follows = amounts.map(() => 1);
  // Two lists for each level, with a number for each point.
  const stack = Array.from({ length: 2 * DEEPEST_TREE + 2 }, () => new Float64Array(DEEPEST_TREE / 2));

  /** Turns the path's products, in `own`, into their sums over the leaves below. */
  function visit(tree: ShapTree, values: Float64Array, node: number, depth: number, own: Float64Array): void {
    const { points } = tree.rule;
    const feature = tree.feature[node];
    const split = tree.split[node];
    const x = Math.min(values[feature], Number.MAX_VALUE);
    const isLeft = typeof split === "number" ? x <= split : split.includes(x);
    const taken = (Number.isNaN(x) ? tree.missingLeft[node] : isLeft) ? 0 : 1;
    const reach = reaches[feature];
    const followed = follows[feature];
    let amount = 0;
    for (let side = 0; side < 2; side++) {
      const child = tree.left[node] + side;
      const isLeaf = tree.feature[child] < 0;
      const share = side ? 1 - tree.value[node] : tree.value[node];
      const further = reach * share;
      const onPath = side === taken ? followed : 0;
      const below = stack[2 * depth + side];
      for (let point = 0; point < points.length; point++) {
        const t = points[point];
        const factor = followed ? ((1 - t) * further + t * onPath) / ((1 - t) * reach + t) : share;
        below[point] = own[point] * (isLeaf ? factor * tree.value[child] : factor);
      }
      reaches[feature] = further;
      follows[feature] = onPath;
      if (!isLeaf) visit(tree, values, child, depth + 1, below);
      let paid = 0;
      for (let point = 0; followed && point < points.length; point++) {
        const t = points[point];
        paid += below[point] * ((onPath ? pull(t, further) : -1 / (1 - t)) - pull(t, reach));
      }
      amount += paid;
    }
    reaches[feature] = reach;
    follows[feature] = followed;
    amounts[feature] += amount;
    for (let point = 0; point < points.length; point++)
      own[point] = stack[2 * depth][point] + stack[2 * depth + 1][point];
  }

  return {
    base,
    unit: spec.kind === "forest" ? "probability" : "log-odds",
    contribute(values) {
      amounts.fill(0);
      for (const tree of trees) {
        stack[0].set(tree.rule.weights);
        if (tree.feature[0] >= 0) visit(tree, values, 0, 1, stack[0]);
      }
      return amounts;
    },
  };
}

/** Of a feature whose splits the row takes. */
function pull(t: number, reach: number): number {
  return (1 - reach) / ((1 - t) * reach + t);
}
