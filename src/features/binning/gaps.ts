// The WoE of the bins for special codes and missing values, which an applicant can often choose to be in.
import type { BinCounts } from "../../model/kinds/scorecard.ts";
import type { Credibility } from "./credibility.ts";

const STANDARD_ERRORS = 2;

/**
 * Credit for a gap must be proven. A thin one gets only the lower confidence bound of a WoE above 0. Neither it
 * nor a small one, however strong its evidence, gets as much as the best of the other bins.
 * The bins from `firstGap` on are the gaps.
 */
export function limitGaps(
  woes: number[],
  { goods, bads }: BinCounts,
  firstGap: number,
  credibility: Credibility,
): number[] {
  const isThinGap = (bin: number): boolean => bin >= firstGap && credibility.isThin(goods[bin], bads[bin]);
  const isLimited = (bin: number): boolean =>
    isThinGap(bin) || (bin >= firstGap && credibility.isSmall(goods[bin], bads[bin]));
  const solid = [...woes.keys()].filter((bin) => goods[bin] + bads[bin] > 0 && !isLimited(bin));
  const best = solid.length > 0 ? Math.max(...solid.map((bin) => woes[bin])) : 0;
  return woes.map((woe, bin) => {
    if (!isLimited(bin)) return woe;
    const margin = STANDARD_ERRORS / Math.sqrt(credibility.information(goods[bin], bads[bin]));
    const proven = Math.min(woe, Math.max(0, woe - margin));
    return Math.min(isThinGap(bin) ? proven : woe, best / 2, best);
  });
}
