// What the two ways of merging a row of pre-bins have in common.
import type { BinCounts } from "../../model/kinds/scorecard.ts";
import { sum } from "../../model/sum.ts";
import type { Evidence } from "./evidence.ts";

/** Of the bad rate, as the value rises. A peak or a valley may be at either end. */
export const SHAPES = ["ascending", "descending", "peak", "valley", "none"] as const;

export type Shape = (typeof SHAPES)[number];

export const MONOTONE = ["ascending", "descending"] as const;

export interface Constraints {
  /** The bins take whichever of these gives the most IV. */
  shapes: readonly Shape[];
  maxBins: number;
  /** The least goods + bads in a bin. If all the pre-bins together have less, they make one bin. */
  leastSize: number;
  /** If given, a smaller bin is allowed where it adds more IV than this. */
  smallBinCost?: number;
}

/** For each bin, the index after its last pre-bin. */
export type Merger = (prebins: BinCounts, evidence: Evidence, constraints: Constraints) => number[];

export function merged({ goods, bads }: BinCounts, ends: readonly number[]): BinCounts {
  const totals = (amounts: number[]): number[] =>
    ends.map((end, bin) => sum(amounts.slice(ends[bin - 1] ?? 0, end)));
  return { goods: totals(goods), bads: totals(bads) };
}

/** The bins from which the step to the next one goes against the shape. */
export function violations(woes: readonly number[], shape: Shape): number[] {
  if (shape === "none") return [];
  const heights = shape === "valley" ? woes : woes.map((woe) => -woe);
  const ends = { ascending: woes.length - 1, descending: 0 };
  const top = shape === "peak" || shape === "valley" ? heights.indexOf(Math.max(...heights)) : ends[shape];
  return [...heights.keys()].filter((bin) =>
    bin < top ? heights[bin + 1] < heights[bin] : heights[bin + 1] > heights[bin],
  );
}
