// Seeded simulations of synthetic borrowers with many related rows each.
import { describe, expect, test } from "vitest";
import { designEffectOf } from "../../src/credit/design-effects.ts";
import { badTotals } from "../../src/credit/expected-bads.ts";
import { isMiscalibrated } from "../../src/credit/reliability.ts";
import { groupsOf } from "../../src/evaluation/groups.ts";
import { aucDifference, placementsOf } from "../../src/evaluation/paired.ts";
import { crossValidate, DataFrame, evaluate, LogisticRegression, reliability } from "../../src/index.ts";
import { Random } from "../../src/tensor/random.ts";
import { measureParts } from "../../src/workflow/measure-parts.ts";
import { trainModel } from "../../src/workflow/train.ts";
import { modelOfColumn } from "../support/given-scores.ts";

const sigmoid = (margin) => 1 / (1 + Math.exp(-margin));
const CUTOFF = sigmoid(-2);
const grouped = modelOfColumn("p", CUTOFF, { group: "borrower" });

async function rateOf(runs, trial) {
  const random = new Random(1, "grouped alarms");
  let alarms = 0;
  for (let run = 0; run < runs; run++) alarms += Number(await trial(random));
  if (process.env.SCOREWRIGHT_RATES) console.log("Rate:", expect.getState().currentTestName, alarms, runs);
  return alarms / runs;
}

/**
 * A row's outcome follows its borrower's luck with the chance `shared`, which leaves each probability true.
 * `drift` is the part of the score's spread that lies within a borrower.
 */
function book(random, borrowers, how = {}) {
  const { size = () => 12, shared = 0.8, drift = 0.2, goods = 1, truth = (margin) => margin } = how as never;
  const spread = () => 3 * (random.uniform() - random.uniform());
  const columns = { p: [], bad: [], w: [], borrower: [] };
  for (let borrower = 0; borrower < borrowers; borrower++) {
    const [level, luck] = [spread(), random.uniform()];
    for (let left = size(random); left > 0; left--) {
      const margin = -2 + Math.sqrt(1 - drift) * level + Math.sqrt(drift) * spread();
      const bad = (random.uniform() < shared ? luck : random.uniform()) < sigmoid(truth(margin));
      if (!bad && random.uniform() >= goods) continue;
      columns.p.push(sigmoid(margin));
      columns.bad.push(Number(bad));
      columns.w.push(bad ? 1 : 1 / goods);
      columns.borrower.push(borrower);
    }
  }
  return DataFrame.fromColumns(columns);
}

function totalsAlarm(table, group) {
  const [p, bad, weights] = ["p", "bad", "w"].map((name) => table.column(name).values);
  const labels = Uint8Array.from(bad);
  const effect = designEffectOf(table, group, p, { labels, weights });
  const { all, approved } = badTotals(p, CUTOFF, labels, weights, effect);
  return all.misstated || approved.misstated;
}

const BOOKS = [
  ["12 rows each", 150, {}],
  ["few borrowers", 25, {}],
  ["uneven sizes", 200, { size: (random) => Math.ceil(40 * random.uniform() ** 5) }],
  ["scores that roam over the bands", 150, { drift: 1 }],
  ["a fifth of the goods, weighted", 200, { goods: 0.2 }],
] as const;

describe("the total and the approved", () => {
  // The stated rate is 4 in 1,000, which chance takes past 11 alarms in 1,000 runs once in 1,000.
  test.each(BOOKS)("keep their rate on %s", async (_, borrowers, how) => {
    const trial = (random) => totalsAlarm(book(random, borrowers, how), "borrower");
    expect(await rateOf(1000, trial)).toBeLessThanOrEqual(11 / 1000);
  });

  test("would not keep it if the rows counted as independent", async () => {
    expect(await rateOf(200, (random) => totalsAlarm(book(random, 150), undefined))).toBeGreaterThan(0.1);
  });

  test.each([1, 0.2])("find odds that are 1.5 times those stated, with %d of the goods", async (goods) => {
    const how = { goods, truth: (margin) => margin + Math.log(1.5) };
    const trial = (random) => totalsAlarm(book(random, 1000, how), "borrower");
    expect(await rateOf(100, trial)).toBeGreaterThan(0.9);
  });
});

describe("the verdict, with its bands", () => {
  const judge = async (table) => isMiscalibrated(await reliability(grouped, table, { weight: "w" }));

  test.each(BOOKS)("raises under 2 in 100 false alarms on %s", async (_, borrowers, how) => {
    expect(await rateOf(400, (random) => judge(book(random, borrowers, how)))).toBeLessThan(0.02);
  });

  test("finds a wave that leaves both totals right", async () => {
    const truth = (margin) => margin + 0.8 * Math.sin(4 * margin);
    expect(await rateOf(50, (random) => judge(book(random, 1000, { truth })))).toBeGreaterThan(0.9);
  });
});

describe("the AUC's interval", () => {
  const measured = async (table) => (await measureParts(grouped, { train: table, test: null }, {})).train;

  test("misses the true AUC about 5 times in 100, and far more often by rows", async () => {
    const { auc } = await evaluate(grouped, book(new Random(1, "all"), 100_000, { size: () => 1 }));
    const misses = ({ aucInterval }) => auc < aucInterval.lower || auc > aucInterval.upper;
    expect(await rateOf(400, async (random) => misses(await measured(book(random, 100))))).toBeLessThan(0.08);
    const byRows = async (random) => misses(await evaluate(modelOfColumn("p"), book(random, 100)));
    expect(await rateOf(100, byRows)).toBeGreaterThan(0.2);
  });

  test("is null if the bads lie in one group", async () => {
    const table = DataFrame.fromColumns({
      p: [0.1, 0.2, 0.3, 0.4],
      bad: [0, 1, 0, 1],
      borrower: [1, 2, 3, 2],
    });
    expect((await measured(table)).aucInterval).toBeNull();
  });
});

describe("copies of each row", () => {
  const once = book(new Random(1, "copies"), 600, { size: () => 1 });
  const copies = once.take(Uint32Array.from({ length: 6000 }, (_, row) => row % 600));
  const options = { label: "bad", features: ["p"], group: "borrower" };

  test("add no evidence to the totals, the bands or the AUC", async () => {
    const [first, second] = [await reliability(grouped, once), await reliability(grouped, copies)];
    expect(second.totals.all.z).toBeCloseTo(first.totals.all.z, 9);
    expect(second.totals.approved.z).toBeCloseTo(first.totals.approved.z, 9);
    for (const [band, { badRateInterval }] of second.bands.entries())
      expect(badRateInterval.upper).toBeCloseTo(first.bands[band].badRateInterval.upper, 9);
    const { train, test: copied } = await measureParts(grouped, { train: once, test: copies }, {});
    expect(copied.aucInterval.standardError).toBeCloseTo(train.aucInterval.standardError, 9);
  });

  test("add none to the difference of two AUCs", () => {
    const [first, second] = [once, copies].map((table) => {
      const [p, labels] = [table.column("p").values, Uint8Array.from(table.column("bad").values)];
      const place = (scores) => placementsOf(scores, labels, undefined, groupsOf(table, "borrower"));
      return aucDifference(place(p), place(p.map((score) => Math.round(4 * score))));
    });
    expect(second.standardError).toBeCloseTo(first.standardError, 9);
  });

  test("add none in training or cross-validation", async () => {
    const errors = async (table) => [
      (await trainModel(new LogisticRegression(), table, options)).test.aucInterval.standardError,
      (await crossValidate(new LogisticRegression(), table, options)).pooled.aucInterval.standardError,
    ];
    const [first, second] = [await errors(once), await errors(copies)];
    for (const [at, error] of second.entries()) expect(error / first[at]).toBeGreaterThan(0.7);
  });
});
