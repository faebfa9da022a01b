import { describe, expect, test } from "vitest";
import {
  compare,
  GradientBoosting,
  LogisticRegression,
  monitor,
  reliability,
  renderReport,
} from "../../src/index.ts";
import { trainModel } from "../../src/workflow/train.ts";
import { cut, fitParts } from "../cluster/support.ts";
import { coin, drawTable } from "../support/loans.ts";

const Y = { label: "y" };
const misstated = ({ warnings }) => warnings.filter(({ code }) => code === "misstated-risk");

describe("misstated risk", () => {
  const loans = (rows, seed, risk = 1) =>
    drawTable(
      rows,
      (random) => {
        const x = 4 * random.uniform();
        return { x, y: coin(random, 1 / (1 + Math.exp(4 - x) / risk)) };
      },
      seed,
    );
  const learner = new LogisticRegression();

  test("is named by train, by compare and by the verdict, and only when it is there", async () => {
    const [train, worse] = [loans(3000, 1), loans(2000, 2, 2)];
    const result = await trainModel(learner, train, { ...Y, test: async () => worse });
    expect(misstated(result)[0].message).toMatch(
      /understate the risk: the test rows have \d+ bads against .* approved/,
    );
    expect(
      misstated(await compare(train, { ...Y, test: worse, models: ["logistic", "tree"], folds: 2 })),
    ).toHaveLength(1);
    const page = await renderReport({ model: result.model, train, test: worse });
    expect(page).toContain("its probabilities differ from the real bad rates");
    expect(page).toMatch(/Among the approved it is \d+ bads against/);
    expect(misstated(await trainModel(learner, train, Y))).toEqual([]);
  });

  test("is judged under the weights of training", async () => {
    const sampled = drawTable(3000, (random) => {
      for (;;) {
        const x = 4 * random.uniform();
        const y = coin(random, 1 / (1 + Math.exp(5 - x)));
        if (y || coin(random, 0.2)) return { x, y, w: y ? 1 : 5 };
      }
    });
    expect(misstated(await trainModel(learner, sampled, { ...Y, weight: "w" }))).toEqual([]);
  });
});

describe("boosting that memorises", () => {
  // As in HMEQ, goods come in near copies, and bads are each their own.
  function twins(rows, seed) {
    return drawTable(
      rows,
      (random) => {
        const y = coin(random, 0.2);
        const family = random.below(250) + 1;
        const cell = (at) =>
          y ? random.uniform() : ((family * Math.sqrt(at + 0.5) * 97) % 1) + 0.04 * random.uniform();
        return { ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((at) => [`x${at}`, cell(at)])), y };
      },
      seed,
    );
  }
  const [train, later] = [twins(1500, 1), twins(4000, 2)];
  const fit = (settings, options = {}) =>
    new GradientBoosting({ maxDepth: 8, ...settings }).fit(train, { ...Y, ...options });

  test("is rescaled by default to its held-out rows, but not if its trees were fixed", async () => {
    const [scaled, plain] = [await fit({}), await fit({ maxIter: 500 })];
    expect([scaled, plain].map((model) => model.toJSON().training.settings.calibrate)).toEqual([true, false]);
    const [after, before] = [await reliability(scaled, later), await reliability(plain, later)];
    expect(before.totals.all.misstated).toBe(true);
    expect(after.calibrationError).toBeLessThan(before.calibrationError / 2);
    const splits = (model) => model.toJSON().learner.trees.map(({ split }) => split);
    expect(splits(scaled)).toEqual(splits(plain));
  });

  test("is rescaled alike over several tasks", async () => {
    const learner = new GradientBoosting({ maxIter: 5, calibrate: true });
    const alone = (await learner.fit(train, Y)).toJSON();
    expect(alone.training.settings.calibrate).toBe(true);
    expect((await fitParts(cut(train, [1, 600]), learner, Y)).model.toJSON().learner).toEqual(alone.learner);
  });

  test("is rescaled in compare's refit, which its params repeat", async () => {
    const { best } = await compare(train, { ...Y, test: 0, models: ["boosting"], folds: 2 });
    expect(best.params).toMatchObject({ earlyStopping: false, calibrate: true });
    const again = await new GradientBoosting(best.params).fit(train, Y);
    expect(again.toJSON().learner).toEqual(best.model.toJSON().learner);
    expect(again.toJSON().learner.trees).toHaveLength(best.params.maxIter);
  });
});

test("a drift warning names the bin that adds most to the PSI, and not the one that moved most", async () => {
  const table = (shares, seed) =>
    drawTable(
      3000,
      (random) => {
        const draw = random.uniform();
        return {
          channel: ["branch", "web", "phone", "broker"][shares.findIndex((upTo) => draw < upTo)],
          y: coin(random, 0.2),
        };
      },
      seed,
    );
  const model = await new LogisticRegression().fit(table([0.5, 0.8, 0.99, 1], 1), Y);
  const { warnings, features } = await monitor(model, table([0.35, 0.7, 0.89, 1], 2));
  expect(warnings.find(({ code }) => code === "feature-drift").message).toContain('"broker" adds most');
  expect(features[0].bins.reduce((sum, { psi }) => sum + psi, 0)).toBeCloseTo(features[0].psi, 12);
});
