// An infinity is an extreme, and not a gap.
import { describe, expect, test } from "vitest";
import * as sw from "../../src/index.ts";
import { coin, drawTable } from "../support/loans.ts";

const LABEL = { label: "bad" };

/** Risk rises with the ratio. `odd` gives a row's ratio and bad rate where they are unusual. */
const loans = (odd, rows = 3000) =>
  drawTable(rows, (random, row) => {
    const usual = 0.1 + 2 * random.uniform();
    const [ratio, risk] = odd(row) ?? [usual, 0.1 + usual / 8];
    return { ratio, age: 20 + random.below(50), bad: coin(random, risk) };
  });
const blank = (row) => (row % 10 === 9 ? [null, 0.4] : undefined);
const endless = loans(
  (row) =>
    [
      [Infinity, 0.85],
      [-Infinity, 0.02],
    ][row % 10] ?? blank(row),
);
const finite = loans(blank);

const piped = (...stages) => new sw.Pipeline([...stages, new sw.LogisticRegression()]);
const MULTIPLYING = {
  logistic: new sw.LogisticRegression(),
  svm: new sw.LinearSVM(),
  gaussian: new sw.NaiveBayes({ modelType: "gaussian" }),
  multinomial: new sw.NaiveBayes({ modelType: "multinomial" }),
  perceptron: new sw.MultilayerPerceptron(),
  components: piped(new sw.PCA()),
  scaled: piped(new sw.Imputer(), new sw.LogTransformer(), new sw.StandardScaler()),
};
const LEARNERS = {
  ...MULTIPLYING,
  boosting: new sw.GradientBoosting(),
  tree: new sw.DecisionTree(),
  forest: new sw.RandomForest({ numTrees: 20 }),
  scorecard: new sw.Scorecard(),
  bayes: new sw.NaiveBayes(),
  evidence: piped(new sw.WoEEncoder()),
  buckets: piped(new sw.QuantileDiscretizer({ inputCols: ["ratio"] })),
};

const riskOf = (model, ratio) => model.scoreOne({ ratio, age: 40 }).probability;
const extremesOf = (table) => {
  const values = table.column("ratio").values.filter(Number.isFinite);
  return [Math.min(...values), Math.max(...values)];
};
const columnAfter = async (stage, x) => [
  ...(await stage.fitTransform(sw.DataFrame.fromColumns({ x }))).column("x").values,
];

describe.each(Object.entries(LEARNERS))("%s", (name, learner) => {
  test("learns the risk of each infinity, and scores it alike in a batch and once saved", async () => {
    const model = sw.Model.fromJSON(JSON.stringify(await learner.fit(endless, LABEL)));
    const ratios = [Infinity, -Infinity, null, extremesOf(endless)[1]];
    const [above, below, missing, greatest] = ratios.map((ratio) => riskOf(model, ratio));
    expect(above).toBeGreaterThan(riskOf(model, 1) + 0.1);
    expect(above).toBeLessThan(0.95);
    expect(below).toBeLessThan(missing - 0.05);
    // The hinge loss gains nothing from taking rows past the margin, which these two reach as well.
    if (name !== "svm") expect(above).toBeGreaterThan(Math.max(missing, greatest) + 0.1);
    expect(riskOf(model, "inf")).toBe(above);

    const rows = ratios.map((ratio) => ({ ratio, age: 40 }));
    const batch = await model.score(sw.DataFrame.fromRows(rows), { contributions: true });
    const single = rows.map((row) => model.scoreOne(row, { contributions: true, reasons: 1 }));
    expect([...batch.probability]).toEqual([above, below, missing, greatest]);
    expect([...batch.contributions.values.column("ratio").values]).toEqual(
      single.map(({ contributions }) => contributions.values.ratio),
    );
    expect(single[0].reasons[0].column).toBe("ratio");
    expect(model.importances[0].column).toBe("ratio");
  });

  test("takes an infinity that it never saw as the training extreme", async () => {
    const model = await learner.fit(finite, LABEL);
    const expected = extremesOf(finite).map((ratio) => riskOf(model, ratio));
    expect([riskOf(model, -Infinity), riskOf(model, Infinity)]).toEqual(expected);
    const { probability } = await model.score(
      sw.DataFrame.fromColumns({ ratio: [-Infinity, Infinity], age: [40, 40] }),
    );
    expect([...probability]).toEqual(expected);
  });
});

test.each(Object.entries(MULTIPLYING))(
  "%s is never certain of infinities that were all bad",
  async (_, learner) => {
    const model = await learner.fit(
      loans((row) => (row % 10 === 0 ? [Infinity, 1] : undefined)),
      LABEL,
    );
    expect(riskOf(model, Infinity)).toBeGreaterThan(0.6);
    expect(riskOf(model, Infinity)).toBeLessThan(1);
  },
);

test("a flag's coefficient is the log-odds ratio against the median, and a few infinities get none", async () => {
  const model = await new sw.LogisticRegression({ regParam: 0 }).fit(endless, LABEL);
  expect(model.features).toEqual(["ratio", "ratio=-inf", "ratio=inf", "age"]);
  const [{ positive: median }] = model.toJSON().infinities;
  expect(median).toBeCloseTo(1.1, 1);
  const logOdds = (ratio) => Math.log(riskOf(model, ratio) / (1 - riskOf(model, ratio)));
  const flag = model.coefficients.find(({ column, term }) => column === "ratio=inf" && term === "value");
  expect(flag.coefficient).toBeCloseTo(logOdds(Infinity) - logOdds(median), 10);

  const few = loans((row) => (row < 3 ? [Infinity, 0] : undefined));
  const plain = await new sw.LogisticRegression().fit(few, LABEL);
  expect(plain.features).toEqual(["ratio", "age"]);
  expect(riskOf(plain, Infinity)).toBe(riskOf(plain, extremesOf(few)[1]));
});

test("a flag does not take the name of a column", async () => {
  const model = await new sw.LogisticRegression().fit(endless.rename({ age: "ratio=inf" }), LABEL);
  expect(model.features).toEqual(["ratio", "ratio=-inf", "ratio=inf_2", "ratio=inf"]);
});

test("a tree parts infinities from a finite value that no sample would hold", async () => {
  const ratio = Float64Array.from({ length: 300_000 }, (_, row) =>
    row % 10_000 === 1 ? Infinity : row % 7,
  ).fill(99.5, 2, 3);
  const table = sw.DataFrame.fromColumns({ ratio, bad: ratio.map((value) => Number(value === Infinity)) });
  const { rules } = await new sw.DecisionTree({ maxDepth: 1, minInstancesPerNode: 1 }).fit(table, LABEL);
  expect(rules[1]).toMatchObject({ conditions: ["ratio > 100"], rows: 30 });
});

test("a split on presence counts an infinity as present", async () => {
  const table = loans((row) => (row % 2 ? [1, 0.1] : [null, 0.9])).drop("age");
  const model = await new sw.DecisionTree().fit(table, LABEL);
  const scoreOf = (ratio) => model.scoreOne({ ratio }, { contributions: true });
  expect(model.toJSON().learner.trees[0].split[0]).toBe(Number.MAX_VALUE);
  expect([Infinity, -Infinity].map((ratio) => scoreOf(ratio).contributions)).toEqual(
    [1, 1].map((ratio) => scoreOf(ratio).contributions),
  );
  const { probability } = await model.score(sw.DataFrame.fromColumns({ ratio: [Infinity, -Infinity] }));
  expect([...probability, scoreOf(Infinity).probability]).toEqual(
    [1, 1, 1].map((ratio) => scoreOf(ratio).probability),
  );
});

test.each([
  ["blanks", null],
  ["the other infinity", -Infinity],
  ["one value", 3],
])("a column of an infinity and %s is neither empty nor constant", async (_, other) => {
  const table = loans((row) => (row % 2 ? [Infinity, 0.8] : [other, 0.1]), 600);
  for (const learner of [
    LEARNERS.logistic,
    LEARNERS.boosting,
    LEARNERS.scorecard,
    LEARNERS.components,
    LEARNERS.gaussian,
  ]) {
    const model = await learner.fit(table, LABEL);
    expect(riskOf(model, Infinity) - riskOf(model, other)).toBeGreaterThan(0.5);
  }
});

test("monitoring counts infinities in the outer bins", async () => {
  const model = await LEARNERS.logistic.fit(endless, LABEL);
  const { bins, missing, psi } = (await sw.monitor(model, endless)).features.find(
    ({ name }) => name === "ratio",
  );
  expect([bins[1], bins.at(-1), missing].map(({ training, current }) => [training, current])).toEqual(
    Array(3).fill([0.1, 0.1]),
  );
  expect(psi).toBe(0);
});

describe("stages", () => {
  const x = [-Infinity, 1, 2, 3, null, Infinity];

  test.each([
    [new sw.Imputer(), [-Infinity, 1, 2, 3, 2, Infinity]],
    [new sw.StandardScaler(), [-Infinity, -1, 0, 1, Number.NaN, Infinity]],
    [new sw.OutlierClipper(), [0, 1, 2, 3, Number.NaN, 4]],
    [new sw.OutlierFilter(), [1, 2, 3, Number.NaN]],
    [new sw.MissingShareSelector({ maxMissingShare: 0.2 }), [-Infinity, 1, 2, 3, Number.NaN, Infinity]],
    [new sw.Bucketizer({ inputCols: ["x"], splits: [0, 5], output: "index" }), [0, 1, 1, 1, Number.NaN, 2]],
    [new sw.StringIndexer({ inputCols: ["x"], handleNull: "missing" }), [3, 0, 1, 2, Number.NaN, 3]],
  ])("keep infinities apart from gaps (%#)", async (stage, expected) => {
    expect(await columnAfter(stage, x)).toEqual(expected);
  });

  test("an infinity is no gap to flag", async () => {
    const table = sw.DataFrame.fromColumns({ x: [1, 2, Infinity] });
    expect((await new sw.Imputer({ addIndicator: true }).fitTransform(table)).columnNames).toEqual(["x"]);
  });

  test("PCA by itself takes them as missing", async () => {
    const blanked = endless.withColumns(
      new Map([
        [
          "ratio",
          endless.column("ratio").values.map((value) => (Number.isFinite(value) ? value : Number.NaN)),
        ],
      ]),
    );
    const [pca, expected] = await Promise.all([endless, blanked].map((table) => new sw.PCA().fit(table)));
    expect(pca.toJSON()).toEqual(expected.toJSON());
    expect((await pca.transform(endless)).column("pc1")).toEqual(
      (await pca.transform(blanked)).column("pc1"),
    );
  });
});
