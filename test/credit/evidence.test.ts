// Bins that follow the strength of their evidence: thin ones, small ones, many levels, and levels in order.
import { describe, expect, test } from "vitest";
import { orderOf } from "../../src/features/binning/level-order.ts";
import { binColumns, DataFrame, evaluate, Model, Scorecard, WoEEncoder } from "../../src/index.ts";
import { sigmoid } from "../../src/model/sigmoid.ts";
import { Random } from "../../src/tensor/random.ts";
import { coin } from "../support/loans.ts";
import { counted, Y } from "./support.ts";

const binX = async (table, settings = {}) =>
  (await binColumns(table, { ...Y, features: ["x"], ...settings })).columns[0];
const namesOf = ({ bins }) => bins.map(({ bin }) => bin);
const reloaded = (model) => Model.fromJSON(JSON.stringify(model));
const cardOf = async (table, settings = {}, options = {}) =>
  reloaded(await new Scorecard(settings).fit(table, { ...Y, ...options }));
const pointsOf = (model) => model.scorecard.columns[0].bins.map(({ points }) => points);

function draw(rows, seed, makeRow) {
  const random = new Random(seed, "evidence");
  return DataFrame.fromRows(Array.from({ length: rows }, () => makeRow(random)));
}

const BANDS = [
  [1, 800, 200],
  [2, 850, 150],
  [3, 880, 120],
];

describe("thin bins", () => {
  test.each([
    [4, 0],
    [25, 0],
    [60, 1],
    [150, 2],
  ])("%i goods and %i bads never make a gap the best bin", async (goods, bads) => {
    const table = counted(...BANDS, [null, goods, bads], [-9, goods, bads]);
    for (const classWeight of [undefined, "balanced"]) {
      const [, , best, special, missing] = pointsOf(await cardOf(table, { special: -9, classWeight }));
      expect(Math.max(special, missing)).toBeLessThan(best);
    }
    const { bins } = await binX(table, { special: -9 });
    const encoder = await new WoEEncoder({ special: -9 }).fit(table, Y);
    const made = await encoder.transform(DataFrame.fromColumns({ x: [1, 2, 3, -9, null] }));
    expect([...made.column("x").values]).toEqual(bins.map(({ woe }) => woe));
    expect(bins[4].woe).toBeLessThan(bins[2].woe);
  });

  test("more evidence keeps more of the WoE, and enough keeps it all", async () => {
    const kept = [];
    for (const bads of [1, 4, 12, 30]) {
      const { woe, observedWoe } = (await binX(counted(...BANDS, [null, bads, bads]))).bins.at(-1);
      kept.push(woe / observedWoe);
    }
    expect(kept).toEqual(kept.toSorted());
    expect([kept[0] < 0.15, kept[3]]).toEqual([true, 1]);
    const plain = (await binX(counted(...BANDS, [null, 1, 1]), { shrinkage: false })).bins.at(-1);
    expect(plain.woe).toBe(plain.observedWoe);
  });

  test("a heavy weight does not make two rows into evidence", async () => {
    const table = counted([1, 2000, 40], [2, 2000, 20], [null, 0, 2]);
    const { bins } = (await cardOf(table, { classWeight: "balanced" })).scorecard.columns[0];
    expect(bins[2].woe / bins[2].observedWoe).toBeLessThan(0.3);
  });

  test("shrinking keeps the trend between the user's splits", async () => {
    const { bins } = await binX(counted([1, 900, 100], [2, 300, 300], [3, 1, 3]), { splits: { x: [1, 2] } });
    expect(bins[2].woe).toBe(bins[1].woe);
  });
});

describe("missingPolicy", () => {
  const table = counted(["a", 800, 200], ["b", 880, 120], [null, 480, 20]);

  test("gives missing values and unseen categories their evidence, 0, or the fewest points", async () => {
    const [a, b, missing] = pointsOf(await cardOf(table));
    expect(missing).toBeGreaterThan(Math.max(a, b));
    expect(pointsOf(await cardOf(table, { missingPolicy: "neutral" }))[2]).toBe(0);
    const worst = await cardOf(table, { missingPolicy: { x: "worst" } });
    expect(pointsOf(worst)).toEqual([a, b, Math.min(a, b)]);
    expect(worst.scoreOne({ x: "new" }).points).toBe(worst.scoreOne({ x: "a" }).points);
  });

  test("holds when training had no gaps", async () => {
    const points = pointsOf(await cardOf(counted(...BANDS), { missingPolicy: "worst" }));
    expect(points[3]).toBe(points[0]);
  });

  test("refuses an unknown column", () =>
    expect(binX(table, { missingPolicy: { z: "worst" } })).rejects.toThrow("is not a feature"));
});

describe("small bins", () => {
  test.each([
    [0, 1, "optimal"],
    [false, true, "optimal"],
    ["N", "Y", "optimal"],
    [0, 1, "chi-square"],
  ])("a rare flag of %j and %j is kept by %s merging on strong evidence alone", async (no, yes, method) => {
    const shares = async (goods, bads) =>
      (await binX(counted([no, 3700, 270], [yes, goods, bads]), { method })).bins.map(({ share }) => share);
    expect(await shares(12, 18)).toEqual([0.9925, 0.0075, 0]);
    expect(await shares(26, 4)).toEqual([1, 0]);
  });

  test("a small pure bin is pointed out only if the user asked for it", async () => {
    const table = counted([0, 3700, 270], [1, 0, 30]);
    const codes = async (settings) =>
      (await binColumns(table, { ...Y, ...settings })).warnings.map(({ code }) => code);
    expect(await codes({})).toEqual([]);
    expect(await codes({ splits: { x: 0 } })).toEqual(["one-class-bin"]);
  });

  test("a column that is mostly empty is cut among its values", async () => {
    const table = draw(4000, 1, (random) => {
      const x = coin(random, 0.08) ? random.uniform() : null;
      return { x, y: Number(coin(random, x === null ? 0.12 : sigmoid(8 * x - 6))) };
    });
    const { edges, iv } = await binX(table);
    expect(edges.length).toBeGreaterThan(1);
    expect(iv).toBeGreaterThan(0.25);
    expect((await binX(table, { maxBins: 2 })).edges).toHaveLength(1);
    expect((await binX(table, { minBinShare: 0.05 })).edges).toEqual([]);
  });

  test.each([
    [{ minBinShare: 0.05 }, "minBinShare=auto", [0, 1800, 130], [1, 25, 45]],
    [{ missingPolicy: "neutral" }, "missingPolicy=evidence", [0, 1900, 130], [1, 1900, 130], [null, 15, 25]],
    [{}, "trend=valley", [0, 80, 40], [1, 3600, 400], [2, 80, 40]],
  ])("with %j, the reason for dropping names %s", async (settings, blamed, ...cells) => {
    const table = counted(...cells);
    const other = table.column("y").values.map((y, row) => Number(row % 3 === 0 || y === 1));
    const both = DataFrame.fromColumns({ x: table.column("x"), other, y: table.column("y") });
    const { dropped } = await cardOf(both, { minIv: 0.1, ...settings });
    expect(dropped).toEqual([{ column: "x", reason: `IV below 0.1 (minIv), but not with ${blamed}` }]);
  });
});

describe("splits among a column's values", () => {
  test.each([
    ["< 1 year", "5 years", "10+ years"],
    [1, 5, 10],
    ["rent", "own", "other"],
  ])("earn nothing from the risk of the gaps beside %s, %s and %s", async (a, b, c) => {
    const table = counted([a, 860, 140], [b, 855, 145], [c, 840, 160], [null, 140, 60]);
    expect((await binX(table)).bins).toHaveLength(2);
    expect((await binX(table, { shrinkage: false })).bins).toHaveLength(4);
  });

  test("must be worth some IV, or have strong evidence, in a large table", async () => {
    const edges = async (bads) => (await binX(counted([0, 34_000, 6000], [1, 40_000 - bads, bads]))).edges;
    expect(await edges(6400)).toHaveLength(0);
    expect(await edges(6650)).toHaveLength(1);
  });

  test("are seldom found in noise, and one bin reads as any value", async () => {
    const firsts = [];
    for (let seed = 0; seed < 30; seed++) {
      const table = draw(1000, seed, (random) => ({ x: random.uniform(), y: Number(coin(random, 0.2)) }));
      firsts.push(namesOf(await binX(table))[0]);
    }
    expect(firsts.filter((name) => name === "any value").length).toBeGreaterThan(24);
  });
});

describe("reasons to keep a column", () => {
  test("a rare, decisive flag stays below the default minIv, and not below another", async () => {
    const table = draw(30_000, 1, (random) => {
      const [z, x] = [random.uniform(), Number(coin(random, 0.0012))];
      return { z, x, y: Number(coin(random, x ? 0.5 : 0.02 + 0.18 * z)) };
    });
    const [, flag] = (await cardOf(table)).scorecard.columns;
    expect([flag.name, flag.iv < 0.01]).toEqual(["x", true]);
    expect((await cardOf(table, { minIv: 0.011 })).features).toEqual(["z"]);
  });

  test("one whose splits may be chance is dropped as such", async () => {
    const table = counted([0, 205, 45], [1, 195, 55]);
    const other = table.column("y").values.map((y, row) => Number(row % 3 === 0 || y === 1));
    const both = DataFrame.fromColumns({ x: table.column("x"), other, y: table.column("y") });
    expect((await cardOf(both)).dropped).toEqual([
      { column: "x", reason: "its splits may be chance (shrinkage)" },
    ]);
  });

  test("a table of counts is pointed out, and the remedy gives the points of its loans", async () => {
    const cells = ["A", "B", "C"].flatMap((grade, at) => [
      { grade, flag: 0, y: 0, n: 2880 - 120 * at },
      { grade, flag: 0, y: 1, n: 120 + 120 * at },
      { grade, flag: 1, y: 0, n: 12 },
      { grade, flag: 1, y: 1, n: 18 },
    ]);
    const fit = (settings) => new Scorecard(settings).fit(DataFrame.fromRows(cells), { ...Y, weight: "n" });
    const adviceOf = ({ warnings }) => warnings.find(({ code }) => code === "table-of-counts")?.message;
    const plain = await fit({});
    expect(plain.dropped).toEqual([{ column: "flag", reason: expect.stringContaining("counts of loans") }]);
    const remedy = [...adviceOf(plain).matchAll(/(\w+)=(\w+)/g)].map(([, key, text]) => [
      key,
      JSON.parse(text),
    ]);
    const mended = await fit(Object.fromEntries(remedy));
    const loans = await cardOf(DataFrame.fromRows(cells.flatMap(({ n, ...row }) => Array(n).fill(row))));
    const allPoints = ({ scorecard }) =>
      scorecard.columns.map(({ bins }) => bins.map(({ points }) => points));
    expect(allPoints(mended)).toEqual(allPoints(loans));
    expect(adviceOf(mended)).toBeUndefined();

    const byAmount = draw(200, 1, (random) => ({
      x: random.below(5),
      n: 100 + random.below(900),
      y: random.below(2),
    }));
    expect(adviceOf(await new Scorecard().fit(byAmount, { ...Y, weight: "n" }))).toBeUndefined();
  });
});

describe("many small categories", () => {
  const dealers = (rows, levels, spread, seed) =>
    draw(rows, seed, (random) => {
      const level = random.below(levels);
      const y = Number(coin(random, sigmoid(-1.8 + spread * (level / levels - 0.5))));
      return { x: `dealer ${(level * 7) % levels}`, w: 0.2 + 3 * random.uniform() ** 2, y };
    });

  test("are grouped by risk, and their points hold on new rows", async () => {
    const model = await cardOf(dealers(6000, 150, 2.5, 1), {}, { features: ["x"] });
    const fresh = dealers(30_000, 150, 2.5, 2);
    expect((await evaluate(model, fresh)).auc).toBeGreaterThan(0.64);
    const { probability } = await model.score(fresh);
    const risky = [...probability.keys()].filter((row) => probability[row] > 0.2);
    const misses = risky.map((row) => fresh.column("y").values[row] - probability[row]);
    expect(Math.abs(misses.reduce((sum, miss) => sum + miss) / risky.length)).toBeLessThan(0.025);
  });

  test.each([
    [200, undefined],
    [200, "w"],
    [40, undefined],
  ])("%i levels of noise make one bin, with the weight %s", async (levels, weight) => {
    for (let seed = 0; seed < 6; seed++)
      expect((await binX(dealers(4000, levels, 0, seed), { weight })).groups).toHaveLength(1);
  });

  test("one bad dealer is found among many that are alike", async () => {
    const alike = Array.from({ length: 150 }, (_, at) => [`dealer ${at}`, 36, 3 + (at % 3)]);
    expect((await binX(counted(...alike, ["rogue", 15, 25]))).groups[1]).toEqual(["rogue"]);
  });
});

describe("order", () => {
  test.each([
    "< 1 year|1 year|2 years|9 years|10+ years",
    "less than 6 months|6 months|1 year|18 months|over 2 years",
    "under 18|18-25|26-35|36 to 50|51+",
    "$0 - $9,999|$10k-$20k|$100,000 or more",
    "<0|0<=X<200|>=200",
    "(-inf, -5]|(-5, 3]|(3, inf)",
    "A1|A2|A5|B1|C3",
    "AAA|AA+|AA|AA-|A|BBB|BB|B|CCC",
    "Aaa|Aa1|Aa3|A1|A2|Baa1|Baa3|Ba2|B1|Caa1|Ca|C",
    "Aaa|Aa|A|Baa|Ba|B",
    "A1|A2|Baa1|B1|B2",
    "Very low|Low|Medium|HIGH",
  ])("is seen in %s", (list) => {
    const names = list.split("|").reverse();
    expect(orderOf(names)?.levels).toEqual([...names.keys()].reverse());
  });

  test.each([
    "D1|D2|D83",
    "Branch 1|Branch 2|Branch 3",
    "M|S|D",
    "007|101|104",
    "100xx|112xx|945xx",
    "A11|A12|B14",
  ])("is not seen in %s", (list) => expect(orderOf(list.split("|"))).toBeUndefined());

  test("ordered levels are binned in runs, and a stray one apart", async () => {
    const table = counted(
      ["10+ years", 460, 40],
      ["3 years", 170, 30],
      ["< 1 year", 150, 50],
      ["unknown", 140, 60],
      ["2 years", 164, 36],
      ["1 year", 172, 28],
    );
    const expected = ["< 1 year", "1 year to 3 years", "10+ years", "unknown", "(missing)"];
    expect(namesOf((await cardOf(table, { maxBins: 4 })).scorecard.columns[0])).toEqual(expected);
    expect((await binX(table, { maxBins: 4 })).groups[1]).toEqual(["1 year", "2 years", "3 years"]);
    expect((await binX(table, { keepOrder: false })).groups.at(-3)).toEqual(["2 years"]);
  });

  test("letters that do not behave as grades are grouped by risk", async () => {
    const table = counted(["A", 450, 50], ["B", 300, 200], ["C", 450, 50], ["D", 300, 200]);
    expect((await binX(table)).groups.map((group) => group.join(""))).toEqual(["AC", "BD"]);
  });

  test("whole numbers read as such, in a saved model too", async () => {
    const table = counted(
      [0, 95, 5],
      [1, 90, 10],
      [2, 80, 20],
      [3, 80, 20],
      [4, 60, 40],
      [7, 60, 40],
      [-9.5, 9, 9],
    );
    const { scorecard } = await cardOf(table, { special: -9.5 });
    expect(namesOf(scorecard.columns[0]).slice(0, 4)).toEqual(["0", "1", "2 to 3", "4 or more"]);
    expect(namesOf(await binX(table))[0]).toMatch(/^\(-inf/);
  });
});
