import { execFileSync } from "node:child_process";
import { truncateSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { Model } from "../../src/algorithms/model.ts";
import { DataFrame } from "../../src/dataframe/data-frame.ts";
import { readTable } from "../../src/dataframe/read-table.ts";
import { readRuns } from "../../src/workflow/runs/store.ts";
import { loansCsv, scratchFolder, TRAIN } from "../cli/run.ts";
import { columnsOf, inChunks, read, zipOf } from "./support.ts";

const folder = scratchFolder();
const MEGABYTE = 2 ** 20;
const refusal = (message, code = "limit") => ({ code, message: expect.stringContaining(message) });

describe("rows that each bring a new key", () => {
  const rowsOf = (length) => Array.from({ length }, (_, row) => ({ bad: row % 2, [`key_${row}`]: row }));
  const rows = rowsOf(20_000);
  const lines = rows.map((row) => JSON.stringify(row)).join("\n");

  test.each([
    ["JSON Lines", () => read(lines)],
    ["a JSON array", () => read(JSON.stringify(rows))],
    ["objects", () => readTable(rows)],
    ["fromRows", async () => DataFrame.fromRows(rows)],
  ])("are refused as %s", async (_, load) => {
    await expect(load()).rejects.toMatchObject(refusal("20,001 distinct keys in 20,000 rows"));
  });

  test("are read when few of the keys are wanted", async () => {
    const { key_900 } = await read(lines, { columns: (name) => ["bad", "key_900"].includes(name) });
    expect(key_900).toEqual(rows.map((_, row) => (row === 900 ? 900 : null)));
  });

  test("keep their values, whether a key is rare or becomes common", async () => {
    const sparse = rowsOf(200).map((row, at) =>
      at % 50 === 20 || at > 150 ? { ...row, late: `v${at}` } : row,
    );
    const table = await readTable([...sparse, { nested: [1] }]);
    expect(columnsOf(table)).toEqual(columnsOf(DataFrame.fromRows([...sparse, {}])));
  });
});

describe("a small archive of a great deal", () => {
  const repeated = (top, unit, megabytes) =>
    Buffer.concat([Buffer.from(top), Buffer.alloc(megabytes * MEGABYTE, unit)]);
  const shortRows = repeated("a,bad\n", "1,0\n", 40);
  const tooGreat = refusal("times its size. If that is right, unpack it first.");

  test.each([
    ["short rows", () => shortRows],
    ["one long row", () => repeated("a,bad\n1,0\n", "x", 40)],
    ["blank lines", () => repeated("a,bad\n1,0\n", "\n", 40)],
    ["JSON", () => repeated("", '{"amount":100,"bad":0}\n', 140)],
    ["Parquet", () => repeated("PAR1\x15", "\0", 40)],
  ])("is refused before its %s are parsed", async (_, content) => {
    const onProgress = () => expect.unreachable();
    const packed = gzipSync(content());
    for (const source of [packed, inChunks(packed, [1000])])
      await expect(readTable(source, { onProgress })).rejects.toMatchObject(tooGreat);
  });

  test("is refused as a zip, alone or within another archive", async () => {
    const zip = await zipOf({ "a.csv": shortRows });
    for (const source of [zip, inChunks(zip, [1000]), gzipSync(zip), await zipOf({ "a.zip": zip })])
      await expect(readTable(source)).rejects.toMatchObject(tooGreat);
  });

  test("is read if it shrank only as a table can", async () => {
    const row = "10000,36 months,B,debt_consolidation,California,verified,2024,0\n";
    const loans = repeated("amount,term,grade,purpose,state,income,year,bad\n", row, 40);
    for (const source of [gzipSync(loans), await zipOf({ "a.csv": loans })])
      expect((await readTable(source)).rowCount).toBe((40 * MEGABYTE) / row.length);
  });
});

describe("a large file given as a model", () => {
  folder.write("loans.csv", loansCsv(300));
  folder.json(TRAIN);
  const model = folder.read("model.json");
  function padded(name, start, megabytes) {
    folder.write(name, start);
    truncateSync(folder.path(name), megabytes * MEGABYTE);
    return folder.path(name);
  }

  test.each([
    [model, 700, refusal("more than 512 MB")],
    [model, 400, refusal("cut short or damaged", "model")],
    ["a,bad\n1,0\n", 400, refusal("not a Scorewright model", "model")],
    ['{"a":1}\n', 400, refusal("not a Scorewright model", "model")],
  ])("is refused unread: case %#", async (start, megabytes, expected) => {
    await expect(Model.load(padded("big.json", start, megabytes))).rejects.toMatchObject(expected);
  });

  test("loads if it is one, in any order of its keys", async () => {
    const reversed = JSON.stringify(Object.fromEntries(Object.entries(JSON.parse(model)).reverse()));
    folder.write("wide.json", `${reversed.slice(0, -1)}${" ".repeat(20 * MEGABYTE)}}\n`);
    expect((await Model.load(folder.path("wide.json"))).toJSON()).toEqual(JSON.parse(model));
  });

  test.skipIf(process.platform === "win32")("is refused from a pipe, which serves a small one", async () => {
    await expect(Model.load("/dev/zero")).rejects.toMatchObject(refusal("save it as a file first"));
    execFileSync("mkfifo", [folder.path("pipe")]);
    const [loaded] = await Promise.all([
      Model.load(folder.path("pipe")),
      writeFile(folder.path("pipe"), model),
    ]);
    expect(loaded.toJSON()).toEqual(JSON.parse(model));
  });

  test("is left out of a run log", async () => {
    padded("a.run.json", "{", 700);
    const { warnings } = await readRuns(folder.path(""));
    expect(warnings).toMatchObject([refusal("too much for a run's record", "unreadable-run")]);
  });
});
