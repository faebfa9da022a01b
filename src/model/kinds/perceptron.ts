import { type Field, number, optional, positive } from "../field.ts";
import { sigmoid } from "../sigmoid.ts";
import type { FeatureSpec } from "../types.ts";
import type { LearnerKind, RowFunction } from "./kind.ts";

/**
 * A feature is one input for its number, or one for each level, and then one that is 1 when it is missing.
 * The last layer has no activation. Its two units are good and bad, and the probability is their softmax.
 */
export interface PerceptronSpec {
  kind: "perceptron";
  features: FeatureSpec[];
  /** One per feature; null for a category. */
  scalings: (Scaling | null)[];
  activation: "sigmoid" | "relu" | "tanh";
  layers: Layer[];
  /** The average training row, as a value for each input of the first layer. Only reasons need it. */
  means?: number[];
}

/** A number's input is (value - centre) / scale, kept within -limit and limit. */
export interface Scaling {
  centre: number;
  scale: number;
  limit: number;
}

/** A unit is its bias plus each input times its weight, added in order. */
export interface Layer {
  biases: number[];
  /** A row for each input, with a weight for each unit. */
  weights: number[][];
}

export const MOST_UNITS = 4096;

/** The kernels repeat these step for step. */
export const ACTIVATIONS = {
  sigmoid,
  relu: (x: number): number => Math.max(x, 0),
  tanh: (x: number): number => 2 * sigmoid(2 * x) - 1,
};

export function inputCount({ levels }: FeatureSpec): number {
  return 1 + (levels?.length ?? 1);
}

function parseScaling(scaling: Field, { levels }: FeatureSpec): Scaling | null {
  if (levels) return scaling.orNull((field) => field.fail("must be null for a category"));
  return scaling.shape({ centre: number, scale: positive, limit: positive });
}

function parse(learner: Field, features: FeatureSpec[]): PerceptronSpec {
  let width = features.reduce((count, feature) => count + inputCount(feature), 0);
  const layers = learner.get("layers").list((layer) => {
    const parts = layer.fields("biases", "weights");
    const biases = parts.biases.list(number);
    const weights = parts.weights.list((row) => row.list(number, biases.length), width);
    width = biases.length;
    return { biases, weights };
  });
  return learner.shape<PerceptronSpec>({
    kind: () => "perceptron",
    features: () => features,
    scalings: (field) =>
      field.list((scaling, index) => parseScaling(scaling, features[index]), features.length),
    activation: (field) => field.oneOf("sigmoid", "relu", "tanh"),
    layers: (field) =>
      layers.at(-1)?.biases.length === 2 ? layers : field.fail("must end in a layer of 2 units"),
    means: optional((field) => field.list(number, layers[0].weights.length)),
  });
}

/** Apart from the rest, since only the kernels have this limit. */
export function checkLayerSizes(layers: Field, spec: PerceptronSpec): void {
  layers.list((layer, index) => {
    const { length } = spec.layers[index].biases;
    if (length < 1 || length > MOST_UNITS) layer.fail(`must have from 1 to ${MOST_UNITS} units`);
  });
}

export function scaled(value: number, { centre, scale, limit }: Scaling): number {
  return Math.min(Math.max((value - centre) / scale, -limit), limit);
}

export function addMultiple(sums: Float64Array, weights: number[], input: number): void {
  if (input === 0) return;
  for (let unit = 0; unit < sums.length; unit++) sums[unit] += input * weights[unit];
}

function compile({ features, scalings, activation, layers }: PerceptronSpec): RowFunction {
  const activate = ACTIVATIONS[activation];
  const counts = features.map(inputCount);
  const sums = layers.map(({ biases }) => new Float64Array(biases.length));
  const { weights } = layers[0];
  return (values) => {
    sums[0].set(layers[0].biases);
    for (let feature = 0, first = 0; feature < counts.length; first += counts[feature++]) {
      const value = values[feature];
      const scaling = scalings[feature];
      if (!Number.isFinite(value)) addMultiple(sums[0], weights[first + counts[feature] - 1], 1);
      else if (!scaling) addMultiple(sums[0], weights[first + value], 1);
      else addMultiple(sums[0], weights[first], scaled(value, scaling));
    }
    for (let layer = 1; layer < layers.length; layer++) {
      const below = sums[layer - 1];
      sums[layer].set(layers[layer].biases);
      for (let unit = 0; unit < below.length; unit++) {
        addMultiple(sums[layer], layers[layer].weights[unit], activate(below[unit]));
      }
    }
    const [good, bad] = sums[layers.length - 1];
    return sigmoid(bad - good);
  };
}

export const perceptron: LearnerKind<PerceptronSpec> = { parse, compile };
