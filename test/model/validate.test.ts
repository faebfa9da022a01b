import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadModel, ScorewrightError } from "../../src/model/index.ts";
import { serialiseModel } from "../../src/model/serialise.ts";
import { parseModelFile } from "../../src/model/validate.ts";
import { curvedFile, linearFile, ROW, treesFile } from "./examples.ts";

function partsOf(value, path = []) {
  const children = typeof value === "object" && value !== null ? Object.entries(value) : [];
  return [{ path, value }, ...children.flatMap(([key, child]) => partsOf(child, [...path, key]))];
}

function change(file, path, value) {
  const parent = path.slice(0, -1).reduce((part, key) => part[key], file);
  parent[path.at(-1)] = value;
  return file;
}

describe.each([treesFile, linearFile, curvedFile])("%o", (example) => {
  it("survives being written and read", () => {
    expect(parseModelFile(serialiseModel(example()))).toEqual(example());
    expect(parseModelFile(`\uFEFF${JSON.stringify(example())}`)).toEqual(example());
  });

  it("is written the same whatever the order of its fields", () => {
    const reversed = Object.fromEntries(Object.entries(example()).reverse());
    expect(serialiseModel(reversed)).toBe(serialiseModel(example()));
  });

  it("shares no object with the caller", () => {
    const file = example();
    const given = new Set(partsOf(file).map((part) => part.value));
    const shared = partsOf(parseModelFile(file)).filter(
      ({ value }) => value instanceof Object && given.has(value),
    );
    expect(shared).toEqual([]);
  });

  it("is refused, or scores, however it is damaged", () => {
    const parts = partsOf(example()).slice(1);
    const replacement = fc.oneof(
      fc.integer({ min: -2, max: 6 }),
      fc.constantFrom(undefined, Number.NaN, 2 ** 32, 0.5, Number.MAX_VALUE),
      fc.constantFrom(...parts.map((part) => part.value)),
      fc.jsonValue({ maxDepth: 2 }),
    );
    let accepted = 0;
    const property = fc.property(fc.constantFrom(...parts), replacement, ({ path }, value) => {
      try {
        const { probability } = loadModel(change(example(), path, value)).scoreOne({ ...ROW, rate: 12 });
        expect(probability).toBeGreaterThanOrEqual(0);
        expect(probability).toBeLessThanOrEqual(1);
        accepted++;
      } catch (error) {
        if (!(error instanceof ScorewrightError)) throw error;
        expect(error.message).not.toContain("\n");
      }
    });
    fc.assert(property, { numRuns: 3000 });
    expect(accepted).toBeGreaterThan(100);
  });

  it("is refused when cut short anywhere", () => {
    const text = serialiseModel(example()).trimEnd();
    for (let end = 0; end < text.length; end += 7) {
      expect(() => parseModelFile(text.slice(0, end), "m.json")).toThrow("m.json is not valid JSON");
    }
  });
});

it("writes one tree per line", () => {
  const lines = serialiseModel(treesFile()).split("\n");
  expect(lines).toContain('  "version": 1,');
  const trees = lines.filter((line) => line.includes("missingLeft"));
  expect(trees.map((line) => JSON.parse(line.replace(/,$/, "")))).toEqual(treesFile().learner.trees);
});

const cyclic = {};
cyclic.self = cyclic;

it.each([
  ["format", "other", "is not a Scorewright model"],
  ["version", 3, "Upgrade Scorewright"],
  ["version", "1", "version must be 1"],
  ["extras", [], 'unknown field "extras"'],
  ["infinities", [{ column: "grade", negative: 0, positive: 1 }], "is text, and must be a number"],
  ["infinities", [{ column: "rate", negative: 0 }], "positive is absent"],
  ["cutoff", undefined, "cutoff is absent"],
  ["cutoff", 1.5, "cutoff must be from 0 to 1"],
  ["inputs.1.name", "rate", "inputs[1] repeats"],
  ["inputs.1.type", "number", "has levels, but is a number"],
  ["inputs.0.type", "text", "features[0].levels is absent"],
  ["learner.kind", "constructor", 'unknown kind "constructor"'],
  ["learner.base", Number.NaN, "base must be a finite number"],
  ["learner.features.0.name", "other", "is not among the inputs"],
  ["learner.features.1.levels", ["A", "B", "A"], "levels[2] repeats"],
  ["learner.trees.0.gain", [], 'unknown field "gain" in learner.trees[0]'],
  ["learner.trees.0.feature", [], "has no nodes"],
  ["learner.trees.0.feature.0", 4, "feature[0] must be from -1 to 3"],
  ["learner.trees.0.split.0", [0], "split[0] must be a finite number"],
  ["learner.trees.0.split.2", [3], "split[2][0] must be from 0 to 2"],
  ["learner.trees.0.left.2", 1, "must point to two later nodes"],
  ["learner.trees.0.left.2", 4, "must point to two later nodes"],
  ["learner.trees.0.left.0", 3, "has no parent"],
  ["learner.trees.0.value", [0], "must be a list of length 5"],
  ["training.importances", [1], "must be a list of length 4"],
  ["training.settings", cyclic, "nested too deeply"],
])("refuses a bad %s (case %#)", (path, value, message) => {
  expect(() => parseModelFile(change(treesFile(), path.split("."), value))).toThrow(message);
});

it("refuses nodes that share a child", () => {
  const file = treesFile();
  Object.assign(file.learner.trees[0], {
    feature: [0, 0, 0, -1, -1],
    split: [1, 1, 1, 0, 0],
    left: [1, 3, 3, 0, 0],
  });
  expect(() => parseModelFile(file)).toThrow("another node's child");
});

it("refuses a term that does not fit its feature", () => {
  const file = change(linearFile(), ["learner", "terms", 1, "coefficients"], [1]);
  expect(() => parseModelFile(file)).toThrow("coefficients must be a list of length 3");
});

it.each([
  ["2.edges", [1, 1], "edges must rise"],
  ["2.edges", [1], "coefficients must be a list of length 2"],
  ["2.centre", 0, "only one of"],
  ["1.edges", [1, 2], "only one of"],
  ["0.coefficients", [1], "must be a list of length 3"],
])("refuses a linear term with a wrong %s (%#)", (path, value, message) => {
  const file = change(curvedFile(), ["learner", "terms", ...path.split(".")], value);
  expect(() => parseModelFile(file)).toThrow(message);
});
