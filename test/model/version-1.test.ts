// Models that version 1 of the format saved, trained on synthetic loans. Users hold files like these,
// so their scores must never change: do not regenerate the fixtures.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { Model } from "../../src/algorithms/model.ts";
import { csvText } from "../../src/dataframe/csv/write.ts";
import { readTable } from "../../src/dataframe/read-table.ts";
import * as library from "../../src/index.ts";
import { loadModel } from "../../src/model/index.ts";
import { sigmoid } from "../../src/model/sigmoid.ts";
import { infiniteResults, MODELS, scoreEach } from "../fixtures/models/infinite-results.mjs";
import { linearFile } from "./examples.ts";

const fixture = (name) => new URL(`../fixtures/models/${name}`, import.meta.url);

it.each([
  "boosting",
  "forest",
  "logistic",
  "mlp",
  "pipeline",
  "unpenalised-logistic",
  "scorecard",
  "svm",
  "naive-bayes",
  "gaussian-bayes",
  "prior",
  "platt",
  "isotonic",
])("a saved %s model still gives its scores", async (learner) => {
  const json = readFileSync(fixture(`v1-${learner}.json`), "utf8");
  const loans = await readTable(fixture("synthetic-loans.csv"));
  const saved = await readTable(fixture(`v1-${learner}-scores.csv`));
  const expected = Array.from({ length: saved.rowCount }, (_, row) => saved.row(row));
  expect(expected).toHaveLength(40);

  const scorer = loadModel(json);
  expect(expected.map((_, row) => scorer.scoreOne(loans.row(row)))).toEqual(expected);
  const { probability } = await Model.fromJSON(json).score(loans);
  expect([...probability]).toEqual(expected.map((score) => score.probability));
});

it.each(["trees", "linear", "perceptron"])(
  "a saved model of the kind %s still gives its reasons",
  async (kind) => {
    const model = Model.fromJSON(readFileSync(fixture(`v1-reasons-${kind}.json`), "utf8"));
    const { reasons } = await model.score(await readTable(fixture("synthetic-loans.csv")), { reasons: 2 });
    expect(csvText(reasons)).toBe(readFileSync(fixture(`v1-reasons-${kind}.csv`), "utf8"));
  },
);

async function scoreBatch(model, table, count) {
  const { probability, reasons } = await model.score(table, { reasons: count });
  return Array.from(probability, (value, row) => {
    const found = reasons?.row(row) ?? {};
    const cells = [found.reason_1, found.contribution_1, found.reason_2, found.contribution_2];
    return [value, ...cells.slice(0, found.reason_2 ? 4 : found.reason_1 ? 2 : 0)];
  });
}

it.each(MODELS)(
  "%s still takes infinities as missing, with a new cut-off or calibration too",
  async (name) => {
    const lines = readFileSync(fixture("v1-infinities.jsonl"), "utf8").trim().split("\n");
    const expected = new Map(lines.map((line) => JSON.parse(line))).get(name);
    expect(await infiniteResults(library, name, scoreEach)).toEqual(expected);
    expect(await infiniteResults(library, name, scoreBatch)).toEqual(expected);
  },
);

it.each([
  [1, 0.5],
  [2, 3],
])("in version %d, a step that overflows adds %d", async (version, margin) => {
  const file = linearFile();
  const model = Model.fromJSON({
    ...file,
    version,
    stages: [{ kind: "affine", input: "rate", output: "rate", centre: 0, scale: 1e-10 }],
    learner: {
      kind: "linear",
      features: [{ name: "rate" }],
      intercept: 0,
      terms: [{ edges: [0], coefficients: [-3, 3], missing: 0.5 }],
    },
    training: { ...file.training, importances: [1] },
  });
  const row = { rate: 1e300, grade: "A", verified: true, issued: new Date(0) };
  expect(model.scoreOne(row).probability).toBe(sigmoid(margin));
  expect([...(await model.score(library.DataFrame.fromRows([row]))).probability]).toEqual([sigmoid(margin)]);
});
