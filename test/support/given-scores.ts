import { Model } from "../../src/index.ts";

/** A model whose probability is the column's value, which must lie between 0 and 1, but for rounding. */
export function modelOfColumn(name, cutoff = 0.5, training = {}) {
  const terms = [1, -1].map((sign) => ({ coefficients: [sign], missing: 0 }));
  return Model.fromJSON({
    format: "scorewright-model",
    version: 1,
    label: { column: "bad", bad: ["1"], good: ["0"] },
    inputs: [{ name, type: "number" }],
    stages: [
      { kind: "project", inputs: [name], output: "rest", weights: [-1] },
      { kind: "affine", input: "rest", output: "rest", centre: -1, scale: 1 },
      { kind: "log", input: "rest", output: "logGood" },
      { kind: "log", input: name, output: "logBad" },
    ],
    learner: { kind: "linear", features: [{ name: "logBad" }, { name: "logGood" }], intercept: 0, terms },
    cutoff,
    training: {
      algorithm: "logistic",
      settings: {},
      seed: 1,
      weight: null,
      rows: 2,
      bads: 1,
      dropped: [],
      importances: [0.5, 0.5],
      ...training,
    },
  });
}
