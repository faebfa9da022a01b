// The WoE of the bins for special codes and missing values, which an applicant can often choose to be in.
import type { BinCounts } from "../../model/kinds/scorecard.ts";
import type { Credibility } from "./credibility.ts";

const STANDARD_ERRORS = 2;

/**
 * Credit for a gap must be proven. A thin one gets only the lower confidence bound of a WoE above 0, and never
 * as much as the best bin that is not thin. A small one that would be the column's best gets that bound too.
 * The bins from `firstGap` on are the gaps.
 */
export function limitGaps(
  woes: number[],
  { goods, bads }: BinCounts,
  firstGap: number,
  credibility: Credibility,
): number[] {
  const isThinGap = (bin: number): boolean => bin >= firstGap && credibility.isThin(goods[bin], bads[bin]);
  const solid = [...woes.keys()].filter((bin) => goods[bin] + bads[bin] > 0 && !isThinGap(bin));
  const best = solid.length > 0 ? Math.max(...solid.map((bin) => woes[bin])) : 0;
  return woes.map((woe, bin) => {
    const margin = STANDARD_ERRORS / Math.sqrt(credibility.information(goods[bin], bads[bin]));
    const proven = Math.min(woe, Math.max(0, woe - margin));
    if (isThinGap(bin)) return Math.min(proven, best / 2, best);
    return bin >= firstGap && woe === best && credibility.isSmall(goods[bin], bads[bin]) ? proven : woe;
  });
}
