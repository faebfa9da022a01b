import { describe, expect, test } from "vitest";
import { fitStages } from "../../src/features/stages/stage.ts";
import { transformTable } from "../../src/features/stages/transform.ts";
import {
  Bucketizer,
  CorrelationSelector,
  DataFrame,
  DecisionTree,
  evaluate,
  GradientBoosting,
  ImportanceSelector,
  Imputer,
  LogisticRegression,
  LogTransformer,
  MissingShareSelector,
  Model,
  OneHotEncoder,
  OutlierClipper,
  OutlierFilter,
  PCA,
  Pipeline,
  QuantileDiscretizer,
  RandomOverSampler,
  RandomUnderSampler,
  RareLevelMerger,
  readTable,
  SMOTE,
  StandardScaler,
  StringIndexer,
  syntheticLoans,
  VectorAssembler,
} from "../../src/index.ts";
import { loadModel } from "../../src/model/index.ts";
import { joinModel, learnerOptions } from "../../src/workflow/prepared.ts";

const options = { label: "status", bad: "Charged Off" };
const [train, held] = syntheticLoans({ rows: 2000 }).split([0.7, 0.3]);
const rowsOf = (table) => Array.from({ length: table.rowCount }, (_, row) => table.row(row));
const names = (model) => model.inputs.map(({ name }) => name);
const logistic = new LogisticRegression();
const boosting = new GradientBoosting({ maxIter: 20, maxDepth: 3, earlyStopping: false });
const fit = (stages, more = {}, table = train) =>
  new Pipeline([...stages, logistic]).fit(table, { ...options, ...more });

// Each row has one column gone wrong: missing, unseen, oddly spelt, or on an edge.
const awkward = rowsOf(held.take([0, 1, 2, 3, 4])).flatMap((row, variant) =>
  Object.keys(row).map((name) => {
    const odd = {
      text: [null, "new", ` ${row[name]} `.toUpperCase(), "", "OTHER"],
      number: [null, 700, -1, 1e12, Infinity],
    };
    return { ...row, [name]: odd[held.typeOf(name)]?.[variant] ?? null };
  }),
);

const PREPARATIONS = {
  "as Spark does it": [
    new Imputer({ strategy: "median", addIndicator: true }),
    new StringIndexer(),
    new OneHotEncoder({ dropLast: true }),
    new VectorAssembler(),
    new StandardScaler({ inputCols: ["*"] }),
  ],
  "with merged levels and buckets": [
    new Imputer({ strategy: "constant" }),
    new RareLevelMerger({ minShare: 0.05 }),
    new Bucketizer({ inputCols: ["credit_score"], splits: [650, 700, 750] }),
    new QuantileDiscretizer({ inputCols: ["*income"], outputCols: ["*_band"], output: "index" }),
    new OneHotEncoder({ inputCols: ["*_band", "recent_inquiries"] }),
    new RandomUnderSampler(),
  ],
  "with PCA": [new OutlierClipper(), new PCA({ k: 6 })],
  "with selection and SMOTE": [
    new MissingShareSelector(),
    new CorrelationSelector(),
    new ImportanceSelector({ numTopFeatures: 8, learner: boosting }),
    new OutlierFilter({ iqrFactor: 3 }),
    new OutlierClipper(),
    new LogTransformer(),
    new SMOTE(),
  ],
};

describe.each(Object.entries(PREPARATIONS))("a pipeline %s", (_, stages) => {
  test.each([
    ["logistic", logistic],
    ["boosting", boosting],
  ])("and %s gives the same bits in batch, by row and after saving", async (_, learner) => {
    const model = await new Pipeline([...stages, learner]).fit(train, options);
    expect((await evaluate(model, held)).auc).toBeGreaterThan(0.65);
    const table = DataFrame.fromRows(awkward);
    const { probability } = await model.score(table);
    const json = JSON.stringify(model);
    const scorer = loadModel(json);
    expect(awkward.map((row) => scorer.scoreOne(row).probability)).toEqual([...probability]);
    expect((await Model.fromJSON(json).score(table.select(...names(model)))).probability).toEqual(
      probability,
    );
    expect((await model.score(table.take([]))).probability).toHaveLength(0);
  });

  test("scores as its learner does on the transformed table", async () => {
    const preparation = await fitStages(new Pipeline([...stages, logistic]).stages, train, options);
    const { draft, transformation } = preparation;
    const learner = new LogisticRegression({ ...logistic.settings, correctOdds: false });
    const bare = await learner.fit(draft.table, learnerOptions(draft, options));
    const joined = joinModel(preparation, bare);
    const expected = await bare.score(await transformTable(transformation, held, {}));
    expect((await joined.score(held)).probability).toEqual(expected.probability);
    const whole = await new Pipeline([...stages, learner]).fit(train, options);
    // Ranges, label values and the baselines come from the review of a whole fit.
    const training = { ...whole.toJSON().training, labelValues: joined.labelValues };
    expect(joined.toJSON()).toEqual({
      ...whole.toJSON(),
      inputs: whole.inputs,
      training,
      baseline: undefined,
      reasons: undefined,
    });
  });
});

test("the model file is the same at any thread count", async () => {
  const table = syntheticLoans({ rows: 17_000 });
  const stages = [new CorrelationSelector(), new Imputer(), new LogTransformer(), new SMOTE({ ratio: 0.3 })];
  expect(JSON.stringify(await fit(stages, { threads: 3 }, table))).toBe(
    JSON.stringify(await fit(stages, { threads: 1 }, table)),
  );
});

test("with no stages it is its learner", async () => {
  const more = { drop: ["grade"], weight: "loan_amount" };
  expect((await fit([], more)).toJSON()).toEqual(
    (await logistic.fit(train, { ...options, ...more })).toJSON(),
  );
});

test("the inputs and steps are only those that the learner needs", async () => {
  const model = await fit([
    new Imputer(),
    new OneHotEncoder(),
    new VectorAssembler({ inputCols: ["grade=A", "utilisation"] }),
  ]);
  expect(names(model)).toEqual(["grade", "utilisation"]);
  expect(model.toJSON().stages.map(({ kind }) => kind)).toEqual(["recode", "fill", "recode", "indicator"]);
  expect(model.dropped).toContainEqual({ column: "id", reason: "identifier" });
  expect(model.dropped).toContainEqual({ column: "grade=B", reason: "not assembled" });
});

test("importances go by raw column, and one-hot columns by category, even after indexing", async () => {
  const model = await fit(PREPARATIONS["as Spark does it"]);
  expect(model.features).toContain("grade=A");
  expect(model.importances.map(({ column }) => column).sort()).toEqual(names(model).sort());
  expect(model.importances.reduce((sum, { importance }) => sum + importance, 0)).toBeCloseTo(1, 12);
});

test("one-hot columns add up to 1 by design, and bring no warning", async () => {
  expect((await fit([new OneHotEncoder()])).warnings).toEqual((await fit([])).warnings);
});

test("a tree's rules take a column for what the stages made of it", async () => {
  const stages = [
    new StandardScaler({ inputCols: ["issue_date"] }),
    new VectorAssembler({ inputCols: ["issue_date"] }),
  ];
  const { rules } = await new Pipeline([...stages, new DecisionTree({ maxDepth: 1 })]).fit(train, options);
  expect(JSON.stringify(rules)).toMatch(/issue_date <= -?\d\./);
});

test("PCA gives the components that it gives alone, and importances go back to the raw columns", async () => {
  const pca = new PCA({ k: 2 });
  const { transformation } = await fitStages(new Pipeline([pca, logistic]).stages, train, options);
  const staged = (await transformTable(transformation, held, {})).column("pc2").values;
  const alone = (await (await pca.fit(train)).transform(held)).column("pc2").values;
  expect([...staged]).toEqual([...alone].map((value) => expect.closeTo(value, 12)));
  const model = await fit([pca]);
  expect(model.features).toEqual([
    "term",
    "grade",
    "purpose",
    "home_ownership",
    "income_verified",
    "pc1",
    "pc2",
  ]);
  expect(model.importances.map(({ column }) => column).sort()).toEqual(names(model).sort());
});

test("unseen categories are counted once, by raw column", async () => {
  const model = await fit([
    new Imputer(),
    new RareLevelMerger({ outputCols: ["*_merged"] }),
    new OneHotEncoder(),
  ]);
  const table = DataFrame.fromRows(
    rowsOf(held).map((row, index) => (index < 3 ? { ...row, grade: "Z" } : row)),
  );
  expect((await model.score(table)).unseen).toEqual([{ column: "grade", rows: 3 }]);
  expect((await evaluate(model, table)).warnings).toMatchObject([
    { code: "unseen-category", column: "grade" },
  ]);
});

test("a refusal holds for one row too", async () => {
  const model = await fit([new StringIndexer({ handleInvalid: "error", outputCols: ["*_index"] })]);
  expect(() => model.scoreOne({ ...held.row(0), grade: "Z" })).toThrow(/"grade".*unseen category "Z"/);
  expect(() => model.scoreOne({ ...held.row(0), grade: "" })).toThrow(/"grade".*missing value/);
});

test("repeated rows do not make features of identifiers, and the record tells of them", async () => {
  const plain = await logistic.fit(train, options);
  const model = await fit([new RandomOverSampler()]);
  expect(model.features).toEqual(plain.features);
  expect(model.warnings).toEqual(plain.warnings);
  const { rows, bads } = plain.toJSON().training;
  expect(model.toJSON().training).toMatchObject({
    rows: 2 * (rows - bads),
    stages: [{ stage: "RandomOverSampler", settings: { ratio: 1 }, rows, bads }],
  });
});

test("a stage that names a date makes it a feature, but none brings back a dropped column", async () => {
  const model = await fit(
    [
      new QuantileDiscretizer({ inputCols: ["issue_date"] }),
      new OneHotEncoder({ inputCols: ["grade", "term"] }),
    ],
    { drop: ["grade"] },
  );
  expect(names(model)).toEqual(expect.arrayContaining(["issue_date", "term"]));
  expect(names(model)).not.toContain("grade");
});

test("stages learn only from the rows that the learner will see", async () => {
  const table = DataFrame.fromColumns({
    x: [1, 2, 6, null, 100, 100],
    weight: [1, 1, 1, 1, 1, 0],
    status: ["Paid", "Charged Off", "Paid", "Charged Off", "Current", "Paid"],
  });
  const model = await fit([new Imputer()], { good: "Paid", weight: "weight" }, table);
  expect(model.toJSON().stages).toMatchObject([{ kind: "fill", value: 3 }]);
});

test("reading options hold for raw cells, and not for what stages make", async () => {
  const lines = [
    "x;kind;status",
    "1,5;a;Paid",
    "0;b;Charged Off",
    "2,5;a;Paid",
    "4,5;b;Charged Off",
    "3;0;Paid",
  ];
  const table = await readTable(new TextEncoder().encode(lines.join("\n")), { decimal: ",", missing: ["0"] });
  const stages = [new Imputer({ strategy: "constant", inputCols: ["x"] }), new StringIndexer()];
  const model = await fit(stages, {}, table);
  const bare = await logistic.fit(
    DataFrame.fromColumns({
      x: [1.5, 0, 2.5, 4.5, 3],
      kind: [0, 1, 0, 1, 2],
      status: table.column("status"),
    }),
    options,
  );
  const { probability } = await model.score(table);
  const typed = lines.slice(1).map((line) => line.split(";"));
  expect(typed.map(([x, kind]) => model.scoreOne({ x, kind }).probability)).toEqual([...probability]);
  expect(probability[0]).toBe(bare.scoreOne({ x: 1.5, kind: 0 }).probability);
  expect(probability[1]).toBe(bare.scoreOne({ x: 0, kind: 1 }).probability);
});

test("it shows its parts, and can be aborted", async () => {
  const stage = new Imputer();
  const pipeline = new Pipeline([stage, logistic]);
  expect(pipeline.stages[0]).toBe(stage);
  expect(pipeline.learner).toBe(logistic);
  const controller = new AbortController();
  const onProgress = ({ stage }) => stage === "transforming" && controller.abort(new Error("stop"));
  await expect(pipeline.fit(train, { ...options, signal: controller.signal, onProgress })).rejects.toThrow(
    "stop",
  );
});

test.each([
  [() => new Pipeline([new Imputer()]), /does not end in a learner/],
  [() => new Pipeline([logistic, logistic]), /index 0 is not a stage/],
  [() => new Pipeline({ stages: [] }), /no list/],
  [() => new Pipeline([logistic]).fit(train, {}), /label must be/],
  [() => fit([new ImportanceSelector({ learner: logistic, minImportance: 1 })]), /leave no column/],
])("mistake %# is explained", async (attempt, message) => {
  await expect(async () => attempt()).rejects.toThrow(message);
});
