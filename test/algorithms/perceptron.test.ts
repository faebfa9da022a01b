import fc from "fast-check";
import { expect, test } from "vitest";
import { createLearner } from "../../src/cli/learner-flags.ts";
import {
  DataFrame,
  evaluate,
  LogisticRegression,
  Model,
  MultilayerPerceptron,
  syntheticLoans,
} from "../../src/index.ts";
import { sigmoid } from "../../src/model/sigmoid.ts";
import { uploadExamples } from "../../src/tensor/host/rows.ts";
import { ACTIVATIONS } from "../../src/tensor/matrices.ts";
import { Random } from "../../src/tensor/random.ts";
import { wasmMatrices } from "../../src/tensor/wasm/matrices.ts";
import { withWorkspace } from "../../src/tensor/workspace.ts";
import { drawer, expectClose } from "../conformance/tensor-bench.ts";
import { coin, drawTable } from "../support/loans.ts";
import * as twin from "../twins/perceptron.ts";

const Y = { label: "y" };
const fit = (settings, table, options = {}) =>
  new MultilayerPerceptron(settings).fit(table, { ...Y, ...options });

/** Only the product of a and b tells anything. */
const crossed = (rows, seed) =>
  drawTable(
    rows,
    (random) => {
      const [a, b, noise] = [0, 1, 2].map(() => random.uniform() - 0.5);
      return { a: 1e6 * a, b: 5 + b, noise, y: coin(random, a * b > 0 ? 0.97 : 0.03) };
    },
    seed,
  );

const mixed = drawTable(700, (random) => {
  const [x, kind, gap] = [random.uniform(), "abc"[random.below(3)], coin(random, 0.3)];
  const y = coin(random, sigmoid(3 * x - 2 + (kind === "b" ? 1 : 0) - gap));
  return { x, kind, gappy: gap ? null : random.uniform(), w: 1 + random.below(3), y };
});

test.each([
  [{}, 60],
  [{}, 1500],
  [{ solver: "l-bfgs", layers: [12], activation: "sigmoid" }, 1500],
  [{ activation: "tanh", layers: [16, 8], stepSize: 0.01 }, 1500],
])(
  "learns an interaction that no linear model can, and credits its columns: %j on %d rows",
  async (settings, rows) => {
    const model = await fit(settings, crossed(rows, 1));
    expect((await evaluate(model, crossed(1000, 2))).auc).toBeGreaterThan(rows > 100 ? 0.93 : 0.8);
    expect(model.importances.at(-1).column).toBe("noise");
  },
);

test("with no hidden layer and no penalty it is weighted logistic regression", async () => {
  const plain = { regParam: 0, tol: 0 };
  const model = await fit({ ...plain, layers: [], solver: "l-bfgs", earlyStopping: false }, mixed, {
    weight: "w",
  });
  const expected = await new LogisticRegression(plain).fit(mixed, { ...Y, weight: "w" });
  const odd = DataFrame.fromRows([{ x: null, kind: "unseen", gappy: null }]);
  for (const table of [mixed, odd]) {
    expectClose((await model.score(table)).probability, (await expected.score(table)).probability, 1e-3);
  }
  expectClose(model.toJSON().training.importances, expected.toJSON().training.importances, 1e-3);
  expect(model.warnings).toEqual([]);
});

test("Adam and L-BFGS minimise the same penalised objective", async () => {
  const settings = { layers: [], regParam: 0.2, earlyStopping: false, stepSize: 0.01 };
  const models = await Promise.all(
    ["adam", "l-bfgs"].map((solver) => fit({ ...settings, solver }, mixed, { weight: "w" })),
  );
  const [byAdam, byLbfgs] = await Promise.all(models.map((model) => model.score(mixed)));
  expectClose(byAdam.probability, byLbfgs.probability, 0.005);
});

test("early stopping ends a fit to noise, and keeps the early weights", async () => {
  const noise = (seed) =>
    drawTable(
      400,
      (random) => ({
        ...Object.fromEntries([..."abcdefgh"].map((name) => [name, random.uniform()])),
        y: coin(random, 0.5),
      }),
      seed,
    );
  const settings = { regParam: 0, maxIter: 60, stepSize: 0.01, patience: 5 };
  let epochs = 0;
  const stopped = await fit(settings, noise(1), { onProgress: ({ done }) => (epochs = done) });
  const overfitted = await fit({ ...settings, earlyStopping: false }, noise(1));
  expect(epochs).toBeLessThan(20);
  expect((await evaluate(stopped, noise(2))).logLoss).toBeLessThan(0.75);
  expect((await evaluate(overfitted, noise(2))).logLoss).toBeGreaterThan(1);
});

test("warns of a leak, a constant column and a fit cut short", async () => {
  const table = drawTable(300, (random, row) => ({
    leak: (row % 2) + random.uniform() / 2,
    flat: 1 + (row % 3) * 1e-15,
    y: row % 2,
  }));
  const { warnings } = await fit({ maxIter: 1 }, table);
  expect(warnings.map(({ code, column }) => `${code} ${column}`)).toEqual([
    "possible-leak leak",
    "separation leak",
    "constant flat",
    "not-converged null",
  ]);
  const flat = await fit({ maxIter: 1 }, table, { features: ["flat"] });
  expect(Model.fromJSON(JSON.stringify(flat)).scoreOne({ flat: 7 }).probability).toBeCloseTo(0.5, 1);
});

test.each(ACTIVATIONS)(
  "%s layers of odd sizes score wild rows as the twin does, with the same bits in batch and row by row",
  async (activation) => {
    const model = await fit({ activation, layers: [9, 1, 3], maxIter: 2 }, mixed, { drop: ["w"] });
    const rows = [0.3, null, 1e308, -1e308, Infinity, 1e-320].flatMap((x) =>
      ["b", null, "new"].map((kind) => ({ x, kind, gappy: x })),
    );
    const { probability } = await model.score(
      DataFrame.fromRows(rows).take(Array.from({ length: 8500 }, (_, row) => row % rows.length)),
    );
    const single = rows.map((row) => model.scoreOne(row).probability);
    expect(probability.every((value, row) => value === single[row % rows.length])).toBe(true);

    const { learner, infinities } = model.toJSON();
    const { features, scalings, layers } = learner;
    const inputsOf = (row) =>
      features.flatMap(({ name, levels }, feature) => {
        if (levels)
          return [...levels.map((level) => level === row[name]), !levels.includes(row[name])].map(Number);
        const { centre, scale, limit } = scalings[feature];
        const value =
          row[name] === Infinity ? infinities.find(({ column }) => column === name).positive : row[name];
        return value === null ? [0, 1] : [Math.min(Math.max((value - centre) / scale, -limit), limit), 0];
      });
    const expected = rows
      .map((row) => twin.logits(layers, activation, inputsOf(row)))
      .map(([good, bad]) => sigmoid(bad - good));
    expectClose(single, expected, 1e-14);
  },
);

test("rows are held out and packed as the twin does it", () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom(0, 1, 7, 301),
      fc.constantFrom(1, 3, 10),
      fc.nat(3),
      fc.nat(),
      (rows, folds, count, seed) =>
        withWorkspace({}, async (workspace) => {
          const random = new Random(seed, "rows");
          const codes = (limit) => Array.from({ length: rows }, () => random.below(limit));
          const plain = {
            numbers: drawer(seed)(count, rows, 3),
            categories: [2, 256].map((slots) => ({ slots, codes: codes(slots) })),
          };
          const [labels, weights, key] = [codes(2), codes(5).map((x) => x + 0.5), random.word()];
          const design = {
            rows,
            numbers: plain.numbers.map((column) => workspace.copy(Float32Array.from(column))),
            categories: plain.categories.map(({ slots, codes }) => ({
              slots,
              codes: workspace.copy(Uint8Array.from(codes)),
            })),
          };
          const targets = {
            labels: workspace.copy(Uint8Array.from(labels)),
            weights: workspace.copy(Float64Array.from(weights)),
          };
          const matrices = wasmMatrices(workspace);
          const parts = uploadExamples(workspace, matrices, { design, targets }, { limit: 2, folds, key });
          expect(workspace.call("countBadRows", rows, targets.labels)).toBe(labels.filter(Boolean).length);
          for (const [name, listed] of Object.entries(twin.holdOut(labels, folds, key))) {
            const [table, byClass] = parts[name]
              ? await matrices.read(parts[name].table, parts[name].targets)
              : [[], []];
            expectClose(
              table,
              listed.map((row) => twin.packedRow(plain, row, 2)),
              0,
            );
            expectClose(
              byClass,
              listed.map((row) => [0, 1].map((label) => (labels[row] === label ? weights[row] : 0))),
              0,
            );
          }
        }),
    ),
  ));

test("layers are checked, and the command line takes them as a list", async () => {
  for (const layers of [8, [0], [2.5], ["8"], new Array(2)]) {
    expect(() => new MultilayerPerceptron({ layers })).toThrow("layers must be a list");
  }
  await expect(fit({ layers: [4096, 4096] }, mixed)).rejects.toMatchObject({ code: "limit" });
  const parsed = ["8", "12, 4", "[12,4]", ""].map(
    (text) => createLearner({ model: "mlp", set: [["layers", text]] }).settings.layers,
  );
  expect(parsed).toEqual([[8], [12, 4], [12, 4], []]);
});

test.each([
  [(learner) => learner.layers[0].weights.pop(), "layers[0].weights must be a list of length"],
  [(learner) => learner.layers[1].weights[0].push(0), "layers[1].weights[0] must be a list of length 2"],
  [(learner) => learner.layers.pop(), "must end in a layer of 2 units"],
  [(learner) => learner.layers.splice(0), "must end in a layer of 2 units"],
  [(learner) => learner.layers[0].biases.fill(null), "must be a finite number"],
  [(learner) => learner.scalings.fill(null), "scalings[0] must be an object"],
  [(learner) => learner.scalings.fill(learner.scalings[0]), "must be null for a category"],
  [(learner) => Object.assign(learner.scalings[0], { scale: 0 }), "must be above 0"],
  [(learner) => Object.assign(learner, { activation: "gelu" }), "must be sigmoid or relu or tanh"],
])("damage %# to a saved perceptron is refused", async (damage, message) => {
  const file = (await fit({ layers: [3], maxIter: 1 }, mixed)).toJSON();
  damage(file.learner);
  expect(() => Model.fromJSON(file)).toThrow(message);
});

test("L-BFGS writes the same file whether its lanes run in turn or side by side", async () => {
  // Eight lanes, so that two and three threads replay them, and one and nine do not.
  const loans = syntheticLoans({ rows: 36_000 });
  const settings = { solver: "l-bfgs", layers: [128, 5], maxIter: 2, earlyStopping: false };
  const files = new Set();
  for (const threads of [1, 2, 3, 9])
    files.add(
      JSON.stringify(
        await fit(settings, loans, { label: "status", bad: "Charged Off", threads, backend: "wasm" }),
      ),
    );
  expect(files.size).toBe(1);
});
