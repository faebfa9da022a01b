// ChiMerge: neighbours are merged, the most alike first, until those left differ and meet the constraints.
import type { BinCounts } from "../../model/kinds/scorecard.ts";
import { sum } from "../../model/sum.ts";
import type { Evidence } from "./evidence.ts";
import { type Constraints, type Merger, merged, type Shape, violations } from "./merging.ts";

/** Pearson's statistic for a bin and the next, without a continuity correction. */
function chiSquare({ goods, bads }: BinCounts, bin: number): number {
  const [a, b, c, d] = [goods[bin], bads[bin], goods[bin + 1], bads[bin + 1]];
  const margins = (a + b) * (c + d) * (a + c) * (b + d);
  const cross = a * d - b * c;
  return margins > 0 ? ((a + b + c + d) * cross * cross) / margins : 0;
}

/** The bin to merge with the next, if any. Chance differences go first, since they also upset the trend. */
function nextMerge(
  bins: BinCounts,
  evidence: Evidence,
  shape: Shape,
  { maxBins, leastSize, smallBinCost = Infinity }: Constraints,
  minChiSquare: number,
): number | undefined {
  const pairs = [...bins.goods.keys()].slice(0, -1);
  const statistics = pairs.map((bin) => chiSquare(bins, bin));
  const isSmall = (bin: number): boolean => bins.goods[bin] + bins.bads[bin] < leastSize;
  function earnsItsPlace(bin: number): boolean {
    const [goods, bads] = [bins.goods, bins.bads].map((amounts) => amounts.slice(bin, bin + 2));
    return evidence.totalIv({ goods, bads }) - evidence.iv(sum(goods), sum(bads)) > smallBinCost;
  }
  const faults = [
    () => pairs.filter((bin) => statistics[bin] < minChiSquare),
    () => violations(evidence.woes(bins), shape),
    () => pairs.filter((bin) => (isSmall(bin) || isSmall(bin + 1)) && !earnsItsPlace(bin)),
    () => (pairs.length >= maxBins ? pairs : []),
  ];
  for (const find of faults) {
    const found = find();
    if (found.length > 0)
      return found.reduce((best, bin) => (statistics[bin] < statistics[best] ? bin : best));
  }
  return undefined;
}

export function chiMerger(minChiSquare: number): Merger {
  return (prebins, evidence, constraints) => {
    const results = constraints.shapes.map((shape) => {
      const ends = prebins.goods.map((_, index) => index + 1);
      const bins = merged(prebins, ends);
      for (;;) {
        const bin = nextMerge(bins, evidence, shape, constraints, minChiSquare);
        if (bin === undefined) return { ends, iv: evidence.totalIv(bins) };
        ends.splice(bin, 1);
        for (const amounts of [bins.goods, bins.bads])
          amounts.splice(bin, 2, amounts[bin] + amounts[bin + 1]);
      }
    });
    return results.reduce((best, result) => (result.iv > best.iv ? result : best)).ends;
  };
}
