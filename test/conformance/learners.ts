// A whole fit on the back end under test, against the same fit on one WebAssembly thread.
import { expect, test } from "vitest";
import {
  DataFrame,
  DecisionTree,
  GradientBoosting,
  LinearSVM,
  LogisticRegression,
  NaiveBayes,
  RandomForest,
  Scorecard,
  syntheticLoans,
} from "../../src/index.ts";

export function learnerConformance(backend) {
  const loans = syntheticLoans({ rows: 1500 });
  const options = { label: "status", bad: "Charged Off", weight: "loan_amount" };
  async function fitBoth(learner, table = loans, split = {}) {
    const model = await learner.fit(table, { ...options, ...split, backend });
    expect(model.backend).toBe(backend);
    return [model, await learner.fit(table, { ...options, ...split, backend: "wasm", threads: 1 })];
  }

  test("boosting writes the same file, with early stopping, sampling and a constraint", async () => {
    const [model, expected] = await fitBoth(
      new GradientBoosting({ maxIter: 3, maxDepth: 3, monotone: { credit_score: -1 } }),
    );
    expect(JSON.stringify(model)).toBe(JSON.stringify(expected));
  });

  test.each([
    ["a tree", new DecisionTree({ maxDepth: 4, maxBins: 32, impurity: "entropy", classWeight: "balanced" })],
    ["a forest", new RandomForest({ numTrees: 2, maxDepth: 4, maxBins: 32, extraTrees: true })],
  ])("%s writes the same file", async (_, learner) => {
    const [model, expected] = await fitBoth(learner);
    expect(JSON.stringify(model)).toBe(JSON.stringify(expected));
  });

  test.each([{ group: "open_accounts" }, { outOfTime: "issue_date" }])(
    "trees hold out the same rows by %j",
    async (split) => {
      const small = { maxDepth: 3, maxBins: 32 };
      for (const learner of [
        new GradientBoosting({ maxIter: 2, ...small }),
        new RandomForest({ numTrees: 2, ...small, minInstancesPerNode: 20 }),
      ]) {
        const [model, expected] = await fitBoth(learner, loans, split);
        expect(JSON.stringify(model)).toBe(JSON.stringify(expected));
      }
    },
  );

  test("boosting writes the same file from infinities", async () => {
    const endless = (value, row) => [Infinity, -Infinity][row % 9] ?? value;
    const table = loans.withColumns(
      new Map([["utilisation", loans.column("utilisation").values.map(endless)]]),
    );
    const [model, expected] = await fitBoth(
      new GradientBoosting({ maxIter: 2, maxDepth: 3, earlyStopping: false }),
      table,
    );
    expect(JSON.stringify(model)).toBe(JSON.stringify(expected));
  });

  async function expectSameScores(learner, table, tolerance) {
    const models = await fitBoth(learner, table);
    const [{ probability }, expected] = await Promise.all(models.map((model) => model.score(table)));
    expect(
      Math.max(...probability.map((value, row) => Math.abs(value - expected.probability[row]))),
    ).toBeLessThan(tolerance);
    expect(models[0].warnings).toEqual(models[1].warnings);
    return models;
  }

  test.each([{}, { regParam: 0.001, balanceHinge: false, classWeight: 3 }])(
    "the SVM scores within 1e-4: %j",
    (settings) => expectSameScores(new LinearSVM(settings), loans, 1e-4),
  );

  test.each([
    ["binned", loans.columnNames],
    ["gaussian", loans.columnNames],
    ["multinomial", ["grade", "recent_inquiries", "open_accounts"]],
    ["bernoulli", ["grade", "income_verified"]],
  ])("%s naive Bayes scores within 1e-5", (modelType, columns) => {
    const table = loans.select(...new Set([...columns, options.label, options.weight]));
    return expectSameScores(new NaiveBayes({ modelType }), table, 1e-5);
  });

  test("the scorecard has the same bins and points", async () => {
    const models = await fitBoth(new Scorecard({ special: { recent_inquiries: 0 } }));
    const [card, expected] = models.map(({ scorecard, dropped }) => [
      dropped,
      scorecard.intercept,
      scorecard.columns.map(({ bins }) => bins.map(({ bin, points }) => [bin, points])),
    ]);
    expect(card).toEqual(expected);
  });

  async function expectSameRegression(settings, table) {
    const models = await expectSameScores(new LogisticRegression(settings), table, 1e-4);
    const [errors, expected] = models.map(({ coefficients }) => coefficients.map((row) => row.standardError));
    const ratios = errors.map((error, index) => (error === expected[index] ? 1 : error / expected[index]));
    expect(Math.max(...ratios.map((ratio) => Math.abs(ratio - 1)))).toBeLessThan(1e-4);
    return models[0].warnings.map(({ code, column }) => `${code} ${column}`);
  }

  test.each([{}, { elasticNetParam: 1 }, { regParam: 0, tol: 0 }])(
    "logistic regression scores within 1e-4, with the same warnings: %j",
    (settings) => expectSameRegression(settings, loans),
  );

  test("logistic regression on separable rows ends alike, even at tol 0", async () => {
    const table = DataFrame.fromColumns({
      status: ["Fully Paid", "Fully Paid", "Fully Paid", "Charged Off", "Charged Off", "Charged Off"],
      loan_amount: [1, 50, 1, 0.001, 1, 1],
      x: [0, 1, 2, 1, 2, 3],
      y: [1, 2, 3, 0, 1, 2],
    });
    expect(await expectSameRegression({ regParam: 0, tol: 0 }, table)).toEqual([
      "separation x",
      "separation y",
      "few-bads null",
    ]);
  });

  test("logistic regression tells a repeated column from a nearly repeated one, and finds separation", async () => {
    const column = (cell) => Array.from({ length: 400 }, (_, row) => cell(row));
    const isBad = (row) => row % 7 < 2 + (row % 2);
    const table = DataFrame.fromColumns({
      status: column((row) => (isBad(row) ? "Charged Off" : "Fully Paid")),
      loan_amount: column((row) => 1 + (row % 3)),
      score: column((row) => row % 101),
      repeated: column((row) => 4 + (row % 101)),
      nearly: column((row) => (row % 101) + 0.01 * (row % 2)),
      region: column((row) => (row < 30 && isBad(row) ? "north" : "south")),
    });
    expect(await expectSameRegression({ regParam: 0 }, table)).toEqual([
      "separation region",
      "collinear repeated",
    ]);
  });
}
