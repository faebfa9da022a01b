// Runs exported SQL in the real engines, through run_sql.py.
import { execFile, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { toSql } from "../../src/index.ts";
import { available } from "../support/needs.ts";
import { hasPython, python } from "../support/python.ts";

const RUNNER = fileURLToPath(new URL("run_sql.py", import.meta.url));
const USUAL_TYPES = { number: "float8", text: "text", boolean: "boolean", date: "timestamp" };
const JAVA = process.env.JAVA_HOME ? `${process.env.JAVA_HOME}/bin/java` : "java";

export const HAS_ENGINE = {
  sqlite: () => hasPython("sqlite3"),
  duckdb: () => hasPython("duckdb", "pyarrow"),
  postgres: () =>
    hasPython("psycopg") &&
    available("a PostgreSQL server (set SCOREWRIGHT_POSTGRES)", Boolean(process.env.SCOREWRIGHT_POSTGRES)),
  spark: () =>
    hasPython("pyspark", "pyarrow") && available("Java", spawnSync(JAVA, ["-version"]).status === 0),
};

function cellOf(value) {
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
}

/**
 * The table has a row number, then every key of the rows. A case may give `types` by column, the table's `name`
 * and how the query is to spell it, and a function to `wrap` the query in another.
 */
export async function jobOf(
  dialect,
  { model, rows, refused = [], types = {}, name = "loans", table, wrap, compiled = false },
) {
  const usual = new Map(model.inputs.map((input) => [input.name, USUAL_TYPES[input.type]]));
  const keys = Object.keys(rows[0]);
  const sql = await toSql(model, { dialect, table });
  return {
    table: name,
    columns: [
      ["row number", "integer"],
      ...keys.map((key) => [key, types[key] ?? usual.get(key) ?? "float8"]),
    ],
    rows: [...rows, ...refused].map((row, at) => [at, ...keys.map((key) => cellOf(row[key]))]),
    setup: [],
    sql: wrap ? wrap(sql.replace(/;\n$/, "")) : sql,
    compiled,
  };
}

/** For each job, `{ names, rows }` or `{ error }`. */
export async function runJobs(dialect, jobs) {
  const running = promisify(execFile)(python, [RUNNER, dialect], { maxBuffer: 2 ** 28 });
  running.child.stdin.end(JSON.stringify(jobs));
  return JSON.parse((await running).stdout);
}
