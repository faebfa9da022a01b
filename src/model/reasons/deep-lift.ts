// A perceptron's contributions, by DeepLIFT's rescale rule. Each activation is replaced by the straight line
// from the average applicant's value to the row's. The network is then linear between the two, so its inputs
// share the change in the margin exactly. kernels/asm/deep-lift.ts repeats each step.

import { ACTIVATIONS, addMultiple, inputCount, type PerceptronSpec, scaled } from "../kinds/perceptron.ts";
import { type Explainer, needAverage } from "./explainer.ts";

/** A line between closer points than this would be all rounding error. */
const LEAST_RUN = 1e-9;

/** Each layer's units before their activation. */
export function unitsOf({ activation, layers }: PerceptronSpec, inputs: ArrayLike<number>): Float64Array[] {
  let below = inputs;
  return layers.map(({ biases, weights }) => {
    const sums = Float64Array.from(biases);
    for (const [input, row] of weights.entries()) addMultiple(sums, row, below[input]);
    below = sums.map(ACTIVATIONS[activation]);
    return sums;
  });
}

export function explainPerceptron(spec: PerceptronSpec): Explainer {
  const { features, scalings, layers } = spec;
  const activate = ACTIVATIONS[spec.activation];
  const means = needAverage(spec.means);
  const usual = unitsOf(spec, means);
  const [good, bad] = usual[layers.length - 1];

  function slopeOf(from: number, to: number): number {
    const end = Math.abs(to - from) < LEAST_RUN ? from + LEAST_RUN : to;
    return (activate(end) - activate(from)) / (end - from || LEAST_RUN);
  }

  return {
    base: bad - good,
    unit: "log-odds",
    contribute(values) {
      const inputs = new Float64Array(means.length);
      let next = 0;
      const spans = features.map((feature, index) => {
        const [first, value, scaling] = [next, values[index], scalings[index]];
        next += inputCount(feature);
        const active = !Number.isFinite(value) ? next - 1 : scaling ? first : first + value;
        inputs[active] = scaling && active === first ? scaled(value, scaling) : 1;
        return [first, next, active];
      });
      const units = unitsOf(spec, inputs);
      const gains = layers.reduceRight(
        (above, { weights }, layer) =>
          weights.map((row, unit) => {
            const gain = row.reduce((sum, weight, index) => sum + above[index] * weight, 0);
            return layer ? gain * slopeOf(usual[layer - 1][unit], units[layer - 1][unit]) : gain;
          }),
        [-1, 1],
      );
      return spans.map(([first, end, active]) => {
        let amount = inputs[active] * gains[active];
        for (let input = first; input < end; input++) amount -= means[input] * gains[input];
        return amount;
      });
    },
  };
}
