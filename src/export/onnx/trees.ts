// TreeEnsembleRegressor compares doubles, but gives only floats, added in an order of its own. So it is asked
// just which leaf each tree reaches, and the leaves' values are looked up and added as doubles, in our order.
import type { TreeSpec } from "../../model/kinds/trees.ts";
import type { FeatureSpec } from "../../model/types.ts";
import type { Graph, Wire } from "./graph.ts";
import type { Attribute } from "./protobuf.ts";
import { cannotExport } from "./refusals.ts";

/** A run holds a few numbers for each row and each tree of a group. */
const TREES_PER_GROUP = 32;
/** A float counts leaves exactly up to here, and the file stays under protobuf's 2 GB. */
const MOST_NODES = 1 << 24;

interface EnsembleNode {
  tree: number;
  id: number;
  mode: "LEAF" | "BRANCH_LEQ" | "BRANCH_EQ";
  feature: number;
  value: number;
  ifTrue: number;
  ifFalse: number;
  missingIsTrue: number;
}

/** The positions on the side of a category split that has fewer, and whether that is the left. */
function smallerSide(
  left: number[],
  missingLeft: number,
  levels: number,
): [positions: number[], isLeft: boolean] {
  const goLeft = new Set(missingLeft ? [...left, levels] : left);
  const isLeft = 2 * goLeft.size <= levels + 1;
  const positions = Array.from({ length: levels + 1 }, (_, position) => position);
  return [positions.filter((position) => goLeft.has(position) === isLeft), isLeft];
}

/** The tree's own nodes keep their numbers. A category split is a chain of equalities, whose other links follow. */
function nodesOf(spec: TreeSpec, tree: number, features: FeatureSpec[]): EnsembleNode[] {
  const links: EnsembleNode[] = [];
  const own = spec.feature.map((feature, id): EnsembleNode => {
    const leaf = {
      tree,
      id,
      mode: "LEAF",
      feature: 0,
      value: 0,
      ifTrue: 0,
      ifFalse: 0,
      missingIsTrue: 0,
    } as const;
    if (feature < 0) return leaf;
    const [split, left, missingLeft] = [spec.split[id], spec.left[id], spec.missingLeft[id]];
    if (typeof split === "number") {
      return {
        tree,
        id,
        mode: "BRANCH_LEQ",
        feature,
        // The largest double sends Infinity left too.
        value: split === Number.MAX_VALUE ? Infinity : split,
        ifTrue: left,
        ifFalse: left + 1,
        missingIsTrue: missingLeft,
      };
    }
    const [positions, isLeft] = smallerSide(split, missingLeft, features[feature].levels?.length ?? 0);
    const [ifTrue, otherwise] = isLeft ? [left, left + 1] : [left + 1, left];
    const firstLink = spec.feature.length + links.length;
    const [first, ...others] = (positions.length > 0 ? positions : [-1]).map(
      (value, link, chain): EnsembleNode => ({
        ...leaf,
        id: link === 0 ? id : firstLink + link - 1,
        mode: "BRANCH_EQ",
        feature,
        value,
        ifTrue,
        ifFalse: link === chain.length - 1 ? otherwise : firstLink + link,
      }),
    );
    links.push(...others);
    return first;
  });
  return [...own, ...links];
}

/** Of an ensemble with a target for each tree: the index of its leaf among all the `leaves`. */
function attributesOf(
  nodes: EnsembleNode[],
  leaves: EnsembleNode[],
  trees: number,
): Record<string, Attribute> {
  return {
    n_targets: { int: trees },
    nodes_treeids: { ints: nodes.map((node) => node.tree) },
    nodes_nodeids: { ints: nodes.map((node) => node.id) },
    nodes_modes: { strings: nodes.map((node) => node.mode) },
    nodes_featureids: { ints: nodes.map((node) => node.feature) },
    nodes_values_as_tensor: {
      tensor: { type: "double", shape: [nodes.length], values: nodes.map((node) => node.value) },
    },
    nodes_truenodeids: { ints: nodes.map((node) => node.ifTrue) },
    nodes_falsenodeids: { ints: nodes.map((node) => node.ifFalse) },
    nodes_missing_value_tracks_true: { ints: nodes.map((node) => node.missingIsTrue) },
    target_treeids: { ints: leaves.map((leaf) => leaf.tree) },
    target_nodeids: { ints: leaves.map((leaf) => leaf.id) },
    target_ids: { ints: leaves.map((leaf) => leaf.tree) },
    target_weights: { floats: [...leaves.keys()] },
  };
}

/** `base` plus each tree's leaf value. */
export function sumOfLeaves(
  graph: Graph,
  { features, trees }: { features: FeatureSpec[]; trees: TreeSpec[] },
  wires: Wire[],
  base: number,
): Wire {
  let sum = graph.repeat(base);
  if (trees.length === 0) return sum;
  const columns = features.map(({ levels }, index) => {
    if (!levels) return wires[index];
    // An unseen category goes the way of a missing one.
    return graph.lookUp([...levels.keys(), levels.length, levels.length], wires[index]);
  });
  const acrossRow = { axis: { int: 1 } };
  const matrix = graph.op(
    "Concat",
    (columns.length > 0 ? columns : [sum]).map((x) => graph.column(x)),
    acrossRow,
  );
  const groups: { values: Wire; size: number }[] = [];
  let nodeCount = 0;
  for (let first = 0; first < trees.length; first += TREES_PER_GROUP) {
    const group = trees.slice(first, first + TREES_PER_GROUP);
    const nodes = group.flatMap((tree, index) => nodesOf(tree, index, features));
    nodeCount += nodes.length;
    if (nodeCount > MOST_NODES)
      throw cannotExport(`the trees need over ${MOST_NODES} nodes. Train fewer or shallower ones`);
    const leaves = nodes.filter(({ mode }) => mode === "LEAF");
    const reached = graph.op("TreeEnsembleRegressor", [matrix], attributesOf(nodes, leaves, group.length));
    const values = leaves.map(({ tree, id }) => group[tree].value[id]);
    groups.push({ values: graph.lookUp(values, graph.toInteger(reached)), size: group.length });
  }
  // ONNX Runtime works out a node's later input first. With the sums made last, it holds one group at a time.
  for (const { values, size } of groups) {
    const running = graph.op("CumSum", [graph.op("Concat", [graph.column(sum), values], acrossRow), 1n]);
    sum = graph.op("Gather", [running, BigInt(size)], acrossRow);
  }
  return sum;
}
