// What a model records of its inputs, and how each scorer reads by that.
import { describe, expect, test } from "vitest";
import {
  calibrate,
  DataFrame,
  Imputer,
  LogisticRegression,
  Model,
  OneHotEncoder,
  Pipeline,
  permutationImportance,
  readTable,
  renderReport,
  toOnnx,
  toSql,
} from "../../src/index.ts";
import { loadModel } from "../../src/model/index.ts";
import { scratchFolder } from "../cli/run.ts";
import { workbookOf } from "../dataframe/excel/workbooks.ts";
import { fileOf } from "../dataframe/support.ts";

const ROWS = [...Array(120).keys()];
const isBad = (row) => Number(row % 4 === 0 || row > 90);
const csv = (header, cellsOf) =>
  `${header}\tbad\n${ROWS.map((row) => `${[cellsOf(row)].flat().join("\t")}\t${isBad(row)}\n`).join("")}`;
const fitTable = (table, learner = new LogisticRegression()) =>
  learner.fit(table, { label: "bad", features: table.columnNames.filter((name) => name !== "bad") });
const fit = async (text, options) => fitTable(await readTable(fileOf(text), options));
const batch = async (model, text, options) => model.score(await readTable(fileOf(text), options));
const codes = ({ warnings = [] }) => warnings.map(({ code }) => code);
const one = (model, value) => model.scoreOne({ x: value });
const folder = scratchFolder();

async function run(model, text, flags = "") {
  await model.save(folder.path("model.json"));
  folder.write("new.csv", text);
  const { stdout, stderr, status } = folder.run(`score model.json new.csv --out - ${flags}`);
  return { scores: stdout.split("\n").slice(1, -1).map(Number.parseFloat), stderr, status };
}

const german = await fit(csv("x\ty", (row) => [`${row + 1}.000 €`, `${row % 9},5`]));
const fractions = await fit(csv("x", (row) => (row + 1) / 100));
const percents = await fit(csv("x", (row) => `${row + 1}%`));

test("the file records how each input was written, and its range", async () => {
  const text = csv("amount\trate\tborn\tjob", (row) => [
    row === 3 ? "-" : `$${row + 1},000`,
    `${row}.5%`,
    `${1 + (row % 28)}/03/${50 + (row % 40)}`,
    row % 7 ? "Sales" : "n/a",
  ]);
  const model = await fit(text);
  expect(model.toJSON().inputs).toEqual([
    {
      name: "amount",
      type: "number",
      decimal: ".",
      grouping: [","],
      currencies: ["$"],
      missing: ["-"],
      range: { min: 1000, max: 120_000, magnitudes: [7000, 61_000, 115_000] },
    },
    { name: "rate", type: "number", decimal: ".", unit: "percent", range: expect.any(Object) },
    {
      name: "born",
      type: "date",
      dateOrder: "dmy",
      firstYear: 1920,
      datePatterns: ["d/m/yy"],
      range: expect.any(Object),
    },
    { name: "job", type: "text", missing: ["n/a"] },
  ]);
  expect(Model.fromJSON(JSON.stringify(model)).toJSON()).toEqual(model.toJSON());
  expect(model.inputs[0]).toEqual({ name: "amount", type: "number" });
});

describe("a notation", () => {
  const row = (x) => german.scoreOne({ x, y: 1 });

  test("is that of training for text that comes alone", async () => {
    expect(row("25.000")).toEqual(row(25_000));
    const american = await fit(csv("x\ty", (row) => [`${row + 1},000`, `${row % 9}.5`]));
    expect(american.scoreOne({ x: "25,000", y: 1 })).toEqual(row(25_000));
    expect((await run(german, "x,y\n25.000,1\n")).scores).toEqual([row(25_000).probability]);
  });

  test("gives way, with a warning, to text that only the other can read", () => {
    expect(row("25,000.5")).toMatchObject({ ...row(25_000.5), warnings: [{ code: "other-notation" }] });
  });

  test("gives way to a file's own evidence", async () => {
    const text = 'x,y\n"25,000",1.0\n';
    const { scores, stderr } = await run(german, text);
    expect([scores, stderr]).toEqual([
      [row(25_000).probability],
      expect.stringMatching(/"25,000".*Training had ,/),
    ]);
    expect((await run(german, text, "--strict")).status).toBe(1);
    expect(await run(german, text, "--strict --decimal .")).toMatchObject({ scores, stderr: "" });
    expect(await run(german, "x,y\n25000,1.0\n", "--strict")).toMatchObject({ scores, stderr: "" });
  });

  test("and to a table's, with a warning", async () => {
    const scores = await german.score(DataFrame.fromRows([{ x: "25,000", y: "1.0" }]));
    expect([...scores.probability, ...codes(scores)]).toEqual([
      row(25_000).probability,
      "other-notation",
      "other-notation",
    ]);
  });

  test("does not give way to a stray, nor to a column that the model does not use", async () => {
    const model = await fit(csv("x", (row) => `${1 + (row % 28)}/${1 + (row % 12)}/2020`));
    const lines = Array(300).fill("01/11/2020").with(5, "11/15/2020");
    expect((await run(model, `x\n${lines.join("\n")}\n`)).stderr).toMatch(/^error.*line 7.*--date-order/);
    expect(await run(model, "x,exported\n01/11/2020,12/20/2026\n")).toMatchObject({
      scores: [one(model, "2020-11-01").probability],
      stderr: expect.stringContaining("as in training, though other columns show mdy"),
    });
  });

  test.each([
    [
      "a category that is a placeholder among numbers",
      (row) => ["0", "1", "3+", "None"][row % 4],
      "0\n1\nNone",
      "types",
    ],
    ["codes that are one number", (row) => ["1.1", "1.10", "A.1"][row % 3], "1.1\n1.10", "types"],
    ["years of two lengths", (row) => `21/02/${1935 + (row % 70)}`, "21/02/1945\n21/02/38", "firstYear"],
  ])("is refused where readTable has lost %s", async (_, cellOf, cells, option) => {
    const model = await fit(csv("x", cellOf));
    await expect(batch(model, `x\n${cells}\n`)).rejects.toThrow(`Give readTable the option ${option}`);
    expect((await run(model, `x\n${cells}\n`)).scores).toEqual(
      cells.split("\n").map((x) => one(model, x).probability),
    );
  });

  test("does not hide a listed spelling of missing, or a date that is a category", async () => {
    const listed = await fit(
      csv("x", (row) => (row % 9 ? `${row},5` : "9.999")),
      { missing: ["9.999"] },
    );
    expect((await batch(listed, "x\n9.999\n5.5\n")).probability[0]).toBe(one(listed, null).probability);
    const days = await fit(
      csv("x", (row) => ["01/02/2020", "25/02/2020", "later"][row % 3]),
      { types: { x: "text" } },
    );
    expect((await batch(days, "x\n01/02/2020\n25/02/2020\n")).probability[0]).toBe(
      one(days, "01/02/2020").probability,
    );
  });

  test("holds for each column where training had several", async () => {
    const mixed = await fit(csv("x\ty", (row) => [`${row + 1}.000,5`, `${row % 9}.5`]));
    const { probability } = mixed.scoreOne({ x: 25_000, y: 1.5 });
    expect((await run(mixed, "x\ty\n25.000\t1.5\n", "--strict")).scores).toEqual([probability]);
  });

  test("cannot change between the batches of one file", async () => {
    const note = "n".repeat(1000);
    const lines = [...Array(9000).fill(`25.000\t1\t${note}`), ...Array(3000).fill(`2.5\t1\t${note}`)];
    expect((await run(german, `x\ty\tnote\n${lines.join("\n")}\n`)).stderr).toMatch(
      /line 9002.*"2.5".*--decimal/,
    );
  });

  test("that a table was not read in is refused, with the option to give", async () => {
    await expect(batch(german, "x,y\n25.000,1\n")).rejects.toThrow('Give readTable the option decimal: ","');
  });

  test("follows a column that is renamed, filled, stacked or cast, and into a pipeline", async () => {
    const text = csv("z\ty", (row) => [`${row + 1}.000`, `${row % 9},5`]);
    const table = await readTable(fileOf(text));
    const cast = (await readTable(fileOf(text), { types: { z: "text" } })).cast(
      { z: "number" },
      { decimal: "," },
    );
    const pipeline = new Pipeline([new Imputer(), new LogisticRegression()]);
    for (const made of [table.fillNulls({ z: 0 }), table.concat(table), cast]) {
      const model = await fitTable(made.rename({ z: "x" }), pipeline);
      expect(model.scoreOne({ x: "25.000", y: 1 })).toEqual(model.scoreOne({ x: 25_000, y: 1 }));
    }
  });

  test("of dates with slashes says nothing of those with dots", async () => {
    const model = await fit(csv("x", (row) => `${1 + (row % 12)}/25/${2010 + (row % 9)}`));
    expect(one(model, "02/03/2015")).toEqual(one(model, new Date("2015-02-03")));
    expect(one(model, "02.03.2015")).toEqual(one(model, new Date("2015-03-02")));
    expect((await run(model, "x\n02.03.2015\n")).scores).toEqual([one(model, "2015-03-02").probability]);
  });

  test("with another currency is warned of", async () => {
    expect([row("25.000 EUR"), row("$25.000")].map(codes)).toEqual([[], ["other-currency"]]);
    expect(codes(await batch(german, "x;y\n£25.000;1,5\n"))).toEqual(["other-currency"]);
  });
});

describe("a percentage", () => {
  const expected = [0.05, 0.1065, 0.95].map((x) => one(fractions, x).probability);

  test("is a fraction to a model that was trained on those", async () => {
    expect(["5%", "10.65 %", "0.95"].map((x) => one(fractions, x).probability)).toEqual(expected);
    expect((await run(fractions, "x\n5%\n10.65%\n0.95\n")).scores).toEqual(expected);
    const table = await readTable(fileOf("x\n5%\n10.65%\n95%\n"));
    expect([...(await fractions.score(table)).probability]).toEqual(expected);
    const divided = table.derive("x", "x", (x) => Number(`${x}e-2`));
    expect([...(await fractions.score(divided)).probability]).toEqual(expected);
  });

  test("also while columns are shuffled", async () => {
    const [shown, plain] = await Promise.all(
      [(row) => `${row + 1}%`, (row) => (row + 1) / 100].map(async (cell) =>
        permutationImportance(fractions, await readTable(fileOf(csv("x", cell))), { metric: "logLoss" }),
      ),
    );
    expect(shown).toEqual(plain);
  });

  test("stays as it is for one that was trained on points, with a sign or without", async () => {
    const small = await fit(csv("x", (row) => `${(row + 1) / 100}%`));
    for (const model of [percents, small, await fit(csv("x", (row) => row + 1))])
      expect(one(model, "1%")).toEqual(one(model, 1));
  });

  test("among plain numbers cannot be told apart once a table is read", async () => {
    await expect(batch(fractions, "x\n5%\n0.95\n")).rejects.toThrow('types: {"x":"text"}');
    const { probability } = await batch(fractions, "x\n5%\n0.95\n", { types: { x: "text" } });
    expect([...probability]).toEqual([expected[0], expected[2]]);
  });

  test("in a sheet, and the same numbers in General format, are 100 times apart", async () => {
    const sheet = (z) =>
      readTable(
        workbookOf("xlsx", { rows: [["x", "bad"], ...ROWS.map((row) => [{ v: row / 100, z }, isBad(row)])] }),
      );
    const { warnings } = await (await fitTable(await sheet("0%"))).score(await sheet("General"));
    expect(warnings).toMatchObject([
      { code: "off-scale", message: expect.stringContaining("100 times smaller") },
    ]);
  });
});

describe("codes match by value", () => {
  const text = csv("x", (row) => ["007", "101", "12", "1.10", "90071992547409931"][row % 5]);

  test.each([
    ["a learner", new LogisticRegression()],
    ["a stage", new Pipeline([new OneHotEncoder(), new LogisticRegression()])],
  ])("in %s", async (_, learner) => {
    const model = await fitTable(await readTable(fileOf(text)), learner);
    for (const [level, ...others] of [
      ["007", 7, 7n, "7", "7.0", " 07 "],
      ["101", 101, "101.0", "0101"],
      ["1.10", 1.1, "1,1", Math.fround(1.1)],
    ]) {
      const score = one(model, level);
      for (const other of others) expect(one(model, other)).toEqual(score);
      const { scores, stderr } = await run(model, `x;y\n${others.join(";1\n")};1\n`);
      expect([scores, stderr]).toEqual([others.map(() => score.probability), ""]);
    }
    for (const stranger of ["90071992547409932", "7.5", "7E0"])
      expect(codes(one(model, stranger))).toEqual(["unseen-category"]);
  });

  test("but the very spelling comes first", async () => {
    const model = await fit(csv("x", (row) => ["007", "7", "007", "007"][row % 4]));
    expect(one(model, 7)).toEqual(one(model, "7"));
    expect(one(model, 7)).not.toEqual(one(model, "007"));
    expect([...(await batch(model, "x\n7\n")).probability]).toEqual([one(model, 7).probability]);
  });

  test("as flags and months do", async () => {
    const flags = await fit(csv("x", (row) => "tf"[row % 2]));
    expect(one(flags, true)).toEqual(one(flags, "t"));
    const grades = await fit(csv("x", (row) => "EFG"[row % 3]));
    expect(codes(one(grades, false))).toEqual(["unseen-category"]);
    const quarters = await fit(
      csv("x", (row) => `2018Q${1 + (row % 4)}`),
      { types: { x: "text" } },
    );
    expect([...(await batch(quarters, "x\n2018Q2\n")).probability]).toEqual([
      one(quarters, "2018Q2").probability,
    ]);
    expect(one(quarters, new Date("2018-04-01"))).toEqual(one(quarters, "2018Q2"));
  });
});

test("a two-digit year has the century of training, however few rows come", async () => {
  const maturities = await fit(csv("x", (row) => `15-03-${25 + (row % 40)}`));
  const { probability } = one(maturities, "2064-03-15");
  expect(one(maturities, "15-03-64").probability).toBe(probability);
  expect([...(await batch(maturities, "x\n15-03-64\n")).probability]).toEqual([probability]);
  expect(await run(maturities, "x\n15-03-64\n")).toMatchObject({ scores: [probability], stderr: "" });

  // Version 1 read 64 as 2064 in training too.
  const first = Model.fromJSON({ ...maturities.toJSON(), version: 1, inputs: maturities.inputs });
  expect([...(await batch(first, "x\n15-03-64\n")).probability]).toEqual([probability]);
});

test("a spelling that is missing in one column is so only there", async () => {
  const text = csv("x\ty", (row) => [row % 3 ? row : "S", "SF"[row % 2]]);
  const model = await fit(text, { missing: ["x=S"] });
  expect(model.scoreOne({ x: "S", y: "S" })).toEqual(model.scoreOne({ x: null, y: "S" }));
  expect(model.scoreOne({ x: 1, y: "S" })).not.toEqual(model.scoreOne({ x: 1, y: null }));
  const { scores, stderr } = await run(model, text);
  expect([scores, stderr]).toEqual([[...(await batch(model, text, { missing: ["x=S"] })).probability], ""]);
});

describe("suspect values", async () => {
  const usual = { amount: 5000, job: "Sales", opened: new Date("2015-06-01") };
  const text = csv("amount\tjob\topened", (row) => [
    1000 + 100 * row,
    ["Sales", "Office"][row % 2],
    `${2010 + (row % 9)}-01-01`,
  ]);
  const model = await fit(text);
  const scorer = loadModel(JSON.stringify(model));

  test.each([
    ["job", "Ofice", "unseen-category"],
    ["amount", 5e6, "out-of-range"],
    ["amount", 5, "out-of-range"],
    ["amount", -1, "out-of-range"],
    ["opened", 1_433_116_800, "epoch-seconds"],
    ["opened", 1.4331168e15, "out-of-range"],
  ])("%s %j is %s", async (column, value, code) => {
    const row = { ...usual, [column]: value };
    const warning = { code, column, value, message: expect.stringContaining(String(value)) };
    expect(scorer.scoreOne(row).warnings).toEqual([warning]);
    expect(model.scoreOne(row, { reasons: 2 }).warnings).toEqual([warning]);
    expect(scorer.scoreOne(usual)).not.toHaveProperty("warnings");
    const refusal = expect.objectContaining({ code: "data", message: warning.message });
    expect(() => scorer.scoreOne(row, { strict: true })).toThrow(refusal);
    expect(() => loadModel(JSON.stringify(model), { strict: true }).scoreOne(row)).toThrow(refusal);

    const table = DataFrame.fromRows([usual, { ...row, opened: new Date(row.opened) }]);
    expect((await model.score(table)).warnings).toEqual([{ code, column, message: warning.message }]);
    await expect(model.score(table, { strict: true })).rejects.toThrow(/^Row 2 has/);
  });

  test.each([{ amount: 20_000 }, { amount: 0 }, { job: null }, { job: "NA" }, { opened: "2040-01-01" }])(
    "%j is not",
    (change) =>
      expect(scorer.scoreOne({ ...usual, ...change }, { strict: true })).not.toHaveProperty("warnings"),
  );

  test("nor is a birth in January 1970", async () => {
    const births = await fit(csv("x", (row) => `${1950 + (row % 40)}-01-15`));
    expect([one(births, "1970-01-15"), one(births, 473_385_600)].map(codes)).toEqual([[], ["epoch-seconds"]]);
  });

  test.each([
    [1000, "1,000 times larger"],
    [0.01, "100 times smaller"],
  ])("a batch that is %d times the training values gets one warning", async (factor, words) => {
    const table = (await readTable(fileOf(text))).derive("amount", "amount", (amount) => amount * factor);
    const message = expect.stringContaining(words);
    expect((await model.score(table)).warnings).toEqual([{ code: "off-scale", column: "amount", message }]);
    await expect(model.score(table, { strict: true })).rejects.toThrow(words);
  });

  test("also where many of the training values are small", async () => {
    const skewed = await readTable(fileOf(csv("x", (row) => (row % 5 ? row : row / 1000))));
    const scores = await (await fitTable(skewed)).score(skewed.derive("x", "x", (x) => x / 100));
    expect(codes(scores)).toEqual(["off-scale"]);
  });

  test("--strict names the row, and writes nothing", async () => {
    const lines = "amount,job,opened\n5000,Sales,2015-01-01\n5000,Ofice,2015-01-01\n";
    expect(await run(model, lines)).toMatchObject({ status: 0, stderr: expect.stringContaining('"Ofice"') });
    const { status, stderr } = folder.run("score model.json new.csv --strict --out scores.csv");
    expect([status, folder.list().includes("scores.csv")]).toEqual([1, false]);
    expect(stderr).toMatch(/^error: Data row 2 has .*"job".*"Ofice"/);
  });
});

test("a model with no training record scores, is calibrated, exported and reported on", async () => {
  const { training, baseline, ...file } = fractions.toJSON();
  const model = Model.fromJSON(file);
  const table = await readTable(fileOf(csv("x", (row) => (row + 1) / 100)));
  expect(loadModel(file).scoreOne({ x: 0.5 }, { reasons: 1 })).toEqual(
    fractions.scoreOne({ x: 0.5 }, { reasons: 1 }),
  );
  expect([model.dropped, model.importances, model.outOfBag]).toEqual([[], [], null]);
  expect(await toSql(model)).toBe(await toSql(fractions));
  expect((await toOnnx(model)).length).toBeGreaterThan(100);

  const changed = (await calibrate(model, table)).withCutoff(0.3);
  expect(Object.keys(Model.fromJSON(JSON.stringify(changed)).toJSON().training)).toEqual([
    "calibratedOn",
    "cutoffBasis",
  ]);
  expect(await renderReport({ model: changed, train: table })).not.toMatch(/undefined|NaN/);
  expect(() => Model.fromJSON({ ...file, version: 1, inputs: model.inputs })).toThrow("training is absent");
  expect(() => Model.fromJSON({ ...file, training: { rows: 5 } })).toThrow("training.algorithm is absent");
});
