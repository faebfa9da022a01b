import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readBatches } from "../../../src/dataframe/read-batches.ts";
import { readTable, ScorewrightError } from "../../../src/index.ts";
import "../../support/seed.ts";
import { bytesOf, columnsOf, inChunks, read, zipOf } from "../support.ts";
import { contentOf, readNoting } from "./support.ts";

const LOANS = String.raw`% Synthetic loans
@RELATION 'some loans'

@Attribute 'loan amount' REAL % in euros
@attribute term	integer [12,60]
@attribute "it's"{1, 02,'?',NA, 'a, b'}
@attribute note string
@attribute opened date "dd/MM/yyyy HH:mm"
@DATA
1.5e3,12,1,'Café \'n\' 5% \\\n',"01/02/2024 09:30"
% A comment among the rows
?, 24 , 02, O'Brien, ? % and after one

-.5	36	'?'	?	'31/12/1999 00:00'
Infinity,?,NA,two words,?,
{1 60, 2 'a, b', 3 "", 4 ?}
`;
const COLUMNS = {
  "loan amount": [1500, null, -0.5, Number.POSITIVE_INFINITY, 0],
  term: [12, 24, 36, null, 60],
  "it's": ["1", "02", "?", "NA", "a, b"],
  note: ["Café 'n' 5% \\\n", "O'Brien", null, "two words", ""],
  opened: [new Date("2024-02-01T09:30Z"), null, new Date("1999-12-31"), null, null],
};
const arff = (rows, type = "{a,b}") =>
  `@relation r\n@attribute x numeric\n@attribute y ${type}\n@data\n${rows}`;

test("every type and spelling, however the file is saved", async () => {
  const utf16 = Buffer.from(`\ufeff${LOANS}`, "utf16le");
  const commented = `% ${"é notes, ".repeat(10)}\n\n`.repeat(2000) + LOANS;
  const sources = [
    ...[LOANS, LOANS.trimEnd(), `\ufeff${LOANS}`, commented].map(bytesOf),
    ...["\r\n", "\r"].map((end) => bytesOf(LOANS.replaceAll("\n", end))),
    utf16,
    Buffer.from(utf16).swap16(),
    Buffer.from(`\ufeff${commented}`, "utf16le"),
    inChunks(bytesOf(LOANS), [1, 7]),
    gzipSync(LOANS),
    await zipOf({ "readme.txt": "Loans", "loans.arff": LOANS }),
  ];
  for (const source of sources) expect(await readNoting(source)).toEqual({ columns: COLUMNS, warnings: [] });
  expect(await readNoting(Buffer.from(LOANS, "latin1"))).toEqual({
    columns: COLUMNS,
    warnings: ["encoding"],
  });
});

test("CSV that starts with % or @ is still CSV", async () => {
  expect(await read("% bad,n\n1,2\n")).toEqual({ "% bad": [1], n: [2] });
  expect(await read("@relation,n\n1,2\n")).toEqual({ "@relation": [1], n: [2] });
});

test("no rows, and what a sparse row leaves out", async () => {
  expect(contentOf(await readTable(bytesOf(arff(""))))).toEqual([
    ["x", "number", []],
    ["y", "text", []],
  ]);
  expect(await read(arff("{}\n{1 b}\n{0 2}"))).toEqual({ x: [0, 0, 2], y: ["a", "b", "a"] });
});

test("a small file cannot stand for a huge table", async () => {
  const header = Array.from({ length: 20_000 }, (_, index) => `@attribute a${index} real\n`).join("");
  const text = `@relation r\n${header}@data\n${"{1 1}\n".repeat(20_000)}`;
  await expect(read(text)).rejects.toMatchObject({ code: "limit" });
  expect((await read(text, { columns: ["a1"] })).a1).toEqual(Array(20_000).fill(1));
});

test("weights are a column", async () => {
  expect(await readNoting(bytesOf(arff("1,a\n2,b,{0.5}\n3,a {2}\n{0 4}, {3}")))).toEqual({
    columns: { x: [1, 2, 3, 4], y: ["a", "b", "a", "a"], instance_weight: [1, 0.5, 2, 3] },
    warnings: ["row-weights instance_weight"],
  });
  const late = arff(`${`1,${"a".repeat(1000)}\n`.repeat(2200)}1,a,{2}`, "string");
  await expect(read(late)).rejects.toThrow("line 2205: this is the first row with a weight");
});

test.each([
  ["", "2024-03-31T09:30:05", "2024-03-31T09:30:05Z"],
  ["yyyyMMdd", "20240331", "2024-03-31"],
  ["yyyy-MM", "2024-03", "2024-03-01"],
  ["M/d/yy", "3/1/24", "2024-03-01"],
  [`"EEE, d MMM yyyy h:mm a"`, "Sun, 31 Mar 2024 12:05 AM", "2024-03-31T00:05Z"],
  [`"yyyy-MM-dd'T'HH:mm:ss.SSSXXX"`, "2024-03-31T09:30:05.250+01:30", "2024-03-31T08:00:05.250Z"],
])("the date format %s", async (format, cell, expected) => {
  expect((await read(arff(`1,'${cell}'`, `date ${format}`))).y).toEqual([new Date(expected)]);
});

test.each([
  [arff("1,a\r\n2"), "line 6: the row has 1 value, but the header declares 2."],
  [arff("1,a,b"), "line 5: the row has 3 values"],
  [arff("1,c"), 'line 5, column "y": "c" is not one of the values in the header.'],
  [arff("0x1,a"), 'column "x": "0x1" is not a number.'],
  [arff("1,'a"), "line 5: a quote is not closed."],
  [arff("{0 1"), "a brace is not closed."],
  [arff("{2 1}"), "a new index from 0 to 1"],
  [arff("{0 1, 0 2}"), "a new index from 0 to 1"],
  [arff("1,2024-02-30", "date yyyy-MM-dd"), 'is not a date in the format "yyyy-MM-dd"'],
  [arff("", "date yyyy-ww"), 'line 3: the date format "yyyy-ww" cannot be read.'],
  [
    arff("", "relational"),
    'line 3: attribute "y" has the type "relational", which cannot be read. Flatten it',
  ],
  ["@relation r\n@attribute x real\n", "ends before its @data line"],
  ["@relation r\n@attribute x real\n1\n", 'line 3: "1" is not a declaration.'],
])("refuses %j", async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

test("the options apply", async () => {
  const text = arff("none,a\n-9,b\n3,c");
  expect(await read(text, { columns: ["x"], missing: ["none", "-9"] })).toEqual({ x: [null, null, 3] });
  expect((await read(arff("1,02", "{1,02}"), { types: { y: "number" } })).y).toEqual([2]);
});

test("a long file comes in batches", async () => {
  const rows = Array.from({ length: 400_000 }, (_, row) => `${row},a\r\n`);
  let [batches, next] = [0, 0];
  for await (const { table } of readBatches(bytesOf(arff(rows.join(""))), {
    types: { x: "number", y: "text" },
  })) {
    expect(table.column("x").values.every((value) => value === next++)).toBe(true);
    batches++;
  }
  expect([next, batches]).toEqual([rows.length, 2]);
});

test("a damaged file gives a table or an error of ours", async () => {
  const change = fc.tuple(fc.nat(LOANS.length), fc.nat(5), fc.constantFrom("", ..."'\"{}%,\\\n ?(["));
  const property = fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 3 }), async (changes) => {
    const text = changes.reduce((was, [at, cut, put]) => was.slice(0, at) + put + was.slice(at + cut), LOANS);
    const error = await readTable(bytesOf(text)).then(columnsOf, (thrown) => thrown);
    expect(error instanceof Error && !(error instanceof ScorewrightError)).toBe(false);
  });
  await fc.assert(property, { numRuns: 500 });
});
