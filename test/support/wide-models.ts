// Models such as other libraries train, with more thresholds, bins and levels than a byte can tell apart.
import { Model } from "../../src/index.ts";
import { Random } from "../../src/tensor/random.ts";
import { coin, drawTable } from "./loans.ts";

const range = (length, make) => Array.from({ length }, (_, n) => make(n));
const LEVELS = range(300, (level) => `branch ${level}`);
const EDGES = range(600, (edge) => edge / 2);
const waves = (length) => range(length, (n) => Math.sin(n));

/** Full trees of three levels. Every twentieth split on a number parts the missing values from the rest. */
function drawTrees(count) {
  const random = new Random(1, "wide trees");
  const splitOn = (feature) => {
    if (feature === 0) return [...LEVELS.keys()].filter(() => coin(random, 0.5));
    return coin(random, 0.05) ? Number.MAX_VALUE : random.below(feature === 1 ? 3000 : 20) / 10;
  };
  return range(count, () => {
    const feature = range(15, (node) => (node < 7 ? [0, 2, 1, 1, 1, 1, 1, 1][random.below(8)] : -1));
    return {
      feature,
      split: feature.map((index) => (index < 0 ? 0 : splitOn(index))),
      missingLeft: feature.map(() => coin(random, 0.5)),
      left: feature.map((index, node) => (index < 0 ? 0 : 2 * node + 1)),
      value: feature.map((index) => (index < 0 ? (random.uniform() - 0.5) / 4 : 0)),
      rows: feature.map(() => 1 + random.below(50)),
    };
  });
}

function cardTerm(bins, count) {
  const ones = range(count, () => 1);
  return { ...bins, points: range(count, (bin) => (bin * 7) % 31), coefficient: 1, goods: ones, bads: ones };
}

export const WIDE_LEARNERS = {
  trees: (count = 130) => ({ base: -1, trees: drawTrees(count) }),
  linear: () => ({
    intercept: -1,
    terms: [
      { coefficients: waves(300), missing: 2, mean: 0 },
      { edges: EDGES, coefficients: waves(601), missing: -2, mean: 0 },
      { coefficients: [0.25], missing: 1, mean: 0 },
    ],
  }),
  scorecard: () => ({
    scale: { basePoints: 600, baseOdds: 50, pdo: 20 },
    intercept: 450,
    terms: [
      cardTerm({ groups: [...LEVELS.keys()] }, 301),
      cardTerm({ edges: EDGES, special: [7.3] }, 603),
      cardTerm({ edges: [1], special: [] }, 3),
    ],
  }),
  perceptron: () => ({
    scalings: [null, { centre: 150, scale: 90, limit: 4 }, { centre: 1, scale: 1, limit: 4 }],
    activation: "relu",
    layers: [{ biases: [0, 0], weights: waves(305).map((weight) => [0, weight]) }],
    means: range(305, () => 0),
  }),
};

/** `size` is the number of trees. */
export function wideModel(kind, size) {
  return Model.fromJSON({
    format: "scorewright-model",
    version: 2,
    label: { column: "bad", bad: ["1"], good: null },
    inputs: [
      { name: "branch", type: "text" },
      { name: "amount", type: "number" },
      { name: "ratio", type: "number" },
    ],
    learner: {
      kind,
      features: [{ name: "branch", levels: LEVELS }, { name: "amount" }, { name: "ratio" }],
      ...WIDE_LEARNERS[kind](size),
    },
    cutoff: 0.5,
  });
}

export function wideTable(rows) {
  return drawTable(rows, (random) => {
    const number = (tenths) =>
      [Number.NaN, Infinity, -Infinity][random.below(30)] ?? random.below(tenths) / 10;
    return { branch: LEVELS[random.below(320)] ?? null, amount: number(3100), ratio: number(25) };
  });
}
