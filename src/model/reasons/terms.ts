// The learners that add up a term for each feature.
import { type LinearSpec, type LinearTerm, termOf } from "../kinds/linear.ts";
import { binOf, type ScorecardSpec, type ScorecardTerm } from "../kinds/scorecard.ts";
import type { ProjectStep, Step } from "../stages/types.ts";
import { sum } from "../sum.ts";
import type { FeatureSpec, ScoringFile } from "../types.ts";
import { type Explainer, needAverage } from "./explainer.ts";

export function explainLinear({ features, intercept, terms, platt }: LinearSpec): Explainer {
  const { slope = 1, offset = 0 } = platt ?? {};
  const means = terms.map(({ mean }) => needAverage(mean));
  return {
    base: sum(means, intercept) * slope + offset,
    unit: "log-odds",
    contribute: (values) =>
      values.map((value, at) => (termOf(terms[at], !!features[at].levels, value) - means[at]) * slope),
  };
}

/** The points of a feature's best bin, or else their mean over the training rows. */
export function referencePoints({ points, goods, bads }: ScorecardTerm, isBest?: boolean): number {
  const rows = goods.map((count, bin) => count + bads[bin]);
  return isBest ? Math.max(...points) : sum(rows.map((count, bin) => count * points[bin])) / sum(rows);
}

/** The points by which each feature falls short of its reference. */
export function explainScorecard({ intercept, terms }: ScorecardSpec, isBest?: boolean): Explainer {
  const usual = terms.map((term) => referencePoints(term, isBest));
  return {
    base: sum(usual, intercept),
    unit: "points",
    contribute: (values) => values.map((value, at) => usual[at] - terms[at].points[binOf(terms[at], value)]),
  };
}

/** The projection that made a column, if its inputs are as PCA leaves them: filled with 0, and not changed since. */
function projectionOf(column: string, steps: Step[]): ProjectStep | undefined {
  const lastWriter = (name: string): number => steps.map(({ output }) => output).lastIndexOf(name);
  const at = lastWriter(column);
  const isFilled = (input: string): boolean => {
    const step = steps[lastWriter(input)];
    return step?.kind === "fill" && step.value === 0 && step.when.includes(null) && lastWriter(input) < at;
  };
  const step = steps[at];
  return step?.kind === "project" && step.inputs.every(isFilled) ? step : undefined;
}

/** Multiples of components are multiples of the centred columns behind them, whose contributions are then exact. */
export function withoutProjections(file: ScoringFile): ScoringFile {
  const { learner, stages = [] } = file;
  if (learner.kind !== "linear") return file;
  const features: FeatureSpec[] = [];
  const terms: LinearTerm[] = [];
  const slopes = new Map<string, number>();
  for (const [index, term] of learner.terms.entries()) {
    const step =
      term.coefficients.length === 1 && !term.edges && projectionOf(learner.features[index].name, stages);
    if (step) {
      for (const [at, name] of step.inputs.entries())
        slopes.set(name, (slopes.get(name) ?? 0) + term.coefficients[0] * step.weights[at]);
    } else {
      features.push(learner.features[index]);
      terms.push(term);
    }
  }
  for (const [name, slope] of slopes) {
    features.push({ name });
    terms.push({ coefficients: [slope], missing: 0, mean: 0 });
  }
  return { ...file, learner: { ...learner, features, terms } };
}
