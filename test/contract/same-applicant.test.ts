// An applicant means the same in the training file and in every scorer.
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  DataFrame,
  encodeTable,
  GradientBoosting,
  LogisticRegression,
  Model,
  readTable,
} from "../../src/index.ts";
import { loadModel } from "../../src/model/index.ts";
import { BatchScoring } from "../../src/workflow/cluster/requests.ts";
import { scoreFile } from "../../src/workflow/score-file.ts";
import { scratchFolder } from "../cli/run.ts";
import { valuesOf } from "../dataframe/support.ts";
import {
  asCells,
  asValues,
  formats,
  loanBook,
  notations,
  TEXT_FORMATS,
  TYPES,
  written,
} from "./notations.ts";

const folder = scratchFolder();
const options = { label: "bad", features: Object.keys(TYPES), threads: 1 };
// A linear model shows any change of a value, and trees one that crosses a threshold.
const learners = fc.constantFrom(
  new LogisticRegression(),
  new LogisticRegression(),
  new GradientBoosting({ maxIter: 5 }),
);

const probabilities = async (source) => valuesOf(await readTable(source), "probability");

async function ofFile(model, bytes, allowed = []) {
  const [out, warnings] = [folder.path("scores.arrow"), []];
  await scoreFile(model, bytes, out, { threads: 1, onWarning: ({ code }) => warnings.push(code) });
  expect(warnings.filter((code) => !["percent", ...allowed].includes(code))).toEqual([]);
  return probabilities(out);
}

async function onSpark(model, rows) {
  const scoring = new BatchScoring({ model: JSON.stringify(model), options: { threads: 1 } });
  return probabilities(await scoring.score(await encodeTable(DataFrame.fromRows(rows), { format: "arrow" })));
}

test("whatever the notation and the format of training and of scoring", async () => {
  const holds = async (seed, learner, format, notation, otherFormat, otherNotation) => {
    const loans = loanBook(seed);
    const bytes = await written(loans, format, notation);
    const table = await readTable(bytes, { types: TYPES });
    const model = Model.fromJSON(JSON.stringify(await learner.fit(table, options)));
    const expected = [...(await model.score(table)).probability];
    expect(new Set(expected).size).toBeGreaterThan(2);

    const scorer = loadModel(JSON.stringify(model), { strict: true });
    const alone = (rows) => rows.map((row) => scorer.scoreOne(row).probability);
    const values = loans.map((loan) => asValues(loan, notation.isPercent));
    expect(alone(values)).toEqual(expected);
    expect([...(await model.score(DataFrame.fromRows(values))).probability]).toEqual(expected);
    expect(await onSpark(model, values)).toEqual(expected);
    expect(await ofFile(model, bytes)).toEqual(expected);

    if (TEXT_FORMATS[format]) {
      const cells = loans.map((loan) => asCells(loan, notation));
      expect(alone(cells)).toEqual(expected);
      // One row has little evidence of its own.
      expect(await onSpark(model, cells.slice(0, 1))).toEqual(expected.slice(0, 1));
      expect(await ofFile(model, await written(loans.slice(0, 1), format, notation))).toEqual(
        expected.slice(0, 1),
      );
    }

    // Only a percent sign can say that numbers are in another unit than those of training.
    const showsPercent = TEXT_FORMATS[otherFormat] || otherFormat === "xlsx";
    const isPercent = notation.isPercent || (otherNotation.isPercent && Boolean(showsPercent));
    const other = await written(loans, otherFormat, { ...otherNotation, isPercent });
    expect(await ofFile(model, other, ["other-notation"])).toEqual(expected);
    expect([...(await model.score(await readTable(other))).probability]).toEqual(expected);
  };
  const property = fc.asyncProperty(fc.nat(), learners, formats, notations, formats, notations, holds);
  await fc.assert(property, { numRuns: 80, endOnFailure: true });
});
