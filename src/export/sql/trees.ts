// A tree as a CASE. A split's larger side goes on as further WHENs, and only its smaller side is nested, so
// the nesting grows with the logarithm of the leaves and not with the depth.
import type { ForestSpec, TreeSpec, TreesSpec } from "../../model/kinds/trees.ts";
import { enclose, type Lines } from "./layout.ts";
import type { Column, Query } from "./query.ts";
import type { Feature } from "./steps.ts";

/** An open CASE takes up to six places in SQLite's parser stack of 100. Deeper splits are joined by AND. */
const DEEPEST_CASE = 6;

/** The condition under which a row goes to the left (0) or the right (1) of a node. */
type Test = (node: number, side: number) => string;

function leafCounts({ feature, left }: TreeSpec): Int32Array {
  const counts = new Int32Array(feature.length).fill(1);
  for (let node = feature.length - 1; node >= 0; node--) {
    if (feature[node] >= 0) counts[node] = counts[left[node]] + counts[left[node] + 1];
  }
  return counts;
}

function treeCase(tree: TreeSpec, test: Test, leaf: (node: number) => string): Lines {
  const leaves = leafCounts(tree);
  const isLeaf = (node: number): boolean => tree.feature[node] < 0;

  /** `path` holds the conditions that lead to `root` and that no enclosing CASE has tested. */
  function clauses(root: number, depth: number, path: string[]): Lines {
    const parts: Lines[] = [];
    let node = root;
    while (!isLeaf(node)) {
      const left = tree.left[node];
      const lead = leaves[left] - leaves[left + 1];
      // Between equals, the side without the missing values has the shorter condition.
      const side = lead === 0 ? tree.missingLeft[node] : Number(lead > 0);
      const [smaller, conditions] = [left + side, [...path, test(node, side)]];
      parts.push(
        isLeaf(smaller) || depth === DEEPEST_CASE
          ? clauses(smaller, depth, conditions)
          : enclose(`WHEN ${conditions[0]} THEN CASE`, clauses(smaller, depth + 1, []), "END"),
      );
      node = left + 1 - side;
    }
    const last = path.length > 0 ? `WHEN ${path.join(" AND ")} THEN` : "ELSE";
    return [...parts.flat(), `${last} ${leaf(node)}`];
  }

  return isLeaf(0) ? [leaf(0)] : enclose("CASE", clauses(0, 1, []), "END");
}

/** Each tree's leaf value, and the columns that the trees read. */
export function treeTerms(
  query: Query,
  spec: TreesSpec | ForestSpec,
  features: Feature[],
): { terms: Lines[]; from: Column[] } {
  // A category becomes its level, spelt as in training, or NULL.
  const columns = features.map((feature, index) => {
    if (!("choose" in feature)) return feature;
    const { name, levels = [] } = spec.features[index];
    const sql = feature.choose((found) => query.value(typeof found === "number" ? levels[found] : null));
    return query.add(name, sql, feature.from);
  });
  const used = new Set<Column>();

  function testOf(tree: TreeSpec): Test {
    return (node, side) => {
      const [feature, split] = [tree.feature[node], tree.split[node]];
      const { name } = columns[feature];
      used.add(columns[feature]);
      const takesMissing = tree.missingLeft[node] !== side;
      if (typeof split !== "number") {
        const { levels = [] } = spec.features[feature];
        const taken = levels.filter((_, level) => split.includes(level) === (side === 0));
        return query.isIn(name, takesMissing ? [...taken, null] : taken);
      }
      // The largest double sends every present value left, Infinity included.
      if (split === Number.MAX_VALUE && side === 0) return takesMissing ? "1 = 1" : `${name} IS NOT NULL`;
      if (split === Number.MAX_VALUE) return takesMissing ? `${name} IS NULL` : "1 = 0";
      const comparison = `${name} ${side === 0 ? "<=" : ">"} ${query.number(split)}`;
      return takesMissing ? `(${comparison} OR ${name} IS NULL)` : comparison;
    };
  }

  const terms = spec.trees.map((tree) =>
    treeCase(tree, testOf(tree), (node) => query.dialect.double(tree.value[node])),
  );
  return { terms, from: [...used] };
}
