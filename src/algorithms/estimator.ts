import type { DataFrame } from "../dataframe/data-frame.ts";
import { resolveSettings } from "../features/settings.ts";
import type { Json } from "../model/types.ts";
import type { Algorithm, Recipe } from "./algorithm.ts";
import type { CommonSettings } from "./common-settings.ts";
import { type Fit, type FitOptions, FitSession } from "./fit-session.ts";
import type { Model } from "./model.ts";
import { review } from "./review/review.ts";
import { type ApplicantOptions, fitWithApplicants } from "./review/with-applicants.ts";

export type { FitOptions };

export let recipeOf: (learner: Estimator) => Recipe;

/** A learner with its settings. It takes a raw table, and can be fitted any number of times. */
export class Estimator<Settings extends CommonSettings = CommonSettings> {
  readonly #algorithm: Algorithm<Settings>;
  readonly #settings: Settings & Record<string, Json>;

  static {
    recipeOf = (learner) => ({ algorithm: learner.#algorithm, settings: learner.#settings });
  }

  protected constructor(algorithm: Algorithm<Settings>, settings: Partial<Settings>) {
    this.#algorithm = algorithm;
    this.#settings = resolveSettings(algorithm.name, algorithm.settings, settings);
  }

  /** Every setting, defaults included. */
  get settings(): Settings {
    return structuredClone(this.#settings);
  }

  async fit(table: DataFrame, options: FitOptions & ApplicantOptions): Promise<Model> {
    return fitWithApplicants(table, options, (rest) => this.#fit(table, rest));
  }

  async #fit(table: DataFrame, options: FitOptions): Promise<Model> {
    const refit = async (rows: DataFrame): Promise<Model> =>
      (await fitUnreviewed(this, rows, { ...options, onProgress: undefined })).model;
    return review({ ...(await fitUnreviewed(this, table, options)), refit }, options);
  }
}

/** A fit that is part of a larger one, and so needs no baseline and no checks of its data. */
export async function fitUnreviewed(
  learner: Estimator,
  table: DataFrame,
  options: FitOptions,
): Promise<Fit & FitSession["rows"]> {
  const session = await FitSession.open(table, options);
  try {
    return { ...(await session.fit(recipeOf(learner))), ...session.rows };
  } finally {
    session.close();
  }
}
