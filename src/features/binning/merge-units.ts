// Merges a row of pre-bins as the settings ask.
import type { BinCounts } from "../../model/kinds/scorecard.ts";
import { sum } from "../../model/sum.ts";
import { chiMerger } from "./chi-merge.ts";
import { type Credibility, SIZE_SLACK } from "./credibility.ts";
import type { Constraints, Shape } from "./merging.ts";
import { mergeOptimally } from "./optimal.ts";
import { areSplitsReal } from "./real-splits.ts";
import { type BinningSettings, USUAL_BIN_SHARE } from "./settings.ts";

/** A bin below the usual size must add this much, both as a chi-square statistic and as IV. */
const MIN_SMALL_BIN_CHI_SQUARE = 12;
const MIN_SMALL_BIN_IV = 0.005;

export function sizeLimits(
  credibility: Credibility,
  { minBinShare }: BinningSettings,
): Pick<Constraints, "leastSize" | "smallBinCost"> {
  const rows = (credibility.goods + credibility.bads) * SIZE_SLACK;
  if (minBinShare !== "auto") return { leastSize: minBinShare * rows };
  const smallBinCost = Math.max(MIN_SMALL_BIN_IV, credibility.ivOfChiSquare(MIN_SMALL_BIN_CHI_SQUARE));
  return { leastSize: USUAL_BIN_SHARE * rows, smallBinCost };
}

/** `units` are lists of pre-bins. */
export function countUnits({ goods, bads }: BinCounts, units: readonly number[][]): BinCounts {
  const totals = (amounts: number[]): number[] => units.map((unit) => sum(unit.map((bin) => amounts[bin])));
  return { goods: totals(goods), bads: totals(bads) };
}

/** Joins neighbouring `units`. Returns the pre-bins of each bin. */
export function mergeUnits(
  prebins: BinCounts,
  units: number[][],
  shapes: readonly Shape[],
  credibility: Credibility,
  settings: BinningSettings,
): number[][] {
  if (units.length === 0) return [];
  const { method, minChiSquare, maxBins } = settings;
  const merger = method === "optimal" ? mergeOptimally : chiMerger(minChiSquare);
  const constraints = { shapes, maxBins, ...sizeLimits(credibility, settings) };
  const ends = merger(countUnits(prebins, units), credibility.observed, constraints);
  const bins = ends.map((end, bin) => units.slice(ends[bin - 1] ?? 0, end).flat());
  const isTested = settings.shrinkage && bins.length > 1;
  if (!isTested || areSplitsReal(countUnits(prebins, bins), units.length, shapes, credibility)) return bins;
  return [units.flat()];
}
