import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DataFrame, evaluate, Model, NaiveBayes, ScorewrightError } from "../../src/index.ts";
import accounts from "../reference/tables/accounts.ts";
import { coin, drawTable } from "../support/loans.ts";

const TYPES = ["binned", "multinomial", "bernoulli", "gaussian"];
const fit = (settings, columns, options = {}) =>
  new NaiveBayes(settings).fit(DataFrame.fromColumns(columns), { label: "y", ...options });
const termsOf = (model) => model.toJSON().learner.terms;
const codes = (model) => model.warnings.map(({ code }) => code);
const near = (values) => values.map((value) => expect.closeTo(value, 12));

describe("binned", () => {
  const y = [0, 0, 0, 0, 0, 0, 1, 1];
  const columns = { x: [1, 1, 1, 1, 3, null, 3, null], kind: ["a", "a", "a", "b", "b", "b", "a", "a"], y };

  test("a term is the log ratio of the classes' smoothed shares, and an empty bin says nothing", async () => {
    const model = await fit({ smoothing: 0.5, shrink: false, calibrate: false }, columns);
    const evidence = (bads, goods) => Math.log((bads / 2 + 0.25) / (goods / 6 + 0.25));
    expect(termsOf(model)).toEqual([
      {
        edges: [2],
        coefficients: near([evidence(0, 4), evidence(1, 1)]),
        missing: near([evidence(1, 1)])[0],
        mean: expect.closeTo((evidence(0, 4) + evidence(1, 1)) / 2, 12),
      },
      {
        coefficients: near([evidence(2, 3), evidence(0, 3)]),
        missing: 0,
        mean: expect.closeTo((5 * evidence(2, 3) + 3 * evidence(0, 3)) / 8, 12),
      },
    ]);
    const odds = (1 / 3) * Math.exp(evidence(0, 4));
    expect(model.scoreOne({ x: 2, kind: "new" }).probability).toBeCloseTo(odds / (1 + odds), 12);
  });

  test("shrinking keeps the share of a feature's chi-square that exceeds its degrees of freedom", async () => {
    const both = { ...columns, noise: [..."abababab"] };
    const [, whole] = termsOf(await fit({ shrink: false }, both));
    const [, kind, noise] = termsOf(await fit({}, both));
    const chiSquare = (8 * (2 * 3 - 0 * 3) ** 2) / (2 * 6 * 5 * 3);
    expect(kind.coefficients).toEqual(near(whole.coefficients.map((value) => value * (1 - 1 / chiSquare))));
    expect(noise.coefficients).toEqual([0, 0]);
  });

  test("class weights move the prior alone, and the weights' units nothing", async () => {
    const plain = await fit({}, columns);
    const weighed = await fit(
      { classWeight: "balanced" },
      { ...columns, w: y.map(() => 1e-200) },
      { weight: "w" },
    );
    const [prior, ...terms] = weighed.coefficients.map(({ coefficient }) => coefficient);
    expect([prior, ...terms]).toEqual(
      near([0, ...plain.coefficients.slice(1).map((row) => row.coefficient)]),
    );
  });

  test("calibration undoes the overconfidence of repeated columns", async () => {
    const table = drawTable(2000, (random) => {
      const risk = random.uniform();
      const copies = Object.fromEntries(Array.from({ length: 8 }, (_, copy) => [`x${copy}`, risk]));
      return { ...copies, y: coin(random, 0.05 + 0.4 * risk) };
    });
    const lossOf = async (settings) =>
      (await evaluate(await new NaiveBayes(settings).fit(table, { label: "y" }), table)).logLoss;
    expect(await lossOf({})).toBeLessThan(0.55);
    expect(await lossOf({ calibrate: false })).toBeGreaterThan(0.9);
  });
});

describe("Spark's types", () => {
  test.each([
    [
      "multinomial",
      [1, -2, 3],
      'Column "x" has the negative value -2, which multinomial naive Bayes cannot take',
    ],
    ["bernoulli", [0, 1, 2], 'Column "x" has the value 2'],
    ["bernoulli", [0, 1, 0.5], 'Column "x" has fractions'],
    ["gaussian", [0, 1, 1e200], "Rescale it"],
  ])("%s refuses %j", async (modelType, x, message) => {
    await expect(fit({ modelType }, { x, y: [0, 1, 1] })).rejects.toThrow(message);
  });

  test.each(TYPES.slice(0, 3))("%s refuses infinite evidence", async (modelType) => {
    const columns = { kind: ["a", "a", "b", "a"], y: [0, 0, 1, 1] };
    await expect(fit({ modelType, smoothing: 0, shrink: false }, columns)).rejects.toThrow(
      /"kind".*Raise smoothing/,
    );
  });

  test.each(TYPES.slice(1))("%s leaves missing values out", async (modelType) => {
    const columns = { x: [0, 1, 1, 0, 1, 0], kind: [..."abbaab"], y: [0, 0, 0, 1, 1, 1] };
    const gapped = { x: [...columns.x, null], kind: [...columns.kind, null], y: [...columns.y, 1] };
    const [whole, model] = await Promise.all([columns, gapped].map((each) => fit({ modelType }, each)));
    const expected = termsOf(whole).map((term) => near([...term.coefficients, 0]));
    expect(termsOf(model).map((term) => [...term.coefficients, term.missing])).toEqual(expected);
  });

  test("Gaussian scores do not depend on where a column's 0 is", async () => {
    const [usage, y] = ["usage", "bad"].map((name) => [...accounts.column(name).values]);
    const scoreAt = async (zero) =>
      (await fit({ modelType: "gaussian" }, { x: usage.map((x) => zero + x), y })).scoreOne({ x: zero + 1 });
    expect((await scoreAt(1e8)).probability).toBeCloseTo((await scoreAt(0)).probability, 6);
  });

  test("Gaussian warns of a column that the added variance drowns", async () => {
    const columns = { income: [1e5, 9e5, 3e5, 4e5], ratio: [0.1, 0.2, 0.6, 0.7], y: [0, 0, 1, 1] };
    expect((await fit({ modelType: "gaussian" }, columns)).warnings).toMatchObject([
      { code: "swamped", column: "ratio" },
      { code: "few-bads" },
    ]);
  });
});

describe("when probabilities saturate", () => {
  // A flag that no bad has is a spike in the bads' density, worth about 8 in the margin of every other row.
  const flagged = (flags) =>
    drawTable(1000, (random, row) => {
      const y = Number(row >= flags && coin(random, 0.2));
      const rare = Array.from({ length: flags }, (_, flag) => [`rare${flag}`, Number(row === flag)]);
      return { ...Object.fromEntries(rare), risk: random.uniform() + 0.6 * y, y };
    });

  test("the cut-off still parts the classes", async () => {
    const table = flagged(12);
    const model = await new NaiveBayes({ modelType: "gaussian" }).fit(table, { label: "y" });
    const { confusion, bads, rows } = await evaluate(model, table);
    expect(model.warnings).toMatchObject([
      { code: "possible-leak" },
      { code: "saturated", message: expect.stringContaining("Platt") },
    ]);
    expect(confusion.truePositives / bads - confusion.falsePositives / (rows - bads)).toBeGreaterThan(0.55);
  });

  test("they can be kept, with a warning", async () => {
    const table = flagged(12);
    const model = await new NaiveBayes({ modelType: "gaussian", calibrate: false }).fit(table, {
      label: "y",
    });
    expect(codes(model)).toEqual(["possible-leak", "saturated"]);
    expect(model.scoreOne(table.row(500)).probability).toBe(1);
  });
});

test("any tiny table gives a clear error, or a model that scores alike in batch and by row", () => {
  const number = fc.constantFrom(0, 1, 0, 1, 2.5, -1, 1e99, 1e-200, null);
  const row = fc.record({
    x: number,
    kind: fc.constantFrom("a", "b", null),
    w: fc.constantFrom(1, 1, 1e-9, 1e9),
  });
  const settings = fc.record({
    modelType: fc.constantFrom(...TYPES),
    smoothing: fc.constantFrom(0, 1, 1, 1e12),
    calibrate: fc.constantFrom("auto", true, false),
  });
  const property = fc.asyncProperty(
    fc.array(row, { minLength: 2, maxLength: 7 }),
    settings,
    async (rows, chosen) => {
      const table = DataFrame.fromRows(rows.map((cells, index) => ({ ...cells, y: index % 2 })));
      const model = await new NaiveBayes(chosen).fit(table, { label: "y", weight: "w" }).catch((error) => {
        expect(error).toBeInstanceOf(ScorewrightError);
        expect(error.message).toMatch(/cannot take|no column to learn from|Raise smoothing/);
        if (chosen.smoothing > 0) expect(error.message).not.toContain("smoothing");
      });
      if (!model) return;
      const loaded = Model.fromJSON(JSON.stringify(model));
      const { probability } = await model.score(table);
      expect(rows.map((cells) => loaded.scoreOne(cells).probability)).toEqual([...probability]);
    },
  );
  return fc.assert(property, { numRuns: 300 });
});
