// Models that version 2 of the format saved, trained on synthetic loans in a German notation with some infinite
// ratios. Each line of the results has a row and its score. Do not regenerate the fixtures.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { DataFrame, Model } from "../../src/index.ts";
import { loadModel } from "../../src/model/index.ts";
import { serialiseModel } from "../../src/model/serialise.ts";

const fixture = (name) => readFileSync(new URL(`../fixtures/models/${name}`, import.meta.url), "utf8");
const results = fixture("v2-results.jsonl")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

it.each([...new Set(results.map(({ model }) => model))])(
  "%s opens whole, and gives its scores",
  async (name) => {
    const json = fixture(name);
    const saved = results.filter(({ model }) => model === name);
    expect(serialiseModel(JSON.parse(json))).toBe(json);
    const scorer = loadModel(json);
    for (const { row, score } of saved) expect(scorer.scoreOne(row, { reasons: 2 })).toMatchObject(score);
    const { probability } = await Model.fromJSON(json).score(DataFrame.fromRows(saved.map(({ row }) => row)));
    expect([...probability]).toEqual(saved.map(({ score }) => score.probability));
  },
);
