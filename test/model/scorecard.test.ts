import { expect, test } from "vitest";
import { correctOdds } from "../../src/algorithms/recalibrate.ts";
import { calibrate, DataFrame, Model } from "../../src/index.ts";
import { loadModel } from "../../src/model/index.ts";

const counts = (bins) => ({ coefficient: 1, goods: Array(bins).fill(2), bads: Array(bins).fill(1) });
const card = () => ({
  format: "scorewright-model",
  version: 1,
  label: { column: "y", bad: ["1"], good: null },
  inputs: [
    { name: "x", type: "number" },
    { name: "home", type: "text" },
  ],
  learner: {
    kind: "scorecard",
    features: [{ name: "x" }, { name: "home", levels: ["rent", "own", "other"] }],
    scale: { basePoints: 600, baseOdds: 50, pdo: 20 },
    intercept: 600,
    terms: [
      { edges: [-9, 2.5], special: [0, -9, 365243], points: [1, 2, 3, 4, 5, 6, 7], ...counts(7) },
      { groups: [0, 1, 0], points: [-20, 20, 100], ...counts(3) },
    ],
  },
  cutoff: 0.5,
  training: {
    algorithm: "scorecard",
    settings: {},
    seed: 1,
    weight: null,
    rows: 21,
    bads: 7,
    dropped: [],
    importances: [0.5, 0.5],
  },
});

test("edges, special codes and their nearest neighbours get the same points in batch and row by row", async () => {
  const cases = [
    [-9.000000000000002, 1],
    [-9, 5],
    [-8.999999999999998, 2],
    [-Number.MIN_VALUE, 2],
    [0, 4],
    [-0, 4],
    [Number.MIN_VALUE, 2],
    [2.5, 2],
    [2.5000000000000004, 3],
    [365243, 6],
    [Number.MAX_VALUE, 3],
    [null, 7],
    [Number.POSITIVE_INFINITY, 7],
  ];
  const homes = Object.entries({ rent: -20, own: 20, other: -20, boat: 100 });
  const rows = cases.flatMap(([x]) => homes.map(([home]) => ({ x, home })));
  const expected = cases.flatMap(([, ofX]) => homes.map(([, ofHome]) => 600 + ofX + ofHome));

  const single = rows.map((row) => loadModel(card()).scoreOne(row));
  const batch = await Model.fromJSON(card()).score(DataFrame.fromRows(rows));
  expect(single.map(({ points }) => points)).toEqual(expected);
  expect([...batch.points]).toEqual(expected);
  expect([...batch.probability]).toEqual(single.map(({ probability }) => probability));
  for (const { points, probability } of single)
    expect(probability).toBeCloseTo(1 / (1 + 50 * 2 ** ((points - 600) / 20)), 14);
});

test.each([
  ["points[0] must be a whole number", ({ terms }) => terms[0].points.fill(0.5)],
  ["points must be a list of length 7", ({ terms }) => terms[0].points.pop()],
  ["edges must rise", ({ terms }) => terms[0].edges.reverse()],
  ["special[1] repeats", ({ terms }) => terms[0].special.fill(1)],
  ["groups[0] must be from 0 to 2", ({ terms }) => terms[1].groups.fill(3)],
  ['unknown field "edges"', ({ terms }) => Object.assign(terms[1], { edges: [] })],
  ["bads is all 0", ({ terms }) => terms[1].bads.fill(0)],
  ["pdo must be from 1", ({ scale }) => Object.assign(scale, { pdo: 0 })],
])("a damaged scorecard is refused: %s", (message, damage) => {
  const file = card();
  damage(file.learner);
  expect(() => loadModel(file)).toThrow(message);
});

test("corrected odds move the points, Platt scaling restates the scale, and neither changes a decision", async () => {
  const rows = Array.from({ length: 300 }, (_, n) => ({
    x: (n % 7) - 2,
    home: n % 2 ? "own" : "rent",
    y: Number(n % 10 === 0 || n % 25 === 0),
  }));
  const table = DataFrame.fromRows(rows);
  // The cut-off is exactly the probability of one total.
  const model = Model.fromJSON({ ...card(), cutoff: loadModel(card()).scoreOne(rows[0]).probability });
  const before = await model.score(table);

  const file = model.toJSON();
  file.training.settings.correctOdds = true;
  const corrected = await Model.fromJSON(correctOdds(file, 4)).score(table);
  expect(corrected.points).toEqual(before.points.map((points) => points + 40));
  expect(corrected.prediction).toEqual(before.prediction);

  const calibrated = Model.fromJSON(JSON.stringify(await calibrate(model, table)));
  const { points, probability, prediction } = await calibrated.score(table);
  expect([points, prediction]).toEqual([before.points, before.prediction]);
  expect(probability.reduce((sum, p) => sum + p)).toBeCloseTo(36, 0);
  const { basePoints, baseOdds, pdo } = calibrated.toJSON().learner.scale;
  expect(probability[0]).toBeCloseTo(1 / (1 + baseOdds * 2 ** ((points[0] - basePoints) / pdo)), 12);

  await expect(calibrate(model, table, { method: "isotonic" })).rejects.toThrow('Use "platt"');
  expect(() => loadModel({ ...card(), calibration: { kind: "prior", factor: 2 } })).toThrow(
    "cannot follow a scorecard",
  );
});
