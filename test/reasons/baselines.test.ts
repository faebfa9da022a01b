import { describe, expect, test } from "vitest";
import { LEARNERS } from "../../src/algorithms/learners.ts";
import {
  calibrate,
  chooseCutoff,
  compare,
  GradientBoosting,
  Imputer,
  LogisticRegression,
  Model,
  OneHotEncoder,
  Pipeline,
  RandomUnderSampler,
  Scorecard,
  syntheticLoans,
} from "../../src/index.ts";
import { ROW, treesFile } from "../model/examples.ts";
import { coin, drawTable } from "../support/loans.ts";
import { explainBothWays, largestGap, sum } from "./support.ts";

const LABEL = { label: "status", bad: "Charged Off" };
const loans = syntheticLoans({ rows: 2000 });
const applicants = syntheticLoans({ rows: 20, seed: 2 });
const CUTOFF = { reasonBaseline: "cutoff" };

/** The largest of the columns' mean contributions, over the rows that `choose` picks from the scores. */
async function largestMean(model, table, options, choose, weights?) {
  const { probability, contributions } = await model.score(table, { contributions: true, ...options });
  const rows = choose(probability);
  const weightOf = (row) => weights?.[row] ?? 1;
  const means = model.inputs.map(({ name }) => {
    const { values } = contributions.values.column(name);
    return sum(rows.map((row) => values[row] * weightOf(row))) / sum(rows.map(weightOf));
  });
  return Math.max(...means.map(Math.abs));
}

const everyone = (scores) => [...scores.keys()];
/** The riskiest 4% of rows that pass, and any that tie with them. */
const justPassing = (cutoff) => (scores) => {
  const least = scores
    .filter((score) => score < cutoff)
    .sort()
    .at(-80);
  return everyone(scores).filter((row) => scores[row] >= least && scores[row] < cutoff);
};

const SMALL = {
  boosting: { maxIter: 10, maxDepth: 3 },
  forest: { numTrees: 5, maxDepth: 4 },
  mlp: { maxIter: 10 },
};

test.each([
  ...Object.keys(LEARNERS).map((name) => [name, LEARNERS[name].create(SMALL[name] ?? {})]),
  ["a pipeline", new Pipeline([new Imputer(), new OneHotEncoder(), new LogisticRegression()])],
])("%s: at the cut-off, those who just pass lose nothing on average", async (_, learner) => {
  const model = await learner.fit(loans, { ...LABEL, ...CUTOFF });
  expect(await largestMean(model, loans, {}, justPassing(model.cutoff))).toBeLessThan(1e-3);
  const scores = await explainBothWays(model, applicants);
  expect(largestGap(scores)).toBeLessThan(1e-9);
  const usual = model.withReasonBaseline("all");
  expect(await explainBothWays(usual, applicants, CUTOFF)).toEqual(scores);
  expect(await explainBothWays(usual, applicants)).not.toEqual(scores);
});

test("a large ensemble's base is the mean score of those who just pass", async () => {
  const model = await new GradientBoosting({ maxIter: 60, maxDepth: 5 }).fit(loans, LABEL);
  expect(sum(model.toJSON().learner.trees.map(({ left }) => left.length))).toBeGreaterThan(1000);
  const { probability } = await model.score(loans);
  const margins = justPassing(model.cutoff)(probability).map((row) =>
    Math.log(probability[row] / (1 - probability[row])),
  );
  const { base } = model.scoreOne(loans.row(0), { contributions: true, ...CUTOFF }).contributions;
  expect(base).toBeCloseTo(sum(margins) / margins.length, 3);
  // Its means are by paths, and only near those of TreeSHAP.
  const left = (options) => largestMean(model, loans, options, justPassing(model.cutoff));
  expect(await left(CUTOFF)).toBeLessThan((await left({})) / 2);
});

describe("all applicants", () => {
  test("is a new scorecard's baseline, and the best bin that of a file which names none", async () => {
    const model = await new Scorecard().fit(loans, LABEL);
    expect(await largestMean(model, loans, {}, everyone)).toBeLessThan(1e-9);
    const saved = Model.fromJSON({ ...model.toJSON(), reasons: undefined });
    const best = await explainBothWays(model, applicants, { reasonBaseline: "best-bin" });
    expect(
      best.flatMap(({ contributions }) => Object.values(contributions.values)).every((lost) => lost >= 0),
    ).toBe(true);
    expect(await explainBothWays(saved, applicants)).toEqual(best);
    expect(await explainBothWays(saved, applicants, { reasonBaseline: "all" })).toEqual(
      await explainBothWays(model, applicants),
    );
  });

  test.each([
    ["class weights", new Scorecard({ classWeight: "balanced" })],
    ["sampling", new Pipeline([new RandomUnderSampler(), new LogisticRegression({ correctOdds: false })])],
  ])("are not the mix that %s showed the learner", async (_, learner) => {
    const model = await learner.fit(loans, LABEL);
    expect(await largestMean(model, loans, {}, everyone)).toBeLessThan(1e-3);
    expect(largestGap(await explainBothWays(model, applicants))).toBeLessThan(1e-9);
  });
});

test("the means follow the rows' weights", async () => {
  const table = drawTable(2000, (random) => {
    const [a, b] = [random.below(1000), random.below(1000)];
    return { a, b, weight: a > 500 ? 9e-9 : 1e-9, bad: coin(random, (a + b) / 3000) };
  });
  const model = await new LogisticRegression().fit(table, { label: "bad", weight: "weight", ...CUTOFF });
  const mean = (weights) => largestMean(model, table, {}, justPassing(model.cutoff), weights);
  expect(await mean(table.column("weight").values)).toBeLessThan(1e-4);
  expect(await mean(undefined)).toBeGreaterThan(0.02);
});

describe.each([
  ["a scorecard", new Scorecard(), "platt"],
  ["a regression", new LogisticRegression(), "isotonic"],
])("the baseline of %s follows its cut-off", (_, learner, method) => {
  const fitting = learner.fit(loans, { ...LABEL, ...CUTOFF });
  const baseOf = (model) => model.scoreOne(loans.row(0), { contributions: true }).contributions.base;

  test("to another value", async () => {
    const model = await fitting;
    const { probability, points } = await model.score(loans);
    const levelOf = (row) => points?.[row] ?? Math.log(probability[row] / (1 - probability[row]));
    const priced = await chooseCutoff(model, loans, { gain: 1, loss: 3 });
    for (const moved of [model.withCutoff(0.08), model.withCutoff(0.3), priced]) {
      const passing = everyone(probability).filter((row) => probability[row] < moved.cutoff);
      const levels = passing.sort((a, b) => probability[b] - probability[a]).map(levelOf);
      // Within the riskiest 7% of rows that pass.
      expect((baseOf(moved) - levels[0]) * (baseOf(moved) - levels[140])).toBeLessThan(0);
    }
  });

  test("through a calibration", async () => {
    const model = await fitting;
    const calibrated = await calibrate(model, syntheticLoans({ rows: 2000, seed: 3 }), { method });
    const approved = async (some) => sum((await some.score(loans)).prediction);
    if (method === "platt") expect(baseOf(calibrated)).toBe(baseOf(model));
    const { probability } = await model.score(loans);
    const alike = model.withCutoff(probability.sort().at(-(await approved(calibrated))));
    expect(baseOf(calibrated)).toBe(baseOf(alike));
  });

  test("or refuses, where nobody passes", async () => {
    const strict = (await fitting).withCutoff(0);
    expect(() => baseOf(strict)).toThrow("lacks the training means at its cut-off");
  });
});

test("a baseline that a model cannot give is refused", async () => {
  const model = Model.fromJSON(treesFile());
  expect(() => model.scoreOne(ROW, { reasons: 1, ...CUTOFF })).toThrow("Train it again");
  expect(() => model.withReasonBaseline("cutoff")).toThrow("Train it again");
  expect(() => model.withReasonBaseline("best-bin")).toThrow("not a scorecard");
  expect(() => model.withReasonBaseline()).toThrow("all or cutoff or best-bin");
  await expect(new Scorecard().fit(loans, { ...LABEL, reasonBaseline: "mean" })).rejects.toThrow(
    "must be all",
  );
});

test("compare gives the best bin to the model that has bins", async () => {
  const options = { ...LABEL, models: ["scorecard", "logistic"], folds: 2, reasonBaseline: "best-bin" };
  const { models } = await compare(loans, options);
  const baselines = models.map(({ name, model }) => [name, model.toJSON().reasons.baseline]);
  expect(Object.fromEntries(baselines)).toEqual({ scorecard: "best-bin", logistic: "all" });
});
