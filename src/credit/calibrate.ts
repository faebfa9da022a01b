// Fitting a model's probabilities to the outcomes of rows that it has not seen.

import { fitPlatt } from "../algorithms/linear/platt.ts";
import { fileOf, fittedModel, type Model } from "../algorithms/model.ts";
import { learnerCutoff, recalibrate } from "../algorithms/recalibrate.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { labelFor } from "../evaluation/label-check.ts";
import { loadOutcomes, outcomesOf } from "../evaluation/outcomes.ts";
import { labelRows } from "../features/prepare.ts";
import { oneOf, resolveSettings, type SettingTable } from "../features/settings.ts";
import type { TrainingSet } from "../features/training-set.ts";
import { type IsotonicCalibration, LEAST_FLOOR, type PlattCalibration } from "../model/calibration.ts";
import { ScorewrightError, type Warning } from "../model/errors.ts";
import { withBackend } from "../tensor/choose-backend.ts";
import { toLogOdds } from "../tensor/host/calibration.ts";
import { Ledger, type Pool } from "../tensor/host/ledger.ts";
import { type Checkpoint, checkpoints } from "../tensor/progress.ts";
import { DEFAULT_SEED } from "../tensor/random.ts";
import { type Workspace, withWorkspace } from "../tensor/workspace.ts";
import { checkCall, scoreRows, type WeightedJobOptions } from "./scored-rows.ts";

export const CALIBRATION_METHODS = ["platt", "isotonic"] as const;
export type CalibrationMethod = (typeof CALIBRATION_METHODS)[number];

export interface CalibrateOptions extends WeightedJobOptions {
  /** "platt", the default, fits a line to the log-odds. "isotonic" fits any rising curve, and needs more rows. */
  method?: CalibrationMethod;
}

const SETTINGS: SettingTable<{ method: CalibrationMethod }> = {
  method: { rule: oneOf(...CALIBRATION_METHODS), default: "platt", help: "the shape of the curve" },
};

/** The rows of the rarer class below which a fit is mostly noise. */
const ENOUGH_ROWS = { platt: 30, isotonic: 200 };

/** The learner's own share in an isotonic probability. It keeps the order within a step, and so the decisions. */
const TIE_BREAK = 1e-6;

function isotonicThrough(pools: Pool[]): IsotonicCalibration {
  const rates = new Map([[0, pools[0].badRate]]);
  for (const { lowest, highest, badRate } of pools) rates.set(lowest, badRate).set(highest, badRate);
  rates.set(1, pools[pools.length - 1].badRate);
  const to: number[] = [];
  // Rounding must not let the line fall.
  for (const [p, rate] of rates) to.push(Math.max(rate * (1 - TIE_BREAK) + p * TIE_BREAK, to.at(-1) ?? 0));
  return { kind: "isotonic", from: [...rates.keys()], to };
}

/**
 * Pure leaves give probabilities of 0 and 1, whose log-odds would outweigh all the others. They are put half
 * as far from certainty as the nearest other score, or the cut-off.
 */
function floorAmong(ledger: Ledger, cutoff = 0.5): number {
  const ends = [0, 1, ledger.groups - 2, ledger.groups - 1].filter(
    (group) => group >= 0 && group < ledger.groups,
  );
  const distances = [cutoff, 0.5, ...ends.map((group) => ledger.scoreOf(group))].map((p) =>
    Math.min(p, 1 - p),
  );
  return Math.max(Math.min(...distances.filter((distance) => distance > 0)) / 2, LEAST_FLOOR);
}

async function plattFor(
  workspace: Workspace,
  probabilities: Float64Array,
  data: TrainingSet,
  floor: number,
  checkpoint: Checkpoint,
): Promise<PlattCalibration> {
  const margins = toLogOdds(workspace, probabilities, floor);
  const { result } = await withBackend("wasm", workspace, data.rows, (backend) =>
    fitPlatt(margins, data, { workspace, backend, seed: DEFAULT_SEED, checkpoint }),
  );
  if (result.slope > 0) return { kind: "platt", ...result, floor };
  throw new ScorewrightError(
    "data",
    `Cannot calibrate: on these ${data.rows} rows, a higher score does not mean more bads. Use more rows, or another model.`,
  );
}

function scarcityWarnings(method: CalibrationMethod, rows: number, bads: number): Warning[] {
  if (Math.min(bads, rows - bads) >= ENOUGH_ROWS[method]) return [];
  const advice = method === "isotonic" ? "Use Platt scaling, or more rows." : "Use more rows.";
  const message = `Calibration had ${bads} bad and ${rows - bads} good rows, and is noisy with under ${ENOUGH_ROWS[method]} of either. ${advice}`;
  return [{ code: "few-calibration-rows", column: null, message }];
}

/**
 * A copy of the model whose probabilities match the bad rates of `table`, which it must not have been trained on.
 * It replaces any earlier calibration. The order of applicants and the decisions stay as they were.
 */
export async function calibrate(
  model: Model,
  table: DataFrame,
  options: CalibrateOptions = {},
): Promise<Model> {
  checkCall("calibrate", model, table, options, ["method", "weight"]);
  const { method } = resolveSettings("calibrate", SETTINGS, { method: options.method });
  const { weight, threads } = options;
  const file = fileOf(model);
  const bare = fittedModel({ ...file, calibration: undefined }, { backend: null, warnings: [] });

  return withWorkspace({ threads, cells: table.rowCount }, async (workspace) => {
    // For its checks, which name a missing class.
    loadOutcomes(workspace, outcomesOf(table, labelFor(model, table), weight), "Calibration");
    const { kept, bads, ...labelled } = labelRows(workspace, table, file.label, weight);
    const rows = kept.length;
    const data: TrainingSet = { ...labelled, rows, features: [], once: (_, build) => build(workspace) };
    const { probability, warnings } = await scoreRows(bare, table.take(kept), options);
    const ledger = (): Ledger => new Ledger(workspace, probability, data.targets);

    const floor = (): number =>
      file.learner.kind === "forest" ? floorAmong(ledger(), learnerCutoff(file)) : LEAST_FLOOR;
    const calibration =
      method === "isotonic"
        ? isotonicThrough(ledger().pools())
        : await plattFor(workspace, probability, data, floor(), checkpoints(options));
    const training = { ...file.training, calibratedOn: { method, rows, bads } };
    const earlier = model.warnings.filter(
      ({ code }) => code !== "resampled" && code !== "few-calibration-rows",
    );
    return fittedModel(recalibrate({ ...file, training }, calibration), {
      backend: model.backend,
      warnings: [...earlier, ...warnings, ...scarcityWarnings(method, rows, bads)],
    });
  });
}
