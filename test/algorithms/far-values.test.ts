import { describe, expect, test } from "vitest";
import {
  compare,
  DecisionTree,
  evaluate,
  LinearSVM,
  LogisticRegression,
  MultilayerPerceptron,
  NaiveBayes,
  PCA,
  Pipeline,
  Scorecard,
  StandardScaler,
} from "../../src/index.ts";
import { withSpecialCodes } from "../../src/workflow/special-codes.ts";
import { coin, drawTable } from "../support/loans.ts";

const Y = { label: "y" };
const normal = (random) => 2 * (random.uniform() + random.uniform() + random.uniform() - 1.5);

/** `spoil` writes the column `x` from a normal variable, which risk falls with at `strength`. */
function loans(spoil, { rows = 2000, strength = 1.3, seed = 1 } = {}) {
  const draw = (random) => {
    const [z, age] = [normal(random), normal(random)];
    return { x: spoil(z, random), age, y: coin(random, 1 / (1 + Math.exp(1.8 + strength * z + 0.3 * age))) };
  };
  return drawTable(rows, draw, seed);
}

const score = (z) => Math.round(680 + 60 * z);
const coded =
  (codes, share, usual = score) =>
  (z, random) =>
    coin(random, share) ? codes[random.below(codes.length)] : usual(z);
const wild = (z, random) => Math.round(40_000 * Math.exp(0.4 * z) * (coin(random, 0.02) ? 1000 : 1));
const far = ({ warnings }) => warnings.filter(({ code }) => code.startsWith("far-values"));
const logistic = new LogisticRegression();
const spiked = loans(coded([999999], 0.02));

/** The options that a warning's flags stand for. */
function obey(message) {
  const special = /--special=(\S+?),? /.exec(message)?.[1].split(",").map(Number) ?? [];
  const ends = /--clip x=([^:]*):([^,]*),/
    .exec(message)
    ?.slice(1)
    .map((end) => (end ? Number(end) : null));
  return { special, clip: ends ? { x: { min: ends[0], max: ends[1] } } : {} };
}

describe("far-off values", () => {
  test.each([
    ["one code", coded([999999], 0.02), [999999], false],
    ["a negative code", coded([-9999], 0.03), [-9999], false],
    [
      "a code in a fifth of the rows",
      coded([365243], 0.2, (z) => Math.round(-3000 + 900 * z)),
      [365243],
      false,
    ],
    ["a code in most rows", coded([9999], 0.6), [9999], false],
    ["0 for no score", coded([0], 0.1), [0], false],
    ["several codes", coded([-9999, 99997, 99998, 99999], 0.04), [-9999, 99997, 99998, 99999], false],
    ["codes in a small count", coded([96, 98], 0.02, (z) => Math.max(0, Math.round(1 - z))), [96, 98], false],
    ["amounts in the wrong unit", wild, [], true],
    ["a log-normal tail", (z) => Math.exp(4 * z), [], true],
    ["a code and a tail", (z, random) => (coin(random, 0.02) ? -1e9 : wild(z, random)), [-1e9], true],
  ])(
    "%s: the warning's remedy restores the ranking, and ends the warning",
    async (_, spoil, codes, clips) => {
      const [train, later] = [loans(spoil), loans(spoil, { seed: 2 })];
      const ruined = await logistic.fit(train, Y);
      expect(far(ruined).map(({ column }) => column)).toEqual(["x"]);
      const { special, clip } = obey(far(ruined)[0].message);
      expect([special.toSorted((a, b) => a - b), "x" in clip]).toEqual([codes, clips]);
      const mended = await withSpecialCodes(logistic, special, clip).fit(train, Y);
      expect(far(mended)).toEqual([]);
      expect((await evaluate(mended, later)).auc).toBeGreaterThan((await evaluate(ruined, later)).auc + 0.02);
    },
  );

  test("are named for each learner that they ruin, by their raw value, and for no other", async () => {
    const exposed = [
      new LinearSVM(),
      new MultilayerPerceptron({ layers: [4], maxIter: 5 }),
      new NaiveBayes({ modelType: "gaussian" }),
      new Pipeline([new StandardScaler(), logistic]),
      new Pipeline([new PCA(), logistic]),
    ];
    for (const learner of exposed)
      expect(far(await learner.fit(spiked, Y)).map(({ message }) => message)).toEqual([
        expect.stringContaining('"x" is 999999 in'),
      ]);
    for (const learner of [new DecisionTree(), new Scorecard(), new NaiveBayes()])
      expect(far(await learner.fit(spiked, Y))).toEqual([]);
  });

  test("pass where they do no harm", async () => {
    for (const table of [
      loans(score),
      loans((z) => Math.exp(0.6 * z)),
      loans(coded([999999], 0.02), { strength: 0 }),
    ])
      expect(far(await logistic.fit(table, Y))).toEqual([]);
  });

  test("are found when the one wild row is outside the sample", async () => {
    let row = 0;
    const table = loans((z) => (row++ === 11 ? 1e12 : score(z)), { rows: 60_000 });
    expect(far(await new NaiveBayes({ modelType: "gaussian" }).fit(table, Y))[0].message).toContain(
      "reaches 1000000000000",
    );
  });

  test.each([
    ["--special=999999", spiked],
    ["--clip x=", loans(wild)],
  ])("compare gives %s to the learners that need it, and says so", async (flag, table) => {
    const result = await compare(table, { ...Y, models: ["logistic", "tree"], folds: 2 });
    expect(far(result)).toEqual([
      { code: "far-values-treated", column: "x", message: expect.stringContaining(flag) },
    ]);
    expect([result.best.name, result.best.test.auc > 0.75]).toEqual(["logistic", true]);
    expect(result.models[1].model.toJSON().stages).toBeUndefined();
  });
});
