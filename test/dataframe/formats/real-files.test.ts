// Files that other programs wrote.
import { describe, expect, test } from "vitest";
import { readTable } from "../../../src/index.ts";
import { hasSharedData, sharedData } from "../../support/needs.ts";
import { columnsOf, valuesOf } from "../support.ts";
import { contentOf } from "./support.ts";

const sas = (name) => readTable(sharedData(`formats/sas/${name}.sas7bdat`));

describe.runIf(hasSharedData())("real files", () => {
  test.each([
    "all_rand_normal_with_deleted",
    "comp_deleted",
    "data_page_with_deleted",
    "mix_data_with_longchar",
    "mixed_data_one",
    "only_datetime",
  ])("%s has the cells of its CSV file", async (name) => {
    const table = await sas(name);
    const types = Object.fromEntries(table.columnNames.map((column) => [column, table.typeOf(column)]));
    const csv = await readTable(sharedData(`formats/sas/${name}.csv`), {
      types,
      header: true,
    });
    // The CSV files have 15 digits.
    const rounded = (from) =>
      Object.entries(columnsOf(from)).map(([column, cells]) => [
        column,
        cells.map((cell) => (typeof cell === "number" ? cell.toPrecision(15) : cell)),
      ]);
    expect(rounded(table)).toEqual(rounded(csv));
  });

  test("a Chinese name, which its CSV file has lost", async () => {
    expect(columnsOf(await sas("chinese_column_works"))).toEqual({ 测试: [123] });
  });

  test("67 formats of one day, or of one moment in it", async () => {
    const cells = Object.values((await sas("date_formats")).row(0)).map((date) => date.toISOString());
    expect(cells).toEqual([
      ...Array(49).fill("2017-03-14T00:00:00.000Z"),
      ...Array(18).fill("2017-03-14T15:36:56.546Z"),
    ]);
  });

  test("one table in three layouts", async () => {
    const table = await sas("rdc-32-little");
    expect([table.rowCount, table.columnNames.length]).toEqual([10, 100]);
    expect(Object.values(table.row(0)).slice(0, 4)).toEqual([0.636, "pear", 84, new Date("1965-12-10")]);
    for (const name of ["rdc-64-big", "rle-32-big"])
      expect(contentOf(await sas(name))).toEqual(contentOf(table));
  });

  test("HMEQ is the table of its CSV file", async () => {
    // SAS exported each number in at most 12 characters.
    const exported = (cell) =>
      typeof cell === "number" ? Number(cell.toFixed(11 - String(Math.trunc(cell)).length)) : cell;
    const content = contentOf(await sas("hmeq")).map(([name, type, cells]) => [
      name,
      type,
      cells.map(exported),
    ]);
    expect(content).toEqual(contentOf(await readTable(sharedData("hmeq.csv"))));
  });

  // As pyarrow reads them. The other Parquet files are compared whole in columnar.test.ts.
  test.each([
    [
      "alltypes_dictionary",
      { bigint_col: 10, date_string_col: "01/01/09", timestamp_col: new Date("2009-01-01T00:01Z") },
    ],
    ["alltypes_plain", { bool_col: false, float_col: Math.fround(1.1), double_col: 10.1, string_col: "1" }],
    ["byte_stream_split.zstd", { f32: 0.3700558841228485, f64: -0.17858909208732915 }],
    ["datapage_v2.snappy", { a: "abc", b: 5, c: 2, d: true }],
    ["nested_lists.snappy", { b: 1 }],
    ["single_nan", { mycol: null }],
  ])("the last row of %s.parquet", async (name, row) => {
    const table = await readTable(sharedData(`formats/parquet/${name}.parquet`));
    expect(table.row(table.rowCount - 1)).toMatchObject(row);
  });

  test("German credit as ARFF", async () => {
    const table = await readTable(sharedData("formats/arff/credit-g.arff"));
    expect([table.rowCount, table.columnNames.length]).toEqual([1000, 21]);
    expect(table.row(0)).toMatchObject({
      checking_status: "no checking",
      duration: 0.004417,
      own_telephone: "yes",
    });
    expect(table.columnNames.filter((name) => table.typeOf(name) === "number")).toHaveLength(7);
    expect(valuesOf(table, "class").filter((label) => label === "bad")).toHaveLength(300);
  });
});
