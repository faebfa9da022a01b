import { expect, test } from "vitest";
import {
  binColumns,
  DataFrame,
  gridSearch,
  Imputer,
  LogisticRegression,
  Model,
  Pipeline,
  pointsCsv,
  readTable,
  Scorecard,
  syntheticLoans,
  WoEEncoder,
} from "../../src/index.ts";
import { coin, drawTable } from "../support/loans.ts";
import { CODED, codesOf, counted, Y } from "./support.ts";

const LOANS = { label: "status", bad: "Charged Off" };
const loans = syntheticLoans({ rows: 3000 });
const reasonsOf = ({ dropped }) => Object.fromEntries(dropped.map(({ column, reason }) => [column, reason]));
const reloaded = (model) => Model.fromJSON(JSON.stringify(model));

test("points follow the scale", async () => {
  const table = counted([1, 400, 10], [2, 200, 10], [3, 50, 10]);
  const pointsAt = async (scale) => {
    const model = await new Scorecard({ regParam: 0, ...scale }).fit(table, Y);
    return [1, 2, 3].map((x) => model.scoreOne({ x }).points);
  };
  // The intercept and the bin are each rounded.
  const near = (...totals) => totals.map((total) => expect.toSatisfy((x) => Math.abs(x - total) <= 1));
  expect(await pointsAt({})).toEqual(near(593.6, 573.6, 533.6));
  expect(await pointsAt({ basePoints: 0, baseOdds: 20, pdo: 1000 })).toEqual(near(1000, 0, -2000));
});

test("it is logistic regression on the WoE stage's columns, but for rounding", async () => {
  const card = await new Scorecard({ regParam: 0, pdo: 1e6 }).fit(loans, LOANS);
  const pipeline = new Pipeline([new WoEEncoder(), new LogisticRegression({ regParam: 0 })]);
  const plain = await pipeline.fit(loans, { ...LOANS, features: card.features });
  const [ours, expected] = await Promise.all([card, plain].map((model) => model.score(loans)));
  const gaps = ours.probability.map((value, row) => Math.abs(value - expected.probability[row]));
  expect(Math.max(...gaps)).toBeLessThan(1e-5);
});

test("the table, the bins and the points agree on edges, special codes and gaps", async () => {
  const special = [-9, -8, 365243];
  const model = reloaded(await new Scorecard({ special }).fit(CODED, Y));
  const { intercept, columns } = model.scorecard;
  expect(columns).toMatchObject((await binColumns(CODED, { ...Y, special })).columns);
  const x = [0, 5, 9, -9, -8, 365243, null];
  const expected = columns[0].bins.map(({ points }) => intercept + points);
  expect(new Set(expected).size).toBe(7);
  expect(x.map((value) => model.scoreOne({ x: value }).points)).toEqual(expected);
  expect([...(await model.score(DataFrame.fromColumns({ x }))).points]).toEqual(expected);
});

test("a column that is all special still earns points", async () => {
  const model = await new Scorecard({ special: [-9, -8] }).fit(counted([-9, 100, 200], [-8, 200, 100]), Y);
  expect(model.scorecard.columns[0].bins.map(({ points }) => points)).toEqual([0, -20, 20, 0]);
});

test("an unseen category scores as missing, and is counted", async () => {
  const model = await new Scorecard().fit(counted(["a", 90, 10], ["b", 50, 50], [null, 5, 15]), Y);
  const { points, unseen } = await model.score(DataFrame.fromColumns({ x: ["new", null, "b"] }));
  expect(points[0]).toBe(points[1]);
  expect(points[0]).toBeLessThan(points[2]);
  expect(unseen).toEqual([{ column: "x", rows: 1 }]);
});

test("weak, repeated and wrong-signed columns are left out, and scoring does not need them", async () => {
  const table = drawTable(6000, (random) => {
    const x = random.below(2);
    const echo = coin(random, 0.85) ? x : 1 - x;
    // Alone, `echo` goes with risk, as it follows x. Beside x, it goes against.
    const y = Number(coin(random, 0.2 + 0.5 * x - 0.15 * echo));
    return { x, copy: x, echo, noise: random.below(2), fixed: 1, y };
  });
  const model = await new Scorecard().fit(table, Y);
  expect(reasonsOf(model)).toEqual({
    fixed: "constant",
    copy: 'correlated with "x" (maxCorrelation)',
    echo: "wrong sign beside the others",
    noise: "IV below 0.01 (minIv)",
  });
  expect(model.inputs).toEqual([{ name: "x", type: "number" }]);
  const alone = await new Scorecard().fit(table, { ...Y, features: ["x"], drop: [] });
  expect(model.scoreOne({ x: 1 })).toEqual(alone.scoreOne({ x: 1 }));

  const lax = await new Scorecard({ maxCorrelation: 1, regParam: 0 }).fit(table, Y);
  expect(
    Math.abs(reloaded(lax).scoreOne({ x: 1, copy: 1, noise: 0 }).points - alone.scoreOne({ x: 1 }).points),
  ).toBeLessThan(3);
});

test("points rise with WoE in every column, and a trend holds over a sweep", async () => {
  const model = await new Scorecard({ monotone: { credit_score: -1 }, maxFeatures: 6 }).fit(loans, LOANS);
  expect(Object.values(reasonsOf(model))).toContain("not among the best 6 (maxFeatures)");
  for (const { coefficient, bins } of model.scorecard.columns) {
    const points = bins.toSorted((a, b) => a.woe - b.woe).map((bin) => bin.points);
    expect(coefficient).toBeGreaterThan(0);
    expect(points).toEqual(points.toSorted((a, b) => a - b));
  }
  const sweep = Array.from(
    { length: 300 },
    (_, step) => model.scoreOne({ ...loans.row(0), credit_score: 550 + step }).points,
  );
  expect(sweep).toEqual(sweep.toSorted((a, b) => a - b));
  expect(sweep[0]).toBeLessThan(sweep[299]);
});

test.each(["auto", 0])("perfect separation is finite and named, with regParam %s", async (regParam) => {
  const model = await new Scorecard({ regParam }).fit(counted([1, 100, 0], [2, 0, 100]), Y);
  expect(codesOf(model.warnings)).toEqual(["possible-leak x", "separation x", "one-class-bin x"]);
  expect([1, 2].map((x) => reloaded(model).scoreOne({ x }).prediction)).toEqual([0, 1]);
});

test("with nothing to learn, it gives the base rate and says so", async () => {
  const model = await new Scorecard().fit(counted([1, 400, 100], [2, 400, 100]), Y);
  expect(codesOf(model.warnings)).toEqual(["weak-scorecard null"]);
  expect(reloaded(model).scoreOne({ x: 1 }).probability).toBeCloseTo(0.2, 2);
});

test("the CSV has every bin, and text that a spreadsheet would run stays text", async () => {
  const cells = counted(["=1+1", 90, 10], ["@a,b", 50, 50]);
  const table = DataFrame.fromColumns({ "+x": cells.column("x"), y: cells.column("y") });
  const model = await new Scorecard().fit(table, Y);
  const saved = await readTable(new TextEncoder().encode(pointsCsv(model)));
  const { intercept, columns } = model.scorecard;
  expect([...saved.column("points").values]).toEqual([
    intercept,
    ...columns[0].bins.map(({ points }) => points),
  ]);
  expect(saved.row(1)).toMatchObject({ column: "'+x", bin: "'=1+1", goods: 90, bads: 10, badRate: 0.1 });
  const other = await new LogisticRegression().fit(table, Y);
  expect(other.scorecard).toBeNull();
  expect(() => pointsCsv(other)).toThrow("needs a model that Scorecard fitted");
});

test("it ends a pipeline, and its settings can be searched", async () => {
  const model = reloaded(await new Pipeline([new Imputer(), new Scorecard()]).fit(loans, LOANS));
  expect(model.scoreOne(loans.row(3)).points).toBe((await model.score(loans)).points[3]);
  const search = await gridSearch(new Scorecard(), { maxFeatures: [1, 20] }, loans, { ...LOANS, folds: 2 });
  expect(search.model.features.length).toBeGreaterThan(1);
});
