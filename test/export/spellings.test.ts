// Text as files and loaders spell it, in the real engines: the view that converts it, and codes found by value.
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { provenanceOf } from "../../src/dataframe/data-frame.ts";
import { duckdb } from "../../src/export/sql/dialects/duckdb.ts";
import { postgres } from "../../src/export/sql/dialects/postgres.ts";
import { spark } from "../../src/export/sql/dialects/spark.ts";
import { sqlite } from "../../src/export/sql/dialects/sqlite.ts";
import { readTable, toSql } from "../../src/index.ts";
import { parseCell } from "../../src/model/reading.ts";
import { hasPython } from "../support/python.ts";
import { startOnnxRuntime } from "./onnx-runtime.ts";
import { CODE_LEVELS, CODE_TEXTS, LONG_NUMERALS, SPELT } from "./spelt-columns.ts";
import { modelOf } from "./sql-cases.ts";
import { HAS_ENGINE, jobOf, runJobs } from "./sql-engines.ts";

const DIALECTS = { sqlite, duckdb, postgres, spark };
const ID = { name: "id", type: "number" };

/** What training would record of the cells. */
async function inputOf(name, cells) {
  const csv = ["x,y", ...cells.map((cell) => `"${cell}",0`)].join("\n");
  const missing = cells.filter((cell) => cell.includes("*/"));
  const table = await readTable(new TextEncoder().encode(csv), { missing, delimiter: "," });
  return { name, type: table.column("x").type, ...provenanceOf(table).columns.get("x").format };
}

const INPUTS = await Promise.all(Object.entries(SPELT).map(([name, [cells]]) => inputOf(name, cells)));

function modelWith(inputs) {
  const terms = inputs.map(({ type }) => ({ coefficients: [type === "date" ? 1e-13 : 1e-7], missing: 0.25 }));
  const types = Object.fromEntries(inputs.map(({ name, type }) => [name, type]));
  return modelOf(types, { kind: "linear", intercept: 0, terms }, { version: 2, inputs });
}

/** JSON has no infinities. */
const bounded = (x) => `CASE WHEN ${x} > 1e300 THEN 1e300 WHEN ${x} < -1e300 THEN -1e300 ELSE ${x} END`;

let tables = 0;

/** Its rows are the id, the inputs as the view gives them, and the score. */
async function viewJob(dialect, inputs, rows, type = "text") {
  const { name: quoted, readDate } = DIALECTS[dialect];
  const table = `loans${tables++}`;
  const setup = [];
  // In SQLite, a view sees only the tables of its own schema.
  const named = dialect === "sqlite" ? `global_temp.${table}` : table;
  const sql = await toSql(modelWith([ID, ...inputs]), {
    dialect,
    table: named,
    onView: (view) => setup.push(view),
  });
  const values = inputs.map(({ name, type }) =>
    type === "date" ? readDate(quoted(name)).join(" ") : bounded(quoted(name)),
  );
  // The runner leaves out as many columns as the table has, but for the first.
  const items = [
    "id",
    ...inputs.map(() => "0"),
    "0",
    ...values,
    dialect === "postgres" ? "(original).note" : "note",
  ];
  const list = [...items, "probability"].map((item, at) => `${item} AS c${at}`).join(", ");
  return {
    table,
    columns: [["id", "text"], ...inputs.map(({ name }) => [name, type]), ["note", "text"]],
    rows: rows.map((row, at) => [String(at), ...row, "kept"]),
    setup,
    sql: `SELECT ${list} FROM (\n${sql.replace(/;\n$/, "")}\n) AS scored`,
    compiled: false,
  };
}

const valueIn = (input, cell) => {
  const value = cell === null ? Number.NaN : parseCell(cell, input.type, input);
  return Number.isNaN(value) ? null : Math.max(-1e300, Math.min(value, 1e300));
};

/** Spark is slow to plan a wide view. These use every function of its dialect; SCOREWRIGHT_EVERY_CASE runs the rest. */
const FOR_SPARK = ["euros", "month", "stamp"];
const FRACTION = { name: "share", type: "number", decimal: ".", unit: "fraction" };
const SHARES = ["10.65%", "0.1065", "5%", "-0.07 %", "1.1%"];
const UNREADABLE = INPUTS.flatMap((input) => SPELT[input.name][1].map((cell) => [input, cell]));
const EUROS = INPUTS.find(({ name }) => name === "euros");

const sines = (count) => Array.from({ length: count }, (_, n) => Math.sin(n + 1));
const CODES = modelOf(
  { x: "text" },
  { kind: "linear", intercept: 0, terms: [{ coefficients: [1], missing: 0 }] },
  {
    reading: { missing: ["-9", "?"] },
    stages: [
      {
        kind: "recode",
        input: "x",
        output: "x",
        levels: CODE_LEVELS,
        values: sines(CODE_LEVELS.length),
        missing: 2,
        unseen: -2,
      },
    ],
  },
);
const TYPED_CODES = { text: CODE_TEXTS, float8: [7, 12, 1.5, 2.5, 1e-5, -9, 8], integer: [7, 0, -3, 1200] };
const closeTo = (score) => expect.closeTo(score.probability, 12);

for (const [dialect, isPresent] of Object.entries(HAS_ENGINE)) {
  describe.runIf(isPresent())(dialect, () => {
    // Each failure is a query of its own, and Spark takes a second over one.
    const unreadable = dialect === "spark" ? [UNREADABLE[0], UNREADABLE.at(-1)] : UNREADABLE;
    const numerals = LONG_NUMERALS.slice(0, dialect === "sqlite" ? undefined : 100);
    const isSubset = dialect === "spark" && !process.env.SCOREWRIGHT_EVERY_CASE;
    const inputs = INPUTS.filter(({ name }) => !isSubset || FOR_SPARK.includes(name));
    const speltRows = Array.from({ length: 12 }, (_, row) =>
      inputs.map(({ name }) => SPELT[name][0][row] ?? null),
    );
    const results = {};

    beforeAll(async () => {
      const codeJob = ([type, cells]) =>
        jobOf(dialect, { model: CODES, rows: cells.map((x) => ({ x })), types: { x: type } });
      const heading = await viewJob(dialect, INPUTS.slice(-1), [[null]]);
      const plainQuery = await toSql(modelWith(INPUTS.slice(-1)), { dialect, table: heading.table });
      const jobs = {
        spelt: [viewJob(dialect, inputs, speltRows)],
        rounded: [
          viewJob(
            dialect,
            [FRACTION],
            [...SHARES, ...numerals].map((cell) => [cell]),
          ),
        ],
        unreadable: [
          ...unreadable.map(([input, cell]) => viewJob(dialect, [input], [[cell]])),
          viewJob(dialect, [EUROS], [[17]], "float8"),
        ],
        typed: [viewJob(dialect, [FRACTION], [[0.1 + 0.2]], "float8")],
        heading: [{ ...heading, setup: [], sql: plainQuery }],
        codes: Object.entries(TYPED_CODES).map(codeJob),
      };
      const answers = await runJobs(dialect, await Promise.all(Object.values(jobs).flat()));
      for (const [name, { length }] of Object.entries(jobs)) results[name] = answers.splice(0, length);
    }, 600_000);

    it("converts a training file's cells to our values, keeps other columns, and scores as we do", () => {
      const model = modelWith([ID, ...inputs]);
      const rows = speltRows.map((cells, id) => {
        const row = Object.fromEntries(inputs.map(({ name }, at) => [name, cells[at]]));
        const values = inputs.map((input, at) => valueIn(input, cells[at]));
        return [id, ...values, "kept", closeTo(model.scoreOne({ id, ...row }))];
      });
      expect(results.spelt[0].error).toBeUndefined();
      expect(results.spelt[0].rows).toEqual(rows);
    });

    it("gives the nearest double, also of a percentage as a fraction", () => {
      expect(results.rounded[0].error).toBeUndefined();
      const expected = [0.1065, 0.1065, 0.05, -0.0007, 0.011, ...numerals.map(Number)];
      expect(results.rounded[0].rows.map(([, value]) => value)).toEqual(expected);
    });

    it("keeps a number that the loader has read", () => {
      expect(results.typed[0].rows[0][1]).toBe(0.1 + 0.2);
    });

    it("gives no score for text that it cannot read, or a German number that was not loaded as text", () => {
      const isRefused = ({ error, rows }) =>
        dialect === "sqlite"
          ? rows?.[0].at(-1) === null
          : /spelt as in training|loaded as text|out of range/.test(error);
      const cells = [...unreadable.map(([, cell]) => cell), 17];
      expect(
        cells.map((cell, at) => [cell, results.unreadable[at]]).filter(([, result]) => !isRefused(result)),
      ).toEqual([]);
    });

    it("runs a query whose heading holds line breaks and quotes of the user's", () => {
      expect(results.heading[0].error).toBeUndefined();
      expect(results.heading[0].rows).toHaveLength(1);
    });

    it.each(Object.keys(TYPED_CODES))("finds codes by value in a column of %s", (type) => {
      const { error, rows } = results.codes[Object.keys(TYPED_CODES).indexOf(type)];
      expect(error).toBeUndefined();
      expect(rows.map(([at, probability]) => [TYPED_CODES[type][at], probability])).toEqual(
        TYPED_CODES[type].map((x) => [x, closeTo(CODES.scoreOne({ x }))]),
      );
    });
  });
}

describe.runIf(hasPython("onnx", "onnxruntime"))("ONNX", () => {
  let runtime;
  beforeAll(() => {
    runtime = startOnnxRuntime();
  });
  afterAll(() => runtime.stop());

  it("finds codes by value", async () => {
    const { batches } = await runtime.run(
      CODES,
      CODE_TEXTS.map((x) => ({ x })),
    );
    expect(CODE_TEXTS.map((x, at) => [x, batches[0].probability[at]])).toEqual(
      CODE_TEXTS.map((x) => [x, CODES.scoreOne({ x }).probability]),
    );
  });
});
