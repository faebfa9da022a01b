import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { DataFrame, Model, readTable } from "../../src/index.ts";
import { loadModel, ScorewrightError } from "../../src/model/index.ts";
import { serialiseModel } from "../../src/model/serialise.ts";
import { attribute, Lineage } from "../../src/model/stages/lineage.ts";

const fixture = (name) => new URL(`../fixtures/models/${name}`, import.meta.url);
const text = readFileSync(fixture("v1-pipeline.json"), "utf8");
const loans = await readTable(fixture("synthetic-loans.csv"));

/** The fixture, with the first step of a kind changed. */
function changed(kind, fields) {
  const file = JSON.parse(text);
  Object.assign(
    file.stages.find((step) => step.kind === kind),
    fields,
  );
  return file;
}

it("the fixture has every kind of step, and is written back as it was", () => {
  const kinds = new Set(JSON.parse(text).stages.map(({ kind }) => kind));
  expect([...kinds].sort()).toEqual([
    "affine",
    "buckets",
    "clip",
    "fill",
    "indicator",
    "log",
    "project",
    "recode",
  ]);
  expect(serialiseModel(JSON.parse(text))).toBe(text);
});

it.each([
  ["log", { kind: "sqrt" }, 'unknown kind "sqrt"'],
  ["log", { base: 10 }, 'unknown field "base"'],
  ["log", { input: "absent" }, "neither an input nor"],
  ["log", { input: "purpose" }, "is text"],
  ["fill", { value: "0" }, "value must be a finite number"],
  ["indicator", { when: [1, 1] }, "repeats"],
  ["clip", { min: 2, max: 1 }, "above max"],
  ["affine", { scale: 0 }, "must not be 0"],
  ["buckets", { edges: [1, 1, 2] }, "must rise"],
  ["buckets", { values: ["a"] }, "length 4"],
  ["buckets", { missing: 0 }, "both numbers and text"],
  ["buckets", { values: [1, 2, 3, 4] }, "has levels, but is a number"],
  ["recode", { levels: [1], values: [1] }, "must be text"],
  ["recode", { levels: ["a"], values: [1], missing: 0, unseen: undefined }, "unseen is absent"],
  ["recode", { refuse: ["rare"] }, "missing or unseen"],
  ["project", { weights: [1] }, "length 2"],
  ["project", { inputs: [], weights: [] }, "is empty"],
  ["project", { output: "other" }, "not among the inputs"],
])("refuses a %s step with %j", (kind, fields, message) => {
  expect(() => loadModel(changed(kind, fields))).toThrow(message);
});

it("an edited step is refused, or gives the same bits in batch and by row", async () => {
  const { stages } = JSON.parse(text);
  const places = stages.flatMap((step, index) => Object.keys(step).map((field) => [index, field]));
  const values = fc.constantFrom(
    null,
    undefined,
    0,
    -1,
    1e308,
    1e-308,
    "",
    [],
    ...stages.flatMap(Object.values),
  );
  const blank = Object.fromEntries(loans.columnNames.map((name) => [name, null]));
  const rows = [loans.row(0), loans.row(1), { ...blank, term: "36 months", purpose: "new" }];
  const table = DataFrame.fromRows(rows);
  const outcome = (score) => score().catch((error) => (error instanceof ScorewrightError ? null : error));
  let scored = 0;
  const property = fc.asyncProperty(fc.constantFrom(...places), values, async ([index, field], value) => {
    const file = JSON.parse(text);
    file.stages[index][field] = value;
    const byRow = await outcome(async () => rows.map((row) => loadModel(file).scoreOne(row).probability));
    expect(byRow).not.toBeInstanceOf(Error);
    expect(await outcome(async () => [...(await Model.fromJSON(file).score(table)).probability])).toEqual(
      byRow,
    );
    scored += Number(byRow !== null);
  });
  await fc.assert(property, { numRuns: 400 });
  expect(scored).toBeGreaterThan(10);
});

it("a projection is traced to its raw columns by their squared weights", () => {
  const lineage = new Lineage([
    { kind: "log", input: "a", output: "log a" },
    { kind: "project", inputs: ["log a", "b"], output: "b", weights: [1, -2] },
  ]);
  expect(Object.fromEntries(attribute(lineage, ["b", "log a", "c"], [10, 1, 5]))).toEqual({
    a: 3,
    b: 8,
    c: 5,
  });
});
