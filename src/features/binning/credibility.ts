// How far a bin's own goods and bads can be trusted, and the WoE that follows from that.
import type { BinCounts } from "../../model/kinds/scorecard.ts";
import { logarithm } from "../../model/logarithm.ts";
import { Evidence } from "./evidence.ts";
import { USUAL_BIN_SHARE } from "./settings.ts";

/** What one good and one bad observation weigh, by Kish's effective sample size. Absent without weights. */
export interface RowWeights {
  good: number;
  bad: number;
}

/** Keeps a bin of exactly the least size, whatever rounding did to either. */
export const SIZE_SLACK = 1 - 1e-9;
/** Information is 1 / the variance of a bin's WoE, which is about its count of the rarer class. */
export const FULL_INFORMATION = 10;
/** More than a search for bins finds in noise. */
export const STRONG_CHI_SQUARE = 30;
/** With no evidence, a WoE is taken to be 0 give or take 0.5. */
const PRIOR_INFORMATION = 4;
const MIN_ROWS = 30;

/** Of one column. A thin bin's WoE is shrunk toward 0. Any other bin's is as observed. */
export class Credibility {
  readonly observed: Evidence;
  readonly goods: number;
  readonly bads: number;
  readonly #weights: RowWeights | undefined;
  readonly #shrinks: boolean;
  readonly #rate: number;

  constructor(counts: BinCounts, weights: RowWeights | undefined, shrinks: boolean) {
    this.observed = new Evidence(counts);
    this.goods = this.observed.goods;
    this.bads = this.observed.bads;
    this.#weights = weights;
    this.#shrinks = shrinks;
    const [goods, bads] = this.observations(this.goods, this.bads);
    this.#rate = bads / (goods + bads);
  }

  /** The unweighted goods and bads that would be as much evidence. */
  observations(goods: number, bads: number): [number, number] {
    return [goods / (this.#weights?.good ?? 1), bads / (this.#weights?.bad ?? 1)];
  }

  /** At the bin's own bad rate or at the average one, whichever gives more, since a pure bin's own gives none. */
  information(goods: number, bads: number): number {
    const [good, bad] = this.observations(goods, bads);
    return Math.max((good * bad) / (good + bad) || 0, (good + bad) * this.#rate * (1 - this.#rate));
  }

  isSmall(goods: number, bads: number): boolean {
    return goods + bads < USUAL_BIN_SHARE * (this.goods + this.bads) * SIZE_SLACK;
  }

  isThin(goods: number, bads: number): boolean {
    // A weighted row may stand for many loans, so only its share says that it is few.
    const isFew = this.isSmall(goods, bads) || (!this.#weights && goods + bads < MIN_ROWS);
    return this.#shrinks && isFew && this.information(goods, bads) < FULL_INFORMATION;
  }

  /** A thin bin is mixed with rows of average risk, which dwindle to none as its own evidence grows. */
  woe(goods: number, bads: number): number {
    if (!this.isThin(goods, bads) || goods + bads === 0) return this.observed.woe(goods, bads);
    const prior = PRIOR_INFORMATION * (1 - this.information(goods, bads) / FULL_INFORMATION);
    const share = prior / this.information(this.goods, this.bads);
    const shrunk = this.observed.woe(goods + share * this.goods, bads + share * this.bads);
    // A bin of one class is smoothed already, which may be the stronger of the two.
    const observed = this.observed.woe(goods, bads);
    return Math.abs(shrunk) < Math.abs(observed) ? shrunk : observed;
  }

  woes({ goods, bads }: BinCounts): number[] {
    return goods.map((good, bin) => this.woe(good, bads[bin]));
  }

  /** The IV that is worth this chi-square statistic, in a table of this size. */
  ivOfChiSquare(statistic: number): number {
    return statistic / this.information(this.goods, this.bads);
  }

  /** The likelihood-ratio chi-square of a part's bad rate against that of a whole. */
  deviance(goods: number, bads: number, wholeGoods = this.goods, wholeBads = this.bads): number {
    const [good, bad] = this.observations(goods, bads);
    const [allGood, allBad] = this.observations(wholeGoods, wholeBads);
    const share = (good + bad) / (allGood + allBad);
    const term = (count: number, all: number): number =>
      count > 0 ? count * logarithm(count / (share * all)) : 0;
    return 2 * (term(good, allGood) + term(bad, allBad));
  }
}
