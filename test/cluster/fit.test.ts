// Fits over several tasks in one process, against one machine's.
import { describe, expect, test } from "vitest";
import { GradientBoosting, LogisticRegression, Scorecard } from "../../src/algorithms/learners.ts";
import { DataFrame } from "../../src/dataframe/data-frame.ts";
import { withSpecialCodes } from "../../src/workflow/special-codes.ts";
import { coin, drawTable } from "../support/loans.ts";
import { cut, fitParts } from "./support.ts";

/** The first 40 rows are all good, only late rows are "island", and only row 50 has the code -8. */
function loans(rows) {
  return drawTable(rows, (random, row) => {
    const [debt, age, kind] = [random.uniform(), 18 + random.below(60), random.below(4)];
    const isLate = row > 0.9 * rows && coin(random, 0.5);
    const bad = row < 40 ? 0 : coin(random, 0.05 + 0.4 * debt * debt + 0.05 * kind + (age < 30 ? 0.15 : 0));
    return {
      id: 1_000_000 + row,
      reference: `R-${row}`,
      debt: coin(random, 0.1) ? null : debt,
      age: row === 50 ? -8 : coin(random, 0.05) ? -9 : age,
      sparse: coin(random, 0.2) ? random.uniform() : null,
      income: row === 77 ? 1e9 : 1000 * random.uniform(),
      region: isLate ? "island" : coin(random, 0.05) ? null : ["north", "south", "east", "west"][kind],
      owner: Boolean(coin(random, 0.5)),
      opened: new Date(Date.UTC(2020, 0, 1 + random.below(900))),
      same: 3,
      amount: row % 97 === 0 ? 0 : 0.5 + random.below(8) / 4,
      status: row % 50 === 49 ? "current" : bad ? "charged off" : "paid",
    };
  });
}

const small = loans(3000);
const large = loans(70_000);
const LABEL = { label: "status", bad: "charged*", good: "paid", drop: ["amount"] };
const WEIGHTED = { ...LABEL, drop: [], weight: "amount" };
/** An empty part, one of a single row, and one of a single class. */
const awkward = (table) => cut(table, [0, 1, 35, Math.floor(table.rowCount * 0.6)]);

/** Equal, but for rounding in the numbers. */
function expectNear(ours, theirs, tolerance, path = "model") {
  if (typeof theirs === "number")
    return expect(Math.abs(ours - theirs), path).toBeLessThanOrEqual(
      tolerance * Math.max(1, Math.abs(theirs)),
    );
  if (typeof theirs !== "object" || theirs === null) return expect(ours, path).toBe(theirs);
  expect(Object.keys(ours), path).toEqual(Object.keys(theirs));
  for (const key of Object.keys(theirs)) expectNear(ours[key], theirs[key], tolerance, `${path}.${key}`);
}

async function bothWays(table, learner, { special, ...options }) {
  const alone = await withSpecialCodes(learner, special).fit(table, options);
  const { models, model, rounds } = await fitParts(awkward(table), learner, { ...options, special });
  for (const other of models) expect(JSON.stringify(other)).toBe(JSON.stringify(model));
  expect(model.warnings).toEqual(alone.warnings);
  return { ours: model.toJSON(), theirs: alone.toJSON(), rounds };
}

describe("boosting gives one machine's model file", () => {
  const fixed = { maxIter: 3, maxDepth: 4, earlyStopping: false };
  test.each([
    ["with fixed trees", small, fixed, LABEL],
    [
      "with cross-validated stopping and a seed",
      small,
      { maxIter: 3, maxDepth: 3, maxBins: 32 },
      { ...LABEL, seed: 7 },
    ],
    ["with weights", small, { ...fixed, classWeight: 3, monotone: { debt: 1 } }, WEIGHTED],
    ["with special codes", small, fixed, { ...LABEL, special: [-9, -8, -7] }],
    ["with named features", small, fixed, { ...LABEL, features: ["opened", "reference", "same", "de*"] }],
    ["with bins from a sample", large, { ...fixed, subsamplingRate: 0.7 }, { ...LABEL, threads: 2 }],
  ])("%s", async (_, table, settings, options) => {
    const { ours, theirs } = await bothWays(table, new GradientBoosting(settings), options);
    expect(ours.learner.trees[0].feature.length).toBeGreaterThan(3);
    expect(ours).toEqual(theirs);
  });

  test("in one round for each level", async () => {
    const rounds = async (maxIter) =>
      (await fitParts(cut(small, [1500]), new GradientBoosting({ ...fixed, maxIter, maxDepth: 3 }), LABEL))
        .rounds;
    // Beside the trees: four to prepare, one or two for the cut-off, one for the baseline and two for reasons.
    expect([8, 9]).toContain((await rounds(5)) - 5 * 3);
  });
});

test.each([
  ["logistic regression", small, new LogisticRegression(), LABEL],
  [
    "weighted, unpenalised logistic regression",
    small,
    new LogisticRegression({ regParam: 0 }),
    { ...WEIGHTED, drop: ["income"] },
  ],
  [
    "balanced lasso",
    small,
    new LogisticRegression({ elasticNetParam: 1, classWeight: "balanced" }),
    { ...LABEL, special: [-9] },
  ],
  ["logistic regression from a warm start", large, new LogisticRegression(), LABEL],
  ["the scorecard", small, new Scorecard(), { ...WEIGHTED, special: [-9] }],
  ["the scorecard with bins from samples", large, new Scorecard({ minIv: 0 }), LABEL],
])("%s agrees with one machine's", async (_, table, learner, options) => {
  const { ours, theirs } = await bothWays(table, learner, options);
  expectNear(ours, theirs, 1e-7);
});

test.each([
  ["boosting", new GradientBoosting({ maxIter: 3, maxDepth: 3, earlyStopping: false })],
  ["logistic regression", new LogisticRegression()],
  ["the scorecard", new Scorecard()],
])("%s treats infinities as one machine does, though only one task has them", async (_, learner) => {
  const table = drawTable(2000, (random, row) => {
    const infinite = row > 1500 && coin(random, 0.5);
    const ratio = infinite ? Infinity : row === 20 ? -Infinity : random.uniform();
    return {
      ratio,
      unfunded: infinite && coin(random, 0.5) ? Infinity : null,
      bad: coin(random, infinite ? 0.7 : 0.1),
    };
  });
  const { ours, theirs } = await bothWays(table, learner, { label: "bad" });
  expect(ours.baseline.inputs[0].edges.at(-1)).toBe(1);
  expectNear(ours, theirs, 1e-7);
});

test("separation, copies and leaks are found across tasks", async () => {
  const table = drawTable(1200, (random, row) => {
    const [bad, x] = [coin(random, 0.3), random.uniform()];
    return {
      x,
      copy: x,
      early: row < 1000 ? x : 0,
      paid: bad ? x : 2 + x,
      fee: bad ? null : x,
      stage: bad ? "late" : "fine",
      bad,
    };
  });
  const alone = await new LogisticRegression().fit(table, { label: "bad" });
  const { model } = await fitParts(cut(table, [900]), new LogisticRegression(), { label: "bad" });
  const told = ({ warnings }) => warnings.map(({ code, column }) => `${code} ${column}`);
  expect(told(model)).toEqual(told(alone));
  expect(told(model)).toEqual(
    expect.arrayContaining(["separation paid", "separation fee", "separation stage"]),
  );

  const sorted = table.sort("bad");
  const goods = table.filter("bad", (bad) => bad === 0).rowCount;
  const apart = await fitParts(cut(sorted, [goods]), new LogisticRegression(), { label: "bad" });
  expect(told(apart.model)).toContain("unchecked-leaks null");
});

test("a column that is text in one task is text in all", async () => {
  const bad = Array.from({ length: 60 }, (_, row) => Number(row % 3 === 0));
  const parts = [
    DataFrame.fromColumns({ branch: bad.map((_, row) => row % 2), bad }),
    DataFrame.fromColumns({ branch: bad.map((_, row) => (row % 4 ? "9007199254740993" : "1")), bad }),
  ];
  const { model } = await fitParts(parts, new LogisticRegression(), { label: "bad" });
  expect(model.toJSON().learner.features).toEqual([
    { name: "branch", levels: ["1", "9007199254740993", "0"] },
  ]);
});

test.each([
  ["an unclear label", small, { label: "status" }],
  ["one class", small.head(30), LABEL],
  ["no rows", small.head(0), LABEL],
  ["no features", small, { ...LABEL, features: ["same"] }],
  ["a negative weight", small, { ...LABEL, weight: "age" }],
])("%s fails as on one machine", async (_, table, options) => {
  const learner = new LogisticRegression();
  const { message } = await learner.fit(table, options).catch((error) => error);
  expect(message).toBeTypeOf("string");
  await expect(fitParts(cut(table, [Math.min(60, table.rowCount)]), learner, options)).rejects.toThrow(
    message,
  );
});
