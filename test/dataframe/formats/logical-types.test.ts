// The files are those of test/fixtures/formats/logical/generate.py.
import * as arrow from "apache-arrow";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { columnReaders } from "../../../src/dataframe/arrow/logical-types.ts";
import { ParquetFile } from "../../../src/dataframe/parquet/file.ts";
import { readTable, ScorewrightError } from "../../../src/index.ts";
import { columnsOf } from "../support.ts";
import { fixture, folderOf, readNoting } from "./support.ts";

const logical = (name) => fixture(`logical/${name}`);

/** One table as a Parquet file, a folder, an Arrow stream and a table in memory. */
const formsOf = (name) => [
  ["Parquet", () => logical(`${name}.parquet`)],
  ["a folder", () => folderOf({ "part-0.parquet": logical(`${name}.parquet`) })],
  ["an Arrow stream", () => logical(`${name}.arrows`)],
  ["memory", () => arrow.tableFromIPC(logical(`${name}.arrows`))],
];

/** A table of one column, `x`. */
function annotated(vector, { field = {}, schema = {} }) {
  const fields = [new arrow.Field("x", vector.type, true, new Map(Object.entries(field)))];
  const json = Object.entries(schema).map(([key, value]) => [key, JSON.stringify(value)]);
  const { data } = new arrow.Table({ x: vector }).batches[0];
  return new arrow.Table(new arrow.RecordBatch(new arrow.Schema(fields, new Map(json)), data));
}

const int64 = (values) => arrow.makeVector(BigInt64Array.from(values, BigInt));
const pandasType = (type) => ({ schema: { pandas: { columns: [{ name: "x", numpy_type: type }] } } });
const valuesIn = async (source) => columnsOf(await readTable(source)).x;

describe("from pandas", () => {
  const COLUMNS = {
    month: [new Date("2024-01-01"), null, new Date("1969-12-01")],
    band: ["(-inf, 1e-05]", null, "(2.0, 2.5]"],
    ages: ["[18, 30)", "[30, 50)", "[50, 99)"],
    terms: ["[0, 30]", "[30, 60]", "[60, 90]"],
    late: [3, null, 0.5],
    loan: [7, 3, 5],
    __index_level_1__: [2, 0, 1],
  };

  test.each(formsOf("pandas"))("periods, intervals and durations in %s", async (_, source) => {
    expect(await readNoting(source())).toEqual({ columns: COLUMNS, warnings: [] });
    const { ages, loan } = COLUMNS;
    expect(columnsOf(await readTable(source(), { columns: ["loan", "ages"] }))).toEqual({ loan, ages });
  });

  test("each level of the index is marked as one, named or not", async () => {
    const bytes = logical("pandas.parquet");
    const ranges = { size: bytes.length, read: async (start, end) => bytes.subarray(start, end) };
    const { schema } = arrow.tableFromIPC(logical("pandas.arrows"));
    for (const fields of [(await ParquetFile.open("loans", ranges)).fields, columnReaders(schema)]) {
      const marked = fields.filter(({ isRowIndex }) => isRowIndex);
      expect(marked.map(({ name }) => name)).toEqual(["loan", "__index_level_1__"]);
    }
  });

  test("a slice, and a table with no rows", async () => {
    const table = arrow.tableFromIPC(logical("pandas.arrows"));
    const sliced = Object.entries(COLUMNS).map(([name, values]) => [name, values.slice(1)]);
    expect(columnsOf(await readTable(table.slice(1)))).toEqual(Object.fromEntries(sliced));
    const empty = await readTable(table.slice(0, 0));
    expect(["month", "band", "late"].map((name) => empty.typeOf(name))).toEqual(["date", "text", "number"]);
  });

  test("categories of intervals and of periods", async () => {
    expect(columnsOf(await readTable(logical("categories.feather")))).toEqual({
      band: ["(0.0, 2.5]", null, "(2.5, 10.0]"],
      quarter: [new Date("2024-04-01"), null, new Date("2023-10-01")],
    });
  });

  const { ordinals, ...starts } = JSON.parse(new TextDecoder().decode(logical("period-starts.json")));
  const periods = (freq) =>
    annotated(int64(ordinals), {
      field: {
        "ARROW:extension:name": "pandas.period",
        "ARROW:extension:metadata": JSON.stringify({ freq }),
      },
    });

  test.each(Object.keys(starts))("a period of %s starts when pandas says", async (freq) => {
    expect((await valuesIn(periods(freq))).map(Number)).toEqual(starts[freq]);
  });

  test("frequencies have their older names too, and an unknown one is left out", async () => {
    for (const [old, freq] of Object.entries({
      "A-JUN": "Y-JUN",
      H: "h",
      T: "min",
      S: "s",
      L: "ms",
      U: "us",
      N: "ns",
    }))
      expect((await valuesIn(periods(old))).map(Number)).toEqual(starts[freq]);
    expect(await readNoting(periods("C"))).toEqual({ columns: {}, warnings: ["unsupported-column x"] });
  });

  test("the pandas key alone gives a type, unless the column has changed since", async () => {
    expect(await valuesIn(annotated(int64([648]), pandasType("period[M]")))).toEqual([
      new Date("2024-01-01"),
    ]);
    expect(await valuesIn(annotated(int64([43_200]), pandasType("timedelta64[s]")))).toEqual([0.5]);
    expect(await valuesIn(annotated(arrow.vectorFromArray([1.5]), pandasType("period[M]")))).toEqual([1.5]);
    expect(await valuesIn(annotated(int64([1]), { schema: { pandas: { columns: [null, 7] } } }))).toEqual([
      1,
    ]);
  });

  test("fastparquet's durations are not times of day", async () => {
    const times = arrow.vectorFromArray([36n * 3_600_000_000n], new arrow.TimeMicrosecond());
    expect(await valuesIn(annotated(times, pandasType("timedelta64[ns]")))).toEqual([1.5]);
    expect((await readNoting(annotated(times, pandasType("timedelta64[s]")))).warnings).toEqual([
      "unsupported-column x",
    ]);
  });
});

test.each(["parquet", "arrow", "arrows"])("Polars' wide integers and enums in .%s", async (ending) => {
  expect(await readNoting(logical(`polars.${ending}`))).toEqual({
    columns: {
      signed: [5, null, -(2 ** 53) + 1],
      unsigned: [5, null, 7],
      least: ["5", null, String(-(2n ** 127n))],
      greatest: ["5", null, String(2n ** 128n - 1n)],
      enum: ["b", null, "a"],
      category: ["b", null, "a"],
    },
    warnings: ["unsupported-column list"],
  });
});

test.each(formsOf("extensions"))(
  "known extensions are read, and others left out, in %s",
  async (_, source) => {
    expect(await readNoting(source())).toEqual({
      columns: {
        uuid: ["00000000-0000-0000-0000-000000000005", null, "00000000-0000-0000-0000-000000000006"],
        json: ["{}", null, "[1]"],
        flag: [true, null, false],
        huge: [5, null, -7],
      },
      warnings: ["unsupported-column money"],
    });
    await expect(readTable(source(), { columns: ["money"] })).rejects.toThrow('extension type "acme.cents"');
  },
);

test("a type that apache-arrow lacks does not hide the writer's other types", async () => {
  expect(columnsOf(await readTable(logical("list-view.parquet")))).toEqual({ late: [1] });
});

test("Arrow's intervals are months or days, but not both", async () => {
  const vectorOf = (type, words) => arrow.makeVector(arrow.makeData({ type, data: Int32Array.from(words) }));
  const table = new arrow.Table({
    months: vectorOf(new arrow.IntervalYearMonth(), [18]),
    days: vectorOf(new arrow.IntervalDayTime(), [2, 43_200_000]),
    both: vectorOf(new arrow.IntervalMonthDayNano(), [1, 2, 0, 0]),
  });
  expect(await readNoting(arrow.tableToIPC(table))).toEqual({
    columns: { months: [18], days: [2.5] },
    warnings: ["unsupported-column both"],
  });
});

test.each(["pandas.parquet", "pandas.arrows", "polars.arrows", "extensions.parquet"])(
  "%s is a table or a one-line error, wherever it is damaged",
  async (name) => {
    const bytes = logical(name);
    const holds = (at, byte) =>
      readNoting(bytes.with(at, byte)).then(
        () => true,
        (error) => error instanceof ScorewrightError && !error.message.includes("\n"),
      );
    const places = fc.noBias(fc.integer({ min: 16, max: bytes.length - 1 }));
    await fc.assert(fc.asyncProperty(places, fc.nat(255), holds), { numRuns: 40 });
  },
);

describe("from Spark", () => {
  test("intervals are days, or months, whatever their range", async () => {
    expect((await readTable(logical("spark-intervals.parquet"))).row(0)).toEqual({
      days: 3,
      day_to_hour: 1.5,
      hours: -0.25,
      minutes: 0.0625,
      seconds: 0.5,
      none: null,
      years: 24,
      year_to_month: 18,
      count: 259_200_000_000,
    });
  });

  test("an interval is still one after pyarrow has carried it to Arrow", async () => {
    const schema = {
      "org.apache.spark.sql.parquet.row.metadata": { fields: [{ name: "x", type: "interval day" }] },
    };
    expect(await valuesIn(arrow.tableToIPC(annotated(int64([259_200_000_000]), { schema })))).toEqual([3]);
  });

  test.each(["int96", "timestamp-micros"])(
    "dates of the legacy calendar are as written, with %s",
    async (kind) => {
      const days = ["0001-01-01", "1500-02-28", "1500-03-01", "1582-10-04", "1582-10-15"];
      const times = days.map((day) => new Date(`${day}T09:30Z`));
      expect(columnsOf(await readTable(logical(`spark-legacy-${kind}.parquet`)))).toEqual({
        day: days.map((day) => new Date(day)),
        instant: times,
        local: times,
      });
    },
  );
});

describe("encrypted Parquet", () => {
  test.each(["footer", "first", "second"])("is called so, with its %s part encrypted", async (part) => {
    const bytes = logical(`encrypted-${part}.parquet`);
    for (const source of [bytes, folderOf({ "part-0.parquet": bytes })])
      await expect(readTable(source)).rejects.toThrow(/is encrypted\. .*write it without encryption/);
  });

  test("is called so whatever follows its magic, and when it is cut short", async () => {
    const bytes = logical("encrypted-footer.parquet");
    for (let byte = 0; byte < 256; byte++)
      await expect(readTable(bytes.slice().fill(byte, 4, 8))).rejects.toThrow("is encrypted");
    await expect(readTable(bytes.subarray(0, 100))).rejects.toThrow("is encrypted");
  });

  test.each(["PARENT", "PAREÇER", "PAR1"])("is not a CSV file that starts with %s", async (name) => {
    expect(columnsOf(await readTable(new TextEncoder().encode(`${name},b\n1,2\n`)))).toEqual({
      [name]: [1],
      b: [2],
    });
  });
});
