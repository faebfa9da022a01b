// From the contributions of a learner's features to reasons by input column. Batch scoring follows the same rules.

import { contractsOf } from "../contract.ts";
import { ScorewrightError } from "../errors.ts";
import type { LearnerSpec } from "../kinds/index.ts";
import { ignore } from "../oddities.ts";
import { Lineage } from "../stages/lineage.ts";
import { compileSteps, type Value } from "../stages/row.ts";
import type { ScoringFile } from "../types.ts";
import { explainPerceptron } from "./deep-lift.ts";
import type { Explainer } from "./explainer.ts";
import { explainLinear, explainScorecard, withoutProjections } from "./terms.ts";
import { explainTrees } from "./tree-shap.ts";

export interface ReasonOptions {
  /** How many reasons to give at most, up to 100. */
  reasons?: number;
  /** Whether to give every input's contribution. */
  contributions?: boolean;
}

export interface Reason {
  /** An input column. */
  column: string;
  /** How much it hurt. Above 0. */
  contribution: number;
}

export interface Contributions<Values> extends Pick<Explainer, "base" | "unit"> {
  /** By input column. Above 0 hurts the applicant. */
  values: Values;
}

export interface Explanation {
  /** If asked for: the inputs that hurt, worst first. Of equal ones, the earlier input comes first. */
  reasons?: Reason[];
  /** If asked for. */
  contributions?: Contributions<Record<string, number>>;
}

export const MOST_REASONS = 100;
/** No more than this may be only the rounding error in a contribution of 0. */
export const NEGLIGIBLE = 1e-7;

export function checkReasonOptions(options: ReasonOptions): void {
  const { reasons = 0, contributions = false } = options;
  if (!(Number.isInteger(reasons) && reasons >= 0 && reasons <= MOST_REASONS))
    throw new ScorewrightError("setting", `reasons must be a whole number from 0 to ${MOST_REASONS}.`);
  if (typeof contributions !== "boolean")
    throw new ScorewrightError("setting", "contributions must be true or false.");
}

const EXPLAINERS: { [Spec in LearnerSpec as Spec["kind"]]: (spec: Spec) => Explainer } = {
  trees: explainTrees,
  forest: explainTrees,
  linear: explainLinear,
  perceptron: explainPerceptron,
  scorecard: explainScorecard,
};

export function explainLearner(spec: LearnerSpec): Explainer {
  return (EXPLAINERS[spec.kind] as (spec: LearnerSpec) => Explainer)(spec);
}

export function tooLarge(row: string): ScorewrightError {
  return new ScorewrightError("data", `${row} has numbers too large to explain. Check their units.`);
}

/** How each of the learner's features is shared among the inputs, in the order in which amounts are added. */
export function sharesOf({
  inputs,
  stages,
  learner,
}: ScoringFile): [feature: number, input: number, share: number][] {
  const lineage = new Lineage(stages);
  const places = new Map(inputs.map(({ name }, place) => [name, place]));
  return learner.features.flatMap(({ name }, feature) =>
    Array.from(lineage.of(name), ([input, share]): [number, number, number] => [
      feature,
      places.get(input) as number,
      share,
    ]),
  );
}

/** The function returned takes a value per input. */
export function compileReasons(saved: ScoringFile): (cells: Value[], options: ReasonOptions) => Explanation {
  const file = withoutProjections(saved);
  const { inputs, stages = [], learner } = file;
  const featuresOf = compileSteps(contractsOf(file), stages, learner.features, ignore, file.infinities);
  const { base, unit, contribute } = explainLearner(learner);
  const shares = sharesOf(file);
  return (cells, { reasons, contributions }) => {
    const amounts = contribute(featuresOf(cells));
    const all = inputs.map(({ name }) => ({ column: name, contribution: 0 }));
    for (const [feature, input, share] of shares) all[input].contribution += amounts[feature] * share;
    if (!all.every(({ contribution }) => Number.isFinite(contribution))) throw tooLarge("The row");
    const explanation: Explanation = {};
    if (reasons) {
      const hurting = all.filter(({ contribution }) => contribution > NEGLIGIBLE);
      explanation.reasons = hurting.sort((a, b) => b.contribution - a.contribution).slice(0, reasons);
    }
    if (contributions) {
      const byName = Object.fromEntries(all.map(({ column, contribution }) => [column, contribution]));
      explanation.contributions = { base, unit, values: byName };
    }
    return explanation;
  };
}
