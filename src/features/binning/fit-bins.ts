// Supervised binning. One pass counts the goods and bads in fine pre-bins, and the rest works on those counts.

import { quote, ScorewrightError } from "../../model/errors.ts";
import { type BinCounts, type Bins, binCount, type NumberBins } from "../../model/kinds/scorecard.ts";
import type { FeatureSpec } from "../../model/types.ts";
import type { Backend } from "../../tensor/backend.ts";
import type { ClassColumns } from "../../tensor/class-sums.ts";
import { Binner } from "../../tensor/host/binning.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import { edgesAround, FINITE } from "../../tensor/host/span.ts";
import type { Checkpoint } from "../../tensor/progress.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import { prebinSamples } from "../cluster/bins.ts";
import { nominalWeight, type TrainingSet } from "../training-set.ts";
import { chiMerger } from "./chi-merge.ts";
import { Evidence, sum } from "./evidence.ts";
import { fenceSpecial } from "./look-up.ts";
import { type Shape, violations } from "./merging.ts";
import { mergeOptimally } from "./optimal.ts";
import { prebinEdges } from "./prebins.ts";
import { type BinningSettings, checkNamedColumns, codesFor, splitsFor, trendFor } from "./settings.ts";
import { binNames } from "./table.ts";

export type FittedBins = Bins & BinCounts;

export interface BinningContext {
  workspace: Workspace;
  backend: Backend;
  checkpoint: Checkpoint;
}

/** Keeps a bin of exactly the least size, whatever rounding did to either. */
const SIZE_SLACK = 1 - 1e-9;

/** Adds each part's goods and bads to those of its owner among `bins`. */
function regroup<B extends Bins>(bins: B, parts: BinCounts, owners: readonly number[]): B & BinCounts {
  const [goods, bads] = [parts.goods, parts.bads].map((amounts) => {
    const totals = new Array<number>(binCount(bins)).fill(0);
    for (const [part, amount] of amounts.entries()) totals[owners[part]] += amount;
    return totals;
  });
  return { ...bins, goods, bads };
}

/** Each number in its pre-bins, and each category with a bin for each level. */
async function countPrebins(
  data: TrainingSet,
  settings: BinningSettings,
  { workspace, backend, checkpoint }: BinningContext,
): Promise<FittedBins[]> {
  const { rows, features, targets } = data;
  const scanner = new ColumnScanner(workspace, rows);
  const layouts: { bins: Bins; owners: number[] }[] = [];
  const wholes = targets.part && (await prebinSamples(workspace, features, targets.part, settings));

  async function* columns(): ClassColumns {
    for (const [index, { spec, values, span = FINITE }] of features.entries()) {
      await checkpoint("binning", index, features.length);
      const column = values();
      const binner = new Binner(workspace, rows, 1);
      if ("codes" in column) {
        const groups = [...(spec.levels ?? []).keys()];
        binner.addCategory(column, groups.length);
        layouts.push({ bins: { groups }, owners: groups });
      } else {
        const special = codesFor(settings.special, spec.name);
        const edges =
          splitsFor(settings, spec.name) ??
          edgesAround(span, Infinity, () =>
            prebinEdges(wholes?.[index] ?? scanner.loadNumbers(column.values), special, settings),
          );
        const fenced = fenceSpecial({ edges, special });
        binner.addByEdges(column.values, Float64Array.from(fenced.edges));
        layouts.push({ bins: { edges, special }, owners: fenced.owners });
      }
      const table = binner.finish();
      yield { table, feature: 0 };
      workspace.free(table.columns);
    }
  }

  const weights = targets.weights && workspace.allocate(Float64Array, rows);
  if (weights) workspace.call("normaliseWeights", rows, targets.weights, nominalWeight(data), weights);
  const sums = await backend.sumByClass(columns(), { labels: targets.labels, weights });
  scanner.close();
  workspace.free(weights);
  return layouts.map(({ bins, owners }, index) => {
    const [goods, bads] = sums[index];
    // The kernels put missing values first.
    return regroup(bins, { goods: [...goods], bads: [...bads] }, [binCount(bins) - 1, ...owners]);
  });
}

/** Merges the `units`, which are lists of pre-bins. Returns the bin of each unit. */
function merge(
  prebins: BinCounts,
  units: number[][],
  shapes: readonly Shape[],
  { method, minChiSquare, maxBins, minBinShare }: BinningSettings,
): number[] {
  if (units.length === 0) return [];
  const evidence = new Evidence(prebins);
  const totals = (amounts: number[]): number[] => units.map((unit) => sum(unit.map((bin) => amounts[bin])));
  const counts = { goods: totals(prebins.goods), bads: totals(prebins.bads) };
  const leastSize = minBinShare * (evidence.goods + evidence.bads) * SIZE_SLACK;
  const merger = method === "optimal" ? mergeOptimally : chiMerger(minChiSquare);
  const ends = merger(counts, evidence, { shapes, maxBins, leastSize });
  return units.map((_, unit) => ends.findIndex((end) => unit < end));
}

/** Levels are put in order of risk, safest first, and then merged like intervals. */
function groupLevels(prebins: FittedBins, settings: BinningSettings): FittedBins {
  const { goods, bads } = prebins;
  const levels = [...goods.keys()].slice(0, -1);
  const least = settings.minCategoryShare * (sum(goods) + sum(bads)) * SIZE_SLACK;
  const sizeOf = (unit: number[]): number => sum(unit.map((level) => goods[level] + bads[level]));
  const badRate = (unit: number[]): number => sum(unit.map((level) => bads[level])) / sizeOf(unit) || 0;
  const rare = levels.filter((level) => sizeOf([level]) < least);
  const units = [...levels.filter((level) => !rare.includes(level)).map((level) => [level]), rare]
    .filter((unit) => unit.length > 0)
    .sort((a, b) => badRate(a) - badRate(b));
  const owners = merge(prebins, units, ["none"], settings);
  const groups = levels.map((level) => owners[units.findIndex((unit) => unit.includes(level))]);
  return regroup({ groups }, prebins, [...groups, binCount({ groups }) - 1]);
}

function mergeIntervals(
  prebins: NumberBins & BinCounts,
  name: string,
  settings: BinningSettings,
): FittedBins {
  const trend = trendFor(settings, name);
  const shapes = trend === "auto" ? (["ascending", "descending"] as const) : [trend];
  const units = Array.from({ length: prebins.edges.length + 1 }, (_, bin) => [bin]);
  const owners = merge(prebins, units, shapes, settings);
  const edges = prebins.edges.filter((_, bin) => owners[bin] !== owners[bin + 1]);
  const others = Array.from({ length: prebins.special.length + 1 }, (_, index) => edges.length + 1 + index);
  return regroup({ edges, special: prebins.special }, prebins, [...owners, ...others]);
}

/** The user's edges stay as they are, so a trend that was asked for too can only be checked. */
function checkTrend(bins: NumberBins & BinCounts, feature: FeatureSpec, settings: BinningSettings): void {
  const trend = trendFor(settings, feature.name);
  if (trend === "auto") return;
  const { goods, bads } = bins;
  const filled = [...goods.keys()].filter((bin) => bin <= bins.edges.length && goods[bin] + bads[bin] > 0);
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

/** One result per feature. */
export async function fitBins(
  data: TrainingSet,
  settings: BinningSettings,
  context: BinningContext,
): Promise<FittedBins[]> {
  const specs = data.features.map(({ spec }) => spec);
  checkNamedColumns(settings, specs);
  const fitted: FittedBins[] = [];
  for (const [index, prebins] of (await countPrebins(data, settings, context)).entries()) {
    await context.checkpoint("merging bins", index, specs.length);
    const { name } = specs[index];
    if ("groups" in prebins) fitted.push(groupLevels(prebins, settings));
    else if (splitsFor(settings, name)) {
      checkTrend(prebins, specs[index], settings);
      fitted.push(prebins);
    } else fitted.push(mergeIntervals(prebins, name, settings));
  }
  return fitted;
}
