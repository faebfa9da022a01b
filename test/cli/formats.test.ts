import { readFileSync } from "node:fs";
import { tableFromIPC, tableToIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { DataFrame, encodeTable, readTable, syntheticLoans } from "../../src/index.ts";
import { folderOf } from "../dataframe/formats/support.ts";
import { valuesOf } from "../dataframe/support.ts";
import { scratchFolder, TRAIN } from "./run.ts";

const folder = scratchFolder();
const loans = syntheticLoans({ rows: 300 });
const rows = Array.from({ length: loans.rowCount }, (_, row) => loans.row(row));

test("a folder of Parquet trains the model that CSV does, and any format is scored alike", async () => {
  folder.write("loans.csv", await encodeTable(loans));
  const parts = folderOf({ "part-0.parquet": await encodeTable(loans, { format: "parquet" }) });
  folder.json(TRAIN);
  folder.json(TRAIN.replace("loans.csv", parts), "--out", "parquet.json");
  // Only text has a notation to record.
  expect(folder.read("parquet.json")).toBe(folder.read("model.json").replaceAll('"decimal":".",', ""));

  folder.write("loans.jsonl", rows.map((row) => JSON.stringify(row)).join("\n"));
  folder.json("score model.json loans.jsonl --out scores.parquet");
  folder.json(`score model.json ${parts} --out scores.csv`);
  const [first, second] = await Promise.all(
    ["scores.parquet", "scores.csv"].map((name) => readTable(folder.path(name))),
  );
  expect(first.rowCount).toBe(300);
  expect(valuesOf(first, "probability")).toEqual(valuesOf(second, "probability"));
  expect(folder.run(`score model.json ${parts} --out ${parts}/scores.parquet`).stderr).toContain(
    "inside an input folder",
  );
});

test("kept columns keep the types that a schema gave them", async () => {
  const inputs = await encodeTable(DataFrame.fromRows(rows.slice(0, 2)), { format: "arrow" });
  const types = tableFromIPC(readFileSync(new URL("../fixtures/formats/types.arrows", import.meta.url)));
  const keep = ["id", "boolean", "date32", "decimal64", "string"];
  folder.write("in.arrows", tableToIPC(tableFromIPC(inputs).assign(types.select(keep).slice(1))));
  folder.json(`score model.json in.arrows --keep ${keep} --format arrow --out scores.bin`);
  expect(
    tableFromIPC(readFileSync(folder.path("scores.bin")))
      .get(1)
      .toJSON(),
  ).toEqual({
    id: 2n ** 53n + 1n,
    boolean: false,
    date32: Date.UTC(1900, 0, 1),
    decimal64: -12345.67,
    string: "une chaîne assez longue",
    probability: expect.any(Number),
    prediction: expect.any(BigInt),
  });
});

test("categories that a writer stored as numbers or flags are matched by value", async () => {
  const spelt = rows.map((_, row) => ({
    branch: ["007", "1.50", "020"][row % 3],
    owner: row % 5 < 2 ? "t" : "f",
    bad: Number(row % 7 < (row % 3) + (row % 5 < 2 ? 3 : 1)),
  }));
  const retyped = spelt.map((row) => ({ ...row, branch: Number(row.branch), owner: row.owner === "t" }));
  folder.write("spelt.csv", await encodeTable(DataFrame.fromRows(spelt)));
  folder.write("retyped.parquet", await encodeTable(DataFrame.fromRows(retyped), { format: "parquet" }));
  folder.json(
    "train spelt.csv --label bad --type branch=text --type owner=text --model logistic --out c.json",
  );

  const [expected, found] = ["spelt.csv", "retyped.parquet"].map((file) => ({
    scores: folder.run(`score c.json ${file} --out -`).stdout,
    auc: folder.json(`evaluate c.json ${file}`).auc,
    drift: folder.json(`monitor c.json ${file}`).features,
  }));
  expect(new Set(expected.scores.trim().split("\n")).size).toBe(7);
  expect(found).toEqual(expected);
});
