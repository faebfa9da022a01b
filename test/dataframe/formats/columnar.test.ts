import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import * as arrow from "apache-arrow";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { readBatches } from "../../../src/dataframe/read-batches.ts";
import { DataFrame, encodeTable, readTable, ScorewrightError, toArrow } from "../../../src/index.ts";
import { hasSharedData, sharedData } from "../../support/needs.ts";
import { columnsOf, valuesOf } from "../support.ts";
import { fixture, folderOf, readNoting } from "./support.ts";

const WORDS = ["a", null, "une chaîne assez longue"];
const MONEY = [1.1, null, -12345.67];
const DAYS = [new Date("2024-01-02"), null, new Date("1900-01-01")];
const TIMES = [new Date("2024-03-31T09:30:01.123Z"), null, new Date("1960-01-01")];
/** What test/fixtures/formats/generate.py wrote. */
const TYPES = {
  int8: [1, null, -3],
  uint32: [1, null, 4e9],
  int64: [1, null, -(2 ** 53) + 1],
  id: ["1", null, "9007199254740993"],
  uint64: ["1", null, "18446744073709551615"],
  float16: [1.5, null, -(2 ** -24)],
  float32: [0.5, null, Math.fround(-999.9)],
  float64: [0.1, null, Infinity],
  boolean: [true, null, false],
  string: WORDS,
  large: WORDS,
  view: WORDS,
  coded: WORDS,
  "coded.int": [5, null, 7],
  binary: ["ab", null, "0xff00"],
  uuid: ["00000000-0000-0000-0000-000000000005", null, "80000000-0000-0000-0000-000000000000"],
  decimal32: MONEY,
  decimal64: MONEY,
  decimal128: MONEY,
  decimal256: MONEY,
  decimalId: ["1", null, "-10000000000000000000000001"],
  date32: DAYS,
  date64: DAYS,
  seconds: [new Date(1000), null, new Date(-5000)],
  micro: TIMES,
  nano: TIMES,
  time: ["09:30:00", null, "23:59:59.005"],
  duration: [2, null, -0.5],
  nothing: [null, null, null],
};

const parquetOf = (columns) => encodeTable(DataFrame.fromColumns(columns), { format: "parquet" });

describe.each(["types.parquet", "types-lz4.arrow", "types-zstd.arrow", "types.arrows"])("%s", (name) => {
  const bytes = fixture(name);

  test("gives every type, and leaves out what is nested", async () => {
    expect(await readNoting(bytes)).toEqual({
      columns: TYPES,
      warnings: ["unsupported-column list", "unsupported-column struct"],
    });
    await expect(readTable(bytes, { columns: ["list"] })).rejects.toThrow('"list" holds lists or nested');
  });

  test("takes the reading options", async () => {
    const options = { columns: ["FLOAT32", "id", "int8"], types: { id: "number", int8: "text" } };
    expect(await readNoting(bytes, { ...options, missing: ["-999.9", "-3"] })).toEqual({
      columns: { FLOAT32: [0.5, null, null], id: [1, null, 2 ** 53], int8: ["1", null, null] },
      warnings: ["missing-category int8"],
    });
    await expect(readTable(bytes, { types: { int8: "boolean" } })).rejects.toThrow(
      'row 3, column "int8": "-3" is not a boolean',
    );
  });

  test("is a table or a one-line error, wherever it is damaged", async () => {
    const holds = async (at, byte, isCut) => {
      const outcome = await readNoting(isCut ? bytes.subarray(0, at) : bytes.with(at, byte)).catch(
        (error) => error,
      );
      if (outcome instanceof Error) {
        expect(outcome).toBeInstanceOf(ScorewrightError);
        expect(outcome.message).not.toContain("\n");
      } else if (isCut) expect(outcome.warnings).toContain("no-end-mark");
    };
    const places = fc.noBias(fc.integer({ min: 16, max: bytes.length - 1 }));
    await fc.assert(fc.asyncProperty(places, fc.nat(255), fc.boolean(), holds), { numRuns: 50 });
  });
});

test("Spark's INT96 timestamps reach the years 1 and 9999", async () => {
  expect(columnsOf(await readTable(fixture("int96.parquet")))).toEqual({
    at: [new Date("9999-12-31"), null, new Date("0001-01-01"), TIMES[0]],
  });
});

test("files from Polars and DuckDB", async () => {
  expect(columnsOf(await readTable(fixture("polars.arrow")))).toEqual({ view: WORDS, coded: WORDS });
  expect(await readNoting(fixture("duckdb.parquet"))).toEqual({
    columns: { until: [null], grade: ["a"] },
    warnings: ["unsupported-column term", "placeholder until"],
  });
});

test("numbers stored as text stay text, with a warning, until a type is given", async () => {
  const rates = Array.from({ length: 60 }, (_, row) => `${row}.5%`);
  const bytes = await parquetOf({ rate: rates });
  expect(await readNoting(bytes)).toEqual({ columns: { rate: rates }, warnings: ["stored-as-text rate"] });
  expect(valuesOf(await readTable(bytes, { types: { rate: "number" } }), "rate")).toEqual(
    rates.map(parseFloat),
  );
});

describe("an Arrow table in memory", () => {
  // The CommonJS build shares no class with the one that the library imports.
  const other = createRequire(import.meta.url)("apache-arrow");

  test("may be of another copy of the library, sliced, a batch or a reader", async () => {
    const table = other.tableFromIPC(fixture("types.arrows"));
    const reader = other.RecordBatchReader.from(fixture("types.arrows")).open();
    for (const source of [table, table.batches[0], reader])
      expect(columnsOf(await readTable(source))).toEqual(TYPES);
    const sliced = Object.entries(TYPES).map(([name, values]) => [name, values.slice(1)]);
    expect(columnsOf(await readTable(table.slice(1)))).toEqual(Object.fromEntries(sliced));
  });

  test("shares its doubles both ways, and is never changed", async () => {
    const amount = Float64Array.of(1, NaN, -9);
    const table = await toArrow(DataFrame.fromColumns({ amount: { type: "number", values: amount } }));
    expect([...table.getChild("amount")]).toEqual([1, null, -9]);
    expect((await readTable(table)).column("amount").values.buffer).toBe(amount.buffer);
    expect(valuesOf(await readTable(table, { missing: ["-9"] }), "amount")).toEqual([1, null, null]);
    expect([...amount]).toEqual([1, NaN, -9]);
  });

  test("a stream may replace its dictionaries, and two streams are not taken for one", async () => {
    const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8());
    const [first, second] = [
      ["a", "b"],
      ["b", "c"],
    ].map((words) => new arrow.Table({ grade: arrow.vectorFromArray(words, type) }));
    const bytes = arrow.tableToIPC(first.concat(second));
    expect(columnsOf(await readTable(bytes))).toEqual({ grade: ["a", "b", "b", "c"] });
    await expect(readTable(Buffer.concat([bytes, bytes]))).rejects.toThrow("truncated or damaged");
  });
});

describe("a large file", () => {
  // Two row groups, the first with more cells than are decoded at once.
  const rows = 270_000;
  const id = new Float64Array(rows).map((_, row) => row);
  const zeros = { type: "number", values: new Float64Array(rows) };
  const table = DataFrame.fromColumns({
    ...Object.fromEntries(Array.from({ length: 15 }, (_, index) => [`zero${index}`, zeros])),
    id: { type: "number", values: id },
    noise: { type: "number", values: id.map(Math.sqrt) },
  });
  const types = Object.fromEntries(table.columnNames.map((name) => [name, "number"]));

  test.each(["parquet", "arrow"])("of %s comes in batches, in order", async (format) => {
    const bytes = await encodeTable(table, { format });
    const sizes = [];
    let next = 0;
    for await (const batch of readBatches(bytes, { types })) {
      expect(batch.table.column("id").values.every((value) => value === next++)).toBe(true);
      sizes.push(batch.table.rowCount);
    }
    expect(next).toBe(rows);
    expect(Math.max(...sizes)).toBeLessThan(2 ** 18);
  });

  test("on a server that takes ranges gives only the columns that are asked for", async () => {
    const bytes = await encodeTable(table.select("id", "noise"), { format: "parquet" });
    let [sent, version] = [0, 1];
    const server = createServer(({ headers, url }, response) => {
      const [, start, last] = /(\d+)-(\d+)/.exec(headers.range ?? "") ?? [];
      const body = start ? bytes.subarray(Number(start), Number(last) + 1) : bytes;
      if (start) sent += body.length;
      if (url === "/changing") version++;
      const about = { "Accept-Ranges": "bytes", "Content-Length": body.length, ETag: `"${version}"` };
      response.writeHead(start ? 206 : 200, about).end(body);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => server.close().closeAllConnections());
    const url = new URL(`http://127.0.0.1:${server.address().port}`);
    expect((await readTable(url, { columns: ["id"] })).row(rows - 1)).toEqual({ id: rows - 1 });
    expect(sent).toBeGreaterThan(0);
    expect(sent).toBeLessThan(bytes.length / 2);
    await expect(readTable(new URL("/changing", url))).rejects.toThrow("changed while");
  });
});

describe("a folder of parts", () => {
  test("has a column for each partition, and its markers are passed over", async () => {
    const folder = folderOf({
      _SUCCESS: "",
      "year=2023/grade=A%2FB/part-0.snappy.parquet": await parquetOf({ amount: [1, 2] }),
      "year=2023/grade=A%2FB/.part-0.snappy.parquet.crc": "crc",
      "year=2023/grade=C/part-0.snappy.parquet": await parquetOf({ amount: [] }),
      "year=2024/grade=__HIVE_DEFAULT_PARTITION__/part-1": await parquetOf({ note: ["new"], amount: [3] }),
    });
    expect(await readNoting(folder)).toEqual({
      columns: {
        amount: [1, 2, 3],
        year: [2023, 2023, 2024],
        grade: ["A/B", "A/B", null],
        note: [null, null, "new"],
      },
      warnings: ["absent-column note"],
    });
    expect(columnsOf(await readTable(folder, { columns: ["year"] }))).toEqual({ year: [2023, 2023, 2024] });
  });

  test("is refused if its rows cannot be trusted", async () => {
    const part = await parquetOf({ amount: [1] });
    for (const [entries, message] of [
      [{ "b.parquet": await parquetOf({ amount: ["x"] }) }, /"amount" is number in .*a.parquet but text in/],
      [{ "b.parquet": part.subarray(0, 50) }, "b.parquet: the Parquet data is truncated"],
      [{ "b.csv": "amount\n1\n" }, '"b.csv" is not Parquet'],
      [{ "_delta_log/0.json": "{}" }, "is a Delta Lake table"],
      [{ "_temporary/0": "" }, "is still being written"],
    ])
      await expect(readTable(folderOf({ "a.parquet": part, ...entries }))).rejects.toThrow(message);
    await expect(readTable(folderOf({ _SUCCESS: "" }))).rejects.toThrow("with no Parquet file");
  });
});

describe.runIf(hasSharedData())("real Parquet files", () => {
  const path = (name) => sharedData(`formats/parquet/${name}`);
  /** Rows and columns. */
  const EXPECTED = {
    "alltypes_dictionary.parquet": [2, 11],
    "alltypes_plain.parquet": [8, 11],
    "byte_stream_split.zstd.parquet": [300, 2],
    "datapage_v2.snappy.parquet": [5, 4],
    "delta_encoding_optional_column.parquet": [100, 17],
    "fixed_length_decimal.parquet": [24, 1],
    "int32_decimal.parquet": [24, 1],
    "nested_lists.snappy.parquet": [3, 1],
    "single_nan.parquet": [1, 1],
  };

  test.each(Object.keys(EXPECTED))("%s", async (file) => {
    const table = await readTable(path(file));
    expect([table.rowCount, table.columnNames.length]).toEqual(EXPECTED[file]);
    if (file.includes("decimal"))
      expect(valuesOf(table, "value")).toEqual(Array.from({ length: 24 }, (_, row) => row + 1));
  });

  test("delta encodings give the values of their CSV file", async () => {
    const table = await readTable(path("delta_encoding_optional_column.parquet"));
    const types = Object.fromEntries(table.columnNames.map((name) => [name, table.typeOf(name)]));
    const csv = await readTable(readFileSync(path("delta_encoding_optional_column_expect.csv")), { types });
    expect(columnsOf(table)).toEqual(columnsOf(csv));
  });

  test("Home Credit is the same table as a CSV file of it", async () => {
    const table = await readTable(sharedData("home-credit-5000.parquet"));
    expect([table.rowCount, table.columnNames.length]).toEqual([5000, 123]);
    const rows = table.take(Array.from({ length: 200 }, (_, row) => row * 25));
    const types = Object.fromEntries(table.columnNames.map((name) => [name, table.typeOf(name)]));
    expect(columnsOf(await readTable(await encodeTable(rows), { types }))).toEqual(columnsOf(rows));
  });
});
