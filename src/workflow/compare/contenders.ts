// The models that a comparison tries, and the settings that it tries them with.
import { LEARNERS, type LearnerName } from "../../algorithms/learners.ts";
import { quote, ScorewrightError } from "../../model/errors.ts";
import { checkOptionNames } from "../../model/options.ts";
import { suggest } from "../../model/suggest.ts";
import type { Json } from "../../model/types.ts";
import type { Learner } from "../search/fold-tasks.ts";
import { gridPoints } from "../search/space.ts";
import { withSpecialCodes } from "../special-codes.ts";
import type { CompareOptions, Grids } from "./types.ts";

/** Simplest first: by how easily a lender can explain a decision. */
export const TITLES: Record<LearnerName, string> = {
  scorecard: "Scorecard",
  logistic: "Logistic regression",
  tree: "Decision tree",
  "naive-bayes": "Naive Bayes",
  svm: "Linear SVM",
  forest: "Random forest",
  boosting: "Gradient boosting",
  mlp: "Neural network",
};

export const SIMPLEST_FIRST = Object.keys(TITLES) as LearnerName[];

export interface Contender {
  name: LearnerName;
  params: Record<string, Json>;
  learner: Learner;
  /** What to refit in its place if its out-of-fold scores misstate the risk. */
  calibrated?: Pick<Contender, "params" | "learner">;
}

export type Contest = Pick<CompareOptions, "models" | "grids" | "special" | "clip">;

/** Of the training table. */
export interface Size {
  rows: number;
  columns: number;
}

/** Up to here fits are cheap, and settings matter most. */
const MOST_SMALL_CELLS = 100_000;
/** Beyond this, the number of trees that suits a sample is too low for all the rows. */
const MOST_MEDIUM_ROWS = 100_000;

/** Early stopping would cross-validate again inside every fold, so the grid chooses the number of trees. */
const FIXED_ROUNDS = {
  stepSize: [0.05],
  subsamplingRate: [0.8],
  featureSubsetStrategy: ["sqrt"],
  earlyStopping: [false],
} as const;

const SMALL: Required<Grids> = {
  scorecard: { maxBins: [5, 8] },
  logistic: { regParam: ["auto", 0.01, 0.1] },
  tree: { maxDepth: [3, 5, 8], minInstancesPerNode: [10, 40] },
  "naive-bayes": {},
  svm: { regParam: ["auto", 0.1] },
  forest: { minInstancesPerNode: [1, 10] },
  boosting: { maxDepth: [3, 8], maxIter: [100, 300], ...FIXED_ROUNDS },
  mlp: {},
};

const MEDIUM: Required<Grids> = {
  scorecard: {},
  logistic: { regParam: ["auto", 0.01] },
  tree: { maxDepth: [5, 8] },
  "naive-bayes": {},
  svm: {},
  forest: { maxDepth: [12] },
  boosting: { maxDepth: [3, 6], maxIter: [250], ...FIXED_ROUNDS },
  mlp: { layers: [[32]] },
};

const LARGE: Required<Grids> = {
  ...MEDIUM,
  forest: { maxDepth: [12], numTrees: [50], subsamplingRate: [0.5] },
  boosting: { maxDepth: [5], maxIter: [300], stepSize: [0.1] },
  mlp: { layers: [[32]], maxIter: [12] },
};

function defaultGrids({ rows, columns }: Size): Required<Grids> {
  if (rows > MOST_MEDIUM_ROWS) return LARGE;
  return rows * columns > MOST_SMALL_CELLS ? MEDIUM : SMALL;
}

/** With this many rows, the pooled scores of three folds are enough, and take half the time of five. */
export function defaultFolds({ rows }: Size): number {
  return rows > MOST_MEDIUM_ROWS ? 3 : 5;
}

function refuse(message: string): never {
  throw new ScorewrightError("setting", message);
}

function chosenModels(models: readonly string[]): LearnerName[] {
  if (!Array.isArray(models) || models.length === 0)
    refuse('models must be a list of names, such as ["logistic", "boosting"].');
  for (const name of models.map(String))
    if (!Object.hasOwn(TITLES, name))
      refuse(`There is no model ${quote(name)}. ${suggest(name, SIMPLEST_FIRST)}`);
  return SIMPLEST_FIRST.filter((name) => models.includes(name));
}

/** Checks every setting, so that a wrong one fails before any work is done. Simplest model first. */
export function contendersFor(
  { models = SIMPLEST_FIRST, grids = {}, special, clip }: Contest,
  size: Size,
): Contender[] {
  const names = chosenModels(models);
  checkOptionNames("compare", grids, SIMPLEST_FIRST, "grid");
  const unused = SIMPLEST_FIRST.find((name) => grids[name] !== undefined && !names.includes(name));
  if (unused)
    refuse(`There is a grid for ${unused}, which is not among the models. Add it, or drop the grid.`);

  const defaults = defaultGrids(size);
  return names.flatMap((name) => {
    try {
      const build = (params: Record<string, unknown>): Pick<Contender, "params" | "learner"> => ({
        params: params as Contender["params"],
        learner: withSpecialCodes(LEARNERS[name].create(params), special, clip),
      });
      // The AUC favours many deep trees, which memorise. A user's own grid is refitted as it was given.
      const mayCalibrate = name === "boosting" && grids[name] === undefined;
      return gridPoints(grids[name] === undefined ? defaults[name] : grids[name]).map((params) => ({
        name,
        ...build(params),
        ...(mayCalibrate && { calibrated: build({ ...params, calibrate: true }) }),
      }));
    } catch (error) {
      if (!(error instanceof ScorewrightError) || grids[name] === undefined) throw error;
      throw new ScorewrightError(error.code, `In the grid for ${name}: ${error.message}`, { cause: error });
    }
  });
}

/** For a caller that has a file to read first. */
export function checkContenders(options: Contest): void {
  contendersFor(options, { rows: 0, columns: 0 });
}
