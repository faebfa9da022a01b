import { files } from "#files";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { checkTable } from "../features/fit-options.ts";
import { inputSpecs } from "../model/contract.ts";
import { ScorewrightError, type Warning } from "../model/errors.ts";
import type { ReasonBaseline, ReasonCode } from "../model/reasons/policy.ts";
import {
  checkScoreOptions,
  createScorer,
  SCORE_OPTIONS,
  type Score,
  type ScoreOptions,
  type Scorer,
} from "../model/scorer.ts";
import { typesAfter } from "../model/stages/columns.ts";
import { attribute, Lineage } from "../model/stages/lineage.ts";
import type {
  CountedValue,
  DroppedColumn,
  InputSpec,
  LabelSpec,
  ModelFile,
  OutOfBag,
  TrainedModelFile,
  TrainingRecord,
} from "../model/types.ts";
import { parseModelFile } from "../model/validate.ts";
import type { BackendName } from "../tensor/backend.ts";
import { JOB_OPTIONS, type JobOptions } from "../tensor/progress.ts";
import { type Scores, scoreTable } from "./batch-scorer.ts";
import { type Coefficient, coefficientTable } from "./linear/coefficient-table.ts";
import { modelText, readModelText } from "./model-text.ts";
import { uncodedWarnings, withBaseline, withCodes } from "./reasons/choices.ts";
import { type PointsTable, pointsTable } from "./scorecard/points-table.ts";
import { rulesOf, type TreeRule } from "./trees/rules.ts";

export interface Importance {
  column: string;
  /** A model's importances add up to 1. */
  importance: number;
}

/** What a fit knows but the model file leaves out, because it may differ between machines. */
export interface FitReport {
  backend: BackendName | null;
  warnings: Warning[];
}

/** For learners, whose files need no checking. */
export let fittedModel: (file: ModelFile, report: FitReport) => Model;
/** The file itself, which must not be changed. */
export let fileOf: (model: Model) => ModelFile;

/** For jobs that make sense only for a model that was fitted here. */
export function trainingOf(model: Model): TrainingRecord {
  const { training } = fileOf(model);
  if (training?.algorithm !== undefined) return training as TrainingRecord;
  throw new ScorewrightError(
    "model",
    "The model has no record of its training. Give one that was fitted here.",
  );
}

/** A trained model. It is immutable, and holds nothing that needs freeing. */
export class Model {
  /** The back end that trained it; null for a loaded model. */
  readonly backend: BackendName | null;
  /** From training; none for a loaded model. */
  readonly warnings: readonly Warning[];
  readonly #file: ModelFile;
  #scorer?: Scorer;

  static {
    fittedModel = (file, report) => new Model(file, report);
    fileOf = (model) => model.#file;
  }

  private constructor(file: ModelFile, report: FitReport = { backend: null, warnings: [] }) {
    this.#file = file;
    this.backend = report.backend;
    this.warnings = report.warnings;
  }

  /** Checks and opens a model file, given as JSON text or already parsed. */
  static fromJSON(json: string | object): Model {
    return new Model(parseModelFile(json));
  }

  /** Node only. */
  static async load(path: string): Promise<Model> {
    return new Model(parseModelFile(await readModelText(path), path));
  }

  get label(): LabelSpec {
    return structuredClone(this.#file.label);
  }

  /** The values of the label in the training rows, and what each counted as. None if the file has no such record. */
  get labelValues(): CountedValue[] {
    return structuredClone(this.#file.training?.labelValues ?? []);
  }

  /** The columns that a row must have. */
  get inputs(): InputSpec[] {
    return inputSpecs(this.#file);
  }

  get features(): string[] {
    return this.#file.learner.features.map(({ name }) => name);
  }

  /** The columns that were left out, and why. */
  get dropped(): DroppedColumn[] {
    return structuredClone(this.#file.training?.dropped ?? []);
  }

  /** By raw column, whatever a pipeline's stages made of it. Most important first. None if it was fitted elsewhere. */
  get importances(): Importance[] {
    const { stages, training } = this.#file;
    if (!training?.importances) return [];
    return [...attribute(new Lineage(stages), this.features, training.importances)]
      .map(([column, importance]) => ({ column, importance }))
      .sort((a, b) => b.importance - a.importance);
  }

  /** A linear model's intercept, then each feature's coefficients in its own units. Null for other models. */
  get coefficients(): Coefficient[] | null {
    const { learner } = this.#file;
    return learner.kind === "linear" ? coefficientTable(learner) : null;
  }

  /** The probability from which a row is predicted bad. A fit takes the best sensitivity + specificity. */
  get cutoff(): number {
    return this.#file.cutoff;
  }

  /** A copy that predicts bad from another probability. */
  withCutoff(cutoff: number): Model {
    if (typeof cutoff !== "number" || !(cutoff >= 0 && cutoff <= 1))
      throw new ScorewrightError("setting", `withCutoff needs a number from 0 to 1, not ${cutoff}.`);
    const training = { ...this.#file.training, cutoffBasis: { criterion: "given" } } as const;
    return new Model(
      { ...this.#file, cutoff, training },
      { backend: this.backend, warnings: [...this.warnings] },
    );
  }

  /** A copy whose reasons compare an applicant with other people, unless scoring says otherwise. */
  withReasonBaseline(baseline: ReasonBaseline): Model {
    return new Model(withBaseline(this.#file, baseline), {
      backend: this.backend,
      warnings: [...this.warnings],
    });
  }

  /** A copy whose reasons have these codes and sentences, in place of any that it had. */
  withReasonCodes(codes: readonly ReasonCode[]): Model {
    const file = withCodes(this.#file, codes);
    const earlier = this.warnings.filter(({ code }) => code !== "uncoded-reasons");
    return new Model(file, { backend: this.backend, warnings: [...earlier, ...uncodedWarnings(file)] });
  }

  /** A forest's AUC on the training rows, each scored by the trees that did not see it. Null for other models. */
  get outOfBag(): OutOfBag | null {
    return structuredClone(this.#file.training?.outOfBag ?? null);
  }

  /** A decision tree as one rule for each leaf. Null for other models. */
  get rules(): TreeRule[] | null {
    const { learner, inputs, stages = [] } = this.#file;
    if (learner.kind !== "forest" || learner.trees.length > 1) return null;
    return rulesOf(learner.trees[0], learner.features, typesAfter(inputs, stages));
  }

  /** A scorecard's bins, evidence and points. Null for other models. */
  get scorecard(): PointsTable | null {
    const { learner, inputs, stages = [], training } = this.#file;
    return learner.kind === "scorecard"
      ? pointsTable(learner, typesAfter(inputs, stages), training?.binning)
      : null;
  }

  /** Scores every row. Columns are found by name, and others are ignored. */
  async score(table: DataFrame, options: JobOptions & ScoreOptions = {}): Promise<Scores> {
    checkTable(table, "score");
    checkScoreOptions("score", options, [...SCORE_OPTIONS, ...JOB_OPTIONS]);
    return scoreTable(this.#file, table, options);
  }

  /** Scores one row of raw values, as `scorewright/score` does. */
  scoreOne(row: object, options?: ScoreOptions): Score {
    this.#scorer ??= createScorer(this.#file);
    return this.#scorer.scoreOne(row, options);
  }

  /** The model file, so that `JSON.stringify(model)` saves it anywhere. */
  toJSON(): TrainedModelFile {
    return structuredClone(this.#file) as TrainedModelFile;
  }

  /** Node only. The file appears whole or not at all. */
  async save(path: string, { signal }: { signal?: AbortSignal } = {}): Promise<void> {
    await files.writeAtomically(path, modelText(this.#file), { signal });
  }
}
