// How well a model ranks, how true its probabilities are, and what its cut-off does.
import { fileOf, type Model } from "../../algorithms/model.ts";
import { type CutoffEvaluation, evaluateCutoffs } from "../../credit/cutoffs.ts";
import { isPriced, type Pricing, pricingColumns } from "../../credit/pricing.ts";
import { type Reliability, reliability } from "../../credit/reliability.ts";
import type { WeightedJobOptions } from "../../credit/scored-rows.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { type Evaluation, heldOutWarnings } from "../../evaluation/evaluate.ts";
import { labelFor } from "../../evaluation/label-check.ts";
import { outcomesOf } from "../../evaluation/outcomes.ts";
import type { TestSplit } from "../../evaluation/test-split.ts";
import type { Warning } from "../../model/errors.ts";
import { sum } from "../../model/sum.ts";
import type { JobOptions } from "../../tensor/progress.ts";
import { judgedParts, measureParts } from "../../workflow/measure-parts.ts";
import { type Histogram, histogram } from "./distributions.ts";

export interface Parts {
  model: Model;
  train: DataFrame;
  test: DataFrame | null;
  /** Absent if the caller did not say. */
  split?: TestSplit;
}

export interface PerformanceFigures {
  train: Evaluation;
  test: Evaluation | null;
  /** This and all below are of the test rows, or of the training rows if there are none. */
  judged: Evaluation;
  /** The column that weighs those rows. */
  weight?: string;
  split?: TestSplit;
  reliability: Reliability;
  scores: Histogram;
  decisions: CutoffEvaluation;
  pricing: Pricing;
  /** Whether the prices are the report's own example. */
  isPriceAssumed: boolean;
  warnings: Warning[];
}

const CURVE_POINTS = 200;
const LEAST_BAND_ROWS = 30;
const CUTOFF_STEPS = 100;
const EXAMPLE_PRICES = { gain: 1, loss: 5 };

/** Those given, or else those that chose the model's cut-off, if the table has their columns. */
function knownPrices(model: Model, table: DataFrame, given: Pricing): Pricing | undefined {
  if (isPriced(given)) return given;
  const basis = fileOf(model).training?.cutoffBasis;
  if (basis?.criterion !== "profit") return undefined;
  const recorded: Pricing = { ...basis.pricing, ...given };
  return pricingColumns(recorded).every((name) => table.columnNames.includes(name)) ? recorded : undefined;
}

/** Tied scores can leave a band of a row or two, whose bad rate is noise. Fewer bands avoid that. */
async function soundBands(
  model: Model,
  table: DataFrame,
  { rows, confusion }: Evaluation,
  job: WeightedJobOptions,
): Promise<Reliability> {
  const meanWeight = sum(Object.values(confusion)) / rows;
  for (const bands of [10, 8, 5]) {
    const result = await reliability(model, table, { bands, ...job });
    if (result.bands.every((band) => band.rows / meanWeight >= Math.min(LEAST_BAND_ROWS, rows / bands / 4)))
      return result;
  }
  return reliability(model, table, { bands: 4, ...job });
}

export async function gatherPerformance(
  parts: Parts,
  given: Pricing,
  job: JobOptions,
): Promise<PerformanceFigures> {
  const { model } = parts;
  const table = parts.test ?? parts.train;
  const detail = { curves: CURVE_POINTS, ...job };
  const { warnings: ofSplit, ...measured } = await measureParts(model, parts, detail);
  const { train, test } = judgedParts(measured);
  const judged = test ?? train;
  const weight = !test || measured.weighted?.test ? measured.weighted?.column : undefined;
  const weighed = { ...job, weight };
  const known = knownPrices(model, table, given);
  const pricing = known ?? { ...given, ...EXAMPLE_PRICES };
  const { probability } = await model.score(table, job);
  const { labels, weights } = outcomesOf(table, labelFor(model, table), weight);
  const reach = Math.min(1, Math.ceil(10 * Math.max(judged.bands[0].highest, model.cutoff, 0.01)) / 10);
  return {
    train,
    test,
    judged,
    weight,
    split: parts.split,
    reliability: await soundBands(model, table, judged, weighed),
    scores: histogram(probability, [0, reach], labels, undefined, weights),
    decisions: await evaluateCutoffs(model, table, { ...pricing, steps: CUTOFF_STEPS, ...weighed }),
    pricing,
    isPriceAssumed: !known,
    warnings: [...ofSplit, ...heldOutWarnings(test)],
  };
}
