import { amount, type Field, number, optional, probability } from "../field.ts";
import { sigmoid } from "../sigmoid.ts";
import type { FeatureSpec } from "../types.ts";
import { leafAdder } from "./flat-trees.ts";
import type { LearnerKind } from "./kind.ts";

/** probability = sigmoid(base + each tree's leaf value, added in order). */
export interface TreesSpec {
  kind: "trees";
  features: FeatureSpec[];
  base: number;
  trees: TreeSpec[];
}

/** probability = the trees' leaf values, added in order, over the number of trees. */
export interface ForestSpec {
  kind: "forest";
  features: FeatureSpec[];
  trees: TreeSpec[];
}

/** One entry per node in each array. The root is node 0, and children come after their parent. */
export interface TreeSpec {
  /** Index into `features`; -1 at a leaf. */
  feature: number[];
  /**
   * Which rows go left: numbers at or below a threshold, or categories whose level index is listed.
   * 0 at a leaf. The largest double sends every present value left, Infinity included.
   */
  split: (number | number[])[];
  /** 1 if a missing value goes left, else 0. */
  missingLeft: number[];
  /** The left child, with the right child next to it; 0 at a leaf. */
  left: number[];
  /** The leaf's value; 0 at a split. */
  value: number[];
  /** How many training rows reached the node. */
  rows: number[];
  /** If training had weights, the total at each node, where an average row weighs 1. Reasons then go by these. */
  weight?: number[];
}

function parseSplit(split: Field, feature: FeatureSpec): number | number[] {
  const { levels } = feature;
  return levels ? split.distinct((level) => level.whole(0, levels.length - 1)) : split.number();
}

/** Children that follow their parent rule out cycles; one parent each rules out shared and stray nodes. */
function parseChildren(left: Field, feature: number[]): number[] {
  const nodes = feature.length;
  const hasParent = new Uint8Array(nodes);
  return left.list((item, node) => {
    if (node > 0 && !hasParent[node]) item.fail("belongs to a node that has no parent");
    if (feature[node] < 0) return item.oneOf(0);
    const child = item.whole();
    if (child <= node || child + 1 >= nodes) item.fail("must point to two later nodes");
    if (hasParent[child] || hasParent[child + 1]) item.fail("points to another node's child");
    hasParent.fill(1, child, child + 2);
    return child;
  }, nodes);
}

function parseTree(tree: Field, features: FeatureSpec[], parseLeaf: (leaf: Field) => number): TreeSpec {
  const feature = tree.get("feature").list((item) => item.whole(-1, features.length - 1));
  const nodes = feature.length;
  if (nodes === 0) tree.fail("has no nodes");
  const isLeaf = (node: number): boolean => feature[node] < 0;
  const byNode =
    <T>(read: (item: Field, node: number) => T) =>
    (array: Field) =>
      array.list(read, nodes);
  return tree.shape<TreeSpec>({
    feature: () => feature,
    split: byNode((item, node) => (isLeaf(node) ? item.oneOf(0) : parseSplit(item, features[feature[node]]))),
    missingLeft: byNode((item) => item.oneOf(0, 1)),
    left: (array) => parseChildren(array, feature),
    value: byNode((item, node) => (isLeaf(node) ? parseLeaf(item) : item.oneOf(0))),
    rows: byNode((item) => item.whole()),
    weight: optional(byNode(amount)),
  });
}

export const trees: LearnerKind<TreesSpec> = {
  parse: (learner, features) =>
    learner.shape<TreesSpec>({
      kind: () => "trees",
      features: () => features,
      base: number,
      trees: (field) => field.list((tree) => parseTree(tree, features, number)),
    }),
  compile(spec) {
    const marginOf = leafAdder(spec, spec.base);
    return (values) => sigmoid(marginOf(values));
  },
};

export const forest: LearnerKind<ForestSpec> = {
  parse(learner, features) {
    const fields = learner.fields("kind", "features", "trees");
    const parsed = fields.trees.list((tree) => parseTree(tree, features, probability));
    if (parsed.length === 0) fields.trees.fail("is empty");
    return { kind: "forest", features, trees: parsed };
  },
  compile(spec) {
    const sumOf = leafAdder(spec, 0);
    return (values) => sumOf(values) / spec.trees.length;
  },
};
