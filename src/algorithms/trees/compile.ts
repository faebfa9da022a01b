// From a model file's trees to node tables over one-byte bins, which the kernels walk.
//
// A feature is one column of bins as a rule. One with more thresholds or levels than a byte can tell apart, as
// another library's model may have, is spread over several, and each split reads the one that settles it.
import type { ForestSpec, TreesSpec } from "../../model/kinds/trees.ts";
import { MOST_LEVELS } from "../../model/types.ts";
import { type Binner, MAX_EDGES } from "../../tensor/host/binning.ts";
import type { FeatureValues } from "../../tensor/host/feature-values.ts";
import { emptyBits, setBit } from "../../tensor/trees/bits.ts";
import { NodeTable } from "../../tensor/trees/node-table.ts";
import { ALL_PRESENT } from "./tree-spec.ts";

const BINS = 256;
const BITS_PER_BIN = 8;

/** How one column's bins come from a feature. */
interface BinRule {
  /** For a number: rising thresholds. */
  edges?: Float64Array;
  /** For a category of many levels: each slot's bin, with a bit for each of some splits that send it right. */
  sides?: Uint8Array;
}

/** A feature's columns, and for any of its splits, the column that it reads and the bins that go right. */
interface Layout {
  rules: BinRule[];
  place(split: number | number[], missingLeft: number): [column: number, rightBins: Uint32Array];
}

export interface CompiledTrees {
  /** Per feature. */
  rules: BinRule[][];
  columnCount: number;
  tables: NodeTable[];
}

function withMissing(bins: Uint32Array, missingLeft: number): Uint32Array {
  bins[0] = missingLeft ? bins[0] & ~1 : bins[0] | 1;
  return bins;
}

function numberLayout(thresholds: Set<number>): Layout {
  const edges = Float64Array.from(thresholds).sort();
  const ranks = new Map(Array.from(edges, (edge, rank) => [edge, rank]));
  return {
    rules: Array.from({ length: Math.ceil(edges.length / MAX_EDGES) || 1 }, (_, column) => ({
      edges: edges.subarray(column * MAX_EDGES, (column + 1) * MAX_EDGES),
    })),
    place(split, missingLeft) {
      const rank = ranks.get(split as number) ?? 0;
      const lastLeft = split === ALL_PRESENT ? BINS - 1 : (rank % MAX_EDGES) + 1;
      const bins = emptyBits(BINS).fill(0xffffffff, lastLeft >> 5);
      bins[lastLeft >> 5] = -2 << lastLeft;
      return [Math.floor(rank / MAX_EDGES), withMissing(bins, missingLeft)];
    },
  };
}

const CATEGORY_LAYOUT: Layout = {
  rules: [{}],
  place(split, missingLeft) {
    const bins = emptyBits(BINS).fill(0xffffffff);
    for (const level of split as number[]) bins[(level + 1) >> 5] &= ~(1 << (level + 1));
    return [0, withMissing(bins, missingLeft)];
  },
};

/** Its rules are filled in as the splits are placed. */
function wideCategoryLayout(levels: number, splits: number): Layout {
  const rules = Array.from({ length: Math.ceil(splits / BITS_PER_BIN) || 1 }, () => ({
    sides: new Uint8Array(levels + 1).fill(BINS - 1),
  }));
  let placed = 0;
  return {
    rules,
    place(split, missingLeft) {
      const column = Math.floor(placed / BITS_PER_BIN);
      const bit = 1 << (placed++ % BITS_PER_BIN);
      const { sides } = rules[column];
      if (missingLeft) sides[0] &= ~bit;
      for (const level of split as number[]) sides[level + 1] &= ~bit;
      const bins = emptyBits(BINS);
      for (let bin = 0; bin < BINS; bin++) if (bin & bit) setBit(bins, bin);
      return [column, bins];
    },
  };
}

function layoutsOf({ features, trees }: TreesSpec | ForestSpec): Layout[] {
  const thresholds = features.map(() => new Set<number>());
  const levelSplits = features.map(() => 0);
  for (const { feature, split } of trees) {
    split.forEach((threshold, node) => {
      if (typeof threshold !== "number") levelSplits[feature[node]]++;
      else if (feature[node] >= 0 && threshold !== ALL_PRESENT) thresholds[feature[node]].add(threshold);
    });
  }
  return features.map(({ levels }, index) => {
    if (!levels) return numberLayout(thresholds[index]);
    return levels.length > MOST_LEVELS
      ? wideCategoryLayout(levels.length, levelSplits[index])
      : CATEGORY_LAYOUT;
  });
}

export function compileTrees(spec: TreesSpec | ForestSpec): CompiledTrees {
  const layouts = layoutsOf(spec);
  const firstColumns = [0];
  for (const { rules } of layouts) firstColumns.push(firstColumns[firstColumns.length - 1] + rules.length);
  const tables = spec.trees.map((tree) => {
    const table = new NodeTable();
    const placeOf = [0];
    tree.feature.forEach((feature, node) => {
      table.setValue(placeOf[node], tree.value[node]);
      if (feature < 0) return;
      const [column, rightBins] = layouts[feature].place(tree.split[node], tree.missingLeft[node]);
      const left = table.split(placeOf[node], firstColumns[feature] + column, rightBins, feature);
      placeOf[tree.left[node]] = left;
      placeOf[tree.left[node] + 1] = left + 1;
    });
    return table;
  });
  return { rules: layouts.map(({ rules }) => rules), columnCount: firstColumns[layouts.length], tables };
}

/** Adds the columns of one feature. */
export function addFeatureBins(binner: Binner, column: FeatureValues, rules: BinRule[]): void {
  for (const { edges, sides } of rules) {
    if ("values" in column) binner.addByEdges(column.values, edges as Float64Array);
    else {
      const slots = sides ? Uint8Array.from(column.slots, (slot) => sides[slot]) : column.slots;
      binner.addCategory({ codes: column.codes, slots }, MOST_LEVELS);
    }
  }
}
