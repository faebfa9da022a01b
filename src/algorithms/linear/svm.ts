import { weighClasses } from "../../features/class-weights.ts";
import { prepareDesign } from "../../features/design.ts";
import { flag, nonNegative, orAuto, positive, wholeNumber } from "../../features/settings.ts";
import type { TrainingSet } from "../../features/training-set.ts";
import type { Warning } from "../../model/errors.ts";
import { toProbabilities } from "../../tensor/host/margins.ts";
import { countClasses } from "../../tensor/host/ranking.ts";
import { coefficientCount } from "../../tensor/linear-data.ts";
import type { Algorithm, FitContext, Trained } from "../algorithm.ts";
import { COMMON_SETTINGS, type CommonSettings } from "../common-settings.ts";
import { withFiniteFeatures } from "../finite-features.ts";
import { elasticNet, findRedundant, identified, listCoefficients } from "./coefficients.ts";
import { FIRST_WIDTH, minimiseHinge } from "./hinge.ts";
import { linearModel } from "./linear-model.ts";
import { fitPlatt } from "./platt.ts";
import { withMeansOver } from "./term-means.ts";
import { fitWarnings } from "./warnings.ts";

export interface LinearSVMSettings extends CommonSettings {
  /** The strength of the ridge penalty on standardised coefficients, as in Spark. "auto" follows the table's size. */
  regParam: number | "auto";
  /**
   * Whether the bads weigh as much in all as the goods in the hinge loss. Default true. Probabilities follow the
   * table's own bad rate either way. False gives Spark's objective, which rare bads can reduce to no model at all.
   */
  balanceHinge: boolean;
  /** The most Newton steps to take. Default 100. */
  maxIter: number;
  /** About how far above its minimum the objective may end. Default 1e-5. */
  tol: number;
}

/** With less, one strong flag can hold its rows on the margin and leave them unranked. */
const LEAST_AUTOMATIC_PENALTY = 0.01;
/** An objective within this share of a constant model's has gained nothing from the features. */
const NEGLIGIBLE_GAIN = 1e-3;

/** The sampling variance of the gap between the classes' means, summed over the standardised columns. */
function automaticPenalty(coefficients: number, goods: number, bads: number): number {
  return Math.max(LEAST_AUTOMATIC_PENALTY, coefficients * (1 / goods + 1 / bads));
}

/** With no features, the best hinge puts the commoner class on its margin, and the rarer costs 2 a row. */
function collapse({ badWeight, goodWeight }: TrainingSet, value: number, balanceHinge: boolean): Warning[] {
  const constant = (2 * Math.min(badWeight, goodWeight)) / (badWeight + goodWeight);
  if (balanceHinge || value < (1 - NEGLIGIBLE_GAIN) * constant) return [];
  const message =
    "The SVM does no better than putting every row in one class, so its coefficients are next to 0 and mean little. Set balanceHinge to true.";
  return [{ code: "collapsed", column: null, message }];
}

async function train(data: TrainingSet, settings: LinearSVMSettings, context: FitContext): Promise<Trained> {
  const { workspace, backend, checkpoint } = context;
  const weighed = settings.balanceHinge ? weighClasses(workspace, data, "balanced") : data;
  const { design, targets, encodings } = await prepareDesign(weighed, workspace, checkpoint);
  const coefficients = listCoefficients(encodings);
  const [good, bad] = countClasses(workspace, targets);
  const regParam =
    settings.regParam === "auto"
      ? automaticPenalty(coefficients.length, good.rows, bad.rows)
      : settings.regParam;
  const size = coefficientCount(design);

  await checkpoint("training", 0, settings.maxIter);
  const rows = await backend.loadDesign(design, targets);
  try {
    const first = await rows.hingeLoss(new Float64Array(size), FIRST_WIDTH);
    const redundant = findRedundant(workspace, coefficients, first.hessian);
    const penalised = regParam > 0;
    const penalty = elasticNet(
      size,
      penalised ? coefficients : identified(coefficients, redundant),
      regParam,
      0,
    );
    const problem = { totalWeight: data.rows, penalty, workspace };
    const {
      value,
      coefficients: fitted,
      converged,
    } = await minimiseHinge(problem, rows, first, settings, checkpoint);
    const { learner, importances } = linearModel(encodings, fitted);
    const margins = await rows.margins(fitted);
    const platt = await fitPlatt(margins, data, context);
    const terms = weighed === data ? learner.terms : await withMeansOver(data, learner.terms, context);
    return {
      learner: { ...learner, terms, platt },
      importances,
      probabilities: toProbabilities(workspace, margins, platt),
      chosenSettings: { regParam },
      warnings: [
        ...fitWarnings({ encodings, coefficients, redundant, penalised, converged, runaways: [] }),
        ...collapse(data, value, settings.balanceHinge),
      ],
    };
  } finally {
    rows.release();
  }
}

export const svm: Algorithm<LinearSVMSettings> = {
  name: "svm",
  settings: {
    regParam: { rule: orAuto(nonNegative), default: "auto", help: "strength of the penalty; 0 for none" },
    balanceHinge: { rule: flag, default: true, help: "give both classes the same weight in the hinge loss" },
    maxIter: { rule: wholeNumber(1, 1_000_000), default: 100, help: "the most Newton steps" },
    tol: { rule: positive, default: 1e-5, help: "how far above its minimum the objective may end" },
    ...COMMON_SETTINGS,
  },
  train: withFiniteFeatures(train),
};
