// Fits each model's best settings again, and measures it on both parts.

import type { FitOptions } from "../../algorithms/estimator.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { heldOutWarnings } from "../../evaluation/evaluate.ts";
import { aucDifference } from "../../evaluation/paired.ts";
import { isLabelWarning } from "../../features/label-warnings.ts";
import { checkpoints } from "../../tensor/progress.ts";
import { fitForLending, type LendingOptions, measureLending } from "../fit-for-lending.ts";
import { measureParts } from "../measure-parts.ts";
import { isRefusal } from "../search/trial.ts";
import { timed } from "../timed.ts";
import { TITLES } from "./contenders.ts";
import type { Finalist, Refused } from "./search-phase.ts";
import type { ComparedModel, Comparison } from "./types.ts";
import { leadOf, type Standing } from "./verdict.ts";

export interface RefitPlan {
  tables: Comparison["tables"];
  /** The training rows of the models that the verdict does not recommend: all of them, or a sample. */
  forLosers: DataFrame;
  lending: LendingOptions;
  stratify?: boolean;
  bands: number;
}

/** `finalists` has the best first. The winner is the first that can be fitted. */
export async function refitAll(
  finalists: Finalist[],
  { tables, forLosers, lending, stratify, bands }: RefitPlan,
  options: FitOptions,
): Promise<{ models: ComparedModel[]; refused: Refused[] }> {
  const { signal, threads, weight } = options;
  const job = { signal, threads };
  const checkpoint = checkpoints(options);
  const models: ComparedModel[] = [];
  const refused: Refused[] = [];
  let standings: Standing[] = [];
  for (const [done, { learner, placements, name, weighted: ofSearch, ...searched }] of finalists.entries()) {
    await checkpoint("refitting", done, finalists.length);
    if (models.length === 0)
      standings = finalists.slice(done).map((other) => ({
        name: other.name,
        behind: other.name === name ? null : aucDifference(placements, other.placements),
      }));
    const behind = standings.find((entry) => entry.name === name)?.behind ?? null;
    const isRecommended = !behind || (behind.withinNoise && leadOf(standings)?.over === name);
    const train = isRecommended ? tables.train : forLosers;
    // Only a scorecard has bins.
    const lacksBins = name !== "scorecard" && options.reasonBaseline === "best-bin";
    const fitting = { ...options, onProgress: undefined, ...(lacksBins && { reasonBaseline: undefined }) };
    const [model, fit] = await timed(() =>
      fitForLending(learner, train, fitting, lending, stratify).catch((error) => {
        if (!isRefusal(error)) throw error;
        refused.push({ name, params: searched.params, error });
      }),
    );
    if (!model) continue;
    const { weighted, warnings, ...parts } = await measureParts(
      model,
      { train, test: tables.test },
      { bands, ...job },
    );
    const ofFit = model.warnings.filter((warning) => !isLabelWarning(warning));
    models.push({
      name,
      title: TITLES[name],
      ...searched,
      behind,
      model,
      ...parts,
      ...(weighted && ofSearch && { weighted: { ...weighted, ...ofSearch } }),
      warnings: [...ofFit, ...warnings, ...heldOutWarnings(parts.test)],
      ...(await measureLending(model, tables.test ?? train, lending, { weight, ...job })),
      seconds: { fit },
    });
  }
  await checkpoint("refitting", finalists.length, finalists.length);
  return { models, refused };
}
