import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readTable } from "../../src/dataframe/read-table.ts";
import { fileOf, read, warningsOf } from "./support.ts";

const CLEAN = "id,amount,town\n1,1200.5,Zoë €\n2,-3,Ely\n3,,Rye\n";
const TABLE = { id: [1, 2, 3], amount: [1200.5, -3, null], town: ["Zoë €", "Ely", "Rye"] };
const EUROPEAN = "id;amount;town\n1;1.200,50;Zoë €\n2;-3;Ely\n3;;Rye\n";
const utf16 = (text) => Buffer.from(text, "utf16le");
const windows1252 = Buffer.from(CLEAN.replace("€", "\x80"), "latin1");
const column = (...cells) => `key,x\n${cells.map((cell) => `k,${cell}\n`).join("")}`;

test.each(
  Object.entries({
    "a byte-order mark": `\ufeff${CLEAN}`,
    "UTF-16": utf16(`\ufeff${CLEAN}`),
    "big-endian UTF-16 with no mark": utf16(CLEAN).swap16(),
    "Windows-1252": windows1252,
    "gzip in two members": Buffer.concat([gzipSync(CLEAN.slice(0, 20)), gzipSync(CLEAN.slice(20))]),
    CRLF: CLEAN.replaceAll("\n", "\r\n"),
    CR: CLEAN.replaceAll("\n", "\r"),
    "doubled returns": CLEAN.replaceAll("\n", "\r\r\n"),
    "no last line break": CLEAN.trimEnd(),
    tabs: CLEAN.replaceAll(",", "\t"),
    pipes: CLEAN.replaceAll(",", "|"),
    "aligned spaces": ' id  amount town\n  1  1200.5 "Zoë €" \n  2      -3 Ely\n  3      NA Rye\n',
    "decimal commas": EUROPEAN,
    "decimal commas below a title with a comma": `Loans, by town\n${EUROPEAN}`,
    "decimal commas between spaces": 'id amount town\n1 1200,5 "Zoë €"\n2 -3,0 Ely\n3 NA Rye\n',
    "a sep= line": `sep=;\n${EUROPEAN}`,
    padding: CLEAN.replaceAll(",", " , "),
    "quotes after spaces": CLEAN.replace("Ely", ' "Ely" '),
    "trailing delimiters": CLEAN.replaceAll("\n", ",\n"),
    "trailing delimiters on rows alone": CLEAN.replaceAll("\n", ",\n").replace("town,", "town"),
    "accounting numbers": 'id,amount,town\n1,"$1,200.50",Zoë €\n2,($3.00),Ely\n3,n/a,Rye\n',
    "a spreadsheet's title and total": `Loan book,,\n,,\n${CLEAN},,\nTotal,1197.5,\n`,
    comments: `# one, two\n${CLEAN.replace("2,", "# aside\n2,")}`,
    "a section heading": CLEAN.replace("2,", "\nLoans outside the policy\n2,"),
  }),
)("a file with %s gives the clean table", async (_, text) => expect(await read(text)).toEqual(TABLE));

describe("lines that are not data", () => {
  test("are counted", async () => {
    expect(await warningsOf(`Notes on offer\n${CLEAN}\n\nTotal funded: 5\nTotal lost: 0\n`)).toEqual([
      "loans.csv: skipped 1 title line (line 1), 2 blank lines, 2 footer lines (from line 8).",
    ]);
    expect(await warningsOf(CLEAN)).toEqual([]);
  });

  test.each([
    ["a,b,c\n1,2,3\n4,5\n6,7,8\n", 3],
    ["a,b,c\n1,2,3\n4,5,6,7\n", 3],
    ["a,b,c\n1,2\n3,4,5\n6,7,8\n", 2],
    ["a,b\n1,2,3\n4,5,6\n", 2],
    ["a,b,c\n1,2,3\n\n4", 4],
    ["name,b\nAlder Works,2\nBirch Mi", 3],
    ["name,b\n\nAsh Co,1\n\nAlder Works,2\n\nBirch Mi", 7],
    ["day,b\n5 Jan 2024,2\n6 Jan", 3],
    ["day,b\n2024-01-05T10:00,2\n2024-01-05T10:", 3],
    ['a,b\n1,"x\ny"\n2,p\nthe rest of it\n3,z\n', 5],
  ])("never include the ragged row of %j", async (text, line) => {
    await expect(read(text)).rejects.toThrow(`loans.csv line ${line}: the row has`);
  });

  test("never include a row whose category is Total", async () => {
    expect((await read("lender,n\nTotal,1\nAsh,2\nTotal,3\n")).n).toEqual([1, 2, 3]);
  });
});

describe("names", () => {
  test("are made distinct", async () => {
    const names = Object.keys(await read(",a, a ,a_2,__proto__\n1,2,3,4,5\n"));
    expect(names).toEqual(["column_1", "a", "a_3", "a_2", "__proto__"]);
  });

  test("are supplied when the first row is data", async () => {
    expect(await read("A1 6\nA2 48\n")).toEqual({ column_1: ["A1", "A2"], column_2: [6, 48] });
    expect(await warningsOf("1,2\n3,4\n")).toEqual([expect.stringContaining("--no-header")]);
    expect(await read("a,b\n", { header: false })).toEqual({ column_1: ["a"], column_2: ["b"] });
  });

  test("may be years or numbers", async () => {
    expect(await read("town,2023\nEly,5\n")).toEqual({ town: ["Ely"], 2023: [5] });
    expect(await read("1,2\n3,4\n", { header: true })).toEqual({ 1: [3], 2: [4] });
  });
});

describe("a column's type", () => {
  test.each([
    [
      ["0", "1", "NA"],
      [0, 1, null],
    ],
    [
      ["Yes", "no", ""],
      [true, false, null],
    ],
    [
      ["1.5", "None", "?"],
      [1.5, null, null],
    ],
    [
      ["13/01/2024", "01/02/2024"],
      [new Date("2024-01-13"), new Date("2024-02-01")],
    ],
  ])("makes %j into %j", async (cells, values) => expect((await read(column(...cells))).x).toEqual(values));

  test.each([
    [["good", "bad"]],
    [["RENT", "NONE", "None"]],
    [["None"]],
    [["None", "-", "?", "OWN"]],
    [["1", "2", "3+"]],
    [["12", "1.50", "-0.0", "5%", "007"]],
    [["1", "9007199254740993"]],
    [["0", "1", "C", "X", "0", "5"]],
  ])("leaves %j as typed", async (cells) => expect((await read(column(...cells))).x).toEqual(cells));

  test("has one level for a text however it is padded or quoted", async () => {
    for (const cells of [
      ["B", '"B"', "A"],
      ["B", " B ", "A"],
    ]) {
      expect((await readTable(fileOf(column(...cells)))).column("x").levels).toEqual(["B", "A"]);
    }
  });

  test("is not spoilt by a stray word", async () => {
    const text = column(1, 2, "", '"12,3,4"', 3, 4).replace("k,2", '\n"k\nk",2');
    await expect(read(text)).rejects.toThrow(
      'loans.csv line 7, column "x": "12,3,4" is not a number. Fix the cell',
    );
    expect((await read(text, { missing: ["12,3,4", "4.0"] })).x).toEqual([1, 2, null, null, 3, null]);
    expect((await read(text, { types: { x: "text" } })).x).toEqual(["1", "2", null, "12,3,4", "3", "4"]);
  });

  test("is not spoilt by one word that is frequent among many numbers", async () => {
    const cells = Array.from({ length: 90 }, (_, row) => (row % 3 === 2 ? "unknown" : row));
    await expect(read(column(...cells))).rejects.toThrow('line 4, column "x": "unknown" is not a number');
  });

  test("can be given", async () => {
    const types = { a: "text", b: "number", c: "boolean", d: "date" };
    expect(await read("a,b,c,d\n7.0,007,1,\n", { types })).toEqual({
      a: ["7.0"],
      b: [7],
      c: [true],
      d: [null],
    });
    await expect(read("a\nx\n", { types: { a: "number" } })).rejects.toThrow(
      'line 2, column "a": "x" is not',
    );
  });
});

describe("what is truly ambiguous", () => {
  test.each([
    [column('"1,234"'), "--decimal", { decimal: "." }, 1234],
    ["key;x\nk;1.234\n", "--decimal", { decimal: "," }, 1234],
    ['list,x\n"1,2",1.125\n', "--decimal", { decimal: ".", types: { list: "text" } }, 1.125],
    [column("01/02/2024"), "--date-order", { dateOrder: "dmy" }, new Date("2024-02-01")],
  ])("such as %j asks for %s", async (text, flag, options, value) => {
    await expect(read(text)).rejects.toThrow(new RegExp(`^loans.csv line 2, column "x": .*${flag}`));
    expect((await read(text, options)).x).toEqual([value]);
  });

  test("is settled by another column", async () => {
    expect((await read("rate;x\n2,5;1.234\n")).x).toEqual([1234]);
    expect((await read('rate,x\n2.5,"1,234"\n')).x).toEqual([1234]);
  });

  test("leaves dotted dates with the day first, unless told or shown otherwise", async () => {
    const firstOf = async (cells, options) => (await read(column(...cells), options)).x[0];
    expect(await firstOf(["01.02.2024"])).toEqual(new Date("2024-02-01"));
    expect(await firstOf(["01.02.2024"], { dateOrder: "mdy" })).toEqual(new Date("2024-01-02"));
    expect(await firstOf(["01.02.2024", "12.31.2024"])).toEqual(new Date("2024-01-02"));
    await expect(firstOf(["31.12.2024"], { dateOrder: "mdy" })).rejects.toThrow("in the order mdy");
  });

  test("is not read as text when the option given does not fit it", async () => {
    await expect(read(column("10.5", "2.25"), { decimal: "," })).rejects.toThrow('decimal mark ","');
  });

  test("includes NA among codes", async () => {
    const text = "country,n\nZA,1\nNA,NA\nBW,2\n";
    expect(await warningsOf(text)).toEqual([expect.stringContaining("--not-missing NA")]);
    expect(await read(text, { notMissing: ["NA"] })).toEqual({
      country: ["ZA", "NA", "BW"],
      n: [1, null, 2],
    });
  });

  test("includes a code page", async () => {
    expect(await warningsOf(windows1252)).toEqual([expect.stringContaining("--encoding")]);
    expect(await read(Buffer.from("x\n\xc4\xe0\n", "latin1"), { encoding: "windows-1251" })).toEqual({
      x: ["Да"],
    });
    await expect(read(windows1252, { encoding: "utf-8" })).rejects.toThrow("is not valid utf-8");
  });
});

test.each([
  ["", "loans.csv is empty."],
  ["\ufeff\n \n", "loans.csv is empty."],
  ['a,b\n1,2\n3,"x\n4,5\n', "loans.csv line 3: a quote is never closed"],
  ['a,b\n1,"x\n2,"y"\n', "loans.csv line 2: a quote is unclosed"],
  ["PAR1\x15\x04", "the Parquet data is truncated"],
  ["PK\x03\x04\x14", "the zip data is truncated"],
  ["%PDF-1.7", "is a PDF document"],
  ["\x07\x03abc\0", "is binary"],
])("%j is refused", async (text, message) => await expect(read(text)).rejects.toThrow(message));

test("a table copied with its Markdown fences is read", async () => {
  expect(await read("```csv\na,b\n1,x\n2,y\n```\n")).toEqual({ a: [1, 2], b: ["x", "y"] });
});
