import { type Estimator, recipeOf } from "../../algorithms/estimator.ts";
import { LEARNERS, type LearnerName } from "../../algorithms/learners.ts";
import type { Model } from "../../algorithms/model.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { checkTable } from "../../features/fit-options.ts";
import { oneOf, resolveSettings, type SettingTable } from "../../features/settings.ts";
import { checkOptionNames } from "../../model/options.ts";
import { checkSeed, DEFAULT_SEED } from "../../tensor/random.ts";
import { Pipeline } from "../pipeline.ts";
import {
  CROSS_VALIDATION_OPTIONS,
  type CrossValidation,
  type CrossValidationOptions,
  checkLearner,
  DIRECTIONS,
  type FoldResults,
  type MetricName,
} from "./cross-validate.ts";
import { type Learner, partsOf } from "./fold-tasks.ts";
import { type Grid, gridPoints, type Params, randomPoints, type SearchSpace } from "./space.ts";

interface Ranking {
  /** What to rank by; "auc" by default. */
  metric: MetricName;
  /** Whether that is its mean over the folds, the default, or its value on the pooled out-of-fold scores. */
  rankBy: "mean" | "pooled";
}

export interface SearchOptions extends CrossValidationOptions, Partial<Ranking> {}

export interface RandomSearchOptions extends SearchOptions {
  /** How many to draw; 20 by default. */
  candidates?: number;
}

export interface Candidate<Chosen> extends FoldResults {
  params: Chosen;
  /** What it was ranked by: with `weight`, the weighted figure. */
  score: number;
}

export interface SearchResult<Chosen> {
  /** Best first. Of equals, the one that was listed first. */
  candidates: Candidate<Chosen>[];
  best: Candidate<Chosen> & CrossValidation;
  /** The best, fitted again on the whole table. */
  model: Model;
}

/** A learner or a pipeline, whose learner's settings are to vary. */
type Tunable<Base extends Estimator> = Base | Pipeline<Base>;

/** TypeScript looks for unknown names only in a literal. This finds them in a grid that is kept in a variable. */
type OnlySettings<Names extends PropertyKey, Settings> = {
  [Name in Names]?: Name extends keyof Settings ? unknown : never;
};

const RANKING: SettingTable<Ranking> = {
  metric: {
    rule: oneOf(...(Object.keys(DIRECTIONS) as MetricName[])),
    default: "auc",
    help: "what to rank by",
  },
  rankBy: { rule: oneOf("mean", "pooled"), default: "mean", help: "over the folds, or on all their scores" },
};

const SEARCH_OPTIONS = [...CROSS_VALIDATION_OPTIONS, ...Object.keys(RANKING)];

function candidateFor(base: unknown, params: Params): Learner {
  if (typeof base === "function") {
    const made: unknown = base({ ...params });
    checkLearner(made, "A search's function must return");
    return made;
  }
  checkLearner(base, "A search needs a function of the settings, or");
  const { stages, learner } = partsOf(base);
  const { algorithm, settings } = recipeOf(learner);
  const varied = LEARNERS[algorithm.name as LearnerName].create({ ...settings, ...params });
  return base instanceof Pipeline ? new Pipeline([...stages, varied]) : varied;
}

async function search(
  base: unknown,
  points: Params[],
  table: DataFrame,
  options: SearchOptions,
): Promise<SearchResult<Params>> {
  const { metric: givenMetric, rankBy: givenRankBy, ...validation } = options;
  const { metric, rankBy } = resolveSettings("search", RANKING, { metric: givenMetric, rankBy: givenRankBy });
  // Every candidate is made first, so that a wrong setting fails before any work is done.
  const learners = points.map((params) => candidateFor(base, params));
  const { Validator } = await import("./validator.ts");
  const validator = new Validator(table, validation);
  const lead = (a: { score: number }, b: { score: number }): number =>
    DIRECTIONS[metric] * (a.score - b.score);

  const candidates: Candidate<Params>[] = [];
  let winner: { best: SearchResult<Params>["best"]; learner: Learner } | undefined;
  await validator.run(learners, ({ probability, ...results }, place) => {
    const candidate = {
      params: points[place],
      score: (results.weighted ?? results)[rankBy][metric] ?? Number.NaN,
      ...results,
    };
    candidates.push(candidate);
    if (!winner || lead(candidate, winner.best) > 0)
      winner = { best: { ...candidate, probability }, learner: learners[place] };
  });
  const { best, learner } = winner as NonNullable<typeof winner>;
  return {
    candidates: candidates.sort((a, b) => lead(b, a)),
    best,
    model: await learner.fit(table, validator.fitOptions),
  };
}

/**
 * Cross-validates every combination in the grid on the same folds, and fits the best on the whole table.
 * To vary stages, or the kind of learner, give a function that makes a candidate from one combination.
 */
export function gridSearch<Base extends Estimator, Names extends PropertyKey>(
  learner: Tunable<Base>,
  grid: Grid<Base["settings"]> & OnlySettings<Names, Base["settings"]>,
  table: DataFrame,
  options: SearchOptions,
): Promise<SearchResult<Partial<Base["settings"]>>>;
export function gridSearch<const Chosen extends object>(
  make: (params: Chosen) => Learner,
  grid: { [Name in keyof Chosen]: readonly Chosen[Name][] },
  table: DataFrame,
  options: SearchOptions,
): Promise<SearchResult<Chosen>>;
export async function gridSearch(
  base: unknown,
  grid: unknown,
  table: DataFrame,
  options: SearchOptions,
): Promise<SearchResult<unknown>> {
  checkTable(table, "gridSearch");
  checkOptionNames("gridSearch", options, SEARCH_OPTIONS);
  return search(base, gridPoints(grid), table, options);
}

/** As `gridSearch`, for distinct combinations drawn at random. */
export function randomSearch<Base extends Estimator, Names extends PropertyKey>(
  learner: Tunable<Base>,
  space: SearchSpace<Base["settings"]> & OnlySettings<Names, Base["settings"]>,
  table: DataFrame,
  options: RandomSearchOptions,
): Promise<SearchResult<Partial<Base["settings"]>>>;
export function randomSearch<Chosen extends object>(
  make: (params: Chosen) => Learner,
  space: Required<SearchSpace<NoInfer<Chosen>>>,
  table: DataFrame,
  options: RandomSearchOptions,
): Promise<SearchResult<Chosen>>;
export async function randomSearch(
  base: unknown,
  space: unknown,
  table: DataFrame,
  options: RandomSearchOptions,
): Promise<SearchResult<unknown>> {
  checkTable(table, "randomSearch");
  checkOptionNames("randomSearch", options, [...SEARCH_OPTIONS, "candidates"]);
  const { candidates = 20, ...rest } = options;
  const { seed = DEFAULT_SEED } = rest;
  checkSeed(seed);
  return search(base, randomPoints(space, candidates, seed), table, rest);
}
