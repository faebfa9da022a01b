// One task's share of a fit. Every task runs all of this, and all end with the same model.
import { type Estimator, type FitOptions, recipeOf } from "../../algorithms/estimator.ts";
import { type Fit, modelFile } from "../../algorithms/fit-session.ts";
import { fittedModel, type Model } from "../../algorithms/model.ts";
import { reviewReasons } from "../../algorithms/review/reasons.ts";
import { BASELINE_ROWS } from "../../algorithms/review/review.ts";
import { weighClasses } from "../../features/class-weights.ts";
import { preparePart, type TablePart } from "../../features/cluster/prepare.ts";
import type { Prepared } from "../../features/prepare.ts";
import { clusterBackend } from "../../tensor/cluster/backend.ts";
import { bestCutoff } from "../../tensor/cluster/cutoff.ts";
import type { Part } from "../../tensor/cluster/part.ts";
import { applyCalibration } from "../../tensor/host/calibration.ts";
import { checkpoints } from "../../tensor/progress.ts";
import { DEFAULT_SEED } from "../../tensor/random.ts";
import { type Workspace, withWorkspace } from "../../tensor/workspace.ts";
import { Pipeline } from "../pipeline.ts";
import { joinModel, learnerOptions } from "../prepared.ts";
import { withSpecialCodes } from "../special-codes.ts";
import { ownShare, reviewPart } from "./review.ts";
import { flagWholeCodes } from "./special-codes.ts";

export interface PartOptions extends FitOptions {
  /** As the command line's `--special`. */
  special?: readonly number[];
}

async function fitPrepared(
  workspace: Workspace,
  prepared: Prepared & { part: Part },
  learner: Estimator,
  options: FitOptions,
): Promise<Fit> {
  const { data, part } = prepared;
  const { peers } = part;
  const recipe = recipeOf(learner);
  const { seed = DEFAULT_SEED } = options;
  const weighed = weighClasses(workspace, data, recipe.settings.classWeight);
  if (weighed !== data) weighed.largestWeight = Math.max(...(await peers.gather(weighed.largestWeight)));

  const context = {
    workspace,
    backend: clusterBackend(workspace, peers),
    seed,
    checkpoint: checkpoints(options),
  };
  const trained = await workspace.scoped(() => recipe.algorithm.train(weighed, recipe.settings, context));
  const cutoff = await bestCutoff(workspace, peers, trained.probabilities, data.targets);
  const file = modelFile(prepared, recipe, options, trained, cutoff);
  return {
    model: fittedModel(file, { backend: "wasm", warnings: [...prepared.warnings, ...trained.warnings] }),
    heldOut: trained.heldOut
      ? applyCalibration(workspace, trained.probabilities, file.calibration)
      : undefined,
  };
}

/** The learner must reach the rows only through sums: boosting, logistic regression and the scorecard do. */
export function fitPart(
  rows: TablePart,
  learner: Estimator,
  { special, ...options }: PartOptions,
): Promise<Model> {
  const { table, peers } = rows;
  const whole = withSpecialCodes(learner, special);
  const size = { threads: options.threads, cells: table.rowCount * table.columnNames.length };
  return withWorkspace(size, async (workspace) => {
    const checkpoint = checkpoints(options);
    const raw = await preparePart(workspace, rows, options, checkpoint);
    const review = async (fit: Fit): Promise<Model> => {
      const sample = raw.table.take(ownShare(raw.part, raw.table.rowCount, BASELINE_ROWS));
      const model = await reviewPart(workspace, raw, fit, options);
      return reviewReasons(model, { sample, columns: rows.columns, peers }, options);
    };
    if (!(whole instanceof Pipeline)) return review(await fitPrepared(workspace, raw, whole, options));

    const preparation = await flagWholeCodes(workspace, raw, rows.columns, special ?? [], options);
    const { draft } = preparation;
    const later = learnerOptions(draft, options);
    const staged = { table: draft.table, columns: draft.table.columnNames, peers };
    const fit = await fitPrepared(
      workspace,
      await preparePart(workspace, staged, later, checkpoint),
      learner,
      later,
    );
    return review({ ...fit, model: joinModel(preparation, fit.model) });
  });
}
