import { Estimator, type FitOptions } from "../algorithms/estimator.ts";
import type { Fit } from "../algorithms/fit-session.ts";
import type { Model } from "../algorithms/model.ts";
import { PCA } from "../algorithms/pca/pca.ts";
import { review } from "../algorithms/review/review.ts";
import { labelledTable } from "../algorithms/review/sample.ts";
import { type ApplicantOptions, fitWithApplicants } from "../algorithms/review/with-applicants.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { checkFit } from "../features/fit-options.ts";
import { resolveLabel } from "../features/label.ts";
import { fitStages, Stage } from "../features/stages/stage.ts";
import { ScorewrightError } from "../model/errors.ts";
import { PCAStage } from "./pca-stage.ts";
import { fitPrepared } from "./prepared.ts";

function refuse(problem: string): never {
  throw new ScorewrightError(
    "setting",
    `A Pipeline takes a list of stages that ends in one learner, but ${problem}.`,
  );
}

/** Stages and then a learner, fitted in turn. The result is one ordinary model, which scores raw rows. */
export class Pipeline<Learner extends Estimator = Estimator> {
  readonly stages: readonly Stage[];
  readonly learner: Learner;

  constructor(parts: readonly [...(Stage | PCA)[], Learner]) {
    if (!Array.isArray(parts)) refuse("it was given no list");
    const learner = parts.at(-1);
    const stages = parts
      .slice(0, -1)
      .map((part) => (part instanceof PCA ? new PCAStage(part.settings) : part));
    if (!(learner instanceof Estimator)) refuse("this one does not end in a learner");
    const odd = stages.findIndex((stage) => !(stage instanceof Stage));
    if (odd >= 0)
      refuse(`the item at index ${odd} is not a stage. Give one made with new, and not yet fitted`);
    this.stages = Object.freeze(stages as Stage[]);
    this.learner = learner as Learner;
  }

  /** `features` and `drop` choose among the raw columns, before the first stage. */
  async fit(table: DataFrame, options: FitOptions & ApplicantOptions): Promise<Model> {
    return fitWithApplicants(table, options, (rest) => this.#fit(table, rest));
  }

  async #fit(table: DataFrame, options: FitOptions): Promise<Model> {
    checkFit(table, options);
    // Stages can do without a label, so its absence would otherwise show only after all their work.
    if (options.label === undefined) resolveLabel(table, options);
    const fit = await this.#fitParts(table, options);
    const refit = async (rows: DataFrame): Promise<Model> =>
      (await this.#fitParts(rows, { ...options, onProgress: undefined })).model;
    return review(
      { ...fit, ...(await labelledTable(table, fit.model.label, options.weight)), refit },
      options,
    );
  }

  async #fitParts(table: DataFrame, options: FitOptions): Promise<Fit & { candidates: string[] }> {
    const preparation = await fitStages(this.stages, table, options);
    return { ...(await fitPrepared(preparation, this.learner, options)), candidates: preparation.candidates };
  }
}
