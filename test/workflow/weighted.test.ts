// Weighted figures, and the account of how the test rows were chosen.
import { describe, expect, test } from "vitest";
import { trainingReport, trainingSummary } from "../../src/cli/summary.ts";
import { aucDifference, placementsOf } from "../../src/evaluation/paired.ts";
import {
  compare,
  DataFrame,
  evaluateScores,
  gridSearch,
  LogisticRegression,
  Model,
  monitor,
  renderReport,
} from "../../src/index.ts";
import { Random } from "../../src/tensor/random.ts";
import { trainModel } from "../../src/workflow/train.ts";

const learner = new LogisticRegression();
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe("a table of counts", () => {
  // One good line and one bad line for each cell, so that only the counts tell anything.
  const lines = ["A", "B", "C", "D", "E"].flatMap((grade, risk) =>
    Array.from({ length: 60 }, (_, term) => [
      { grade, term, bad: 0, count: 60 - 10 * risk },
      { grade, term, bad: 1, count: 1 + 2 * risk },
    ]).flat(),
  );
  const counts = DataFrame.fromRows(lines);
  const loans = DataFrame.fromRows(lines.flatMap((line) => new Array(line.count).fill(line))).drop("count");
  const options = { label: "bad", weight: "count", features: ["grade"] };
  const trained = (test = counts) => trainModel(learner, counts, { ...options, test: async () => test });

  test("gets the figures of the loans that it stands for, beside the unweighted ones", async () => {
    const result = await trained();
    const expected = (await trained(loans)).test;
    const figures = { badRate: expect.closeTo(25 / 225, 8), auc: expect.closeTo(expected.auc, 6) };
    expect(expected.auc).toBeGreaterThan(0.7);
    expect(trainingReport(result, 0)).toMatchObject({
      test: { badRate: 0.5, auc: 0.5 },
      weighted: { column: "count", train: figures, test: figures },
    });
    expect(result.weighted.test.aucInterval.standardError).toBeGreaterThan(
      expected.aucInterval.standardError,
    );
    expect(JSON.stringify(trainingSummary("", result))).toMatch(/weighted by count.*11\.1%/);
    expect(Model.fromJSON(result.model.toJSON()).toJSON().baseline).toMatchObject({
      weight: "count",
      badRate: figures.badRate,
      auc: { value: figures.auc },
    });
    expect(await renderReport({ model: result.model, ...result.tables })).toContain("11.1% among all");
  });

  test("says so if the test rows have no weights", async () => {
    const result = await trained(loans);
    expect(result.weighted.test).toBeNull();
    expect(JSON.stringify(trainingSummary("", result))).toContain("each test row counts once");
  });

  test("is monitored alike as counts and as loans", async () => {
    const { model } = await trained();
    for (const table of [counts, loans]) {
      const result = await monitor(model, table);
      expect(result.weighted).toEqual({ column: "count", current: table === counts });
      expect([result.score.psi, result.features[0].psi]).toEqual([
        expect.closeTo(0, 6),
        expect.closeTo(0, 6),
      ]);
      expect(result.performance.badRate).toBeCloseTo(25 / 225, 6);
      expect(result.warnings).toEqual([]);
    }
    expect(codes(await monitor(model, counts.drop("count")))).toEqual(
      expect.arrayContaining(["bad-rate-shift", "unweighted-rows"]),
    );
    const shifted = counts.withColumns({
      count: lines.map(({ grade, count }) => (grade === "E" ? 8 : 1) * count),
    });
    expect(codes(await monitor(model, shifted))).toContain("feature-drift");
    const negative = counts.withColumns({ count: lines.map(({ count }) => count - 2) });
    await expect(monitor(model, negative)).rejects.toThrow('Weight column "count": a weight is -1');
  });
});

test("searches rank by the weighted AUC", async () => {
  // x ranks the many light rows, and z the few heavy ones.
  const random = new Random(1, "weights");
  const rows = Array.from({ length: 1500 }, (_, row) => {
    const [x, z, w] = [random.uniform(), random.uniform(), row % 5 === 0 ? 100 : 1];
    return { x, z, w, bad: Number(random.uniform() < (w > 1 ? z : x)) };
  });
  const [table, options] = [DataFrame.fromRows(rows), { label: "bad", weight: "w", threads: 1 }];
  const { best } = await gridSearch(learner, { regParam: [0, 1] }, table, options);
  expect(best.score).toBe(best.weighted.mean.auc);
  expect(best.score).toBeGreaterThan(best.mean.auc + 0.1);

  const { models, verdict } = await compare(table, {
    ...options,
    models: ["logistic", "tree", "naive-bayes"],
  });
  const aucs = models.map(({ weighted }) => weighted.cv.auc);
  expect(aucs).toEqual(aucs.toSorted((a, b) => b - a));
  expect(models[1].behind.difference).toBeCloseTo(aucs[0] - aucs[1], 10);
  expect(verdict).toContain(`weighted cross-validated AUC of ${aucs[0].toFixed(4)}`);
});

test("under unequal weights, 95% intervals cover the truth about that often", async () => {
  const random = new Random(2, "coverage");
  const labels = Uint8Array.from({ length: 400 }, (_, row) => row % 2);
  const draw = () => Float64Array.from(labels, () => random.uniform());
  const covered = [0, 0];
  for (let run = 0; run < 300; run++) {
    const [first, second, weights] = [draw(), draw(), draw().map((chance) => (chance < 0.2 ? 20 : 1))];
    const { lower, upper } = (await evaluateScores(first, labels, { weights })).aucInterval;
    covered[0] += Number(lower < 0.5 && upper > 0.5);
    covered[1] += Number(
      aucDifference(placementsOf(first, labels, weights), placementsOf(second, labels, weights)).withinNoise,
    );
  }
  for (const count of covered) expect(Math.abs(count / 300 - 0.95)).toBeLessThan(0.04);
});

describe("the account of the test rows", () => {
  const rows = Array.from({ length: 240 }, (_, row) => ({
    x: (row * 7) % 11,
    borrower: row >> 1,
    issued: new Date(Date.UTC(2020, row % 12)),
    bad: Number(row % 5 < 2),
  }));
  const table = DataFrame.fromRows(rows);

  test.each([
    [{}, "25.0%, drawn at random and stratified by outcome"],
    [{ stratify: false, test: 0.4 }, "40.0%, drawn at random"],
    [{ group: "borrower" }, "in whole groups of"],
    [{ outOfTime: "issued" }, "from 2020-10-01 on"],
    [{ test: async () => table }, "separate file"],
  ])("with %j, is in the summary and the report", async (split, words) => {
    const result = await trainModel(learner, table, { label: "bad", features: ["x"], ...split });
    expect(JSON.stringify(trainingSummary("", result))).toContain(words);
    expect(await renderReport({ model: result.model, ...result.tables, split: result.split })).toContain(
      words,
    );
  });
});
