import { describe, expect, test } from "vitest";
import {
  evaluate,
  evaluateScores,
  LogisticRegression,
  Model,
  permutationImportance,
} from "../../src/index.ts";
import { coin, drawTable } from "../support/loans.ts";

const loans = drawTable(1500, (random) => {
  const [strong, noise, kind] = [random.uniform(), random.uniform(), random.below(2)];
  const bad = coin(random, 0.7 * strong + 0.2 * kind);
  return { strong, noise, kind: "ab"[kind], w: random.below(3), bad: coin(random, 0.05) ? null : bad };
});
const model = await new LogisticRegression().fit(loans, { label: "bad", drop: ["w"] });
const values = (name) => loans.column(name).values;

describe("evaluate", () => {
  test("measures the model's scores, in a small JSON document", async () => {
    const { warnings, labelValues, ...metrics } = await evaluate(model, loans);
    const { probability } = await model.score(loans);
    expect(metrics).toEqual(await evaluateScores(probability, values("bad"), { cutoff: model.cutoff }));
    expect([warnings.length, metrics.bands.length, labelValues.length]).toEqual([0, 10, 2]);
    expect(JSON.parse(JSON.stringify(metrics))).toEqual(metrics);
    expect(JSON.stringify(metrics).length).toBeLessThan(4000);
  });

  test("counts a whole-number weight as that many copies", async () => {
    const copies = loans.take([...values("w")].flatMap((weight, row) => Array(weight).fill(row)));
    const [weighted, repeated] = [
      await evaluate(model, loans, { weight: "w" }),
      await evaluate(model, copies),
    ];
    for (const name of ["auc", "prArea", "brier", "badRate", "confusion", "bands", "bestCutoffs"])
      expect(weighted[name]).toEqual(repeated[name]);
    expect(weighted.rows).toBe(
      values("w").filter((weight, row) => weight > 0 && values("bad")[row] >= 0).length,
    );
  });

  test("withCutoff changes the predictions of a copy, and is saved", async () => {
    const before = model.cutoff;
    const { cutoff, value } = (await evaluate(model, loans)).bestCutoffs.f1;
    const copy = Model.fromJSON(JSON.stringify(model.withCutoff(cutoff)));
    expect(await evaluate(copy, loans)).toMatchObject({ cutoff, f1: value });
    expect([0, 1].map((edge) => model.withCutoff(edge).scoreOne(loans.row(0)).prediction)).toEqual([1, 0]);
    expect(model.cutoff).toBe(before);
  });
});

describe("evaluateScores", () => {
  test("never splits a tie between bands", async () => {
    const { bands } = await evaluateScores([9, 8, 5, 5, 5, 5, 5, 1], [1, 1, 1, 0, 0, 0, 1, 0], { bands: 4 });
    expect(bands).toMatchObject([
      { band: 1, lowest: 8, highest: 9, rows: 2, badRate: 1, lift: 2, cumulativeRecall: 0.5 },
      { band: 3, rows: 5, bads: 2, lift: 0.8, cumulativeLift: 8 / 7, cumulativeRecall: 1 },
      { band: 4, rows: 1, bads: 0, cumulativeLift: 1 },
    ]);
  });

  test("takes any scale, with no log loss outside 0 to 1", async () => {
    const result = await evaluateScores([-3, -2, 700, Number.NaN], [false, true, true, null]);
    expect(result).toMatchObject({
      auc: 1,
      logLoss: null,
      brier: null,
      cutoff: -2.5,
      skipped: 1,
      aucInterval: null,
    });
  });

  test("stays finite when every score is the same", async () => {
    const result = await evaluateScores([0.2, 0.2, 0.2, 0.2, 0.2], [0, 0, 0, 1, 1], { cutoff: 0.9 });
    expect(result).toMatchObject({
      auc: 0.5,
      precision: 0,
      f1: 0,
      bestCutoffs: { accuracy: { value: 0.6 } },
    });
    expect(JSON.stringify(result)).not.toContain("null");
  });

  test("gives an interval that depends only on the weights' ratios", async () => {
    const interval = async (weights) =>
      (await evaluateScores(values("strong"), values("bad"), { weights })).aucInterval;
    expect(await interval(values("w").map(() => 1024))).toEqual(await interval(undefined));
    expect((await interval(values("w"))).standardError).toBeGreaterThan(
      (await interval(undefined)).standardError,
    );
  });
});

describe("permutationImportance", () => {
  test.each(["auc", "logLoss"])("ranks columns by their effect on %s", async (metric) => {
    const [strong, kind, noise] = await permutationImportance(model, loans, { metric });
    expect([strong.column, kind.column, noise.column]).toEqual(["strong", "kind", "noise"]);
    expect(Math.abs(noise.importance)).toBeLessThan(0.005);
    expect(kind.importance).toBeGreaterThan(2 * kind.standardDeviation);
  });

  test("takes a one-column model down to chance", async () => {
    const single = await new LogisticRegression().fit(loans, { label: "bad", features: ["strong"] });
    const [{ importance }] = await permutationImportance(single, loans, { repeats: 40 });
    expect((await evaluate(single, loans)).auc - importance).toBeCloseTo(0.5, 1.5);
  });

  test("follows the seed, and ignores rows that do not count", async () => {
    const run = (table, seed) => permutationImportance(model, table, { seed, weight: "w", repeats: 2 });
    const counted = loans.take(
      [...values("w").keys()].filter((row) => values("w")[row] > 0 && values("bad")[row] >= 0),
    );
    expect(await run(counted, 3)).toEqual(await run(loans, 3));
    expect(await run(loans, 4)).not.toEqual(await run(loans, 3));
  });

  test("stops when aborted", async () => {
    const controller = new AbortController();
    const job = { signal: controller.signal, onProgress: () => controller.abort(new Error("enough")) };
    await expect(permutationImportance(model, loans, job)).rejects.toThrow("enough");
  });
});

test.each([
  [() => evaluateScores([1, 2], [1, 2]), "labels[1] is 2"],
  [() => evaluateScores([1, 2], ["0", "1"]), 'the text "0"'],
  [() => evaluateScores([1, null], [0, 1]), "scores[1] is null"],
  [() => evaluateScores([1, 2], [0]), "2 scores but 1 labels"],
  [() => evaluateScores(undefined, [0]), "array of scores"],
  [() => evaluateScores([], []), "needs both classes"],
  [() => evaluateScores([1, 2], [0, 1], { weights: [1, -1] }), "a weight is -1"],
  [() => evaluateScores([1, 2], [0, 1], { weights: [1, 0] }), "0 bad and 1 good rows with any weight"],
  [() => evaluateScores([1, 2], [0, 1], { weights: [1, 1e200] }), "too large"],
  [() => evaluateScores([1, 2], [0, 1], { cutoff: Number.NaN }), "cutoff must be"],
  [() => evaluate(model, loans, { band: 4 }), 'Did you mean "bands"?'],
  [() => evaluate(model, loans, { curves: 1 }), "curves must be"],
  [() => evaluate(model, loans, { weight: "kind" }), "holds text"],
  [() => evaluate(loans, model), "needs a Model"],
  [() => permutationImportance(model, loans, { repeats: 0 }), "repeats must be"],
  [async () => model.withCutoff(30), "from 0 to 1"],
])("bad input %# is explained", (run, message) => expect(run()).rejects.toThrow(message));
