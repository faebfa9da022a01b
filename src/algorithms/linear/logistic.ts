import { type PreparedDesign, prepareDesign } from "../../features/design.ts";
import { between, nonNegative, orAuto, wholeNumber } from "../../features/settings.ts";
import type { TrainingSet } from "../../features/training-set.ts";
import { allRows } from "../../tensor/cluster/part.ts";
import { sampleDesign } from "../../tensor/host/design-sample.ts";
import { toProbabilities } from "../../tensor/host/margins.ts";
import { coefficientCount, type LinearData } from "../../tensor/linear-data.ts";
import type { Checkpoint } from "../../tensor/progress.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import type { Algorithm, FitContext, Trained } from "../algorithm.ts";
import { COMMON_SETTINGS, type CommonSettings } from "../common-settings.ts";
import { withFiniteFeatures } from "../finite-features.ts";
import { logOdds } from "../log-odds.ts";
import { type Coefficient, elasticNet, findRedundant, identified, listCoefficients } from "./coefficients.ts";
import { linearModel } from "./linear-model.ts";
import { minimise, type Objective, type Position } from "./newton.ts";
import { waldTests } from "./significance.ts";
import { findRunaways, fitWarnings } from "./warnings.ts";

export interface LogisticSettings extends CommonSettings {
  /**
   * The strength of the penalty on standardised coefficients, as in Spark. 0 is plain maximum likelihood.
   * The default, "auto", is for ridge the number of coefficients divided by the number of rows.
   */
  regParam: number | "auto";
  /** The lasso's share of the penalty: 0 (the default) is ridge, and 1 is lasso, which sets coefficients to 0. */
  elasticNetParam: number;
  /** The most Newton steps to take. Default 100; most fits need under 10. */
  maxIter: number;
  /** Training stops when a step would lower the objective by less than the square of this. Default 1e-6. */
  tol: number;
}

const LASSO_STANDARD_ERRORS = 0.75;
/** Prime, so that it falls in step with no likely pattern in the rows. */
const SAMPLE_STRIDE = 17;
const LEAST_SAMPLED_OF_A_CLASS = 500;
const ROUGH_FIT = { maxIter: 6, tol: 0.01 };
/** With every row's curvature within this share, a step leaves at most about this share of the error. */
const HESSIAN_SLACK = 0.1;

/**
 * For ridge, a prior under which all the coefficients together give margins a variance of 1.
 * For lasso, a threshold in proportion to the sampling noise in a column's slope. A mix takes the harmonic mean.
 */
function automaticPenalty(rows: number, coefficients: number, badShare: number, lassoShare: number): number {
  const ridge = Math.max(1, coefficients) / rows;
  const lasso = LASSO_STANDARD_ERRORS * Math.sqrt(Math.max(badShare * (1 - badShare), 1 / rows) / rows);
  return (ridge * lasso) / ((1 - lassoShare) * lasso + lassoShare * ridge);
}

/** What the fit to a sample and the fit to all the rows have in common. */
interface Problem {
  coefficients: Coefficient[];
  regParam: number;
  elasticNetParam: number;
  workspace: Workspace;
}

/** Makes the first pass, and settles from it which coefficients are fitted. */
async function setOut(
  problem: Problem,
  rows: LinearData,
  totalWeight: number,
  from: Float64Array,
  slack: number,
): Promise<{ objective: Objective; start: Position; redundant: Coefficient[] }> {
  const { coefficients, regParam, elasticNetParam, workspace } = problem;
  const sums = await rows.logLoss(from, 0);
  // The Hessian is a weighted Gram matrix, so it has the same dependencies as the columns.
  const redundant = findRedundant(workspace, coefficients, sums.hessian);
  const fitted = regParam > 0 ? coefficients : identified(coefficients, redundant);
  const objective: Objective = {
    sums: (at) => rows.logLoss(at, slack),
    totalWeight,
    precision: rows.precision,
    penalty: elasticNet(from.length, fitted, regParam, elasticNetParam),
    workspace,
  };
  return { objective, start: { coefficients: from, sums }, redundant };
}

/** A rough fit to a sample of the rows. From there, the full passes are fewer and most Hessian terms stay put. */
async function warmStart(
  problem: Problem,
  prepared: PreparedDesign,
  from: Float64Array,
  { backend, checkpoint }: FitContext,
): Promise<Float64Array> {
  const { design, targets } = sampleDesign(
    problem.workspace,
    prepared.design,
    prepared.targets,
    SAMPLE_STRIDE,
  );
  const sampled = Math.ceil(allRows(prepared.targets) / SAMPLE_STRIDE);
  const rows = await backend.loadDesign(design, targets);
  try {
    const { objective, start } = await setOut(problem, rows, sampled, from, HESSIAN_SLACK);
    // A prior with a variance of 1 holds back the rare levels that chance has left with one class.
    for (const { index, role, reach } of problem.coefficients) {
      objective.penalty.l2[index] += (role === "flag" ? reach * reach : 1) / sampled;
    }
    const pause: Checkpoint = (stage) => checkpoint(stage, 0, null);
    return (await minimise(objective, start, ROUGH_FIT, pause)).coefficients;
  } finally {
    rows.release();
  }
}

async function train(data: TrainingSet, settings: LogisticSettings, context: FitContext): Promise<Trained> {
  const { workspace, backend, checkpoint } = context;
  const prepared = await prepareDesign(data, workspace, checkpoint);
  const { design, targets, encodings } = prepared;
  const coefficients = listCoefficients(encodings);
  const badShare = data.badWeight / (data.badWeight + data.goodWeight);
  const { elasticNetParam } = settings;
  const rowCount = allRows(targets);
  const regParam =
    settings.regParam === "auto"
      ? automaticPenalty(rowCount, coefficients.length, badShare, elasticNetParam)
      : settings.regParam;
  const problem = { coefficients, regParam, elasticNetParam, workspace };

  await checkpoint("training", 0, settings.maxIter);
  const baseRate = new Float64Array(coefficientCount(design));
  baseRate[0] = logOdds(badShare);
  const rarerInSample = (Math.min(badShare, 1 - badShare) * rowCount) / SAMPLE_STRIDE;
  const isTall = rarerInSample >= Math.max(LEAST_SAMPLED_OF_A_CLASS, 4 * baseRate.length);
  const from = isTall
    ? await workspace.scoped(() => warmStart(problem, prepared, baseRate, context))
    : baseRate;

  const rows = await backend.loadDesign(design, targets);
  try {
    const { objective, start, redundant } = await setOut(
      problem,
      rows,
      rowCount,
      from,
      isTall ? HESSIAN_SLACK : 0,
    );
    const solution = await minimise(objective, start, settings, checkpoint);
    const { converged } = solution;
    const penalised = regParam > 0;
    const runaways = penalised ? [] : findRunaways(coefficients, solution);
    const { learner, importances } = linearModel(encodings, solution.coefficients);
    const isTestable = !penalised && converged && !encodings.some(({ separates }) => separates);
    const estimate = {
      encodings,
      coefficients: solution.coefficients,
      free: objective.penalty.free,
      runaways,
    };
    const significance = isTestable && (await waldTests(estimate, rows, data, context));
    return {
      learner: { ...learner, ...(significance && { significance }) },
      importances,
      probabilities: toProbabilities(workspace, await rows.margins(solution.coefficients)),
      chosenSettings: { regParam },
      warnings: fitWarnings({ encodings, coefficients, redundant, runaways, converged, penalised }),
    };
  } finally {
    rows.release();
  }
}

export const logistic: Algorithm<LogisticSettings> = {
  name: "logistic",
  settings: {
    regParam: { rule: orAuto(nonNegative), default: "auto", help: "strength of the penalty; 0 for none" },
    elasticNetParam: { rule: between(0, 1), default: 0, help: "0 for ridge, 1 for lasso, or a mix" },
    maxIter: { rule: wholeNumber(1, 1_000_000), default: 100, help: "the most Newton steps" },
    tol: { rule: nonNegative, default: 1e-6, help: "stop when a step would gain less than its square" },
    ...COMMON_SETTINGS,
  },
  train: withFiniteFeatures(train),
};
