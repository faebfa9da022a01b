import { expect, test } from "vitest";
import { CASE_NAMES, exportCase } from "./cases.ts";

test("the export cases hold every kind of learner, step, calibration and input", async () => {
  const cases = await Promise.all(CASE_NAMES.map(exportCase));
  const files = cases.map(({ model }) => model.toJSON());
  const found = (list) => [...new Set(files.flatMap(list))].sort().join(" ");
  expect(found(({ learner }) => learner.kind)).toBe("forest linear perceptron scorecard trees");
  expect(found(({ stages = [] }) => stages.map(({ kind }) => kind))).toBe(
    "affine buckets clip fill indicator log project recode",
  );
  expect(found(({ calibration }) => calibration?.kind ?? [])).toBe("isotonic platt prior");
  expect(found(({ inputs }) => inputs.map(({ type }) => type))).toBe("boolean date number text");
  expect(found(({ reading }) => reading?.missing ?? [])).toBe("-9 NONE");
  // The saved pipeline is one that refuses unknown categories.
  const lenient = cases.filter((_, at) => CASE_NAMES[at] !== "version 1 pipeline");
  expect(lenient.flatMap(({ refused }) => refused)).toEqual([]);
});
