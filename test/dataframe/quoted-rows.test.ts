import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readTable } from "../../src/dataframe/read-table.ts";
import { bytesOf, columnsOf, inChunks, manyRows, read, warningsOf } from "./support.ts";

const wrap = (line) => `"${line.replaceAll('"', '""')}"`;
const LINES = [
  "loan,bad,walls,amount",
  '1,1,"Stone, brick",500',
  "2,0,Old panel,700",
  '3,0,"""A"" type",',
  "4,1,Log cabin,300",
];
const TABLE = await read(LINES.join("\n"));
const textOf = (isWrapped, padding = "", lines = LINES) =>
  lines
    .map((line, at) => (isWrapped(at) ? wrap(line) : line))
    .map((line) => `${line}${padding}\r\n`)
    .join("");

describe("rows that a spreadsheet wrapped in quotes", () => {
  test("are read whichever they are, with one warning", async () => {
    for (let chosen = 1; chosen < 2 ** LINES.length; chosen++) {
      const text = textOf((at) => chosen & (1 << at));
      const firstLine = Math.log2(chosen & -chosen) + 1;
      expect(await read(text), text).toEqual(TABLE);
      expect(await warningsOf(text)).toEqual([
        expect.stringContaining(`as one cell, from line ${firstLine} on`),
      ]);
    }
  });

  test.each([
    ["all, and trailing commas", textOf(() => true, ",,,")],
    ["all, and one trailing comma", textOf(() => true, ",")],
    ["all, and trailing semicolons", textOf(() => true, ";;")],
    ["some, and trailing semicolons", textOf((at) => at % 2, ";;")],
    ["one that is padded to the table's width", LINES.with(1, `${wrap(LINES[1])},,,`).join("\n")],
    ["all, below a title", `Loans at the end of March\n\n${textOf(() => true)}`],
    ["all, above a total", textOf(() => true, "", [...LINES, "Total,,,1500"])],
  ])("are read: %s", async (_, text) => {
    expect(await read(text)).toEqual(TABLE);
  });

  test("may have another delimiter, code page or decimal mark", async () => {
    const text = textOf(() => true, "", ["rate;city", "1,5;Köln", "2,25;Ulm"]);
    expect(await read(Buffer.from(text, "latin1"))).toEqual({ rate: [1.5, 2.25], city: ["Köln", "Ulm"] });
  });

  test("are joined again where the spreadsheet cut them at its own delimiter", async () => {
    const text = 'id,note,bad;\n1,a,0;\n2,b;c,1\n"3,""d,e"",0";\n4,f,1;\n';
    expect((await read(text)).note).toEqual(["a", "b;c", "d,e", "f"]);
  });

  test("keep their line numbers", async () => {
    await expect(read(textOf(() => true, "", [...LINES, "5,0,x", LINES[2]]))).rejects.toThrow(
      "line 6: the row has 3 fields",
    );
  });

  test("are found anywhere in a long file, however it arrives", async () => {
    const lines = manyRows(60_000).replaceAll("two\n", "two ").trimEnd().split("\n");
    const expected = await read(lines.join("\n"));
    const holds = async (first, step, padding, size) => {
      const isWrapped = (at) => at >= first && (at - first) % step === 0;
      const text = lines.map((line, at) => (isWrapped(at) ? wrap(line) + padding : line)).join("\n");
      const warnings = [];
      const table = await readTable(inChunks(bytesOf(text), [size]), {
        onWarning: (found) => warnings.push(found),
      });
      expect(columnsOf(table)).toEqual(expected);
      expect(warnings).toMatchObject([
        { code: "quoted-rows", message: expect.stringContaining(`line ${first + 1} on`) },
      ]);
    };
    const cases = [
      fc.nat(60_000),
      fc.constantFrom(1, 7, 1e6),
      fc.constantFrom("", ",,,"),
      fc.integer({ min: 500, max: 1e6 }),
    ];
    await fc.assert(fc.asyncProperty(...cases, holds), {
      numRuns: 6,
      examples: [
        [0, 1, "", 999],
        [50_000, 1e6, ",,,", 999],
      ],
    });
  });
});

describe("quoted cells that are not rows", () => {
  test.each([
    ["name", "Smith, John", "Doe, Jane"],
    ["Last, first", "Smith, John", "Doe, Jane"],
    ["Street, number, town", "High St, 12, Leeds", "Low Rd, 7, York"],
    ["tags", "a,b,c", "d,e,f"],
    ["codes", "1;2;3", "4;5;6"],
  ])("stay one column: %s", async (name, ...cells) => {
    const text = [name, ...cells].map(wrap).join("\n");
    expect(await read(text)).toEqual({ [name]: cells });
    expect(await warningsOf(text)).toEqual([]);
  });

  test("stay amounts", async () => {
    expect(await read('amount\n"1,200,000"\n"3,400,000"\n')).toEqual({ amount: [1_200_000, 3_400_000] });
    expect(await read('"1,200,000"\n"3,400,000"\n')).toEqual({ column_1: [1_200_000, 3_400_000] });
    expect((await read('a,b,c\n"1,200,000",,\n"5,100,000",,\n5,1,2\n')).a).toEqual([1_200_000, 5_100_000, 5]);
  });

  test("stay the first cell of a row whose others are missing, or a title", async () => {
    expect((await read('name,age,bad\n"Smith, J, Jr",,\nLee,30,1\n')).name).toEqual(["Smith, J, Jr", "Lee"]);
    expect(await read('"Loans, March, 2024"\na,b,c\n1,2,3\n')).toEqual({ a: [1], b: [2], c: [3] });
  });
});
