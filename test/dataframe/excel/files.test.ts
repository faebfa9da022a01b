// Workbooks as files: their sheets, their containers, and what is refused.
import { readFile } from "node:fs/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readTable, ScorewrightError } from "../../../src/index.ts";
import { hasSharedData, sharedData } from "../../support/needs.ts";
import { fixture, readNoting } from "../formats/support.ts";
import { bytesOf, read, zipOf } from "../support.ts";
import { biffRecord, biffStream, compoundOf, editPart, FORMATS, workbookOf } from "./workbooks.ts";

const rows = [
  ["a", "b"],
  [1, 2],
];
const table = { a: [1], b: [2] };
const SHEET = "xl/worksheets/sheet1.xml";

describe("a workbook from XlsxWriter", () => {
  const bytes = fixture("loans.xlsx");

  test.each(["loans.xlsx", "loans-1904.xlsx"])("%s is read as it is shown", async (name) => {
    expect(await readNoting(fixture(name))).toEqual({
      columns: {
        zip: ["00501", "90210", "10001"],
        amount: [1200.5, null, 3000.25],
        rate: [10.65, 7, 12.5],
        issued: [new Date("2024-01-02"), new Date("2024-03-31T09:30Z"), new Date("2024-01-31")],
        at: ["09:30:00", null, "17:00:00"],
        secured: [true, false, true],
        grade: ["A", "1.5", "B"],
      },
      warnings: ["sheet", "skipped-lines", "percent rate"],
    });
  });

  test("a sheet is chosen by name or position", async () => {
    for (const sheet of ["2024", 3, "3"])
      expect(await read(bytes, { sheet, missing: ["#DIV/0!"] })).toEqual({ ratio: [1, 2, 3, null] });
    expect(await read(bytes, { sheet: "lookup" })).toEqual({ code: [], meaning: [] });
    await expect(read(bytes, { sheet: "Cards" })).rejects.toThrow(
      'no sheet "Cards". It has "Lookup", "Loans"',
    );
  });

  test("a cell's error is a stray word", async () => {
    await expect(read(bytes, { sheet: 3 })).rejects.toThrow(
      'row 5, column "ratio": "#DIV/0!" is not a number',
    );
  });
});

describe.each(FORMATS)("%s", (format) => {
  test("a cover and a hidden sheet are passed over", async () => {
    const cover = { name: "Read me", rows: [["Exported today"], ["By the bank"]] };
    const hidden = {
      name: "Old",
      rows: [
        ["c", "d"],
        [3, 4],
      ],
      isHidden: true,
    };
    const bytes = workbookOf(format, cover, hidden, { name: "Data", rows });
    expect(await readNoting(bytes)).toEqual({ columns: table, warnings: ["sheet"] });
    expect(await read(bytes, { sheet: "Old" })).toEqual({ c: [3], d: [4] });
  });

  test("the sheet that was read is named before a column is found missing", async () => {
    const notes = {
      name: "Notes",
      rows: [
        ["field", "meaning"],
        ["a", "age"],
      ],
    };
    const messages = [];
    const options = { columns: ["a"], onWarning: ({ message }) => messages.push(message) };
    await expect(readTable(workbookOf(format, notes, { name: "Data", rows }), options)).rejects.toThrow(
      /no column.*read the sheet "Notes".*--sheet/,
    );
    expect(messages).toEqual([
      expect.stringContaining('read the sheet "Notes", and not "Data". Choose with --sheet.'),
    ]);
  });

  test("is the table of a zip archive, unless a CSV file is beside it", async () => {
    const files = { [`loans.${format}`]: workbookOf(format, { rows }), "readme.txt": "Loans" };
    expect(await read(await zipOf(files))).toEqual(table);
    expect(await read(await zipOf({ ...files, "loans.csv": "c\n3\n" }))).toEqual({ c: [3] });
  });

  test("a file that is cut short is refused", async () => {
    const bytes = workbookOf(format, { rows: [...rows, ...Array(300).fill([1.5, 2.5])] });
    for (const share of [0.1, 0.5, 0.8])
      await expect(read(bytes.slice(0, bytes.length * share))).rejects.toThrow("truncated or damaged");
  });

  test("a changed byte gives a table or an error of ours", async () => {
    const bytes = workbookOf(format, { rows });
    const holds = async (at, value) => {
      const outcome = await read(bytes.with(at, value)).catch((error) => error);
      expect(outcome instanceof Error).toBe(outcome instanceof ScorewrightError);
    };
    await fc.assert(fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), holds), { numRuns: 60 });
  });
});

describe("before Excel 97", () => {
  test.runIf(hasSharedData())("bankloan.xls, from SPSS, has the values that xlrd finds", async () => {
    const columns = await read(await readFile(sharedData("formats/xls/bankloan.xls")));
    const total = (name) => columns[name].reduce((sum, value) => sum + value, 0);
    expect([Object.keys(columns).length, columns.age.length]).toEqual([12, 850]);
    expect([total("age"), total("income"), total("default")]).toEqual([29775, 39674, 183]);
    expect(columns.default.filter((value) => value === null)).toHaveLength(150);
  });

  test.each(["biff2", "biff3", "biff4", "biff5"])("%s is read", async (format) => {
    const bytes = workbookOf(format, {
      rows: [
        ["name", "rate"],
        ["Zoe", { v: 0.5, z: "0%" }],
      ],
    });
    expect(await read(bytes)).toEqual({ name: ["Zoe"], rate: [50] });
  });

  test("text is in the file's code page, which does not outlast it", async () => {
    const stream = Buffer.concat([
      biffRecord(0x009, [2, 0, 16, 0]),
      biffRecord(0x042, [1251 % 256, 1251 >> 8]),
      biffRecord(0x004, [0, 0, 0, 0, 0, 0, 0, 2, 0xc4, 0xe0]),
      biffRecord(0x002, [1, 0, 0, 0, 0, 0, 0, 7, 0]),
      biffRecord(0x00a, []),
    ]);
    expect(await read(stream)).toEqual({ Да: [7] });
    for (const format of FORMATS)
      expect(await read(workbookOf(format, { rows: [["é"], ["字"]] }))).toEqual({ é: ["字"] });
  });
});

describe("what is refused", () => {
  const locked = Buffer.concat([biffStream({ rows }).subarray(0, 20), biffRecord(0x02f, [0, 0, 1, 2, 3, 4])]);
  const padding = new Uint8Array(100);

  test.each([
    ["has a password", () => compoundOf({ EncryptionInfo: padding, EncryptedPackage: padding })],
    ["has a password", () => compoundOf({ Workbook: locked })],
    ["is a Word document, not a workbook", () => compoundOf({ WordDocument: padding })],
    ["is an OLE compound file, not a workbook", () => compoundOf({ Contents: padding })],
    ["is an OpenDocument file", () => workbookOf("ods", { rows })],
    ["a web page or XML", () => workbookOf("xlml", { rows })],
    ["a web page or XML", () => bytesOf("<table border=1>\n<tr><td>a</td></tr>\n</table>")],
    ["truncated or damaged", () => Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0)],
    ["truncated or damaged", () => biffStream({ rows }).subarray(0, -4)],
    ["truncated or damaged", () => zipOf({ "xl/workbook.xml": "<" })],
    ["truncated or damaged", () => zipOf({ "xl/workbook.bin": "" })],
    [
      "truncated or damaged",
      () => editPart(workbookOf("xlsx", { rows }), SHEET, (xml) => xml.slice(0, xml.indexOf("</row>"))),
    ],
  ])("%s (%#)", async (message, make) => {
    await expect(read(await make())).rejects.toThrow(message);
  });

  test("a workbook that would fill the memory, before it is unpacked", async () => {
    const archive = Buffer.from(
      await zipOf({ "xl/workbook.xml": " ".repeat(2 ** 22) }, { zip64: false, level: 0 }),
    );
    const unpackedSize = archive.indexOf("PK\x01\x02", 0, "latin1") + 24;
    archive.writeUInt32LE(151 * 2 ** 20, unpackedSize);
    await expect(read(archive)).rejects.toThrow("unpacks to more than 150 MB");
  });

  test("a far cell, but not a huge stated range, link or merge", async () => {
    const edited = (from, to) =>
      editPart(workbookOf("xlsx", { rows }), SHEET, (xml) => xml.replace(from, to));
    const far = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>$&';
    await expect(read(edited("</sheetData>", far))).rejects.toThrow("spans more than 20 million cells");
    for (const [from, to] of [
      ['ref="A1:B2"', 'ref="A1:XFD1048576"'],
      ["</sheetData>", '$&<hyperlinks><hyperlink ref="A1:XFD1048576" location="A1"/></hyperlinks>'],
      ["</sheetData>", '$&<mergeCells><mergeCell ref="B2:XFD1048576"/></mergeCells>'],
    ])
      expect(await read(edited(from, to))).toEqual(table);
  });

  test("a compound file whose sectors form a loop", async () => {
    const bytes = Buffer.from(workbookOf("xls", { rows }));
    const table = (bytes.readInt32LE(76) + 1) * 512;
    bytes.writeInt32LE(3, table + 3 * 4);
    await expect(read(bytes)).rejects.toMatchObject({ cause: { message: "A chain of sectors loops." } });
  });

  test("an .xls file with too many cells, before they are parsed", async () => {
    const run = biffRecord(0x0bd, new Uint8Array(6 + 6 * 250));
    const stream = Buffer.concat([
      biffStream({ rows }).subarray(0, -4),
      ...Array(12_001).fill(run),
      biffRecord(0x00a, []),
    ]);
    await expect(read(stream)).rejects.toThrow("more than 3 million cells");
  });
});
