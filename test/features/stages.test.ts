import { describe, expect, test } from "vitest";
import {
  Bucketizer,
  CorrelationSelector,
  DataFrame,
  ImportanceSelector,
  Imputer,
  LogisticRegression,
  LogTransformer,
  MissingShareSelector,
  OneHotEncoder,
  OutlierClipper,
  OutlierFilter,
  QuantileDiscretizer,
  RandomOverSampler,
  RandomUnderSampler,
  RareLevelMerger,
  SMOTE,
  StandardScaler,
  StringIndexer,
  syntheticLoans,
  VectorAssembler,
} from "../../src/index.ts";
import { coin, drawTable } from "../support/loans.ts";

const frame = (columns) => DataFrame.fromColumns(columns);
const rowsOf = (table) => Array.from({ length: table.rowCount }, (_, row) => table.row(row));
const cells = (table) =>
  Object.fromEntries(table.columnNames.map((name) => [name, rowsOf(table).map((row) => row[name])]));
const run = async (stage, train, other = train, options = {}) =>
  cells(await (await stage.fit(frame(train), options)).transform(frame(other)));

describe("Imputer", () => {
  const train = {
    x: [1, 1, 4, 10, null],
    kind: ["b", "a", "b", null, "c"],
    ok: [true, true, false, null, true],
  };

  test.each([
    ["mean", 4, "b", true],
    ["median", 2.5, "b", true],
    ["mode", 1, "b", true],
    ["constant", 0, "missing", false],
  ])("by %s", async (strategy, x, kind, ok) => {
    const other = { x: [null, Infinity, 7], kind: [null, "", "new"], ok: [null, null, false] };
    expect(await run(new Imputer({ strategy }), train, other)).toEqual({
      x: [x, Infinity, 7],
      kind: [kind, kind, "new"],
      ok: [ok, ok, false],
    });
  });

  test("a constant fills only the columns of its type", async () => {
    const filled = await run(new Imputer({ strategy: "constant", fillValue: "?" }), train);
    expect(filled).toEqual({ ...train, kind: ["b", "a", "b", "?", "c"] });
  });

  test("codes for none are replaced, flagged, and kept out of the mean", async () => {
    const stage = new Imputer({ missingValue: 365243, addIndicator: true });
    expect(
      await run(stage, { days: [2, 4, 365243, null], full: [1, 2, 2, 4], kind: ["a", "a", null, "b"] }),
    ).toEqual({
      days: [2, 4, 3, 3],
      full: [1, 2, 2, 4],
      kind: ["a", "a", "a", "b"],
      days_missing: [false, false, true, true],
      kind_missing: [false, false, true, false],
    });
  });

  test("an empty column stays empty, with a warning", async () => {
    const fitted = await new Imputer({ inputCols: ["x"] }).fit(frame({ x: [null, null] }));
    expect(fitted.steps).toEqual([]);
    expect(fitted.warnings).toMatchObject([{ code: "unusable-feature", column: "x" }]);
  });
});

describe("categories", () => {
  const train = { kind: ["c", "b", "c", "a"] };
  const other = { kind: ["c", "a", " B ", "new", null] };

  test.each([
    [{}, [0, 1, 2, 3, 3]],
    [{ handleInvalid: "missing" }, [0, 1, 2, null, null]],
    [{ handleNull: "index" }, [0, 1, 2, 4, 3]],
    [{ handleNull: "missing" }, [0, 1, 2, 3, null]],
  ])("StringIndexer with %j", async (settings, kind) => {
    expect(await run(new StringIndexer(settings), train, other)).toEqual({ kind });
  });

  test("unseen and missing ones can be refused", async () => {
    const fitted = await new StringIndexer({ handleInvalid: "error" }).fit(frame(train));
    await expect(fitted.transform(frame(other))).rejects.toThrow(/"kind".*unseen category "new"/);
    await expect(fitted.transform(frame({ kind: ["a", null] }))).rejects.toThrow(/"kind".*missing value/);
    expect(cells(await fitted.transform(frame(other).take([0, 1])))).toEqual({ kind: [0, 1] });
  });

  test("rare and unseen ones merge, and only the unseen are counted", async () => {
    const warnings = [];
    const fitted = await new RareLevelMerger({ minShare: 0.5, other: "OTHERS" }).fit(frame(train));
    const merged = await fitted.transform(frame(other), { onWarning: (warning) => warnings.push(warning) });
    expect(cells(merged)).toEqual({ kind: ["c", "OTHERS", "OTHERS", "OTHERS", null] });
    expect(warnings).toMatchObject([
      { code: "unseen-category", column: "kind", message: expect.stringMatching(/^1 row/) },
    ]);
  });

  test("one-hot takes named numbers, marks gaps, and avoids names that are taken", async () => {
    const stage = new OneHotEncoder({ inputCols: ["code"] });
    const encoded = await run(
      stage,
      { code: [10, 2, 10, null], "code=2": [0, 1, 2, 3] },
      { code: [2, 10, 7, null] },
    );
    expect(Object.entries(encoded)).toEqual([
      ["code=2_2", [true, false, false, false]],
      ["code=10", [false, true, false, false]],
      ["code=(missing)", [false, false, false, true]],
    ]);
  });

  test("one-hot keeps to maxCategories, and says so", async () => {
    const fitted = await new OneHotEncoder({ maxCategories: 2 }).fit(frame(train));
    expect((await fitted.transform(frame(train))).columnNames).toEqual(["kind=c", "kind=a"]);
    expect(fitted.warnings).toMatchObject([{ code: "many-categories" }]);
  });

  test("codes that a short file gave another type, under a name in another case, still match", async () => {
    expect(await run(new StringIndexer(), { zip: ["01", "01", "02", "x"] }, { ZIP: [2, 1] })).toEqual({
      zip: [1, 0],
    });
  });
});

describe("numbers", () => {
  test("a constant column is centred and not divided by 0, and a huge one is refused", async () => {
    const stage = new StandardScaler({ inputCols: ["x"], outputCols: ["z"] });
    expect(await run(stage, { x: [0.1, 0.1, 0.1] })).toEqual({ x: [0.1, 0.1, 0.1], z: [0, 0, 0] });
    await expect(run(stage, { x: [1e308, -1e308] })).rejects.toThrow(/"x" are too large/);
  });

  test("log passes over a column that goes too low, unless it is named", async () => {
    const train = { up: [0, 9], down: [-5, 0] };
    expect(await run(new LogTransformer({ outputCols: ["log_*"] }), train)).toEqual({
      ...train,
      log_up: [0, expect.closeTo(Math.LN10, 14)],
    });
    const fitted = await new LogTransformer({ inputCols: ["down"] }).fit(frame(train));
    expect(cells(await fitted.transform(frame(train))).down).toEqual([null, 0]);
    expect(fitted.warnings).toMatchObject([{ code: "log-undefined", column: "down" }]);
  });

  test("a value on an edge goes in the bucket below", async () => {
    const stage = new Bucketizer({ inputCols: ["age"], splits: [-Infinity, 25, 35, Infinity] });
    expect(await run(stage, { age: [25, 25.01, 35, 36, null] })).toEqual({
      age: ["(-inf, 25]", "(25, 35]", "(25, 35]", "(35, inf)", null],
    });
  });

  test("a value that fills most of a column gets its own quantile bucket, at either end", async () => {
    const stage = new QuantileDiscretizer({ numBuckets: 2, output: "index" });
    expect(await run(stage, { low: [0, 0, 0, 0, 5], high: [1, 2, 9, 9, 9] })).toEqual({
      low: [0, 0, 0, 0, 1],
      high: [0, 0, 1, 1, 1],
    });
  });

  const skewed = { x: [1, 2, 3, 4, 100, null], mostlyZero: [0, 0, 0, 0, 0, 8] };

  test("clipping, by quartiles or by range", async () => {
    expect(await run(new OutlierClipper(), skewed)).toEqual({ ...skewed, x: [1, 2, 3, 4, 7, null] });
    expect((await run(new OutlierClipper({ min: 2 }), skewed)).x).toEqual([2, 2, 3, 4, 100, null]);
  });

  test("filtering acts while fitting only", async () => {
    expect(cells(await new OutlierFilter().fitTransform(frame(skewed))).x).toEqual([1, 2, 3, 4, null]);
    expect(await run(new OutlierFilter(), skewed)).toEqual(skewed);
    const labelled = frame({ ...skewed, bad: [0, 0, 0, 0, 1, 0] });
    await expect(new OutlierFilter().fit(labelled, { label: "bad" })).rejects.toThrow(/leaves no bad row/);
  });
});

describe("selection", () => {
  const table = drawTable(600, (random) => {
    const signal = random.uniform();
    return {
      echo: -signal - 0.3 * random.uniform(),
      signal,
      noise: random.uniform(),
      sparse: coin(random, 0.3) ? random.uniform() : null,
      bad: Number(signal > 0.7),
    };
  });

  test.each([
    [new MissingShareSelector(), ["sparse"]],
    [new CorrelationSelector(), ["signal"]],
    [new CorrelationSelector({ keep: "strongest" }), ["echo"]],
    [new CorrelationSelector({ maxCorrelation: 0.99 }), []],
    [new ImportanceSelector({ numTopFeatures: 2 }), ["noise", "sparse"]],
    [
      new ImportanceSelector({ learner: new LogisticRegression(), inputCols: ["signal", "noise"] }),
      ["noise"],
    ],
    [new VectorAssembler({ inputCols: ["s*"] }), ["echo", "noise"]],
  ])("%# drops what it should", async (stage, dropped) => {
    const fitted = await stage.fit(table, { label: "bad" });
    expect(fitted.dropped.map(({ column }) => column).sort()).toEqual(dropped);
    expect((await fitted.transform(table)).columnNames).toEqual(table.drop(...dropped).columnNames);
  });
});

describe("sampling", () => {
  // The bads lie in two far-apart clusters, each with its own category.
  const table = drawTable(200, (random, row) => {
    const isEast = row % 10 === 0;
    return {
      id: row,
      x: (isEast ? 100 : 0) + random.uniform(),
      count: random.below(9),
      side: isEast ? "east" : "west",
      weight: row + 1,
      bad: Number(row % 5 === 0),
    };
  });
  const options = { label: "bad", weight: "weight" };
  const originals = rowsOf(table);
  const classes = (rows) => [1, 0].map((label) => rows.filter(({ bad }) => bad === label).length);

  test.each([
    [new RandomUnderSampler({ ratio: 0.5 }), [40, 80], 120],
    [new RandomOverSampler({ ratio: 0.6 }), [96, 160], 200],
    [new RandomOverSampler({ ratio: 0.1 }), [40, 160], 200],
  ])("%# reaches its ratio with whole real rows", async (stage, counts, distinct) => {
    const rows = rowsOf(await stage.fitTransform(table, options));
    expect(classes(rows)).toEqual(counts);
    expect(rows).toEqual(rows.map(({ id }) => originals[id]));
    expect(new Set(rows.map(({ id }) => id)).size).toBe(distinct);
  });

  test("the seed decides the draw", async () => {
    const draw = async (seed) =>
      cells(await new RandomUnderSampler().fitTransform(table, { ...options, seed })).id;
    expect(await draw(1)).toEqual(await draw(1));
    expect(await draw(1)).not.toEqual(await draw(2));
  });

  test("SMOTE mixes neighbours, and copies what cannot be mixed from a parent", async () => {
    const rows = rowsOf(await new SMOTE().fitTransform(table, options));
    expect(classes(rows)).toEqual([160, 160]);
    expect(rows.slice(0, 200)).toEqual(originals);
    for (const { id, x, count, side, weight } of rows.slice(200)) {
      expect(originals[id]).toMatchObject({ side, weight, bad: 1 });
      expect(Math.floor(x)).toBe(side === "east" ? 100 : 0);
      expect(x).not.toBe(originals[id].x);
      expect(Number.isInteger(count)).toBe(true);
    }
  });

  test("SMOTE takes two bads, but not one", async () => {
    expect((await new SMOTE().fitTransform(table.take([0, 1, 2, 3, 5]), options)).rowCount).toBe(6);
    await expect(new SMOTE().fit(table.take([0, 1, 2]), options)).rejects.toThrow(/one row/);
  });
});

describe("the choice of columns", () => {
  const loans = syntheticLoans({ rows: 400 });
  const options = { label: "status", bad: "Charged Off", weight: "loan_amount" };

  test.each(
    [
      Imputer,
      StringIndexer,
      RareLevelMerger,
      OneHotEncoder,
      StandardScaler,
      LogTransformer,
      QuantileDiscretizer,
      OutlierClipper,
    ].map((Stage) => [Stage.name, Stage]),
  )("%s leaves the label, the weight, identifiers, dates and free text alone", async (_, Stage) => {
    const read = (await new Stage().fit(loans, options)).steps.map(({ input }) => input);
    expect(read.length).toBeGreaterThan(0);
    for (const name of ["status", "loan_amount", "id", "issue_date", "description"])
      expect(read).not.toContain(name);
  });

  test.each([
    [() => new Imputer({ stratgy: "mean" }), /Did you mean "strategy"/],
    [() => new Imputer({ fillValue: 1 }), /"constant"/],
    [() => new Imputer({ inputCols: "grade" }), /list of column names/],
    [() => new Imputer({ inputCols: ["a*"], outputCols: ["b"] }), /one name for each/],
    [() => new Bucketizer({ inputCols: ["a"], splits: [2, 1] }), /rising list/],
    [() => new Bucketizer({ splits: [1] }), /inputCols must be/],
    [() => new OutlierFilter({ min: 2, max: 1 }), /above max/],
    [() => new ImportanceSelector({ learner: "forest" }), /must be a learner/],
    [() => new SMOTE().fit(loans), /SMOTE.*label/],
    [() => new Imputer().fit(loans, { labl: "status" }), /Did you mean "label"/],
    [() => new Imputer().fit(loans.take([])), /no rows/],
    [() => new Imputer({ inputCols: ["grad"] }).fit(loans), /Imputer.*Did you mean "grade"/],
    [() => new Imputer({ inputCols: ["status"] }).fit(loans, options), /"status" is the label/],
    [() => new StandardScaler({ inputCols: ["grade"] }).fit(loans), /"grade" holds text/],
    [
      () => new Imputer({ inputCols: ["grade"], outputCols: ["status"] }).fit(loans, options),
      /already a column/,
    ],
    [() => run(new OneHotEncoder(), { a: ["x", "y"] }, { b: [1] }), /lacks: "a"/],
    [() => run(new OneHotEncoder(), { a: ["x", "y"] }, { a: ["x"], "a=x": [1] }), /already has a column/],
  ])("mistake %# is explained", async (attempt, message) => {
    await expect(async () => attempt()).rejects.toThrow(message);
  });
});
