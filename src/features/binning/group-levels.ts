// Groups a category's levels: in their own order if they plainly have one, and otherwise by risk.
import type { BinCounts } from "../../model/kinds/scorecard.ts";
import { sum } from "../../model/sum.ts";
import { type Credibility, SIZE_SLACK } from "./credibility.ts";
import { type LevelOrder, orderOf } from "./level-order.ts";
import { countUnits, mergeUnits, sizeLimits } from "./merge-units.ts";
import { MONOTONE, type Shape } from "./merging.ts";
import type { BinningSettings } from "./settings.ts";
import { shrinkLevels } from "./small-levels.ts";

export interface Grouping {
  /** The levels of each bin. */
  bins: number[][];
  /** The levels that were binned in their own order. */
  order?: number[];
  /** The pre-bins at their shrunk bad rates, if the bins were chosen by those. */
  shrunk?: BinCounts;
}

const USUAL_CATEGORY_SHARE = 0.01;
/** Sorting this many small levels by their own bad rates finds a pattern in any noise. */
const MIN_MANY_LEVELS = 8;
/** Chance gives a level this chi-square in under one column in a hundred, even of 255 levels. */
const MIN_OUTLIER_CHI_SQUARE = 18;

function byRisk(prebins: BinCounts, credibility: Credibility, settings: BinningSettings): Grouping {
  const { goods, bads } = prebins;
  const levels = [...goods.keys()].slice(0, -1);
  const { minCategoryShare, shrinkage } = settings;
  const isAuto = minCategoryShare === "auto";
  const least = (isAuto ? USUAL_CATEGORY_SHARE : minCategoryShare) * (sum(goods) + sum(bads)) * SIZE_SLACK;
  let pooled = levels.filter((level) => goods[level] + bads[level] < least);
  let shrunk: BinCounts | undefined;
  if (isAuto && shrinkage) {
    const small = levels.filter((level) => credibility.isSmall(goods[level], bads[level]));
    const isMany = small.length >= MIN_MANY_LEVELS;
    const pool = isMany ? small : pooled;
    const all = countUnits(prebins, [pool]);
    pooled = pool.filter(
      (level) =>
        credibility.deviance(goods[level], bads[level], all.goods[0], all.bads[0]) < MIN_OUTLIER_CHI_SQUARE,
    );
    const shrinkAll = (some: number[]): BinCounts | undefined =>
      shrinkLevels(
        countUnits(
          prebins,
          some.map((level) => [level]),
        ),
        credibility,
      );
    // An outlier among levels that are alike keeps its own rate. Where all differ, it is only the luckiest.
    const found = isMany && shrinkAll(pooled) && shrinkAll(small);
    if (found) {
      const replace = (own: number[], others: number[]): number[] =>
        own.map((amount, level) => others[small.indexOf(level)] ?? amount);
      shrunk = { goods: replace(goods, found.goods), bads: replace(bads, found.bads) };
      pooled = [];
    }
  }
  const counts = shrunk ?? prebins;
  const badRate = (unit: number[]): number =>
    sum(unit.map((level) => counts.bads[level])) /
      sum(unit.map((level) => counts.goods[level] + counts.bads[level])) || 0;
  const units = [...levels.filter((level) => !pooled.includes(level)).map((level) => [level]), pooled]
    .filter((unit) => unit.length > 0)
    .sort((a, b) => badRate(a) - badRate(b));
  // Shrunk rates have passed a test of their own.
  const merging = { ...settings, shrinkage: shrinkage && !shrunk };
  return { bins: mergeUnits(counts, units, ["none"], credibility, merging), shrunk };
}

/** Whether the levels' bad rates follow one of the shapes, but for chance. */
function follows(
  prebins: BinCounts,
  units: number[][],
  shapes: readonly Shape[],
  credibility: Credibility,
  settings: BinningSettings,
): boolean {
  const unlimited = { ...settings, method: "optimal", maxBins: units.length, minBinShare: 0 } as const;
  const bins = mergeUnits(prebins, units, shapes, credibility, { ...unlimited, shrinkage: false });
  const { goods, bads } = countUnits(prebins, bins);
  const misfits = bins.flatMap((bin, at) =>
    bin.map((level) => credibility.deviance(prebins.goods[level], prebins.bads[level], goods[at], bads[at])),
  );
  // Four standard deviations of a chi-square. A misfit that costs little IV is no reason to leave the order.
  const freedom = units.length - 1;
  const excess = sum(misfits) - freedom;
  return excess < 4 * Math.sqrt(2 * freedom) || credibility.ivOfChiSquare(excess) < 0.01;
}

function inOrder(
  prebins: BinCounts,
  { levels: order, isSure }: LevelOrder,
  credibility: Credibility,
  settings: BinningSettings,
): Grouping | undefined {
  const units = order.map((level) => [level]);
  const choices: (readonly Shape[])[] = isSure ? [MONOTONE, ["peak", "valley"]] : [MONOTONE];
  const shapes = choices.find((choice) => follows(prebins, units, choice, credibility, settings));
  if (!shapes && !isSure) return undefined;

  // Levels such as "unknown" have no place in the order.
  const others = [...prebins.goods.keys()].slice(0, -1).filter((level) => !order.includes(level));
  const { goods, bads } = countUnits(prebins, [others]);
  const { leastSize, smallBinCost } = sizeLimits(credibility, settings);
  const smaller = Math.min(
    goods[0] + bads[0],
    sum(units.map(([level]) => prebins.goods[level] + prebins.bads[level])),
  );
  const standAlone =
    others.length > 0 &&
    (smaller >= leastSize || credibility.observed.iv(goods[0], bads[0]) > (smallBinCost ?? Infinity));
  const maxBins = settings.maxBins - Number(standAlone);
  const bins = mergeUnits(prebins, units, shapes ?? ["none"], credibility, { ...settings, maxBins });
  if (standAlone) return { bins: [...bins, others], order };
  const woe = credibility.woe(goods[0], bads[0]);
  const gaps = credibility.woes(countUnits(prebins, bins)).map((other) => Math.abs(other - woe));
  bins[gaps.indexOf(Math.min(...gaps))].push(...others);
  return { bins, order };
}

/** `prebins` has each of the `names`, and then missing values. */
export function groupLevels(
  prebins: BinCounts,
  names: string[],
  credibility: Credibility,
  settings: BinningSettings,
): Grouping {
  const order = settings.keepOrder ? orderOf(names) : undefined;
  return (order && inOrder(prebins, order, credibility, settings)) ?? byRisk(prebins, credibility, settings);
}
