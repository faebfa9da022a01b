// From a tree over bins, which training grows, to a tree over raw values, which the model file keeps.
import type { Binned } from "../../features/bins.ts";
import type { TreeSpec } from "../../model/kinds/trees.ts";
import { hasBit } from "../../tensor/trees/bits.ts";
import type { GrownTree } from "./grower.ts";

/** The threshold of a split that parts missing values from all the others, Infinity included. */
export const ALL_PRESENT = Number.MAX_VALUE;

function describeSplit(feature: number, rightBins: Uint32Array, { table, edges }: Binned): number | number[] {
  const { bins } = table.features[feature];
  const featureEdges = edges[feature];
  if (!featureEdges) {
    return Array.from({ length: bins - 1 }, (_, level) => level).filter(
      (level) => !hasBit(rightBins, level + 1),
    );
  }
  let firstRight = 2;
  while (firstRight < bins && !hasBit(rightBins, firstRight)) firstRight++;
  return featureEdges[firstRight - 2] ?? ALL_PRESENT;
}

export function toTreeSpec({ nodes }: GrownTree, binned: Binned): TreeSpec {
  return {
    feature: nodes.map(({ split }) => split?.feature ?? -1),
    split: nodes.map(({ split }) => (split ? describeSplit(split.feature, split.rightBins, binned) : 0)),
    missingLeft: nodes.map(({ split }) => (split && !hasBit(split.rightBins, 0) ? 1 : 0)),
    left: nodes.map(({ split }) => split?.left ?? 0),
    value: nodes.map(({ value }) => value),
    rows: nodes.map(({ sums }) => sums.rows),
  };
}
