// From the contributions of a learner's features to reasons by input column. Batch scoring follows the same rules.

import { calibrated } from "../calibration.ts";
import { contractsOf } from "../contract.ts";
import { ScorewrightError } from "../errors.ts";
import type { LearnerSpec } from "../kinds/index.ts";
import { ignore } from "../oddities.ts";
import { Lineage } from "../stages/lineage.ts";
import { compileSteps, type Value } from "../stages/row.ts";
import { sum } from "../sum.ts";
import type { ScoringFile } from "../types.ts";
import { explainPerceptron } from "./deep-lift.ts";
import type { Explainer } from "./explainer.ts";
import { groupsOf, REASON_BASELINES, type ReasonBaseline, spellValue } from "./policy.ts";
import { explainLinear, explainScorecard, withoutProjections } from "./terms.ts";
import { explainTrees } from "./tree-shap.ts";

export interface ReasonOptions {
  /** How many reasons to give at most, up to 100. */
  reasons?: number;
  /** Whether to give every input's contribution. */
  contributions?: boolean;
  /** Whom the applicant is compared with. By default, as the model says. */
  reasonBaseline?: ReasonBaseline;
}

export interface Reason {
  /** An input column. Of a group, the one that hurt most. */
  column: string;
  /** How much it hurt. Above 0. */
  contribution: number;
  /** Only if the model has reason codes. Null, like `text`, for a column that they leave out. */
  code?: string | null;
  text?: string | null;
  /** Only if the model has reason codes: the applicant's value of `column`, or "missing". */
  value?: string;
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
  const { reasons = 0, reasonBaseline = "all" } = options;
  if (!(Number.isInteger(reasons) && reasons >= 0 && reasons <= MOST_REASONS))
    throw new ScorewrightError("setting", `reasons must be a whole number from 0 to ${MOST_REASONS}.`);
  if (!REASON_BASELINES.includes(reasonBaseline))
    throw new ScorewrightError("setting", `reasonBaseline must be ${REASON_BASELINES.join(" or ")}.`);
}

const EXPLAINERS: { [Spec in LearnerSpec as Spec["kind"]]: (spec: Spec, isBest: boolean) => Explainer } = {
  trees: explainTrees,
  forest: explainTrees,
  linear: explainLinear,
  perceptron: explainPerceptron,
  scorecard: explainScorecard,
};

/** An explainer whose `base` is the baseline's score. */
export interface Measure extends Explainer {
  isBest: boolean;
  /** For each input, what is added to the learner's contributions to measure them from the baseline. */
  offsets: number[];
}

export function measureFrom(
  { inputs, learner, calibration, cutoff, reasons = {} }: ScoringFile,
  baseline = reasons.baseline,
): Measure {
  const isCard = learner.kind === "scorecard";
  const isBest = baseline ? baseline === "best-bin" : isCard;
  let means = isBest ? undefined : reasons.means;
  if (isBest && !isCard)
    throw new ScorewrightError("setting", "The model is not a scorecard, so use another baseline.");
  if (baseline === "cutoff") {
    means = reasons.bands?.find(({ top }) => calibrated(calibration, top) < cutoff)?.means;
    if (!means)
      throw new ScorewrightError(
        "model",
        "The model lacks the training means at its cut-off. Train it again, or use another baseline.",
      );
  }
  const explainer = (EXPLAINERS[learner.kind] as (spec: LearnerSpec, isBest: boolean) => Explainer)(
    learner,
    isBest,
  );
  const offsets = inputs.map((_, index) => 0 - (means?.[index] ?? 0));
  return { ...explainer, base: explainer.base + (isCard ? 1 : -1) * sum(offsets), isBest, offsets };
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
export function compileReasons(
  saved: ScoringFile,
  baseline?: ReasonBaseline,
): (cells: Value[], options: ReasonOptions) => Explanation {
  const file = withoutProjections(saved);
  const { inputs, stages = [], learner } = file;
  const contracts = contractsOf(file);
  const featuresOf = compileSteps(contracts, stages, learner.features, ignore, file.infinities);
  const { base, unit, contribute, offsets } = measureFrom(file, baseline);
  const shares = sharesOf(file);
  const groups = groupsOf(file);
  return (cells, { reasons, contributions }) => {
    const amounts = contribute(featuresOf(cells));
    const totals = [...offsets];
    for (const [feature, input, share] of shares) totals[input] += amounts[feature] * share;
    if (!totals.every(Number.isFinite)) throw tooLarge("The row");
    const explanation: Explanation = {};
    if (reasons) {
      explanation.reasons = groups
        .map(([wording, members]) => {
          const worst = members.reduce((a, b) => (totals[b] > totals[a] ? b : a));
          return {
            column: inputs[worst].name,
            contribution: sum(members.map((input) => totals[input])),
            ...(file.reasons?.codes && {
              code: wording?.code ?? null,
              text: wording?.text ?? null,
              value: spellValue(cells[worst], contracts[worst]),
            }),
          };
        })
        .filter(({ contribution }) => contribution > NEGLIGIBLE)
        .sort((a, b) => b.contribution - a.contribution)
        .slice(0, reasons);
    }
    if (contributions) {
      const values = Object.fromEntries(inputs.map(({ name }, input) => [name, totals[input]]));
      explanation.contributions = { base, unit, values };
    }
    return explanation;
  };
}
