// `group` and `outOfTime` inside a fit and a search.
import { describe, expect, test } from "vitest";
import {
  compare,
  crossValidate,
  DataFrame,
  DecisionTree,
  evaluate,
  GradientBoosting,
  gridSearch,
  ImportanceSelector,
  LogisticRegression,
  Model,
  MultilayerPerceptron,
  monitor,
  Pipeline,
  RandomForest,
  RandomOverSampler,
  StandardScaler,
} from "../../src/index.ts";
import { Random } from "../../src/tensor/random.ts";

const NOISE = ["a", "b", "c", "d", "e", "f"];

/** `risk` gives a row's log-odds, from its signal and its month. */
function borrowers(rows, seed, risk = (x) => 1.5 * x - 1) {
  const random = new Random(seed, "borrowers");
  const draw = () => 2 * random.uniform() - 1;
  return Array.from({ length: rows }, (_, borrower) => {
    const [x, month] = [draw(), 1 + random.below(20)];
    const bad = Number(random.uniform() < 1 / (1 + Math.exp(-risk(x, month))));
    return { borrower, month, x, ...Object.fromEntries(NOISE.map((name) => [name, draw()])), bad };
  });
}

const baselineOf = (model) => model.toJSON().baseline;
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe("with each borrower twice", () => {
  const once = borrowers(1200, 1);
  const twice = DataFrame.fromRows([...once, ...once]).drop("month");
  const fresh = DataFrame.fromRows(borrowers(4000, 2));
  const options = { label: "bad", group: "borrower" };
  const forest = new RandomForest({ numTrees: 40 });

  test.each([
    ["boosting", new GradientBoosting()],
    ["a forest", forest],
    ["a deep tree", new DecisionTree({ minInstancesPerNode: 2, maxDepth: 20 })],
    ["a perceptron", new MultilayerPerceptron({ layers: [32], regParam: 0 })],
    ["a forest after oversampling", new Pipeline([new RandomOverSampler(), forest])],
  ])("%s records the AUC of new borrowers, and sees no drift in them", async (_, learner) => {
    const model = await learner.fit(twice, options);
    const { auc, heldOut } = baselineOf(model);
    expect(heldOut).toBe(true);
    expect(Math.abs(auc.value - (await evaluate(model, fresh)).auc)).toBeLessThan(0.07);
    expect(codes(await monitor(model, fresh))).not.toContain("score-drift");
    expect(model.dropped).toEqual([{ column: "borrower", reason: "dropped on request" }]);
    expect(Model.fromJSON(model.toJSON()).toJSON().training.group).toBe("borrower");
  });

  test("without the option, the same rows flatter a forest", async () => {
    const model = await forest.fit(twice, { label: "bad", drop: ["borrower"] });
    expect(baselineOf(model).auc.value).toBeGreaterThan(0.9);
  });

  test("a borrower with a good loan and a bad one stays whole", async () => {
    // Each twin has the other outcome, so a model that had seen it would rank worse than chance.
    const mixed = DataFrame.fromRows([...once, ...once.map((row) => ({ ...row, bad: 1 - row.bad }))]);
    for (const learner of [new GradientBoosting({ maxIter: 20 }), forest])
      expect(baselineOf(await learner.fit(mixed, options)).auc.value).toBeCloseTo(0.5, 2);
  });

  test("groups outlast a stage that changes their column, and reach a selector's fit", async () => {
    const named = { ...options, features: ["borrower", "x", ...NOISE] };
    const scaled = await new Pipeline([new StandardScaler(), forest]).fit(twice, named);
    expect(scaled.outOfBag.auc).toBeLessThan(0.75);
    const selector = new ImportanceSelector({ learner: new GradientBoosting(), numTopFeatures: 2 });
    const selected = await new Pipeline([selector, new LogisticRegression()]).fit(twice, options);
    expect(selected.toJSON().training.stages[0].settings.learner.settings.maxDepth).toBe(3);
    expect((await selector.fitTransform(twice, options)).columnNames).toHaveLength(4);
  });

  test("a search's fits and its final model keep groups whole, on any number of threads", async () => {
    const search = (threads) =>
      gridSearch(forest, { maxDepth: [20] }, twice, { ...options, folds: 2, threads });
    const [one, two] = [await search(1), await search(2)];
    expect(one.model.outOfBag.auc).toBeLessThan(0.75);
    expect(two.best.probability).toEqual(one.best.probability);
  });

  test("repeated borrowers do not pass for a leak", async () => {
    const often = DataFrame.fromRows(new Array(6).fill(once.slice(0, 401)).flat());
    expect((await new LogisticRegression().fit(often, options)).warnings).toEqual([]);
  });

  test("too few groups are named", async () => {
    const table = twice.derive("region", ["borrower"], (borrower) => borrower % 3).drop("borrower");
    const model = await forest.fit(table, { label: "bad", group: "region" });
    expect(model.warnings.find(({ code }) => code === "random-hold-out").column).toBe("region");
  });
});

describe("out of time", () => {
  // The signal is strong, but for the last fifth of the months.
  const rows = borrowers(3000, 3, (x, month) => (month > 16 ? 0 : 4 * x));
  const fading = DataFrame.fromRows(rows).drop("borrower");
  const options = { label: "bad", outOfTime: "month" };
  const learners = [
    ["boosting", new GradientBoosting()],
    ["a forest", new RandomForest({ numTrees: 30 })],
    ["a perceptron", new MultilayerPerceptron()],
  ];

  test.each(learners)("%s records the AUC of the latest rows", async (_, learner) => {
    const model = await learner.fit(fading, options);
    expect(baselineOf(model)).toMatchObject({ heldOut: true, auc: { value: expect.closeTo(0.5, 1) } });
    expect(model.features).not.toContain("month");
  });

  test.each(learners)("%s still learns from the latest rows", async (_, learner) => {
    // A product that only the last two months have, and that always goes bad.
    const launched = borrowers(3000, 4).map((row) => {
      const isNew = row.month > 18 && row.borrower % 2 === 0;
      return { ...row, product: isNew ? "new" : "old", bad: isNew ? 1 : row.bad };
    });
    const model = await learner.fit(DataFrame.fromRows(launched).drop("borrower"), options);
    const applicants = ["old", "new"].map((product) => ({ ...launched[0], x: 0, product }));
    const [old, recent] = (await model.score(DataFrame.fromRows(applicants))).probability;
    expect(recent).toBeGreaterThan(old + 0.2);
  });

  test("folds chain forward from the earlier half", async () => {
    const { folds, pooled, probability } = await crossValidate(new LogisticRegression(), fading, options);
    expect(rows.every(({ month }, row) => Number.isNaN(probability[row]) === month <= 10)).toBe(true);
    expect(pooled.rows).toBe(rows.filter(({ month }) => month > 10).length);
    expect(folds.map(({ auc }) => auc > 0.7)).toEqual([true, true, true, false, false]);

    // A change to the last period's outcomes reaches no score.
    const changed = rows.map((row) => (row.month > 18 ? { ...row, bad: 1 - row.bad } : row));
    const again = await crossValidate(
      new LogisticRegression(),
      DataFrame.fromRows(changed).drop("borrower"),
      options,
    );
    expect(again.probability).toEqual(probability);
  });

  test("few periods give fewer folds, and a single one is named", async () => {
    const periods = (count) => fading.derive("year", ["month"], (month) => Math.ceil((month * count) / 20));
    const run = (count) => compare(periods(count), { label: "bad", outOfTime: "year", models: ["logistic"] });
    const [four, two] = [await run(4), await run(2)];
    expect([four.folds, four.rows.search, codes(four).includes("random-hold-out")]).toEqual([
      2,
      four.rows.train,
      false,
    ]);
    expect([two.folds, codes(two).includes("random-hold-out")]).toEqual([5, true]);
  });

  test.each([
    [{ group: "x" }, "cannot go with group"],
    [{ outOfTime: "mnth" }, 'no column "mnth"'],
    [{ outOfTime: 3 }, "name of a column"],
  ])("refuses %j", async (more, message) => {
    await expect(new GradientBoosting().fit(fading, { ...options, ...more })).rejects.toThrow(message);
  });
});
