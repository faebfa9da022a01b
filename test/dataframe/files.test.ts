import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { afterEach, beforeEach, expect, test } from "vitest";
import { files as browserFiles } from "../../src/dataframe/files.browser.ts";
import { files } from "../../src/dataframe/files.node.ts";
import { readTable } from "../../src/dataframe/read-table.ts";
import { readSmallText } from "../../src/dataframe/read-text.ts";
import { inChunks, manyRows } from "./support.ts";

let folder: string;
let path: string;
beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), "scorewright-"));
  path = join(folder, "out.csv");
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

test("a file is written, and read by path or URL", async () => {
  await files.writeAtomically(path, inChunks(Buffer.from(manyRows(200_000)), [700_000]));
  expect((await readTable(path)).rowCount).toBe(200_000);
  expect((await readTable(pathToFileURL(path))).row(199_999).id).toBe(199_999);
});

test("a failed or aborted write leaves the old file and nothing else", async () => {
  fs.writeFileSync(path, "old");
  const controller = new AbortController();
  async function* halfThen(action) {
    yield "half";
    await action();
  }
  const failing = halfThen(() => JSON.parse("{"));
  await expect(files.writeAtomically(path, failing)).rejects.toThrow(SyntaxError);
  const aborting = halfThen(() => new Promise(() => controller.abort()));
  await expect(files.writeAtomically(path, aborting, { signal: controller.signal })).rejects.toThrow(/abort/);
  expect([fs.readdirSync(folder), fs.readFileSync(path, "utf8")]).toEqual([["out.csv"], "old"]);
});

test("a link is followed, even to a file not yet made, and a mode is kept", async () => {
  const link = join(folder, "link");
  fs.symlinkSync("out.csv", link);
  await files.writeAtomically(link, "one");
  fs.chmodSync(path, 0o640);
  await files.writeAtomically(link, "two");
  expect(fs.lstatSync(link).isSymbolicLink()).toBe(true);
  expect([fs.statSync(path).mode & 0o777, fs.readFileSync(path, "utf8")]).toEqual([0o640, "two"]);
});

test("a pipe is written through and read", async () => {
  execFileSync("mkfifo", [path]);
  const [table] = await Promise.all([readTable(path), files.writeAtomically(path, "a\n1\n")]);
  expect([table.row(0), fs.statSync(path).isFIFO()]).toEqual([{ a: 1 }, true]);
});

test("the system's errors are one line", async () => {
  await expect(readTable(path)).rejects.toThrow(`Cannot read ${path}: there is no such file.`);
  await expect(readTable(folder)).rejects.toThrow("it is a folder");
  await expect(readSmallText(folder, "a grid")).rejects.toThrow("it is a folder");
  await expect(files.writeAtomically(folder, "")).rejects.toThrow("it is a folder");
  await expect(files.writeAtomically(join(path, "x"), "")).rejects.toThrow("its folder does not exist");
});

test("the browser's version unpacks gzip and refuses paths", async () => {
  const parts = [];
  for await (const part of browserFiles.gunzip(inChunks(gzipSync("a,b\n"), [3]))) parts.push(part);
  expect(Buffer.concat(parts).toString()).toBe("a,b\n");
  await expect(browserFiles.open("m.json")).rejects.toThrow("a browser has no file system");
});
