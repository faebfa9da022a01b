import { describe, expect, test } from "vitest";
import {
  binColumns,
  DataFrame,
  evaluate,
  LogisticRegression,
  Model,
  Pipeline,
  SpecialCodes,
  StringIndexer,
  syntheticLoans,
  WoEEncoder,
} from "../../src/index.ts";
import { CODED, codesOf, counted, Y } from "./support.ts";

const LOANS = { label: "status", bad: "Charged Off" };
const loans = syntheticLoans({ rows: 3000 });

async function binX(table, settings = {}) {
  const { columns, warnings } = await binColumns(table, { ...Y, ...settings });
  const cells = columns[0].bins.map(({ bin, goods, bads }) => [bin, goods, bads]);
  return { ...columns[0], cells, warnings };
}

describe("binColumns", () => {
  test.each(["optimal", "chi-square"])("%s bins keep to the constraints on every column", async (method) => {
    const { columns } = await binColumns(loans, { ...LOANS, method, maxBins: 5, minBinShare: 0.08 });
    const ivs = columns.map(({ iv }) => iv);
    expect(ivs).toEqual(ivs.toSorted((a, b) => b - a));
    expect(columns[0].bins.length).toBeGreaterThan(4);
    for (const { bins } of columns) {
      const regular = bins.slice(0, -1);
      const rates = regular.map(({ badRate }) => badRate);
      const rising = rates.toSorted((a, b) => a - b);
      expect([rising, rising.toReversed()]).toContainEqual(rates);
      expect(regular.length).toBeLessThanOrEqual(5);
      expect(Math.min(...regular.map(({ share }) => share))).toBeGreaterThanOrEqual(0.08);
      expect(bins.reduce((sum, { goods, bads }) => sum + goods + bads, 0)).toBe(3000);
    }
  });

  test("follows the trend that is asked for", async () => {
    const table = counted([1, 70, 30], [2, 90, 10], [3, 50, 50]);
    const edges = async (settings) => (await binX(table, settings)).edges;
    expect(await edges({})).toEqual([2]);
    expect(await edges({ trend: "descending" })).toEqual([]);
    expect(await edges({ trend: "valley" })).toEqual([1, 2]);
    expect(await edges({ trend: "valley", monotone: { x: -1 } })).toEqual([]);
    expect(await edges({ monotone: { x: 0 } })).toEqual([1, 2]);
  });

  test("an edge has as few digits as part its neighbours", async () => {
    const table = counted([-3.7, 95, 5], [0.1 + 0.2, 90, 10], [0.52, 80, 20], [987, 70, 30], [1234, 50, 50]);
    expect((await binX(table)).edges).toEqual([0, 0.4, 500, 1000]);
    const extremes = [-Number.MAX_VALUE, -5e-324, 0, 1, 1 + Number.EPSILON, Number.MAX_VALUE];
    const { bins } = await binX(counted(...extremes.map((x, rank) => [x, 20, 1 + 3 * rank])));
    expect(bins.map(({ bads }) => bads)).toEqual([1, 4, 7, 10, 13, 16, 0]);
  });

  test("a tail bin can have exactly the least size", async () => {
    const table = counted(...Array.from({ length: 1000 }, (_, x) => [x, Number(x < 970), Number(x >= 970)]));
    expect((await binX(table, { maxPrebins: 4, features: ["x"] })).edges).toEqual([949]);
  });

  test("a long column that is nearly all gaps is still cut finely", async () => {
    const x = Float64Array.from({ length: 100_000 }, (_, row) => (row % 2000 ? Number.NaN : row / 2000));
    const table = DataFrame.fromColumns({
      x,
      y: x.map((value, row) => Number(value > 30 || row % 10 === 1)),
    });
    expect((await binX(table, { minBinShare: 0, maxBins: 2 })).edges).toEqual([30]);
  });

  test("special codes and missing values have bins of their own, even inside an interval", async () => {
    const { cells, warnings } = await binX(CODED, { special: [-9, -8, 365243] });
    expect(cells).toEqual([
      ["up to 0", 90, 10],
      ["1 to 5", 80, 20],
      ["6 or more", 60, 40],
      ["(special -9)", 10, 30],
      ["(special -8)", 38, 2],
      ["(special 365243)", 0, 0],
      ["(missing)", 20, 20],
    ]);
    expect(warnings).toEqual([]);
  });

  test("a few gaps with a large WoE are pointed out", async () => {
    const { warnings } = await binX(counted([1, 90, 10], [2, 80, 20], [null, 1, 2]));
    expect(warnings).toMatchObject([{ code: "small-bin", message: expect.stringContaining("only 3 rows") }]);
  });

  test("a column that is all special", async () => {
    const { cells, iv } = await binX(counted([-9, 10, 30], [-8, 30, 10]), { special: { x: [-9, -8] } });
    expect(cells.map(([, goods]) => goods)).toEqual([0, 10, 30, 0]);
    expect(iv).toBeCloseTo(Math.log(3), 14);
  });

  test("categories are grouped by risk, and rare ones stay together", async () => {
    const table = counted(
      ["a", 90, 10],
      ["b, c", 50, 50],
      ["d", 88, 12],
      ["r", 0, 2],
      ["s", 2, 0],
      [null, 5, 5],
    );
    const { groups, cells } = await binX(table, { maxBins: 2 });
    expect(groups).toEqual([
      ["a", "d"],
      ["b, c", "r", "s"],
    ]);
    expect(cells.map(([name]) => name)).toEqual(["a, d", '"b, c", r, s', "(missing)"]);
    expect((await binX(table, { maxBins: 2, minCategoryShare: 0 })).groups[0]).toEqual(["a", "d", "s"]);
  });

  test("booleans and dates are named as such", async () => {
    const names = async (...cells) =>
      (await binX(counted(...cells), { features: ["x"] })).cells.map(([bin]) => bin);
    expect(await names([false, 9, 1], [true, 5, 5])).toEqual(["false", "true", "(missing)"]);
    const [first] = await names([new Date("2020-01-01"), 9, 1], [new Date("2020-03-01"), 5, 5]);
    expect(first).toMatch(/^\(-inf, 2020-0[12]-\d\d/);
  });

  test("weights count as repeated rows, on any scale", async () => {
    const cells = [
      [1, 70, 30],
      [2, 3, 4],
      [3, 50, 50],
      [4, 20, 60],
    ];
    const rows = cells.flatMap(([x, ...counts]) => counts.map((count, y) => ({ x, y, w: count * 1e-9 })));
    const weighted = await binX(DataFrame.fromRows(rows), { weight: "w" });
    const repeated = await binX(counted(...cells));
    expect(weighted.edges).toEqual(repeated.edges);
    expect(weighted.iv).toBeCloseTo(repeated.iv, 12);
  });

  test("the user's splits stay; a value on one goes below; empty and one-class bins are finite, with warnings", async () => {
    const table = counted([1, 10, 0], [2, 10, 10], [7, 0, 5]);
    const { cells, bins, warnings } = await binX(table, { splits: { x: [1, 2, 3] }, trend: "ascending" });
    expect(cells.map(([, ...counts]) => counts)).toEqual([
      [10, 0],
      [10, 10],
      [0, 0],
      [0, 5],
      [0, 0],
    ]);
    expect(bins.every(({ woe, iv }) => Number.isFinite(woe + iv))).toBe(true);
    expect(codesOf(warnings)).toEqual(["empty-bin x", "one-class-bin x"]);
    expect(warnings[1].message).toContain('no bads in "1", and no goods in "4 or more"');
  });

  test("splits that conflict with the asked trend are an error", async () => {
    const table = counted([1, 70, 30], [2, 90, 10], [3, 50, 50]);
    const splits = { x: [1, 2] };
    await expect(binX(table, { splits, monotone: { x: 1 } })).rejects.toThrow(
      'The splits of "x" conflict with its trend, ascending: the bad rate goes from 30.0% in (-inf, 1] to 10.0% in (1, 2].',
    );
    for (const trend of ["auto", "valley"])
      expect((await binX(table, { splits, trend })).edges).toEqual([1, 2]);
  });

  test.each([
    [{ splits: { credit_scor: [1] } }, 'Did you mean "credit_score"'],
    [{ monotone: { grade: 1 } }, "holds categories"],
    [{ special: { nothing: -9 } }, "is not a feature"],
    [{ splits: { credit_score: [2, 1] } }, "rising numbers"],
    [{ splits: new Map([["credit_score", [1]]]) }, "splits must be"],
    [{ special: ["-9"] }, "special must be"],
    [{ maxBin: 3 }, 'Did you mean "maxBins"'],
  ])("refuses %j", (settings, message) =>
    expect(binColumns(loans, { ...LOANS, ...settings })).rejects.toThrow(message),
  );
});

describe("WoEEncoder", () => {
  test("gives each row the WoE of its bin in the table", async () => {
    const special = [-9, -8, 365243];
    const woes = (await binX(CODED, { special })).bins.map(({ woe }) => woe);
    const fitted = await new WoEEncoder({ special }).fit(CODED, Y);
    const made = await fitted.transform(
      DataFrame.fromColumns({ x: [0, 5, 5.01, -9, -8, 365243, null, -8.5] }),
    );
    expect([...made.column("x").values]).toEqual([...woes, woes[0]]);
  });

  test("treats an unseen category as missing, and counts it", async () => {
    const table = counted(["a", 90, 10], ["b", 50, 50], [null, 5, 15]);
    const warnings = [];
    const fitted = await new WoEEncoder().fit(table, Y);
    const made = await fitted.transform(DataFrame.fromColumns({ x: ["new", null] }), {
      onWarning: (warning) => warnings.push(warning),
    });
    const { woe } = (await binX(table)).bins.at(-1);
    expect([...made.column("x").values]).toEqual([woe, woe]);
    expect(codesOf(warnings)).toEqual(["unseen-category x"]);
  });

  test("groups an index by risk, not by its order", async () => {
    const table = counted(["a", 90, 30], ["b", 20, 90], ["c", 90, 10]);
    const scores = async (...stages) =>
      (await (await new Pipeline([...stages, new LogisticRegression()]).fit(table, Y)).score(table))
        .probability;
    expect(await scores(new StringIndexer(), new WoEEncoder())).toEqual(await scores(new WoEEncoder()));
  });

  test("works in a pipeline, drops weak columns, and needs a label", async () => {
    const stage = new WoEEncoder({ minIv: 0.05 });
    const fitted = await new Pipeline([stage, new LogisticRegression()]).fit(loans, LOANS);
    const model = Model.fromJSON(JSON.stringify(fitted));
    expect(model.dropped.map(({ reason }) => reason)).toContain("IV below 0.05 (minIv)");
    expect((await evaluate(model, loans)).auc).toBeGreaterThan(0.7);
    expect(model.scoreOne(loans.row(7)).probability).toBe((await model.score(loans)).probability[7]);
    await expect(stage.fit(loans)).rejects.toThrow("needs the outcome");
  });
});

test("SpecialCodes lets a linear model tell codes apart without taking them for amounts", async () => {
  const stage = new SpecialCodes({ special: [-9, -8, 365243] });
  const fitted = await new Pipeline([stage, new LogisticRegression({ regParam: 1e-6 })]).fit(CODED, Y);
  const model = Model.fromJSON(JSON.stringify(fitted));
  expect(model.features).toEqual(["x", "x=-9", "x=-8"]);
  expect(fitted.warnings).toEqual([]);
  const x = [-9, -8, null, 365243];
  const { probability } = await model.score(DataFrame.fromColumns({ x }));
  expect([...probability]).toEqual([0.75, 0.05, 0.5, 0.5].map((rate) => expect.closeTo(rate, 3)));
  expect(x.map((value) => model.scoreOne({ x: value }).probability)).toEqual([...probability]);
});
