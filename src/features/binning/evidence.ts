// Weight of evidence and information value, from the goods and bads in each bin.
import type { BinCounts } from "../../model/kinds/scorecard.ts";
import { logarithm } from "../../model/logarithm.ts";
import { sum } from "../../model/sum.ts";

export type Strength = "useless" | "weak" | "medium" | "strong" | "suspicious";

/** Weighs any part of a column against the whole of it. */
export class Evidence {
  readonly goods: number;
  readonly bads: number;

  constructor({ goods, bads }: BinCounts) {
    this.goods = sum(goods);
    this.bads = sum(bads);
  }

  /**
   * ln(share of goods / share of bads). If a class is absent, the share that half a row of it would have is
   * added to both. That keeps the sign right, which adding half a row to each does not, and gives an empty bin 0.
   */
  woe(goods: number, bads: number): number {
    const ratio = (goods * this.bads) / (bads * this.goods);
    if (ratio > 0 && ratio < Number.POSITIVE_INFINITY) return logarithm(ratio);
    const padding = 0.5 / Math.max(1, ratio === 0 ? this.goods : this.bads);
    return logarithm((goods / this.goods + padding) / (bads / this.bads + padding));
  }

  iv(goods: number, bads: number, woe = this.woe(goods, bads)): number {
    return Math.max(0, (goods / this.goods - bads / this.bads) * woe);
  }

  woes({ goods, bads }: BinCounts): number[] {
    return goods.map((good, bin) => this.woe(good, bads[bin]));
  }

  /** A WoE that was adjusted counts for what it keeps of the observed one, and never for more. */
  ivs({ goods, bads }: BinCounts, woes?: readonly number[]): number[] {
    return goods.map((good, bin) =>
      Math.min(this.iv(good, bads[bin]), this.iv(good, bads[bin], woes?.[bin])),
    );
  }

  totalIv(counts: BinCounts, woes?: readonly number[]): number {
    return sum(this.ivs(counts, woes));
  }
}

export function strengthOf(iv: number): Strength {
  if (iv < 0.02) return "useless";
  if (iv <= 0.1) return "weak";
  if (iv <= 0.3) return "medium";
  return iv <= 0.5 ? "strong" : "suspicious";
}
