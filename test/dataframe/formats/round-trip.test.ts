import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { encodeParts } from "../../../src/dataframe/write-table.ts";
import {
  DataFrame,
  encodeTable,
  readTable,
  syntheticLoans,
  toArrow,
  writeTable,
} from "../../../src/index.ts";
import { workbookOf } from "../excel/workbooks.ts";
import { bytesOf, inChunks, zipOf } from "../support.ts";
import { contentOf, folderOf } from "./support.ts";

const rowsOf = (table) => Array.from({ length: table.rowCount }, (_, row) => table.row(row));

const cellsOf = (table) => [table.columnNames, ...rowsOf(table).map(Object.values)];

const WRITERS = {
  csv: (table) => encodeTable(table),
  parquet: (table) => encodeTable(table, { format: "parquet" }),
  arrow: (table) => encodeTable(table, { format: "arrow" }),
  "JSON Lines": (table) =>
    bytesOf(
      rowsOf(table)
        .map((row) => `${JSON.stringify(row)}\n`)
        .join(""),
    ),
  "a JSON array": (table) => bytesOf(JSON.stringify(rowsOf(table), null, 2)),
  xlsx: (table) => workbookOf("xlsx", { rows: cellsOf(table) }),
  xlsb: (table) => workbookOf("xlsb", { rows: cellsOf(table) }),
  xls: (table) => workbookOf("xls", { rows: cellsOf(table) }),
};

/** The first row has no nulls, so that every column shows its type. */
function tables(kinds) {
  const column = (rows) =>
    fc.oneof(
      ...kinds.map((kind) => fc.tuple(kind, fc.array(fc.option(kind), { minLength: rows, maxLength: rows }))),
    );
  return fc
    .nat(70)
    .chain((rows) => fc.array(column(rows), { minLength: 1, maxLength: 18 }))
    .map((columns) => {
      const id = [-1, ...columns[0][1].keys()];
      const named = columns.map(([first, rest], index) => [`é ${index}.x`, [first, ...rest]]);
      return DataFrame.fromColumns(new Map([["id", id], ...named]));
    });
}

const anyTable = tables([
  fc.double({ noNaN: true }),
  fc.boolean(),
  fc.date({ noInvalidDate: true }),
  fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom("NA", " 1", "=1+1", "\ufeff", "007")),
]);

/** What text can hold without a schema: no words that look like other things, and dates that Excel has. */
const plainTable = tables([
  fc.double({ min: -1e15, max: 1e15, noNaN: true }).map((value) => value + 0),
  fc.boolean(),
  fc.date({ min: new Date("1900-03-01"), max: new Date("2200-01-01"), noInvalidDate: true }),
  fc.string({ unit: fc.constantFrom(...'ab ,;"\\{}<&é字\n') }).map((text) => `x${text}x`),
]);

const chunkSizes = fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 1, maxLength: 4 });

test.each(["parquet", "arrow"])("any table survives %s, even with no rows", async (format) => {
  const holds = async (whole, sizes, step) => {
    for (const table of [
      whole,
      whole.take([...Array(whole.rowCount).keys()].filter((row) => row % step === 1)),
    ]) {
      const bytes = await WRITERS[format](table);
      expect(contentOf(await readTable(inChunks(bytes, sizes)))).toEqual(contentOf(table));
    }
  };
  await fc.assert(fc.asyncProperty(anyTable, chunkSizes, fc.constantFrom(1, 3), holds), { numRuns: 20 });
});

test("any table survives toArrow", async () => {
  const holds = async (table) => {
    expect(contentOf(await readTable(await toArrow(table)))).toEqual(contentOf(table));
  };
  await fc.assert(fc.asyncProperty(anyTable, holds), { numRuns: 20 });
});

test("a plain table is the same from every format", async () => {
  const holds = async (table, sizes) => {
    const expected = contentOf(table);
    expect(contentOf(await readTable(rowsOf(table)))).toEqual(expected);
    // SheetJS can get the last bit of a number wrong when it writes a binary workbook.
    const { xls: _, xlsb: __, ...exact } = WRITERS;
    for (const [format, write] of Object.entries(exact))
      expect(contentOf(await readTable(inChunks(await write(table), sizes))), format).toEqual(expected);
  };
  await fc.assert(fc.asyncProperty(plainTable, chunkSizes, holds), { numRuns: 15 });
});

describe.each(Object.keys(WRITERS))("%s", (format) => {
  const table = DataFrame.fromColumns({
    amount: [1.5, -999, 3, 4],
    term: [36, 60, 36, -999],
    flag: [0, 1, 1, null],
    grade: ["A", "unknown", "B", "A"],
    due: ["01/02/2024", "unknown", "03/04/2024", null],
  });

  test("takes the options as every format does", async () => {
    const options = {
      columns: ["due", "Amount", "term", "flag", "grade"],
      types: { term: "text", flag: "boolean", due: "date" },
      missing: ["-999", "unknown"],
      dateOrder: "dmy",
    };
    const bytes = await WRITERS[format](table);
    expect(contentOf(await readTable(bytes, options))).toEqual([
      ["due", "date", [new Date("2024-02-01"), null, new Date("2024-04-03"), null]],
      ["Amount", "number", [1.5, null, 3, 4]],
      ["term", "text", ["36", "60", "36", null]],
      ["flag", "boolean", [false, true, true, null]],
      ["grade", "text", ["A", null, "B", "A"]],
    ]);
    await expect(readTable(bytes, { columns: ["amont"] })).rejects.toThrow('no column "amont". Did you mean');
    await expect(readTable(bytes, { columns: ["grade"], types: { grade: "number" } })).rejects.toThrow(
      'column "grade": "A" is not a number',
    );
  });

  test("is recognised by its content, from any source and inside an archive", async () => {
    const bytes = await WRITERS[format](table.drop("due"));
    const path = join(folderOf({ "loans.txt": bytes }), "loans.txt");
    const sources = [path, new File([bytes], "loans.csv"), new Blob([bytes]).stream(), gzipSync(bytes)];
    sources.push(await zipOf({ loans: bytes }));
    for (const source of sources)
      expect(contentOf(await readTable(source))).toEqual(contentOf(table.drop("due")));
  });
});

describe("writeTable", () => {
  const loans = syntheticLoans({ rows: 50 });

  test.each([
    ["a.parquet", {}, "PAR1"],
    ["a.FEATHER", {}, "ARROW1"],
    ["a.bin", { format: "arrow" }, "ARROW1"],
    ["a.txt", {}, loans.columnNames[0]],
  ])("%s %j", async (name, options, start) => {
    const path = join(folderOf(), name);
    await writeTable(loans, path, options);
    expect(readFileSync(path, "latin1").startsWith(start)).toBe(true);
    expect(contentOf(await readTable(path))).toEqual(contentOf(loans));
  });

  test.each(["csv", "parquet", "arrow"])("leaves the old file if writing %s is aborted", async (format) => {
    const folder = folderOf({ old: "old" });
    const controller = new AbortController();
    const options = {
      format,
      signal: controller.signal,
      onProgress: () => controller.abort(new Error("stop")),
    };
    await expect(writeTable(loans, join(folder, "old"), options)).rejects.toThrow("stop");
    expect([readdirSync(folder), readFileSync(join(folder, "old"), "utf8")]).toEqual([["old"], "old"]);
  });

  test.each([0, 1])("an error after %i parts of Parquet reaches the caller", async (count) => {
    async function* parts() {
      if (count > 0) yield { table: loans };
      throw new Error("bad row");
    }
    const write = async () => {
      for await (const _ of encodeParts(parts(), "parquet"));
    };
    await expect(write()).rejects.toThrow("bad row");
  });

  test("refuses a name that promises another format", async () => {
    await expect(writeTable(loans, join(folderOf(), "a.xlsx"))).rejects.toThrow(
      ".xlsx files are not written",
    );
    await expect(encodeTable(loans, { format: "orc" })).rejects.toThrow("format must be one of");
  });
});
