// Cells whose meaning depends on the rest of their column.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { DataFrame, LogisticRegression, PCA, Pipeline, readTable, StandardScaler } from "../../src/index.ts";
import { fileOf, read, valuesOf, warningsOf } from "./support.ts";

const column = (cells) => `x\ty\n${cells.map((cell) => `${cell}\t1\n`).join("")}`;

describe("two-digit years", () => {
  const text = (years) => column(years.split(" ").map((year) => `25/03/${year}`));
  const yearsOf = async (years, options) =>
    (await read(text(years), options)).x.map((date) => date.getUTCFullYear());

  test.each([
    ["64 85 59", [1964, 1985, 1959]],
    ["64", [1964]],
    ["35 85 05", [1935, 1985, 2005]],
    ["46 99 26 31", [1946, 1999, 2026, 2031]],
    ["26 35 55", [2026, 2035, 2055]],
  ])("%s go by each other, with a warning", async (years, expected) => {
    expect(await yearsOf(years)).toEqual(expected);
    const span = expected.length > 1 ? `${Math.min(...expected)} to ${Math.max(...expected)}` : expected[0];
    expect(await warningsOf(text(years))).toEqual([expect.stringMatching(`as ${span}\\..*--first-year`)]);
    const cast = (await readTable(fileOf(text(years)), { types: { x: "text" } })).cast({ x: "date" });
    expect(valuesOf(cast, "x").map((date) => date.getUTCFullYear())).toEqual(expected);
  });

  test("need no warning near the turn of the century, or with the option", async () => {
    expect(await yearsOf("69 99 24")).toEqual([1969, 1999, 2024]);
    expect(await yearsOf("64 24", { firstYear: 2000 })).toEqual([2064, 2024]);
    expect([
      ...(await warningsOf(text("69 99 24"))),
      ...(await warningsOf(text("64"), { firstYear: 2000 })),
    ]).toEqual([]);
    await expect(yearsOf("64", { firstYear: 30 })).rejects.toThrow("firstYear must be a year of four digits");
  });

  test("in ARFF", async () => {
    const arff = '@relation r\n@attribute x date "dd/MM/yy"\n@attribute y numeric\n@data\n25/03/64,S\n';
    expect(await read(arff, { missing: ["y=S"] })).toEqual({ x: [new Date("1964-03-25")], y: [null] });
    expect(await warningsOf(arff, { missing: ["S"] })).toEqual([expect.stringContaining("--first-year")]);
    expect((await read(arff, { missing: ["S"], firstYear: 2000 })).x).toEqual([new Date("2064-03-25")]);
  });
});

test.each([
  ["04/2017", "10/2018"],
  ["4/2017", "10/2018"],
  ["04-2017", "10-2018"],
  ["04.2017", "10.2018"],
  ["2017/04", "2018/10"],
  ["2017M04", "2018M10"],
  ["2017-Apr", "2018-Oct"],
  ["APR2017", "OCT2018"],
  ["Apr/2017", "Oct/2018"],
  ["2017Q2", "2018Q4"],
  ["2017-Q2", "2018 q4"],
  ["Q2 2017", "Q4/2018"],
  ["2Q2017", "4Q2018"],
])("%s and %s are the days on which they start", async (...cells) => {
  expect((await read(column(cells))).x).toEqual([new Date("2017-04-01"), new Date("2018-10-01")]);
});

test("what only resembles a month is not one", async () => {
  expect((await read(column(["10.2018", "11.1999"]))).x).toEqual([10.2018, 11.1999]);
  expect((await read(column(["13/2017", "14/2017"]))).x).toEqual(["13/2017", "14/2017"]);
});

test("quarters that a schema keeps as text can still order rows", () => {
  const table = DataFrame.fromColumns({ x: ["Q1 2019", "Q4 2017", "Q2 2018", "Q1 2018"] });
  expect(valuesOf(table.split([0.5, 0.5], { outOfTime: "x" })[1], "x").sort()).toEqual([
    "Q1 2019",
    "Q2 2018",
  ]);
});

describe("digits about an E", () => {
  test.each([
    ["1E2", "10E1"],
    ["1e2", "100"],
    ["1E2", "10E1", "2.5"],
    ["12E3", "555"],
    ["9E999", "1"],
  ])("%s and %s are codes", async (...cells) => {
    expect((await read(column(cells))).x).toEqual(cells);
    expect(await warningsOf(column(cells))).toEqual([expect.stringContaining("--type x=number")]);
  });

  test("are numbers with a warning if they could be either, and without one if they have a sign or a point", async () => {
    expect((await read(column(["1E2", "3E4"]))).x).toEqual([100, 30_000]);
    expect(await warningsOf(column(["1E2", "3E4"]))).toEqual([expect.stringContaining("--type x=text")]);
    expect(await warningsOf(column(["1E+2", "1.5E4", "1e-3"]))).toEqual([]);
  });
});

describe("a spelling of missing", () => {
  const text = `age,job\nS,S\nS,F\n${Array.from({ length: 30 }, (_, row) => `${20 + row},F\n`).join("")}`;

  test("is advised for one column, and then touches no other", async () => {
    await expect(read(text)).rejects.toThrow("list it with --missing age=S.");
    const { age, job } = await read(text, { missing: ["AGE=S"] });
    expect([age[0], job[0], await warningsOf(text, { missing: ["age=S"] })]).toEqual([null, "S", []]);
  });

  test("for every column warns where it blanks a category", async () => {
    expect(await warningsOf(text, { missing: ["S"] })).toEqual([
      expect.stringMatching(/"job".*--missing COLUMN=S/),
    ]);
  });

  test("for one column covers a number however it is spelt, and has a counterpart", async () => {
    const options = { missing: ["a=-9"], notMissing: ["c=NA"] };
    expect(await read("a,b,c,d\n-9.0,-9,NA,NA\n1,1,x,x\n", options)).toEqual({
      a: [null, 1],
      b: [-9, 1],
      c: ["NA", "x"],
      d: [null, "x"],
    });
  });
});

test("percentages among plain numbers get a warning, unless those are 0", async () => {
  expect(await warningsOf(column(["5%", "0.07"]))).toEqual([expect.stringContaining("0.07 stays 0.07")]);
  expect(await warningsOf(column(["5%", "0", "7 %"]))).toEqual([]);
});

test("a pandas index is a feature only if it is named", async () => {
  const bytes = readFileSync(new URL("../fixtures/formats/logical/pandas.parquet", import.meta.url));
  const stored = (await readTable(bytes)).select("__index_level_1__").rename({ __index_level_1__: "place" });
  const rows = Array.from({ length: 40 }, (_, row) => row);
  const table = stored
    .take(rows.map((row) => row % stored.rowCount))
    .withColumns({ x: rows.map((row) => row % 7), bad: rows.map((row) => Number(row % 5 === 0)) });
  const logistic = new LogisticRegression();
  for (const learner of [logistic, new Pipeline([new StandardScaler(), logistic])]) {
    expect((await learner.fit(table, { label: "bad" })).dropped).toEqual([
      { column: "place", reason: "identifier" },
    ]);
    expect((await learner.fit(table, { label: "bad", features: ["place"] })).features).toEqual(["place"]);
  }
  expect((await new PCA().fit(table)).columns).toEqual(["x", "bad"]);
});
