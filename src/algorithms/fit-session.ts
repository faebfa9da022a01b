import type { DataFrame } from "../dataframe/data-frame.ts";
import { explained } from "../dataframe/file-layout.ts";
import { classRatio, weighClasses } from "../features/class-weights.ts";
import type { ColumnOptions } from "../features/column-choice.ts";
import { checkFit } from "../features/fit-options.ts";
import { type HoldOutColumns, randomHoldOutWarning } from "../features/hold-outs.ts";
import { recordInputs } from "../features/input-records.ts";
import type { LabelOptions } from "../features/label.ts";
import { type Prepared, prepareTraining } from "../features/prepare.ts";
import type { ReasonChoices } from "../features/reason-codes.ts";
import { MODEL_FORMAT, MODEL_VERSION, type ModelFile } from "../model/types.ts";
import { type BackendChoice, withBackend } from "../tensor/choose-backend.ts";
import { allRows } from "../tensor/cluster/part.ts";
import { applyCalibration } from "../tensor/host/calibration.ts";
import { Ranking } from "../tensor/host/ranking.ts";
import { checkpoints, type JobOptions } from "../tensor/progress.ts";
import { DEFAULT_SEED } from "../tensor/random.ts";
import { Workspace, type WorkspaceOptions, withWorkspace } from "../tensor/workspace.ts";
import type { Recipe, Trained } from "./algorithm.ts";
import { fittedModel, type Model } from "./model.ts";
import { correctOdds } from "./recalibrate.ts";
import type { Fitted } from "./review/honest-scores.ts";
import type { LabelledTable } from "./review/sample.ts";

export interface FitOptions extends LabelOptions, ColumnOptions, HoldOutColumns, ReasonChoices, JobOptions {
  /** The same data, settings and seed give the same model file, byte for byte. 1 by default. */
  seed?: number;
  /** "auto", the default, takes a hardware GPU for a large table and WebAssembly otherwise. */
  backend?: BackendChoice;
}

export interface Fit {
  model: Model;
  /** For each of the session's rows, a probability from a model that had not seen it, or NaN. */
  heldOut?: Float64Array;
}

function toShares(values: number[]): number[] {
  const total = values.reduce((sum, value) => sum + value, 0);
  return values.map((value) => (total > 0 ? value / total : 0));
}

function sizeOf(table: DataFrame, { threads }: FitOptions): WorkspaceOptions {
  return { threads, cells: table.rowCount * table.columnNames.length };
}

export function modelFile(
  { data, table, label, bads, inputs, dropped }: Prepared,
  { algorithm, settings }: Recipe,
  { seed = DEFAULT_SEED, weight, group, outOfTime }: FitOptions,
  trained: Trained,
  cutoff: number,
): ModelFile {
  const { stages = [], infinities = [] } = trained;
  const unused = trained.dropped ?? [];
  const used = inputs.filter(({ name }) => !unused.some(({ column }) => column === name));
  const file: ModelFile = {
    format: MODEL_FORMAT,
    version: MODEL_VERSION,
    label,
    ...recordInputs(table, used, trained.learner.features),
    ...(stages.length > 0 && { stages }),
    ...(infinities.length > 0 && { infinities }),
    learner: trained.learner,
    cutoff,
    training: {
      algorithm: algorithm.name,
      settings: { ...settings, ...trained.chosenSettings },
      seed,
      weight: weight ?? null,
      ...(group !== undefined && { group }),
      ...(outOfTime !== undefined && { outOfTime }),
      rows: allRows(data.targets),
      bads,
      dropped: [...dropped, ...unused],
      importances: toShares(trained.importances),
      ...trained.record,
    },
  };
  return correctOdds(file, classRatio(data, settings.classWeight));
}

/** A table made ready for training. The learners fitted in one session share its labels, features and bins. */
export class FitSession {
  readonly #table: DataFrame;
  readonly #options: FitOptions;
  readonly #workspace: Workspace;
  readonly #prepared: Prepared;

  private constructor(table: DataFrame, options: FitOptions, workspace: Workspace, prepared: Prepared) {
    this.#table = table;
    this.#options = options;
    this.#workspace = workspace;
    this.#prepared = prepared;
  }

  static async open(table: DataFrame, options: FitOptions): Promise<FitSession> {
    checkFit(table, options);
    const checkpoint = checkpoints(options);
    const workspace = new Workspace(sizeOf(table, options));
    try {
      return new FitSession(
        table,
        options,
        workspace,
        await prepareTraining(workspace, table, options, checkpoint),
      );
    } catch (error) {
      workspace.close();
      throw explained(table, error);
    }
  }

  /** The rows that are learnt from, and the columns that are offered. */
  get rows(): LabelledTable & Pick<Fitted, "candidates" | "spans"> {
    const { table, data, inputs } = this.#prepared;
    return {
      table,
      labels: data.targets.labels.read(),
      weights: data.targets.weights?.read(),
      candidates: inputs.map(({ name }) => name),
      spans: new Map(data.features.map(({ spec, span }) => [spec.name, span])),
    };
  }

  async fit(recipe: Recipe): Promise<Fit> {
    const { algorithm, settings } = recipe;
    const [table, options] = [this.#table, this.#options];
    const { seed = DEFAULT_SEED, backend: choice = "auto" } = options;
    const { data, warnings } = this.#prepared;
    const checkpoint = checkpoints(options);

    return withWorkspace(sizeOf(table, options), async (workspace) => {
      const weighed = weighClasses(workspace, data, settings.classWeight);
      // The ranking below reuses the learner's memory.
      const outcome = await workspace.scoped(() =>
        withBackend(choice, workspace, data.rows, (backend) =>
          algorithm.train(weighed, settings, { workspace, backend, seed, checkpoint }),
        ),
      );
      const trained = outcome.result;
      const cutoff = new Ranking(workspace, trained.probabilities, data.targets).summary().bestCutoff;
      const corrected = modelFile(this.#prepared, recipe, options, trained, cutoff);
      const holdsOut = trained.heldOut || trained.chosenSettings?.earlyStopping;
      if (holdsOut && (options.group ?? options.outOfTime) !== undefined && !data.targets.families?.dealer)
        trained.warnings.push(randomHoldOutWarning(options));
      const model = fittedModel(corrected, {
        backend: outcome.backend,
        warnings: [...warnings, ...outcome.warnings, ...trained.warnings],
      });
      return {
        model,
        heldOut: trained.heldOut
          ? applyCalibration(workspace, trained.probabilities, corrected.calibration)
          : undefined,
      };
    });
  }

  close(): void {
    this.#workspace.close();
  }
}
