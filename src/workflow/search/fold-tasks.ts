// Turns candidates and folds into tasks, in an order that lets neighbours share their preparation.
import { type Estimator, type FitOptions, recipeOf } from "../../algorithms/estimator.ts";
import type { LearnerName } from "../../algorithms/learners.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import type { Fold } from "../../evaluation/folds.ts";
import { fitStages, type Stage } from "../../features/stages/stage.ts";
import { transformTable } from "../../features/stages/transform.ts";
import { Pipeline } from "../pipeline.ts";
import { inflationOf, learnerOptions } from "../prepared.ts";
import type { Ground, TrialResult } from "./trial.ts";
import type { Task } from "./trial-pool.ts";

export type Learner = Estimator | Pipeline;

export function partsOf(learner: Learner): { stages: readonly Stage[]; learner: Estimator } {
  return learner instanceof Pipeline ? learner : { stages: [], learner };
}

/** The candidates' places, grouped by equal stages. */
function groupByStages(candidates: Learner[]): number[][] {
  const classes: unknown[] = [];
  function describe(part: Stage | Estimator): unknown {
    if (!classes.includes(part.constructor)) classes.push(part.constructor);
    // A stage may hold a learner.
    return [classes.indexOf(part.constructor), part.settings, Object.values(part).map(describe)];
  }
  const groups = new Map<string, number[]>();
  for (const [place, candidate] of candidates.entries()) {
    const key = JSON.stringify(partsOf(candidate).stages.map(describe));
    groups.set(key, [...(groups.get(key) ?? []), place]);
  }
  return [...groups.values()];
}

/** The stages see the fold's training rows alone. */
async function prepareGround(
  stages: readonly Stage[],
  table: DataFrame,
  fold: Fold,
  options: FitOptions,
): Promise<Ground> {
  const preparation = await fitStages(stages, table.take(fold.train), options);
  const { draft, transformation } = preparation;
  const { signal, threads, onProgress: _, ...fitOptions } = learnerOptions(draft, options);
  const { label, weight, features = [] } = fitOptions;
  const test = await transformTable(transformation, table.take(fold.test), { signal, threads });
  return {
    train: draft.table.select(
      ...features,
      label,
      ...(weight === undefined ? [] : [weight]),
      ...draft.hiddenColumns,
    ),
    test: test.select(...features),
    options: fitOptions,
    inflation: inflationOf(preparation),
  };
}

export function foldTasks(
  candidates: Learner[],
  table: DataFrame,
  folds: Fold[],
  options: FitOptions,
  finish: (candidate: number, fold: number, result: TrialResult) => Promise<void>,
): Task[] {
  const groups = groupByStages(candidates);
  return folds.flatMap((fold, foldIndex) =>
    groups.flatMap((places) => {
      let prepared: Promise<Ground> | undefined;
      let unfinished = places.length;
      const { stages } = partsOf(candidates[places[0]]);
      const ground = (): Promise<Ground> => (prepared ??= prepareGround(stages, table, fold, options));
      return places.map((place): Task => {
        const { algorithm, settings } = recipeOf(partsOf(candidates[place]).learner);
        return {
          ground,
          trial: { learner: algorithm.name as LearnerName, settings },
          finish(result) {
            if (--unfinished === 0) prepared = undefined;
            return finish(place, foldIndex, result);
          },
        };
      });
    }),
  );
}
