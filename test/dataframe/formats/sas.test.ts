import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readBatches } from "../../../src/dataframe/read-batches.ts";
import { readTable, ScorewrightError } from "../../../src/index.ts";
import "../../support/seed.ts";
import { columnsOf, inChunks, zipOf } from "../support.ts";
import { LAYOUTS, sasFile } from "./sas-writer.ts";
import { contentOf, folderOf, readNoting } from "./support.ts";

const range = (length, value = (row) => row) => Array.from({ length }, (_, row) => value(row));
const valuesIn = (columns) => Object.fromEntries(columns.map(({ name, values }) => [name, values]));
const read = async (...file) => columnsOf(await readTable(sasFile(...file)));

const loans = (rows) => [
  { name: "id", values: range(rows) },
  { name: "ratio", values: range(rows, (row) => (row % 7 === 0 ? null : row / 7)) },
  { name: "term", width: 3, values: range(rows, (row) => 12 * (row % 5)) },
  { name: "job", text: 21, values: range(rows, (row) => [" Café", null, "NA", "abcabcabc@@@@"][row % 4]) },
];

describe.each(LAYOUTS)("word $word, little-endian $little, compression $compression", (layout) => {
  test("any table reads back, without its deleted rows", async () => {
    const pieces = fc.constantFrom(
      "a",
      "é",
      "bcd",
      " x",
      "@".repeat(20),
      "z".repeat(40),
      "0123456789".repeat(2),
    );
    const text = fc.array(pieces, { minLength: 1, maxLength: 8 }).map((parts) => parts.join(""));
    const row = fc.tuple(fc.option(fc.double({ noNaN: true })), fc.option(text), fc.boolean());
    const property = fc.asyncProperty(fc.array(row, { maxLength: 60, size: "max" }), async (rows) => {
      const columns = (some) => [
        { name: "x", values: some.map(([value]) => value) },
        { name: "note", text: 320, values: some.map(([, value]) => value) },
      ];
      const deleted = range(rows.length).filter((index) => rows[index][2]);
      const live = rows.filter(([, , isDeleted]) => !isDeleted);
      expect(await read(columns(rows), { ...layout, deleted })).toEqual(valuesIn(columns(live)));
    });
    await fc.assert(property, { numRuns: 10 });
  });

  test("long runs and long stretches without any", async () => {
    const values = [100, 300, 5000].flatMap((length) => [
      "q".repeat(length),
      range(length, (at) => String.fromCharCode(33 + (at % 89))).join(""),
    ]);
    expect(await read([{ name: "x", text: 6000, values }], { ...layout, pageBytes: 8192 })).toEqual({
      x: values,
    });
  });

  test("numbers of every width, and special missing values", async () => {
    const values = [
      -1.5,
      null,
      ".A",
      "._",
      8192,
      ".Z",
      ".A",
      [255, 255, ~"R".charCodeAt(0)],
      [255, 255, 0xd1],
    ];
    const file = sasFile(
      [3, 4, 5, 6, 7, 8].map((width) => ({ name: `w${width}`, width, values })),
      layout,
    );
    const warnings = [];
    const table = await readTable(file, {
      types: { w4: "text" },
      onWarning: (warning) => warnings.push(warning),
    });
    const { w4, ...others } = columnsOf(table);
    expect(w4).toEqual(["-1.5", null, ".A", "._", "8192", ".Z", ".A", ".R", null]);
    expect(Object.values(others)).toEqual(
      range(5, () => [-1.5, null, null, null, 8192, null, null, null, null]),
    );
    expect(warnings.map(({ column }) => column)).toEqual(Object.keys(others));
    expect(warnings[0].code).toBe("special-missing");
    expect(warnings[0].message).toContain("(2 of .A, 1 of ._, 1 of .Z, 1 of .R)");
  });

  test("no rows, and more columns than one page describes", async () => {
    const empty = sasFile([...loans(0), { name: "day", format: "DATE", values: [] }], layout);
    const types = contentOf(await readTable(empty)).map(([, type, values]) => [type, ...values]);
    expect(types).toEqual([["number"], ["number"], ["number"], ["text"], ["date"]]);
    const wide = range(80, (column) => ({ name: `c${column}`, values: [column, 0, null] }));
    expect(await read(wide, layout)).toEqual(valuesIn(wide));
  });

  test("a file cut anywhere is refused, even as a stream", async () => {
    const file = sasFile(loans(120), layout);
    for (let length = 256; length < file.length; length += 256) {
      for (const source of [file.subarray(0, length), inChunks(file.subarray(0, length), [1000])])
        await expect(readTable(source)).rejects.toThrow("the SAS data is truncated or damaged");
    }
  });

  test("a damaged file gives an error of ours, or all the rows", async () => {
    const file = sasFile(loans(120), { ...layout, deleted: [3, 100] });
    // Most bytes are padding or values, so changes go near those that are not zero, and to the first page.
    const places = range(file.length).filter(
      (at) => at >= 32 && at < 3400 && (file[at] || file[at + 2] || file[at - 2]),
    );
    const place = fc.oneof(fc.constantFrom(...places), fc.integer({ min: 32, max: file.length - 1 }));
    const changes = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(changes, fc.boolean(), async (bytes, isStream) => {
      const copy = file.slice();
      for (const [at, byte] of bytes) copy[at] = byte;
      const result = await readTable(isStream ? inChunks(copy, [4096]) : copy).catch((error) => error);
      if (!(result instanceof Error)) return void expect(result.rowCount).toBe(118);
      expect(result).toBeInstanceOf(ScorewrightError);
      expect([result.code, result.message.includes("\n")]).toEqual(["data", false]);
    });
    await fc.assert(property, { numRuns: 200 });
  });
});

test.each([false, true])("every kind of source, with the names behind the rows: %s", async (amended) => {
  const file = sasFile(loans(300), { amended });
  const sources = [
    `${folderOf({ loans: file })}/loans`,
    new Blob([file]),
    inChunks(file, [1, 700, 5000]),
    gzipSync(file),
    await zipOf({ "readme.txt": "Loans", "loans.sas7bdat": file }),
  ];
  for (const source of sources) expect(columnsOf(await readTable(source))).toEqual(valuesIn(loans(300)));
});

test("an archive's checksum is verified", async () => {
  const packed = gzipSync(sasFile(loans(3000)));
  packed[packed.length - 6] ^= 1;
  await expect(readTable(packed)).rejects.toThrow("gzip data is truncated or damaged");
});

test("batches come before the file has ended", async () => {
  const columns = range(50, (column) => ({ name: `c${column}`, width: 4, values: range(30_000) }));
  const file = sasFile(columns, { pageBytes: 2 ** 15 });
  let given = 0;
  async function* counted() {
    for await (const chunk of inChunks(file, [2 ** 16])) {
      given += chunk.length;
      yield chunk;
    }
  }
  const [values, progress] = [[], []];
  const types = Object.fromEntries(columns.map(({ name }) => [name, "number"]));
  for await (const { table } of readBatches(counted(), { types })) {
    values.push(...table.column("c49").values);
    progress.push(given / file.length);
  }
  expect(values).toEqual(range(30_000));
  expect(progress[0]).toBeLessThan(0.6);
}, 60_000);

test("a row that starts like a subheader is a row", async () => {
  const starts = [0xffffffff, 0xfffffffd, 0xf7f7f7f7].map((low) => {
    const view = new DataView(new ArrayBuffer(8));
    view.setBigUint64(0, 0x4012345600000000n + BigInt(low));
    return view.getFloat64(0);
  });
  const columns = [
    { name: "x", values: starts },
    { name: "y", values: range(3, () => Math.PI) },
  ];
  expect(await read(columns, { word: 4, compression: "rdc" })).toEqual(valuesIn(columns));
});

test("rows that another program did not align, and rows that SAS moved", async () => {
  const columns = [
    { name: "job", text: 8, values: ["Sales", "Office"] },
    { name: "x", values: [1, 2] },
  ];
  expect(await read(columns, { word: 4, foreign: true })).toEqual(valuesIn(columns));
  const moved = await readNoting(sasFile(loans(9), { compression: "rle", moved: [8] }));
  expect(moved).toEqual({ columns: valuesIn(loans(9)), warnings: ["moved-rows"] });
});

test.each([
  ["DATE DDMMYYP MMDDYYB YYMMDD10. yymmn MONYY YYQ E8601DA IS8601DA NLDATE DEUDFDD", 23_466, "2024-03-31"],
  ["DATE", -1, "1959-12-31"],
  ["DATE", 2_936_547, "9999-12-31"],
  [
    "DATETIME DATETIME22.3 DTDATE E8601DT B8601DZ NLDATM MDYAMPM",
    2_027_496_600.123,
    "2024-03-31T09:30:00.123Z",
  ],
])("formats %s give dates", async (names, stored, expected) => {
  const columns = names.split(" ").map((format) => ({ name: format, format, values: [stored, null] }));
  expect(Object.values(await read(columns))).toEqual(columns.map(() => [new Date(expected), null]));
});

test("times are text, and other formats leave a number as it is stored", async () => {
  const values = [34_200, 90_000.5, -60, null];
  const columns = ["TIME", "HHMM", "PERCENT", "DOLLAR", "DATEBAND"].map((name) => ({
    name,
    format: name,
    values,
  }));
  const times = ["09:30:00", "25:00:00.500", "-00:01:00", null];
  expect(Object.values(await read(columns))).toEqual([times, times, values, values, values]);
});

describe("encodings", () => {
  const file = (encoding, ...bytes) => sasFile([{ name: "x", text: 4, values: [bytes] }], { encoding });

  test.each([
    [62, [0x80, 0xe9], "€é", []],
    [40, [0xa4], "€", []],
    [61, [0xc4, 0xe0], "Да", []],
    [125, [0xd6, 0xd0], "中", []],
    [138, [0x83, 0x41], "ア", []],
    [0, [0xc3, 0xa9], "é", []],
    [28, [0x80], "€", ["encoding"]],
    [20, [97, 98, 99, 0xc3], "abc", ["encoding x"]],
    [42, [97, 0, 0, 0], "a", []],
  ])("code %i", async (code, bytes, text, warnings) => {
    expect(await readNoting(file(code, ...bytes))).toEqual({ columns: { x: [text] }, warnings });
  });

  test.each([20, 42])(
    "text that code %i does not explain needs the option, unless it is not wanted",
    async (code) => {
      const bytes = file(code, 0xc4, 0xe0);
      await expect(readTable(bytes)).rejects.toThrow(/column "x" .* --encoding/);
      expect(columnsOf(await readTable(bytes, { encoding: "windows-1251" }))).toEqual({ x: ["Да"] });
      expect((await readTable(bytes, { columns: [] })).rowCount).toBe(1);
    },
  );
});
