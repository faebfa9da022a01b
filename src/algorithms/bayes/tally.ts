// The one pass of naive Bayes: each feature's sums by class.
import { type Binned, binFeatures } from "../../features/bins.ts";
import type { Feature, TrainingSet } from "../../features/training-set.ts";
import type { FeatureSpec } from "../../model/types.ts";
import type { ClassColumns, ClassSums, MomentColumn } from "../../tensor/class-sums.ts";
import { ColumnScanner, type NumberSummary } from "../../tensor/host/column-scanner.ts";
import type { NumericValues } from "../../tensor/host/feature-values.ts";
import type { FitContext } from "../algorithm.ts";

/** Of one class, over the rows that have a value. */
export interface Moments {
  weight: number;
  mean: number;
  variance: number;
}

/** A number, or the 0/1 indicator of a level. */
export type Variable = [good: Moments, bad: Moments];

/** Weights have a mean of 1. */
export interface Tallies {
  /** One per feature: the weight in each bin, missing values first, or else the number's moments. */
  features: ({ bins: ClassSums } | { variable: Variable })[];
  /** The features that have bins, in order. */
  binned: Binned;
}

/** Numbers are either cut into bins, or checked and then summed as they are. */
export type NumberRule =
  { maxBins: number } | { centred: boolean; check(spec: FeatureSpec, summary: NumberSummary): void };

type Scale = Omit<MomentColumn, "values">;

const CENTRE_SAMPLE_ROWS = 1024;
const LEAST_REACH = 1e-100;

/** Squares about a typical value lose little to cancellation. Counts keep their 0, so that no sum falls below it. */
function scaleOf(scanner: ColumnScanner, { least, greatest }: NumberSummary, centred: boolean): Scale {
  const sample = centred ? scanner.distinct(CENTRE_SAMPLE_ROWS).values : [0];
  const centre = sample.at(sample.length >> 1) ?? (least <= greatest ? least : 0);
  return { centre, factor: 1 / Math.max(greatest - centre, centre - least, LEAST_REACH) };
}

function momentsOf([weight, sum, squares]: Float64Array, { centre, factor }: Scale): Moments {
  if (weight === 0) return { weight, mean: centre, variance: 0 };
  const mean = sum / weight;
  const variance = Math.max(0, squares / weight - mean * mean) / factor / factor;
  return { weight, mean: centre + mean / factor, variance };
}

export async function tally(
  data: TrainingSet,
  rule: NumberRule,
  { workspace, backend, checkpoint }: FitContext,
): Promise<Tallies> {
  const { rows, features, targets } = data;
  const withBins = features.filter(({ spec }) => "maxBins" in rule || spec.levels);
  // Bins of the categories alone must not be shared as those of every feature.
  const once: TrainingSet["once"] = (_, build) => data.once("bins of the categories", build);
  const binned =
    "maxBins" in rule
      ? await binFeatures(data, rule.maxBins, checkpoint)
      : await binFeatures({ ...data, features: withBins, once }, 0, checkpoint);
  const scanner = new ColumnScanner(workspace, withBins.length < features.length ? rows : 0);
  const scales = new Map<Feature, Scale>();

  async function* columns(): ClassColumns {
    for (const [index, feature] of features.entries()) {
      await checkpoint("training", index, features.length);
      if ("maxBins" in rule || feature.spec.levels) {
        yield { table: binned.table, feature: withBins.indexOf(feature) };
        continue;
      }
      const summary = scanner.loadNumbers((feature.values() as NumericValues).values).summarise();
      rule.check(feature.spec, summary);
      const scale = scaleOf(scanner, summary, rule.centred);
      scales.set(feature, scale);
      yield { values: scanner.numbers, ...scale };
    }
  }

  // A GPU holds weights in single precision, whose range raw ones could leave.
  const weights = targets.weights && workspace.allocate(Float64Array, rows);
  if (weights)
    workspace.call("normaliseWeights", rows, targets.weights, data.badWeight + data.goodWeight, weights);
  const sums = await backend.sumByClass(columns(), { labels: targets.labels, weights });
  scanner.close();
  workspace.free(weights);
  return {
    features: sums.map(([goods, bads], index) => {
      const scale = scales.get(features[index]);
      return scale
        ? { variable: [momentsOf(goods, scale), momentsOf(bads, scale)] }
        : { bins: [goods, bads] };
    }),
    binned,
  };
}
