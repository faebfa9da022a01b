// A fit with its calibration and its cut-off, all from the training rows alone.
import type { FitOptions } from "../algorithms/estimator.ts";
import { fileOf, type Model, trainingOf } from "../algorithms/model.ts";
import { pick } from "../algorithms/review/sample.ts";
import { type CalibrationMethod, calibrate } from "../credit/calibrate.ts";
import { type CutoffEvaluation, evaluateCutoffs, withBestCutoff } from "../credit/cutoffs.ts";
import { columnsOf, isPriced, loadPricing, type Pricing, resolvePricing } from "../credit/pricing.ts";
import { type Reliability, reliability } from "../credit/reliability.ts";
import type { WeightedJobOptions } from "../credit/scored-rows.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { holdOut } from "../evaluation/folds.ts";
import { encodeLabels, resolveLabel } from "../features/label.ts";
import type { TrainingRecord } from "../model/types.ts";
import { withWorkspace } from "../tensor/workspace.ts";
import { crossValidate } from "./search/cross-validate.ts";
import type { Learner } from "./search/fold-tasks.ts";

export interface LendingOptions {
  /** Holds out a share of the training rows to calibrate on. */
  calibration?: CalibrationMethod;
  /** With prices, the model gets the most profitable cut-off. */
  pricing?: Pricing;
}

/** Of the test rows, or of the training rows if there are none. */
export interface LendingFigures {
  /** With a calibration. */
  reliability?: Reliability;
  /** With prices or an exposure. */
  decisions?: CutoffEvaluation;
  /** The column that weighs the rows of those two. */
  weightedBy?: string;
}

const CALIBRATION_SHARE = 0.2;
/** Beyond this, half the rows train much the same model as all do, and two folds cost about one more fit. */
const MOST_ROWS_FOR_FIVE_FOLDS = 100_000;
/** These fit their training rows hardly better than new ones. */
const STEADY_KINDS: readonly string[] = ["linear", "scorecard"];

/** Finds a fault in the amounts before the fit, and while a row's number is still that of the file. */
export function checkPricing(table: DataFrame, labels: Uint8Array, pricing: Pricing): Promise<void> {
  return withWorkspace({ threads: 1 }, (workspace) => {
    loadPricing(workspace, table, workspace.copy(labels), resolvePricing(pricing));
  });
}

/** Columns of gains and losses are often known only with the outcome, so they are features only if named. */
export function withoutPrices<Options extends FitOptions>(
  options: Options,
  { gain, loss }: Pricing = {},
): Options {
  const unnamed = columnsOf(gain, loss).filter((name) => !options.features?.includes(name));
  return { ...options, drop: [...[options.drop ?? []].flat(), ...unnamed] };
}

function foldsFor({ rows, bads }: TrainingRecord): number {
  return rows > MOST_ROWS_FOR_FIVE_FOLDS ? 2 : Math.max(2, Math.min(5, bads, rows - bads));
}

/** Further rows are held out as the test rows were. */
export async function fitForLending(
  learner: Learner,
  table: DataFrame,
  options: FitOptions,
  { calibration: method, pricing = {} }: LendingOptions,
  stratify?: boolean,
): Promise<Model> {
  const { weight, seed, group, outOfTime, signal, onProgress, threads } = options;
  const job = { signal, onProgress, threads };
  async function priced(model: Model, rows: DataFrame, chosenOn: "training" | "calibration"): Promise<Model> {
    if (!isPriced(pricing)) return model;
    const { probability } = await model.score(rows, job);
    return withBestCutoff(model, rows, { probability, warnings: [], chosenOn }, { ...pricing, weight });
  }

  if (method) {
    const labels = encodeLabels(table, resolveLabel(table, options));
    const split = { seed, stratify, group, outOfTime };
    const parts = holdOut(table, labels, CALIBRATION_SHARE, split, "leave out --calibrate");
    const heldOut = table.take(parts.test);
    const model = await learner.fit(table.take(parts.train), options);
    return priced(await calibrate(model, heldOut, { method, weight, ...job }), heldOut, "calibration");
  }

  const model = await learner.fit(table, options);
  const file = fileOf(model);
  if (!isPriced(pricing) || STEADY_KINDS.includes(file.learner.kind)) return priced(model, table, "training");
  const { probability } = await crossValidate(learner, table, {
    ...options,
    folds: foldsFor(trainingOf(model)),
  });
  // Out of time, the earliest rows have no score.
  const scored = Uint32Array.from(probability.keys()).filter((row) => !Number.isNaN(probability[row]));
  return withBestCutoff(
    model,
    table.take(scored),
    { probability: pick(probability, scored), warnings: [], chosenOn: "out-of-fold" },
    { ...pricing, weight },
  );
}

/** The calibration and the cut-off are for the population that the weights describe, and so is their check. */
export async function measureLending(
  model: Model,
  table: DataFrame,
  lending: LendingOptions,
  options: WeightedJobOptions,
): Promise<LendingFigures> {
  const { calibration, pricing } = lending;
  const weight = table.columnNames.find((name) => name === options.weight);
  const job = { ...options, weight };
  return {
    ...(calibration && { reliability: await reliability(model, table, job) }),
    ...(pricing && { decisions: await evaluateCutoffs(model, table, { ...pricing, steps: 10, ...job }) }),
    ...((calibration || pricing) && weight !== undefined && { weightedBy: weight }),
  };
}
