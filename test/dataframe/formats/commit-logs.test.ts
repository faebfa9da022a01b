import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { DataFrame, encodeTable, readTable } from "../../../src/index.ts";
import { folderOf, readNoting } from "./support.ts";

/** A folder in which each number stands for a part whose one row has it as `n`. */
async function tableOf(entries) {
  const contentOf = (value) =>
    typeof value === "number"
      ? encodeTable(DataFrame.fromColumns({ n: [value] }), { format: "parquet" })
      : value;
  const made = Object.entries(entries).map(async ([path, value]) => [path, await contentOf(value)]);
  return folderOf(Object.fromEntries(await Promise.all(made)));
}

const read = async (entries) => readNoting(await tableOf(entries));

describe("a streaming sink", () => {
  const entry = (name, action = "add") =>
    JSON.stringify({ path: `s3a://lake/out/${encodeURI(name)}`, action });
  const batch = (...names) => ["v1", ...names.map((name) => entry(name))].join("\n");

  test("gives the parts in its log, wherever it was written", async () => {
    const entries = {
      "_spark_metadata/0": batch("k=a b%3A/part-0"),
      "_spark_metadata/1": batch(),
      "_spark_metadata/2": batch("k=c/part-1"),
      "_spark_metadata/.3.tmp": batch("k=c/part-0"),
      "k=a b%3A/part-0": 1,
      "k=c/part-0": 2,
      "k=c/part-1": 3,
      "k=c/part-2": "",
      "part-1": 4,
    };
    expect(await read(entries)).toEqual({
      columns: { n: [1, 3], k: ["a b:", "c"] },
      warnings: ["uncommitted"],
    });
  });

  test("starts at its last compaction", async () => {
    const entries = {
      "_spark_metadata/8": batch("expired"),
      "_spark_metadata/9.compact": batch("a", "deleted"),
      "_spark_metadata/10": `${batch("b")}\n${entry("deleted", "delete")}\n`,
    };
    expect((await read({ ...entries, a: 1, b: 2, deleted: 3, expired: 4 })).columns).toEqual({ n: [1, 2] });
    expect(await read({ ...entries, a: 1, b: 2 })).toEqual({ columns: { n: [1, 2] }, warnings: [] });
  });

  test.each([
    [{ "_spark_metadata/1": batch("a") }, "commit log (_spark_metadata/0)"],
    [{ "_spark_metadata/0": batch("a").slice(0, -5) }, "incomplete or unknown commit log"],
    [{ "_spark_metadata/0": "v2" }, "incomplete or unknown commit log"],
    [{ "_spark_metadata/0": batch("a", "b") }, 'lacks "b"'],
    [{ "_spark_metadata/.0.tmp": batch("a") }, "no committed Parquet file"],
  ])("is refused if its log does not account for it: %#", async (log, message) => {
    await expect(read({ ...log, a: 1 })).rejects.toThrow(message);
  });
});

describe("Databricks' markers", () => {
  const part = (transaction, task = 0) => `part-0000${task}-tid-${transaction}-c0ffee-1-c000.snappy.parquet`;
  const commit = (added, removed = []) => JSON.stringify({ added, removed });

  test.each(["", "k=1/"])("leave out overwritten, retried and unfinished parts in ./%s", async (folder) => {
    const entries = {
      _started_1: "",
      _committed_1: commit([part(1), part(1, 1)]),
      _committed_2: commit([part(2)], [part(1), part(1, 1), "older.parquet"]),
      _started_3: "",
      "older.parquet": 0,
      [part(1)]: 1,
      [part(2)]: 2,
      [part(2, 1)]: 2.5,
      [part(3)]: 3,
    };
    const { columns, warnings } = await read(
      Object.fromEntries(Object.entries(entries).map(([name, value]) => [folder + name, value])),
    );
    expect([columns.n, warnings]).toEqual([[2], ["uncommitted"]]);
  });

  test("need not outlive a clean-up", async () => {
    const entries = { _committed_vacuum7: commit([], ["_committed_1"]), [part(1)]: 1 };
    expect(await read(entries)).toEqual({ columns: { n: [1] }, warnings: [] });
  });

  test.each([
    [{ _started_1: "" }, "no committed Parquet file"],
    [{ _committed_1: "" }, "commit log (_committed_1)"],
    [{ _committed_1: commit([part(1), part(1, 1)]) }, "which its log lists as committed"],
    [{ _committed_1: commit([part(1)]), "stray.parquet": 2 }, 'whether "stray.parquet" was committed'],
  ])("refuse a folder that they do not account for: %#", async (markers, message) => {
    await expect(read({ ...markers, [part(1)]: 1 })).rejects.toThrow(message);
  });

  test("speak for a partition only if they are in it", async () => {
    const root = await tableOf({
      _committed_1: commit([]),
      [`k=1/${part(1)}`]: 1,
      [`k=2/${part(1)}`]: 2,
      "k=2/_committed_1": commit([part(1)]),
    });
    await expect(readTable(join(root, "k=1"))).rejects.toThrow("Read that folder instead");
    expect((await readNoting(join(root, "k=2"))).columns).toEqual({ n: [2] });
  });
});

test.each([
  ["_delta_log/0.json", "Delta Lake table"],
  [".hoodie/hoodie.properties", "Hudi table"],
  ["metadata/00001-a.metadata.json", "Iceberg table"],
  ["_spark_metadata/0", "log"],
])("a table with %s is refused at every level, and through a link", async (log, message) => {
  const root = await tableOf({ [log]: "{}", "data/year=2024/month=1/part-0.parquet": 1 });
  const link = join(folderOf(), "latest");
  symlinkSync(join(root, "data/year=2024"), link);
  for (const folder of [root, join(root, "data"), join(root, "data/year=2024/month=1/"), link])
    await expect(readTable(folder)).rejects.toThrow(message);
});

test("a copied Hudi partition and a transactional Hive table are refused", async () => {
  await expect(read({ ".hoodie_partition_metadata": "", a: 1 })).rejects.toThrow("Hudi table");
  await expect(read({ "base_0000001/a": 1, "delta_0000002_0000002_0000/a": 2 })).rejects.toThrow(
    "Hive table",
  );
});

test("a partition of a plain folder is read, even beside other tables", async () => {
  const root = await tableOf({
    "metadata/notes.json": "{}",
    "other/_delta_log/0.json": "{}",
    "plain/k=1/a": 1,
  });
  expect(await readNoting(join(root, "plain/k=1"))).toEqual({ columns: { n: [1] }, warnings: [] });
});
