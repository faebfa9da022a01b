// Seeded simulations: how often the checks of calibration and of drift speak, with no fault and with one.
import { describe, expect, test } from "vitest";
import { badTotals } from "../../src/credit/expected-bads.ts";
import { fallsShort } from "../../src/credit/performance.ts";
import { isMiscalibrated } from "../../src/credit/reliability.ts";
import { stability } from "../../src/credit/stability.ts";
import { sharesDiffer } from "../../src/evaluation/chance.ts";
import { DataFrame, evaluate, reliability } from "../../src/index.ts";
import { Random } from "../../src/tensor/random.ts";
import { modelOfColumn } from "../support/given-scores.ts";

const sigmoid = (margin) => 1 / (1 + Math.exp(-margin));

async function rateOf(runs, trial) {
  const random = new Random(1, "false alarms");
  let alarms = 0;
  for (let run = 0; run < runs; run++) alarms += Number(await trial(random));
  if (process.env.SCOREWRIGHT_RATES) console.log("Rate:", expect.getState().currentTestName, alarms, runs);
  return alarms / runs;
}

/** `truth` gives the real log-odds from the stated ones, and `keep` the chance that a loan is sampled. */
function book(random, rows, { centre = -2, truth = (margin) => margin, keep = undefined } = {}) {
  const [p, bad, w] = [new Float64Array(rows), new Uint8Array(rows), new Float64Array(rows)];
  for (let row = 0; row < rows; ) {
    const margin = centre + 3 * (random.uniform() - random.uniform());
    bad[row] = Number(random.uniform() < sigmoid(truth(margin)));
    p[row] = sigmoid(margin);
    w[row] = keep ? 1 / keep(p[row], bad[row]) : 1;
    if (!keep || random.uniform() * w[row] < 1) row++;
  }
  return { p, bad, w, cutoff: sigmoid(centre) };
}

function totalsAlarm({ p, bad, w, cutoff }) {
  const { all, approved } = badTotals(p, cutoff, bad, w);
  return all.misstated || approved.misstated;
}

const tableOf = ({ p, bad, w }) => DataFrame.fromColumns({ p, bad: Float64Array.from(bad), w });
const fifthOfGoods = (_, bad) => (bad ? 1 : 0.2);

describe("the total and the approved", () => {
  // The stated rate is 4 in 1,000, which chance takes past 17 alarms in 2,000 runs once in 500.
  test.each([
    ["100 rows", 100, {}],
    ["1,000 rows", 1000, {}],
    ["rare bads", 500, { centre: -6 }],
    ["mostly bads", 300, { centre: 3 }],
    ["a fifth of the goods, weighted", 500, { centre: -3, keep: fifthOfGoods }],
    ["weights that follow the score", 500, { keep: (p) => 0.1 + 0.9 * p }],
  ])("keep their rate on %s", async (_, rows, how) => {
    expect(await rateOf(2000, (random) => totalsAlarm(book(random, rows, how)))).toBeLessThanOrEqual(
      17 / 2000,
    );
  });

  test.each([
    ["odds that are 1.5 times those stated", { truth: (margin) => margin + Math.log(1.5) }],
    ["the same under weights", { truth: (margin) => margin + Math.log(1.5), centre: -3, keep: fifthOfGoods }],
    ["overconfidence that leaves the total right", { truth: (margin) => -1.7 + 0.5 * (margin + 2) }],
  ])("find %s", async (_, how) => {
    expect(await rateOf(200, (random) => totalsAlarm(book(random, 1500, how)))).toBeGreaterThan(0.9);
  });

  test("pass a gap that is beyond chance but too small to matter, and ignore the unit of the weights", () => {
    const { p, bad, w } = book(new Random(1, "huge"), 500_000, { truth: (margin) => margin + 0.035 });
    const { all } = badTotals(p, 0.1, bad);
    expect([all.z > 4, all.misstated]).toEqual([true, false]);
    expect(badTotals(p, 0.1, bad, w.fill(1e-4)).all.z).toBeCloseTo(all.z, 5);
  });
});

describe("the verdict, with its bands", () => {
  const judge = async (loans) =>
    isMiscalibrated(await reliability(modelOfColumn("p", loans.cutoff), tableOf(loans), { weight: "w" }));

  test.each([
    ["1,000 rows", 1000, {}],
    ["rare bads", 500, { centre: -4 }],
    ["a fifth of the goods, weighted", 500, { centre: -3, keep: fifthOfGoods }],
  ])("raises under 2 in 100 false alarms on %s", async (_, rows, how) => {
    expect(await rateOf(500, (random) => judge(book(random, rows, how)))).toBeLessThan(0.02);
  });

  test("finds a wave that leaves both totals right", async () => {
    const truth = (margin) => margin + 0.8 * Math.sin(4 * margin);
    expect(await rateOf(100, (random) => judge(book(random, 3000, { truth })))).toBeGreaterThan(0.9);
  });
});

describe("drift", () => {
  function counts(random, rows, shares) {
    const drawn = shares.map(() => 0);
    for (let row = 0; row < rows; row++) {
      let [left, bin] = [random.uniform(), 0];
      for (; bin < shares.length - 1 && left >= shares[bin]; bin++) left -= shares[bin];
      drawn[bin]++;
    }
    return drawn;
  }
  function trainings(rows, shares) {
    const random = new Random(2, "training");
    return Array.from({ length: 250 }, () => counts(random, rows, shares));
  }
  const shifts = (before, now) => ["moderate", "major"].includes(stability(before, now).band);
  const DECILES = new Array(10).fill(0.1);
  const SHAPES = {
    deciles: DECILES,
    "a rare flag": [0.98, 0.02],
    "rare categories": [0.81, ...new Array(19).fill(0.01)],
    "halving categories": [0.5, 0.25, 0.125, 0.0625, 0.0325, 0.02, 0.01],
  };

  // The stated rate is 1 in 1,000. In 5,000 runs, chance takes that past 12 alarms once in 500.
  test.each(Object.keys(SHAPES).flatMap((shape) => [10, 50, 200].map((rows) => [shape, rows])))(
    "the PSI keeps its rate on %s in %d rows",
    async (shape, rows) => {
      const pool = trainings(500, SHAPES[shape]);
      const trial = (random) => shifts(pool[random.below(pool.length)], counts(random, rows, SHAPES[shape]));
      expect(await rateOf(5000, trial)).toBeLessThanOrEqual(12 / 5000);
    },
  );

  test("the PSI finds a top decile that has grown to 30%", async () => {
    const moved = [...new Array(9).fill(0.7 / 9), 0.3];
    const trial = (random) => shifts(counts(random, 2000, DECILES), counts(random, 500, moved));
    expect(await rateOf(300, trial)).toBeGreaterThan(0.95);
  });

  function differing(then, now, rows) {
    const pool = trainings(1000, [then, 1]);
    return (random) =>
      sharesDiffer(
        pool[random.below(pool.length)][0] / 1000,
        1000,
        counts(random, rows, [now, 1])[0] / rows,
        rows,
      );
  }

  // The stated rate is 2 in 1,000, which chance takes past 20 alarms in 5,000 runs once in 500.
  test.each([
    [0.002, 10],
    [0.002, 50],
    [0.02, 30],
    [0.2, 500],
  ])("a share of %d in %d rows keeps its rate", async (share, rows) => {
    expect(await rateOf(5000, differing(share, share, rows))).toBeLessThanOrEqual(20 / 5000);
  });

  test("a share that goes from 10% to 18% is found", async () => {
    expect(await rateOf(300, differing(0.1, 0.18, 1000))).toBeGreaterThan(0.95);
  });

  async function aucFalls(random, rows, how) {
    const model = modelOfColumn("p");
    const { auc, aucInterval } = await evaluate(model, tableOf(book(random, 1000)));
    const now = await evaluate(model, tableOf(book(random, rows, how)));
    return fallsShort(now, { value: auc, standardError: aucInterval.standardError }, 0.03);
  }

  test("a fall in the AUC is seldom seen in chance, and found when the ranking weakens", async () => {
    expect(await rateOf(500, (random) => aucFalls(random, 200, {}))).toBeLessThan(0.005);
    const truth = (margin) => -1.7 + 0.3 * (margin + 2);
    expect(await rateOf(100, (random) => aucFalls(random, 1000, { truth }))).toBeGreaterThan(0.9);
  });
});
