// Cross-validates every contender on the same folds, and keeps the best of each model.
import type { LearnerName } from "../../algorithms/learners.ts";
import { badTotals } from "../../credit/expected-bads.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { labelledRows } from "../../evaluation/folds.ts";
import { outcomesOf } from "../../evaluation/outcomes.ts";
import { type Placements, placementsOf } from "../../evaluation/paired.ts";
import { encodeLabels } from "../../features/label.ts";
import type { ScorewrightError, Warning } from "../../model/errors.ts";
import type { LabelSpec } from "../../model/types.ts";
import { type CrossValidation, type CrossValidationOptions, Validator } from "../search/cross-validate.ts";
import type { Contender } from "./contenders.ts";
import type { ComparedModel } from "./types.ts";

export interface Finalist extends Contender, Pick<ComparedModel, "cv" | "folds" | "candidates"> {
  placements: Placements;
}

export interface Refused extends Pick<Contender, "name" | "params"> {
  error: ScorewrightError;
}

export interface Search {
  /** Best first. Of equals, the one that was listed first. */
  finalists: Finalist[];
  refused: Refused[];
  rows: number;
  folds: number;
  warnings: Warning[];
}

function byAuc(a: Pick<Finalist, "cv">, b: Pick<Finalist, "cv">): number {
  return b.cv.auc - a.cv.auc;
}

export async function searchAll(
  contenders: Contender[],
  sample: DataFrame,
  label: LabelSpec,
  options: CrossValidationOptions,
): Promise<Search> {
  const tried: Omit<Finalist, "folds" | "candidates" | "placements">[] = [];
  const leaders = new Map<LearnerName, Contender & CrossValidation>();
  const refused: Refused[] = [];
  const validator = new Validator(sample, options);
  await validator.run(
    contenders.map(({ learner }) => learner),
    (result, place) => {
      const contender = contenders[place];
      const leader = leaders.get(contender.name);
      tried.push({ ...contender, cv: result.pooled });
      if (!leader || result.pooled.auc > leader.pooled.auc)
        leaders.set(contender.name, { ...contender, ...result });
    },
    (error, place) => refused.push({ ...contenders[place], error }),
  );

  const { labels } = validator.outcomes;
  const { weights } = outcomesOf(sample, label, options.weight);
  function misstatesRisk(probability: Float64Array): boolean {
    const { all } = badTotals(probability, 0, labels, weights);
    // With true probabilities, the default cut-off is the bad rate.
    return all.misstated || badTotals(probability, all.bads / all.rows, labels, weights).approved.misstated;
  }
  tried.sort(byAuc);
  const finalists = [...leaders.values()].map(
    ({ name, params, learner, calibrated, pooled, folds, probability }) => ({
      name,
      ...(calibrated && misstatesRisk(probability) ? calibrated : { params, learner }),
      cv: pooled,
      folds,
      candidates: tried.filter((other) => other.name === name).map(({ params, cv }) => ({ params, cv })),
      placements: placementsOf(probability, labels),
    }),
  );
  const rows = labelledRows(encodeLabels(sample, label)).length;
  const { foldCount: folds, warnings } = validator;
  return { finalists: finalists.sort(byAuc), refused, rows, folds, warnings };
}
