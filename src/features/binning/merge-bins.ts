// From one column's pre-bins to its bins and their WoE. It works on counts alone, so every task of a cluster agrees.
import { quote, ScorewrightError } from "../../model/errors.ts";
import type { BinCounts, Bins, NumberBins } from "../../model/kinds/scorecard.ts";
import type { BinningRecord, FeatureSpec } from "../../model/types.ts";
import { Credibility, type RowWeights, STRONG_CHI_SQUARE } from "./credibility.ts";
import { Evidence } from "./evidence.ts";
import { limitGaps } from "./gaps.ts";
import { groupLevels } from "./group-levels.ts";
import { countUnits, mergeUnits } from "./merge-units.ts";
import { MONOTONE, violations } from "./merging.ts";
import { type BinningSettings, missingPolicyFor, splitsFor, trendFor } from "./settings.ts";
import { binNames } from "./table.ts";

export type Prebins = Bins & BinCounts & Pick<BinningRecord, "integers">;

export interface FittedBins {
  bins: Bins & BinCounts;
  record: BinningRecord;
  iv: number;
  /**
   * What a regression on the training rows should see. It would undo the shrinking of many small levels, which
   * look stronger on those rows, and would be misled by missing values that are worst only by policy.
   */
  trainingWoes: number[];
  /** Whether a bin under the usual size had to earn its place, and was not asked for. */
  smallBinsAreProven: boolean;
  /** Whether a bin is far from average risk on strong evidence. If it is rare, the IV does not show that. */
  hasDecisiveBin: boolean;
  /** How many pre-bins have rows. */
  filledPrebins: number;
  /** Why the IV is below `minIv`, with the setting that keeps it there, if one does. */
  explainWeakness(minIv: number, mayBeCounts?: boolean): string;
}

interface Merged extends Pick<BinningRecord, "order"> {
  bins: Bins & BinCounts;
  /** The counts that the WoE comes from, if not the bins' own. */
  shrunk?: BinCounts;
}

/** The odds in such a bin are nearly three times the average, or a third of it. */
const MIN_DECISIVE_WOE = 1;
/** These judge no bin by its number of rows. */
const FOR_COUNTS = { shrinkage: false, minBinShare: 0, minCategoryShare: 0 };

function mergeLevels(
  prebins: BinCounts,
  { levels = [] }: FeatureSpec,
  credibility: Credibility,
  settings: BinningSettings,
): Merged {
  const { bins, order, shrunk } = groupLevels(prebins, levels, credibility, settings);
  const groups = levels.map((_, level) => bins.findIndex((bin) => bin.includes(level)));
  const units = [...bins, [levels.length]];
  return {
    bins: { groups, ...countUnits(prebins, units) },
    order,
    shrunk: shrunk && countUnits(shrunk, units),
  };
}

function mergeIntervals(
  prebins: NumberBins & BinCounts,
  feature: FeatureSpec,
  credibility: Credibility,
  settings: BinningSettings,
): Merged {
  const trend = trendFor(settings, feature.name);
  const units = prebins.goods.map((_, bin) => [bin]);
  const gaps = units.splice(prebins.edges.length + 1);
  const intervals = splitsFor(settings, feature.name)
    ? units
    : mergeUnits(prebins, units, trend === "auto" ? MONOTONE : [trend], credibility, settings);
  const edges = intervals.slice(1).map(([first]) => prebins.edges[first - 1]);
  return { bins: { edges, special: prebins.special, ...countUnits(prebins, [...intervals, ...gaps]) } };
}

const filledBins = ({ goods, bads }: BinCounts, end: number): number[] =>
  [...goods.keys()].filter((bin) => bin < end && goods[bin] + bads[bin] > 0);

/** The user's edges stay as they are, so a trend that was asked for too can only be checked. */
function checkTrend(bins: NumberBins & BinCounts, feature: FeatureSpec, settings: BinningSettings): void {
  const trend = trendFor(settings, feature.name);
  if (trend === "auto") return;
  const { goods, bads } = bins;
  const filled = filledBins(bins, bins.edges.length + 1);
  const woes = new Evidence(bins).woes(bins);
  const [step] = violations(
    filled.map((bin) => woes[bin]),
    trend,
  );
  if (step === undefined) return;
  const names = binNames(bins, feature);
  const [from, to] = [filled[step], filled[step + 1]].map(
    (bin) => `${((100 * bads[bin]) / (goods[bin] + bads[bin])).toFixed(1)}% in ${names[bin]}`,
  );
  throw new ScorewrightError(
    "setting",
    `The splits of ${quote(feature.name)} conflict with its trend, ${trend}: the bad rate goes from ${from} to ${to}. Remove that split, or ask for the trend "none".`,
  );
}

/** A thin bin is shrunk no further than to a milder neighbour, so a trend survives. */
function keepSteps(woes: number[], observed: number[], filled: number[]): void {
  for (const bin of filled.toSorted((a, b) => Math.abs(observed[a]) - Math.abs(observed[b]))) {
    const at = filled.indexOf(bin);
    for (const other of filled.slice(Math.max(0, at - 1), at + 2)) {
      const isMilder = observed[other] / observed[bin] > 0 && observed[other] / observed[bin] <= 1;
      if (isMilder && Math.abs(woes[other]) > Math.abs(woes[bin])) woes[bin] = woes[other];
    }
  }
}

function weigh(
  prebins: Prebins,
  feature: FeatureSpec,
  credibility: Credibility,
  settings: BinningSettings,
): Pick<FittedBins, "bins" | "record" | "iv" | "trainingWoes"> {
  const { bins, order, shrunk } =
    "groups" in prebins
      ? mergeLevels(prebins, feature, credibility, settings)
      : mergeIntervals(prebins, feature, credibility, settings);
  const evidence = new Evidence(bins);
  let woes = credibility.woes(shrunk ?? bins);
  const missing = woes.length - 1;
  const firstGap = "edges" in bins ? bins.edges.length + 1 : missing;
  keepSteps(woes, evidence.woes(shrunk ?? bins), filledBins(bins, firstGap));
  const policy = missingPolicyFor(settings, feature.name);
  if (policy === "neutral") woes[missing] = 0;
  if (settings.shrinkage) woes = limitGaps(woes, bins, firstGap, credibility);
  if (policy === "neutral") woes[missing] = 0;
  const trainingWoes = shrunk ? credibility.woes(bins).with(missing, woes[missing]) : [...woes];
  if (policy === "worst") woes[missing] = Math.min(...woes);
  const { integers } = prebins;
  // A model file cannot tell -0 from 0.
  const record = { woes: woes.map((woe) => woe + 0), ...(integers && { integers }), ...(order && { order }) };
  return { bins, record, trainingWoes, iv: evidence.totalIv(bins, woes) };
}

export function mergeBins(
  prebins: Prebins,
  feature: FeatureSpec,
  weights: RowWeights | undefined,
  settings: BinningSettings,
): FittedBins {
  const { name } = feature;
  if ("edges" in prebins && splitsFor(settings, name)) checkTrend(prebins, feature, settings);
  const credibility = new Credibility(prebins, weights, settings.shrinkage);
  const fitted = weigh(prebins, feature, credibility, settings);

  function explainWeakness(minIv: number, mayBeCounts = false): string {
    if (mayBeCounts) {
      const trusting = new Credibility(prebins, weights, false);
      if (weigh(prebins, feature, trusting, { ...settings, ...FOR_COUNTS }).iv >= minIv)
        return "too few rows to prove its bins, since weights are not read as counts of loans";
    }
    const freer: Partial<BinningSettings>[] = [
      { missingPolicy: "evidence" },
      { minBinShare: "auto" },
      { minCategoryShare: "auto" },
      { keepOrder: false },
      { maxBins: Math.max(8, settings.maxBins) },
      ...(["peak", "valley"] as const).map((trend) => ({ trend, monotone: {} })),
    ];
    // Freer bins find some IV in any noise, so a setting is blamed only for the loss of strong evidence.
    const least = Math.max(minIv, fitted.iv + credibility.ivOfChiSquare(STRONG_CHI_SQUARE));
    const change = freer
      .filter((change) => Object.entries(change).some(([key, value]) => settings[key as "trend"] !== value))
      .find((change) => weigh(prebins, feature, credibility, { ...settings, ...change }).iv >= least);
    const reason = `IV below ${minIv} (minIv)`;
    if (splitsFor(settings, name)) return `${reason} with the given splits`;
    if (change?.trend && Object.hasOwn(settings.monotone, name)) return `${reason} with the given monotone`;
    if (change) return `${reason}, but not with ${Object.entries(change)[0].join("=")}`;
    const isShrunk = settings.shrinkage && credibility.observed.totalIv(fitted.bins) >= least;
    const isByPolicy = missingPolicyFor(settings, name) !== "evidence";
    if (isShrunk && !isByPolicy) return `${reason}, but not with shrinkage=false`;
    const untested = weigh(prebins, feature, credibility, { ...settings, shrinkage: false });
    const isChance = untested.iv >= minIv && untested.bins.goods.length > fitted.bins.goods.length;
    return isChance ? "its splits may be chance (shrinkage)" : reason;
  }
  const smallBinsAreProven = settings.minBinShare === "auto" && !splitsFor(settings, name);
  const hasDecisiveBin = fitted.record.woes.some((woe, bin) => {
    const [goods, bads] = [fitted.bins.goods[bin], fitted.bins.bads[bin]];
    const isFar = Math.abs(woe) >= MIN_DECISIVE_WOE && woe * credibility.observed.woe(goods, bads) > 0;
    return isFar && credibility.deviance(goods, bads) >= STRONG_CHI_SQUARE;
  });
  const filledPrebins = filledBins(prebins, Infinity).length;
  return { ...fitted, smallBinsAreProven, hasDecisiveBin, filledPrebins, explainWeakness };
}
