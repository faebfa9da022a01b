// Trees laid end to end in typed arrays, and walked without a branch that depends on the row.
//
// A row's value is held in two slots, one with missing as -Infinity and one with missing as +Infinity, and
// a node reads the slot that sends missing its way. Every node then takes the same step: a comparison plus
// a table look-up. A numeric split looks up a 0, a category split compares with Infinity, and a leaf does
// both and is its own left child.

import type { RowFunction } from "./kind.ts";
import type { ForestSpec, TreeSpec, TreesSpec } from "./trees.ts";

/** A node's words: its slot, its left child, and the start of its table. */
const NODE_WORDS = 3;
/** Trees walked side by side, so that the processor can overlap their loads. */
const LANES = 4;
const EMPTY_TREE: TreeSpec = {
  feature: [-1],
  split: [0],
  missingLeft: [0],
  left: [0],
  value: [0],
  rows: [0],
};

type FlatTrees = [
  roots: Int32Array,
  /** The greatest depth in each group of LANES trees. */
  depths: Int32Array,
  nodes: Int32Array,
  thresholds: Float64Array,
  leafValues: Float64Array,
  /** Per category split, a 1 for each value that goes right: missing first, then the levels. */
  tables: Uint8Array,
];

function depthOf({ feature, left }: TreeSpec): number {
  const depths = new Int32Array(feature.length);
  for (const [node, child] of left.entries()) {
    if (feature[node] >= 0) depths.fill(depths[node] + 1, child, child + 2);
  }
  return depths.reduce((deepest, depth) => Math.max(deepest, depth));
}

function flatten(spec: TreesSpec | ForestSpec): FlatTrees {
  const trees = [...spec.trees];
  while (trees.length % LANES !== 0) trees.push(EMPTY_TREE);
  const leafValues = Float64Array.from(trees.flatMap((tree) => tree.value));
  const roots = new Int32Array(trees.length);
  const depths = new Int32Array(trees.length / LANES);
  const nodes = new Int32Array(leafValues.length * NODE_WORDS);
  const thresholds = new Float64Array(leafValues.length).fill(Infinity);
  // Table 0 is all zeros, with room for missing and the levels of feature 0, which leaves read.
  const tables: number[] = new Array(1 + (spec.features[0]?.levels?.length ?? 0)).fill(0);

  let root = 0;
  for (const [index, tree] of trees.entries()) {
    const group = Math.floor(index / LANES);
    depths[group] = Math.max(depths[group], depthOf(tree));
    roots[index] = root;
    for (const [node, feature] of tree.feature.entries()) {
      const split = tree.split[node];
      const missingRight = 1 - tree.missingLeft[node];
      const table = typeof split === "number" ? 0 : tables.length;
      const words =
        feature < 0 ? [0, root + node, 0] : [2 * feature + missingRight, root + tree.left[node], table];
      nodes.set(words, (root + node) * NODE_WORDS);
      if (typeof split !== "number") {
        tables.push(missingRight);
        for (const _ of spec.features[feature].levels ?? []) tables.push(1);
        for (const level of split) tables[table + 1 + level] = 0;
      } else if (feature >= 0) {
        thresholds[root + node] = split;
      }
    }
    root += tree.feature.length;
  }
  return [roots, depths, nodes, thresholds, leafValues, Uint8Array.from(tables)];
}

export function leafAdder(spec: TreesSpec | ForestSpec, base: number): RowFunction {
  const [roots, depths, nodes, thresholds, leafValues, tables] = flatten(spec);
  const isCategory = spec.features.map((feature) => feature.levels !== undefined);
  const slots = new Float64Array(2 * isCategory.length);
  const tableRows = new Int32Array(isCategory.length);

  // 32-bit arithmetic spares the engine its checks for overflow.
  const step = (node: number): number => {
    const at = Math.imul(node, NODE_WORDS);
    const slot = nodes[at];
    const listed = tables[(nodes[(at + 2) | 0] + tableRows[slot >> 1]) | 0];
    return (nodes[(at + 1) | 0] + +(slots[slot] > thresholds[node]) + listed) | 0;
  };

  return (values) => {
    for (let feature = 0; feature < values.length; feature++) {
      // Infinity stays left of the largest double, at which only missing values go right.
      const value = values[feature] === Infinity ? Number.MAX_VALUE : values[feature];
      const missing = Number.isNaN(value);
      slots[2 * feature] = missing ? -Infinity : value;
      slots[2 * feature + 1] = missing ? Infinity : value;
      if (isCategory[feature]) tableRows[feature] = missing ? 0 : value + 1;
    }
    let sum = base;
    for (let tree = 0; tree < roots.length; tree += LANES) {
      let a = roots[tree];
      let b = roots[tree + 1];
      let c = roots[tree + 2];
      let d = roots[tree + 3];
      for (let depth = depths[tree / LANES]; depth > 0; depth--) {
        a = step(a);
        b = step(b);
        c = step(c);
        d = step(d);
      }
      sum = sum + leafValues[a] + leafValues[b] + leafValues[c] + leafValues[d];
    }
    return sum;
  };
}
