// What the cells of a sheet mean: number formats, percentages and formulas.
import { describe, expect, test, vi } from "vitest";
import { kindOf } from "../../../src/dataframe/excel/number-formats.ts";
import { readNoting } from "../formats/support.ts";
import { read } from "../support.ts";
import { editPart, FORMATS, withFormulas, workbookOf } from "./workbooks.ts";

const SHEET = "xl/worksheets/sheet1.xml";
const AMOUNTS = [
  "#,##0.00\\ [$€-de-DE]",
  "[$S/-280A]\\ #,##0.00",
  "#,##0.00\\ [$kr.-da-DK]",
  "[$-en-US]#,##0",
  "[$USD] #,##0;[Red]-[$USD] #,##0",
  '_-* #,##0.00\\ "DM"_-;\\-* #,##0.00\\ "DM"_-;_-* "-"??\\ "DM"_-;_-@_-',
  '0 "days"',
  "0\\ \\m\\o\\s",
  "#,##0.00 DM",
  "0.0_m",
  "0.00E+00",
  "[Magenta]General",
  "[DBNum1][$-804]General",
  '0.00"%"',
  "0\\%",
  "0_%",
  "@",
];
const DATES = [
  "dd/mm/yyyy",
  "mmm\\-yy",
  "[$-de-DE]d\\.\\ mmmm\\ yyyy;@",
  "[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy",
  'yyyy"年"m"月"d"日"',
  '[$-411]ggge"年"',
  "YYYY-MM-DD HH:MM:SS.000",
  "yyyy-mm-dd 00:00",
  '"100% paid "d/m',
];

test("the kind of a format", () => {
  for (const format of [...AMOUNTS, "General", "Standard", "", ";;;"])
    expect(kindOf(format), format).toBe("plain");
  for (const format of [...DATES, "mm:ss.0", "h AM/PM"]) expect(kindOf(format), format).toBe("date");
  for (const format of ["[h]:mm", "[mm]:ss", "[ss].00"]) expect(kindOf(format), format).toBe("elapsed");
  for (const format of ["0%", '0.0%;[Red]-0.0%;"-"']) expect(kindOf(format), format).toBe("percent");
});

describe.each(FORMATS)("%s", (format) => {
  const columnOf = (cells, more = {}) =>
    workbookOf(format, { rows: [["x"], ...cells.map((cell) => [cell])], ...more });
  const percent = (v) => ({ v, z: "0.00%" });

  test("an amount is a number in any currency", async () => {
    expect(await readNoting(columnOf(AMOUNTS.map((z) => ({ v: 16805, z }))))).toEqual({
      columns: { x: AMOUNTS.map(() => 16805) },
      warnings: [],
    });
  });

  test("a date is a date in any language, and in the built-in East Asian formats", async () => {
    const formats = [27, 31, 36, ...DATES];
    expect(await read(columnOf(formats.map((z) => ({ v: 45000, z }))))).toEqual({
      x: formats.map(() => new Date("2023-03-15")),
    });
  });

  test.each(["America/Sao_Paulo", "Asia/Kolkata"])("dates are the same in %s", async (zone) => {
    vi.stubEnv("TZ", zone);
    try {
      const x = ["1905-06-01", "2018-11-04T00:30Z", "2024-02-29T23:59:59.999Z"].map((text) => new Date(text));
      for (const is1904 of [false, true]) expect(await read(columnOf(x, { is1904 }))).toEqual({ x });
    } finally {
      vi.unstubAllEnvs();
    }
  });

  test("the 1900 system has a day too many", async () => {
    const { x } = await read(columnOf([1, 59, 61].map((v) => ({ v, z: "d/m/yy" }))));
    expect(x).toEqual(["1900-01-01", "1900-02-28", "1900-03-01"].map((text) => new Date(text)));
  });

  test("times and elapsed times are text", async () => {
    const cells = [
      { v: 0.375, z: "h:mm" },
      { v: 0.25, z: 32 },
      ...[0.5, 1.5, 100].map((v) => ({ v, z: "[h]:mm" })),
    ];
    expect(await read(columnOf(cells))).toEqual({
      x: ["09:00:00", "06:00:00", "12:00:00", "36:00:00", "2400:00:00"],
    });
  });

  test("#N/A is missing, and other errors are stray words", async () => {
    expect(await read(columnOf([1, { t: "e", v: 42 }]))).toEqual({ x: [1, null] });
    await expect(read(columnOf([1, 2, 3, { t: "e", v: 7 }]))).rejects.toThrow('"#DIV/0!" is not a number');
  });

  test.each([
    ["all", [percent(0.1065), percent(2.5)], [10.65, 250]],
    ["half", [percent(0.5), percent(0.5), 0.5, 0.5], [50, 50, 50, 50]],
    ["one of some fractions", [0.5, 1.2, percent(0.5), 0], [50, 120, 50, 0]],
    ["one of some amounts", [2500, 900, percent(2500), 0], [2500, 900, 2500, 0]],
  ])("percentages: %s", async (_, cells, x) => {
    expect(await readNoting(columnOf(cells))).toEqual({ columns: { x }, warnings: ["percent x"] });
  });

  describe("formulas", () => {
    const readResults = (results, needsCalculation) => {
      const rows = [["id", "x"], ...results.map((result, id) => [id, { result }])];
      return readNoting(withFormulas(format, rows, { needsCalculation }));
    };

    test.each([
      ["stand-in zeros", [0, 0], true],
      ["no results", [null, null], true],
      ["no results, and no request to calculate", [null, null], false],
    ])("%s are missing, with a warning", async (_, results, needsCalculation) => {
      expect(await readResults(results, needsCalculation)).toEqual({
        columns: { id: [0, 1], x: [null, null] },
        warnings: ["uncalculated x"],
      });
    });

    test.each([
      [[0, 0.25], true],
      [[0, 0], false],
    ])("true results %j are kept", async (x, needsCalculation) => {
      expect(await readResults(x, needsCalculation)).toEqual({ columns: { id: [0, 1], x }, warnings: [] });
    });

    test("a column of zeros beside true results is kept, with a warning", async () => {
      const rows = [
        ["y", "x"],
        [{ result: 2 }, { result: 0 }],
        [{ result: 0 }, { result: 0 }],
      ];
      expect(await readNoting(withFormulas(format, rows, { needsCalculation: true }))).toEqual({
        columns: { y: [2, 0], x: [0, 0] },
        warnings: ["uncalculated x"],
      });
    });
  });
});

describe("xlsx alone", () => {
  const rows = [
    ["id", "x"],
    [1, { result: 0 }],
    [2, 0],
  ];
  const edited = (from, to) =>
    editPart(withFormulas("xlsx", rows, { needsCalculation: true }), SHEET, (xml) => xml.replace(from, to));

  test("an array formula has stand-ins in all its cells", async () => {
    expect((await read(edited("<f>", '<f t="array" ref="B2:B3">'))).x).toEqual([null, null]);
    expect((await read(edited("<f>", "<f>"))).x).toEqual([null, 0]);
  });

  test("an error that is newer than the library is still a stray word", async () => {
    const bytes = edited(/<c r="B2".*?<\/c>/, '<c r="B2" t="e"><v>#SPILL!</v></c>');
    await expect(read(bytes, { types: { x: "number" } })).rejects.toThrow('"#ERROR!" is not a number');
  });
});
