// Cross-validates every contender on the same folds, and keeps the best of each model.
import type { LearnerName } from "../../algorithms/learners.ts";
import { designEffectOf } from "../../credit/design-effects.ts";
import { badTotals } from "../../credit/expected-bads.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { labelledRows } from "../../evaluation/folds.ts";
import type { Metrics } from "../../evaluation/measure.ts";
import { type Placements, placementsOf } from "../../evaluation/paired.ts";
import { encodeLabels } from "../../features/label.ts";
import type { ScorewrightError, Warning } from "../../model/errors.ts";
import type { LabelSpec } from "../../model/types.ts";
import type { CrossValidation, CrossValidationOptions } from "../search/cross-validate.ts";
import { Validator } from "../search/validator.ts";
import type { Contender } from "./contenders.ts";
import type { ComparedModel } from "./types.ts";

export interface Finalist extends Contender, Pick<ComparedModel, "cv" | "folds" | "candidates"> {
  weighted?: { cv: Metrics };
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

type Figures = Pick<Finalist, "cv" | "weighted">;

function figuresOf({ pooled, weighted }: CrossValidation): Figures {
  return { cv: pooled, ...(weighted && { weighted: { cv: weighted.pooled } }) };
}

function byAuc(a: Figures, b: Figures): number {
  return (b.weighted ?? b).cv.auc - (a.weighted ?? a).cv.auc;
}

export async function searchAll(
  contenders: Contender[],
  sample: DataFrame,
  label: LabelSpec,
  options: CrossValidationOptions,
): Promise<Search> {
  const tried: Omit<Finalist, "folds" | "candidates" | "placements">[] = [];
  const leaders = new Map<LearnerName, Contender & { result: CrossValidation }>();
  const refused: Refused[] = [];
  const validator = new Validator(sample, options);
  await validator.run(
    contenders.map(({ learner }) => learner),
    (result, place) => {
      const contender = contenders[place];
      const leader = leaders.get(contender.name);
      tried.push({ ...contender, ...figuresOf(result) });
      if (!leader || byAuc(figuresOf(result), figuresOf(leader.result)) < 0)
        leaders.set(contender.name, { ...contender, result });
    },
    (error, place) => refused.push({ ...contenders[place], error }),
  );

  const { labels, weights } = validator.outcomes;
  function misstatesRisk(probability: Float64Array): boolean {
    const effect = designEffectOf(sample, options.group, probability, validator.outcomes);
    const { all } = badTotals(probability, 0, labels, weights, effect);
    // With true probabilities, the default cut-off is the bad rate.
    return (
      all.misstated || badTotals(probability, all.bads / all.rows, labels, weights, effect).approved.misstated
    );
  }
  tried.sort(byAuc);
  const finalists = [...leaders.values()].map(({ name, params, learner, calibrated, result }) => ({
    name,
    ...(calibrated && misstatesRisk(result.probability) ? calibrated : { params, learner }),
    ...figuresOf(result),
    folds: result.folds,
    candidates: tried
      .filter((other) => other.name === name)
      .map(({ params, cv, weighted }) => ({ params, cv, ...(weighted && { weighted }) })),
    placements: placementsOf(result.probability, labels, result.weighted && weights, validator.groups),
  }));
  const rows = labelledRows(encodeLabels(sample, label)).length;
  const { foldCount: folds, warnings } = validator;
  return { finalists: finalists.sort(byAuc), refused, rows, folds, warnings };
}
