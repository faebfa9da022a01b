import { type Encoding, prepareDesign } from "../../features/design.ts";
import type { TrainingSet } from "../../features/training-set.ts";
import { ScorewrightError, type Warning } from "../../model/errors.ts";
import type { FeatureSpec } from "../../model/types.ts";
import type { FeatureValues } from "../../tensor/host/feature-values.ts";
import { uploadExamples } from "../../tensor/host/rows.ts";
import { coefficientCount } from "../../tensor/linear-data.ts";
import { Random } from "../../tensor/random.ts";
import type { Algorithm, FitContext, Trained } from "../algorithm.ts";
import { withFiniteFeatures } from "../finite-features.ts";
import { constantWarning, leakWarnings } from "../linear/warnings.ts";
import { logOdds } from "../log-odds.ts";
import { adam } from "./adam.ts";
import { scorePerceptron } from "./batch.ts";
import { importances } from "./importances.ts";
import { lbfgs } from "./lbfgs.ts";
import { Network } from "./network.ts";
import { type Plan, planTraining } from "./plan.ts";
import { PERCEPTRON_SETTINGS, type PerceptronSettings } from "./settings.ts";
import type { Problem, Solver } from "./solver.ts";
import { INPUT_LIMIT, perceptronSpec } from "./spec.ts";

/** A held-out loss must fall by this share to count against patience. */
const LEAST_IMPROVEMENT = 1e-4;

/** Glorot's uniform weights, and biases that start every row near the base rate. */
function initialValues(sizes: number[], badShare: number, random: Random): Float32Array[] {
  const values = sizes.slice(1).flatMap((units, below) => {
    const bound = Math.sqrt(6 / (sizes[below] + units));
    const weights = Float32Array.from(
      { length: sizes[below] * units },
      () => bound * (2 * random.uniform() - 1),
    );
    return [weights, new Float32Array(units)];
  });
  values[values.length - 1][1] = logOdds(badShare);
  return values;
}

/** Runs a solver until it converges, its held-out loss stops falling, or `maxIter` runs out. */
async function descend(
  solver: Solver,
  start: Float32Array[],
  { maxIter, earlyStopping, patience }: Plan,
  onIteration: (done: number) => Promise<void>,
): Promise<{ values: Float32Array[]; iterations: number; ranOut: boolean }> {
  let best = { values: start, heldOutLoss: Number.POSITIVE_INFINITY, iterations: 0 };
  let mark = { done: 0, heldOutLoss: Number.POSITIVE_INFINITY };
  let done = 0;
  for await (const iterate of solver) {
    if (!iterate.values.every((values) => values.every(Number.isFinite))) {
      throw new ScorewrightError(
        "setting",
        "The weights overflowed in training. Lower stepSize, or use fewer layers.",
      );
    }
    await onIteration(++done);
    const { heldOutLoss } = iterate;
    if (!(heldOutLoss >= best.heldOutLoss)) best = { ...iterate, iterations: done };
    if (heldOutLoss < mark.heldOutLoss * (1 - LEAST_IMPROVEMENT)) mark = { done, heldOutLoss };
    if (earlyStopping && done - mark.done >= patience) break;
    if (done === maxIter) return { ...best, ranOut: true };
  }
  return { ...best, ranOut: false };
}

function fitWarnings(encodings: Encoding[], cutShort: boolean): Warning[] {
  const isConstant = (encoding: Encoding): boolean =>
    encoding.kind === "number" ? !encoding.value && !encoding.flag : !encoding.deviations.some(Boolean);
  const warnings = [...leakWarnings(encodings), ...encodings.filter(isConstant).map(constantWarning)];
  const message = "The loss had not settled when training stopped. Raise maxIter.";
  return cutShort ? [...warnings, { code: "not-converged", column: null, message }] : warnings;
}

async function train(data: TrainingSet, settings: PerceptronSettings, context: FitContext): Promise<Trained> {
  const { workspace, backend, seed, checkpoint } = context;
  const { activation, layers, maxIter } = settings;
  const prepared = await prepareDesign(data, workspace, checkpoint);
  const { design, encodings } = prepared;
  // A matrix needs a column, even when no feature varies.
  if (coefficientCount(design) === 1) design.numbers.push(workspace.allocate(Float32Array, data.rows));
  const sizes = [coefficientCount(design) - 1, ...layers, 2];
  const { labels, families } = data.targets;
  const bads = workspace.call("countBadRows", data.rows, labels);
  const rarer = Math.min(bads, data.rows - bads, families?.count ?? data.rows);
  const plan = planTraining(settings, data.rows, rarer, sizes);
  const random = new Random(seed, "perceptron");

  const matrices = backend.matrices();
  const { all, ...examples } = uploadExamples(workspace, matrices, prepared, {
    limit: INPUT_LIMIT,
    folds: plan.folds,
    key: random.word(),
  });
  workspace.free(...design.numbers, ...design.categories.map(({ codes }) => codes));
  let iterations = 0;
  const problem: Problem = {
    ...examples,
    network: new Network(matrices, sizes, activation, data.rows),
    regParam: plan.regParam,
    start: initialValues(sizes, data.badWeight / (data.badWeight + data.goodWeight), random),
    pause: () => checkpoint("training", iterations, maxIter),
  };
  await problem.pause();
  function solve(task: Problem, stopping: Plan): ReturnType<typeof descend> {
    const solver = settings.solver === "adam" ? adam(task, plan, random) : lbfgs(task, settings.tol);
    return descend(solver, task.start, stopping, (done) => {
      iterations = done;
      return task.pause();
    });
  }
  const { ranOut, ...stopped } = await solve(problem, plan);
  // Out of time, the latest rows say when to stop, and are then learnt from too.
  const again = { ...plan, earlyStopping: false, maxIter: Math.max(stopped.iterations, 1) };
  const { values } = all ? await solve({ ...problem, training: all, heldOut: undefined }, again) : stopped;

  const learner = perceptronSpec(encodings, activation, values);
  const read = (spec: FeatureSpec): FeatureValues => data.features[learner.features.indexOf(spec)].values();
  const { regParam, batchSize, earlyStopping, patience } = plan;
  return {
    learner,
    importances: await importances(problem, encodings, values, random.word() || 1),
    probabilities: await scorePerceptron(learner, {
      workspace,
      rows: data.rows,
      read,
      checkpoint: problem.pause,
    }),
    chosenSettings: { regParam, batchSize, earlyStopping, patience },
    // Adam without early stopping has no test of convergence: it runs the epochs that it was asked for.
    warnings: fitWarnings(encodings, ranOut && (earlyStopping || settings.solver === "l-bfgs")),
  };
}

export const perceptron: Algorithm<PerceptronSettings> = {
  name: "mlp",
  settings: PERCEPTRON_SETTINGS,
  train: withFiniteFeatures(train),
};
