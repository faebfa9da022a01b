// A pipeline's fit in its two halves, so that a search can fit the stages once for many learners.

import { type Estimator, type FitOptions, fitUnreviewed } from "../algorithms/estimator.ts";
import type { Fit } from "../algorithms/fit-session.ts";
import { fileOf, fittedModel, type Model, trainingOf } from "../algorithms/model.ts";
import { correctOdds } from "../algorithms/recalibrate.ts";
import { keepingLevels } from "../features/input-records.ts";
import { isLabelWarning } from "../features/label-warnings.ts";
import { noFeatures } from "../features/prepare.ts";
import type { StageFitOptions } from "../features/stages/definition.ts";
import type { Draft } from "../features/stages/draft.ts";
import type { Preparation } from "../features/stages/fit-stages.ts";
import { quote, ScorewrightError, type Warning } from "../model/errors.ts";
import { pruneSteps } from "../model/stages/columns.ts";
import type { DroppedColumn, ModelFile } from "../model/types.ts";

function droppedFrom({ table, excluded, unfit }: Draft): DroppedColumn[] {
  return table.columnNames.flatMap((column) => {
    const reason = excluded.has(column) ? excluded.get(column) : unfit.get(column);
    return reason ? [{ column, reason }] : [];
  });
}

/** The options with which a learner fits `draft.table`. Its features are named, as they are judged already. */
export function learnerOptions(draft: Draft, options: StageFitOptions): FitOptions {
  const { column, bad, good } = draft.needLabel();
  const { weight } = draft;
  const features = [...draft.features, ...(weight && options.features?.includes(weight) ? [weight] : [])];
  if (features.length === 0) {
    if (draft.stage === "") throw noFeatures(droppedFrom(draft));
    const reasons = droppedFrom(draft).map(({ column, reason }) => `${quote(column)} (${reason})`);
    const detail = reasons.length > 0 ? ` Left out: ${reasons.slice(0, 5).join(", ")}.` : "";
    throw new ScorewrightError(
      "data",
      `The stages leave no column to learn from.${detail} Select less strictly.`,
    );
  }
  return {
    ...options,
    label: column,
    bad,
    good: good ?? undefined,
    weight,
    features,
    drop: undefined,
    reasonCodes: undefined,
  };
}

/** The label was checked before any row was left out, and no user named the columns that the stages made. */
function worthTelling(warnings: readonly Warning[], { transformation, outcomes }: Preparation): Warning[] {
  const made = new Set<string | null>(transformation.steps.map(({ output }) => output));
  const implied = new Set<string | null>(outcomes.flatMap((outcome) => outcome.implied ?? []));
  return warnings.filter(({ code, column }) => {
    if (code === "unusable-feature") return !made.has(column);
    return code === "collinear" ? !implied.has(column) : !isLabelWarning({ code });
  });
}

/** How many times the stages multiplied the odds of bad. */
export function inflationOf({ outcomes }: Preparation): number {
  return outcomes.reduce((product, { inflation = 1 }) => product * inflation, 1);
}

/** One model of raw rows, from the stages and from a `model` that was fitted with `learnerOptions`. */
export function joinModel(preparation: Preparation, model: Model): Model {
  const { draft, transformation, records } = preparation;
  const { format, version, label, stages = [], infinities, learner, calibration, cutoff } = fileOf(model);
  const training = trainingOf(model);
  const { steps, needed } = pruneSteps([...transformation.steps, ...stages], model.features);
  const made = new Set(steps.map(({ output }) => output));
  const file: ModelFile = {
    format,
    version,
    label,
    inputs: keepingLevels(
      transformation.inputs.filter(({ name }) => needed.has(name)),
      learner.features.filter(({ name }) => !made.has(name)),
    ),
    ...(transformation.reading && { reading: transformation.reading }),
    ...(steps.length > 0 && { stages: steps }),
    ...(infinities && { infinities }),
    learner,
    ...(calibration && { calibration }),
    cutoff,
    training: {
      ...training,
      dropped: [...droppedFrom(draft), ...training.dropped],
      ...(records.length > 0 && { stages: records }),
    },
  };
  const ofStages = preparation.warnings.filter(
    ({ code }) => code !== "resampled" || !training.settings.correctOdds,
  );
  return fittedModel(correctOdds(file, inflationOf(preparation)), {
    backend: model.backend,
    warnings: [...ofStages, ...worthTelling(model.warnings, preparation)],
  });
}

/** `options` are those that `fitStages` was given, but for the job's own: signal, threads and progress. */
export async function fitPrepared(
  preparation: Preparation,
  learner: Estimator,
  options: FitOptions,
): Promise<Fit> {
  const { draft, records } = preparation;
  const { model, heldOut } = await fitUnreviewed(learner, draft.table, learnerOptions(draft, options));
  // Held-out scores of resampled rows are of another population, and a copy of a row is hardly unseen.
  const keepsRows = records.every(({ rows }) => rows === draft.table.rowCount);
  return { model: joinModel(preparation, model), heldOut: keepsRows ? heldOut : undefined };
}
