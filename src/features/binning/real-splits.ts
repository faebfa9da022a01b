// Whether the bins that a search found among a column's values differ by more than the search finds in noise.
import type { BinCounts } from "../../model/kinds/scorecard.ts";
import { logarithm } from "../../model/logarithm.ts";
import { sum } from "../../model/sum.ts";
import { type Credibility, FULL_INFORMATION, STRONG_CHI_SQUARE } from "./credibility.ts";
import type { Shape } from "./merging.ts";
import { USUAL_BIN_SHARE } from "./settings.ts";

/** In a large table, a difference that is worth less than this can pass the test and still be no reason to decline. */
const MIN_SPLITS_IV = 0.005;

/** Roughly, the degrees of freedom of a search. Under a trend they grow only as the logarithm of its cut points. */
function freedomOf(units: number, shapes: readonly Shape[]): number {
  const parts = Math.min(units, 1 / USUAL_BIN_SHARE);
  if (shapes.includes("none")) return parts - 1;
  const slopes = shapes.includes("peak") || shapes.includes("valley") ? 2 : 1;
  return Math.min(parts - 1, slopes * (1 + logarithm(parts / 2)));
}

/** `bins` were merged from this many `units`, and leave out gaps, whose risk says nothing for these splits. */
export function areSplitsReal(
  { goods, bads }: BinCounts,
  units: number,
  shapes: readonly Shape[],
  credibility: Credibility,
): boolean {
  // So short a table could prove nothing, and would be left with no bins at all.
  if (credibility.information(credibility.goods, credibility.bads) < FULL_INFORMATION) return true;
  const statistic = sum(
    goods.map((good, bin) => credibility.deviance(good, bads[bin], sum(goods), sum(bads))),
  );
  if (statistic >= STRONG_CHI_SQUARE) return true;
  const freedom = freedomOf(units, shapes);
  // Two standard deviations of a chi-square.
  const isSignificant = statistic > freedom + 2 * Math.sqrt(2 * freedom);
  return isSignificant && credibility.ivOfChiSquare(statistic) >= MIN_SPLITS_IV;
}
