// Spark's three types of naive Bayes. A category counts as a 0/1 variable for each level, and a missing value
// is left out, in training and in scoring. The flag of an infinity is a Bernoulli variable in every type: as a
// Gaussian one, a flag that one class seldom has would outweigh all other evidence.
import type { TrainingSet } from "../../features/training-set.ts";
import { quote, ScorewrightError, type Warning } from "../../model/errors.ts";
import type { LinearTerm } from "../../model/kinds/linear.ts";
import type { FeatureSpec } from "../../model/types.ts";
import type { ClassSums } from "../../tensor/class-sums.ts";
import type { NumberSummary } from "../../tensor/host/column-scanner.ts";
import type { FitContext } from "../algorithm.ts";
import { type Evidence, evidenceOf, type Likelihoods, logRatio, total } from "./evidence.ts";
import { type Moments, tally, type Variable } from "./tally.ts";

export type Distribution = "multinomial" | "bernoulli" | "gaussian";

/** A variable's log likelihood ratio, as a quadratic term. */
interface Curve {
  centre: number;
  coefficients: number[];
}

/** Its square, and sums of those, stay finite. */
const LARGEST_VALUE = 1e100;
/** Spark and scikit-learn add this share of the largest variance to every variance. */
const ADDED_VARIANCE_SHARE = 1e-9;
const LEAST_VARIANCE = 1e-200;
const FLAT: Curve = { centre: 0, coefficients: [0, 0, 0] };

function checkValues(
  type: Distribution,
  { name }: FeatureSpec,
  { least, greatest, whole }: NumberSummary,
): void {
  const refuse = (problem: string, remedy: string): never => {
    throw new ScorewrightError(
      "column",
      `Column ${quote(name)} has ${problem}, which ${type} naive Bayes cannot take. ${remedy}, drop it, or set modelType to "binned".`,
    );
  };
  const extreme = least < 0 ? least : greatest;
  if (type === "bernoulli" && (least < 0 || greatest > 1 || !whole))
    refuse(least < 0 || greatest > 1 ? `the value ${extreme}` : "fractions", "Recode it to 0 and 1");
  if (type === "multinomial" && least < 0) refuse(`the negative value ${least}`, "Recode it as a count");
  if (Math.max(-least, greatest) > LARGEST_VALUE) refuse(`values beyond ±${LARGEST_VALUE}`, "Rescale it");
}

function indicators([goods, bads]: ClassSums): Variable[] {
  const [ofGoods, ofBads] = [goods, bads].map((bins) => {
    const levels = [...bins.subarray(1)];
    const weight = total(levels);
    const means = levels.map((level) => (level > 0 ? level / weight : 0));
    return means.map((mean) => ({ weight, mean, variance: mean * (1 - mean) }));
  });
  return ofGoods.map((good, level) => [good, ofBads[level]]);
}

function pooledVariance([good, bad]: Variable): number {
  const share = bad.weight / (good.weight + bad.weight) || 0;
  const gap = bad.mean - good.mean;
  return (1 - share) * good.variance + share * bad.variance + share * (1 - share) * gap * gap;
}

function multinomial(variables: Variable[], smoothing: number): (variable: Variable) => Curve {
  const count = ({ weight, mean }: Moments): number => weight * mean + smoothing;
  const [allGood, allBad] = [0, 1].map((label) => total(variables.map((variable) => count(variable[label]))));
  return ([good, bad]) => ({
    centre: 0,
    coefficients: [0, logRatio(count(bad) / allBad, count(good) / allGood), 0],
  });
}

function bernoulli([good, bad]: Variable, smoothing: number): Curve {
  const chance = (weight: number, share: number): number =>
    (weight * share + smoothing) / (weight + 2 * smoothing);
  const atZero = logRatio(chance(bad.weight, 1 - bad.mean), chance(good.weight, 1 - good.mean));
  const atOne = logRatio(chance(bad.weight, bad.mean), chance(good.weight, good.mean));
  return { centre: 0, coefficients: [atZero, atOne - atZero, 0] };
}

function gaussian([good, bad]: Variable, addedVariance: number): Curve {
  if (good.weight === 0 || bad.weight === 0) return FLAT;
  // About the narrower class, whose part would otherwise be the difference of huge numbers.
  const centre = bad.variance < good.variance ? bad.mean : good.mean;
  const [ofGood, ofBad] = [good.variance + addedVariance, bad.variance + addedVariance];
  const [fromGood, fromBad] = [centre - good.mean, centre - bad.mean];
  const constant = logRatio(ofGood, ofBad) + (fromGood * fromGood) / ofGood - (fromBad * fromBad) / ofBad;
  return {
    centre,
    coefficients: [constant / 2, fromGood / ofGood - fromBad / ofBad, (1 / ofGood - 1 / ofBad) / 2],
  };
}

/** The curve's mean over values with this mean and variance. */
function heightOf(
  { centre, coefficients: [constant, slope, bend] }: Curve,
  mean: number,
  variance = 0,
): number {
  const distance = mean - centre;
  return constant + distance * (slope + distance * bend) + variance * bend;
}

function categoryEvidence(bins: ClassSums, curves: Curve[]): Evidence {
  const atZero = curves.map((curve) => heightOf(curve, 0));
  const coefficients = curves.map((curve, level) => total(atZero.with(level, heightOf(curve, 1))));
  return evidenceOf(bins, { coefficients, missing: 0 });
}

function numberTerm(type: Distribution, curve: Curve): LinearTerm {
  if (type === "gaussian") return { ...curve, missing: 0 };
  if (type === "multinomial") return { coefficients: [curve.coefficients[1]], missing: 0 };
  return { edges: [0.5], coefficients: [heightOf(curve, 0), heightOf(curve, 1)], missing: 0 };
}

/** Warns once, of the first feature whose every variance is less than the one added. */
function swamped({ features }: TrainingSet, variances: number[], addedVariance: number): Warning[] {
  const lost = features.filter((_, index) => variances[index] > 0 && variances[index] < addedVariance);
  if (lost.length === 0) return [];
  const { name } = lost[0].spec;
  const others = lost.length > 1 ? `, like ${lost.length - 1} more,` : "";
  const widest = features[variances.indexOf(Math.max(...variances))].spec.name;
  const message = `Column ${quote(name)}${others} varies so much less than ${quote(widest)} that Gaussian naive Bayes all but ignores it. Standardise the numbers.`;
  return [{ code: "swamped", column: name, message }];
}

export async function fitDistribution(
  type: Distribution,
  smoothing: number,
  data: TrainingSet,
  context: FitContext,
): Promise<Likelihoods> {
  const { rows, badWeight, goodWeight } = data;
  const isGaussian = type === "gaussian";
  const tallies = await tally(
    data,
    { centred: isGaussian, check: (spec, summary) => checkValues(type, spec, summary) },
    context,
  );
  const variables = tallies.features.map((sums) =>
    "bins" in sums ? indicators(sums.bins) : [sums.variable],
  );
  const measured = variables.map((own, index) => (data.features[index].isFlag ? [] : own));
  const variances = measured.map((own) => Math.max(0, ...own.map(pooledVariance)));
  const addedVariance = Math.max(LEAST_VARIANCE, ADDED_VARIANCE_SHARE * Math.max(...variances));
  // Spark adds the smoothing to the weights as they were given.
  const meanWeight = (badWeight + goodWeight) / rows;
  const curves = {
    multinomial: multinomial(measured.flat(), smoothing / meanWeight),
    bernoulli: (variable: Variable) => bernoulli(variable, smoothing / meanWeight),
    gaussian: (variable: Variable) => gaussian(variable, addedVariance),
  };

  const features = tallies.features.map((sums, index): Evidence => {
    if ("bins" in sums) return categoryEvidence(sums.bins, variables[index].map(curves[type]));
    const ownType = data.features[index].isFlag ? "bernoulli" : type;
    const curve = curves[ownType](sums.variable);
    const [good, bad] = sums.variable.map(
      ({ weight, mean, variance }) => weight * meanWeight * heightOf(curve, mean, variance),
    );
    return {
      term: numberTerm(ownType, curve),
      ofGoods: good / goodWeight,
      gap: bad / badWeight - good / goodWeight,
    };
  });
  const added = isGaussian ? 0 : smoothing;
  return {
    prior: logRatio(badWeight + added, goodWeight + added),
    features,
    tallies,
    warnings: isGaussian ? swamped(data, variances, addedVariance) : [],
  };
}
