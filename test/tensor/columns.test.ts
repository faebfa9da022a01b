import fc from "fast-check";
import { expect, test } from "vitest";
import { sigmoid } from "../../src/model/sigmoid.ts";
import { Binner } from "../../src/tensor/host/binning.ts";
import { ColumnScanner } from "../../src/tensor/host/column-scanner.ts";
import { applyCutoff, Margins } from "../../src/tensor/host/margins.ts";
import { Ranking } from "../../src/tensor/host/ranking.ts";
import { FINITE } from "../../src/tensor/host/span.ts";
import { loadTargets, treeTargets } from "../../src/tensor/host/targets.ts";
import { withWorkspace } from "../../src/tensor/workspace.ts";
import * as twin from "../twins/columns.ts";
import { unpackTarget } from "../twins/trees.ts";

const awkward = fc.constantFrom(
  Number.NaN,
  Infinity,
  -Infinity,
  0,
  -0,
  Number.MAX_VALUE,
  -Number.MAX_VALUE,
  Number.MIN_VALUE,
  1,
  1 + Number.EPSILON,
);
const sized = (item) =>
  fc
    .constantFrom(0, 1, 2, 3, 5, 16, 67, 601)
    .chain((size) => fc.array(item, { minLength: size, maxLength: size }));
const numbers = fc
  .oneof(
    sized(fc.oneof(awkward, fc.double(), fc.integer({ min: -3, max: 3 }))),
    sized(fc.integer({ min: 0, max: 500 })),
  )
  .map((values) => Float64Array.from(values));
const codes = sized(fc.integer({ min: -1, max: 4 })).map((values) => Int32Array.from(values));
const slots = Uint8Array.of(0, 2, 0, 1, 3, 1);

function holds(...arbitraries) {
  const check = arbitraries.pop();
  const property = fc.asyncProperty(...arbitraries, (...values) =>
    withWorkspace({}, (workspace) => void check(workspace, ...values)),
  );
  return () => fc.assert(property, { numRuns: 100 });
}

test(
  "a summary equals its twin",
  holds(numbers, (workspace, values) => {
    const summary = new ColumnScanner(workspace, values.length).loadNumbers(values).summarise();
    expect({ ...summary, least: summary.least + 0, greatest: summary.greatest + 0 }).toEqual(
      twin.summarise(values),
    );
  }),
);

test(
  "distinct values, of all rows or of a sample, equal their twin",
  holds(numbers, fc.integer({ min: 1, max: 700 }), (workspace, values, most) => {
    const found = new ColumnScanner(workspace, values.length).loadNumbers(values).distinct(most);
    expect(found).toEqual(twin.distinct(twin.sampleEvenly(values, Math.min(most, values.length))));
  }),
);

test(
  "numbers are coded by their rank, and the codes counted",
  holds(numbers, (workspace, values) => {
    const scanner = new ColumnScanner(workspace, values.length).loadNumbers(values);
    const distinct = scanner.codeNumbers();
    expect(scanner.codes.read()).toEqual(Int32Array.from(values, (value) => distinct.indexOf(value)));
    expect(scanner.countCodes(distinct.length).subarray(1)).toEqual(twin.distinct(values).counts);
  }),
);

test("a number that a sample would miss still gets a code of its own", () =>
  withWorkspace({}, (workspace) => {
    const values = new Float64Array(200_000).fill(Number.NaN);
    values.set([3, 1, 2], 70_001);
    const scanner = new ColumnScanner(workspace, values.length).loadNumbers(values);
    expect([...scanner.codeNumbers()]).toEqual([1, 2, 3]);
    expect([...scanner.codes.read(70_000, 70_005)]).toEqual([-1, 2, 0, 1, -1]);
  }));

test(
  "quantile edges and bins equal their twins",
  holds(numbers, fc.constantFrom(2, 3, 16, 255), (workspace, values, maxBins) => {
    const binner = new Binner(workspace, values.length, 1);
    const edges = binner.addByQuantiles(values, maxBins, FINITE);
    expect(edges).toEqual(twin.quantileEdges(twin.distinct(values), maxBins));
    expect(binner.finish().columns.read(0, values.length)).toEqual(
      Uint8Array.from(values, (value) => twin.binOf(value, edges)),
    );
  }),
);

test(
  "quantile edges give each infinity a bin of its own",
  holds(numbers, fc.constantFrom(3, 16, 255), (workspace, values, maxBins) => {
    // No finite edge lies beyond the largest doubles.
    const inner = values.filter((value) => Math.abs(value) < 1e308 || !Number.isFinite(value));
    const edges = [...new Binner(workspace, inner.length, 1).addByQuantiles(inner, maxBins)];
    expect(edges.length).toBeLessThan(maxBins);
    expect(edges.every((edge, at) => Number.isFinite(edge) && !(edge <= edges[at - 1]))).toBe(true);
    for (const infinity of [-Infinity, Infinity].filter((value) => inner.includes(value))) {
      const sharing = inner.filter((value) => twin.binOf(value, edges) === twin.binOf(infinity, edges));
      expect(new Set(sharing)).toEqual(new Set([infinity]));
    }
  }),
);

test(
  "a value on an edge goes in the bin below",
  holds(numbers, (workspace, values) => {
    const edges = twin.distinct(values).values.slice(0, 254);
    const binner = new Binner(workspace, values.length, 1);
    binner.addByEdges(values, edges);
    expect(binner.finish().columns.read(0, values.length)).toEqual(
      Uint8Array.from(values, (value) => twin.binOf(value, edges)),
    );
  }),
);

test.each([1, 2 ** -30, 2 ** -48])("values that are %d apart are sorted and binned", (spacing) =>
  withWorkspace({}, (workspace) => {
    // The closer ones differ only in their low digits, and the outliers crowd the edges into one cell of the grid.
    const close = Array.from({ length: 3001 }, (_, row) => 1 + ((row * 7919) % 1500) * spacing);
    const values = Float64Array.from([...close, -1e9, 1e9]);
    const sorted = twin.distinct(values);
    expect(new ColumnScanner(workspace, values.length).loadNumbers(values).distinct()).toEqual(sorted);
    const edges = Float64Array.from([...sorted.values.slice(0, 253), 1e9]);
    const binner = new Binner(workspace, values.length, 1);
    binner.addByEdges(values, edges);
    expect(binner.finish().columns.read(0, values.length)).toEqual(
      Uint8Array.from(values, (value) => twin.binOf(value, edges)),
    );
  }),
);

test("a value that fills most of a column leaves the bins to the rest", () =>
  withWorkspace({}, (workspace) => {
    const values = Float64Array.from({ length: 10_000 }, (_, row) => Math.min(row, 990));
    const edges = new Binner(workspace, values.length, 1).addByQuantiles(values, 100);
    expect([...edges]).toEqual(Array.from({ length: 99 }, (_, edge) => 10 * edge + 9.5));
  }));

test(
  "categories are binned by their slots",
  holds(codes, (workspace, column) => {
    const binner = new Binner(workspace, column.length, 1);
    binner.addCategory({ codes: column, slots }, 3);
    expect(binner.finish().columns.read(0, column.length)).toEqual(
      Uint8Array.from(column, (code) => slots[code + 1]),
    );
  }),
);

test(
  "a numeric term, the sigmoid and the cut-off give the bits of plain arithmetic",
  holds(numbers, fc.constantFrom(0, -0.37, 1e300), (workspace, values, coefficient) => {
    const margins = new Margins(workspace, values.length, 0.25);
    margins.addTerm({ values }, { coefficients: [coefficient], missing: -2 });
    const expected = values.map((value) =>
      sigmoid(0.25 + (Number.isFinite(value) ? value * coefficient : -2)),
    );
    expect(margins.toProbabilities()).toEqual(expected);
    expect(applyCutoff(workspace, expected, sigmoid(0.25))).toEqual(
      Uint8Array.from(expected, (p) => Number(p >= sigmoid(0.25))),
    );
  }),
);

test(
  "quadratic and binned terms, and Platt scaling, give the bits of plain arithmetic",
  holds(numbers, (workspace, values) => {
    const margins = new Margins(workspace, values.length, 0.25);
    margins.addTerm({ values }, { centre: 3, coefficients: [0.1, -0.7, 0.003], missing: -2 });
    margins.addTerm({ values }, { edges: [0, 1], coefficients: [1, 2, 4], missing: 0.5 });
    const marginOf = (x) =>
      Number.isFinite(x)
        ? 0.25 + (0.1 + (x - 3) * (-0.7 + (x - 3) * 0.003)) + [1, 2, 4][Number(x > 0) + Number(x > 1)]
        : 0.25 - 2 + (Number.isNaN(x) ? 0.5 : x > 0 ? 4 : 1);
    expect(margins.toProbabilities({ slope: 0.3, offset: -1 })).toEqual(
      values.map((x) => sigmoid(marginOf(x) * 0.3 - 1)),
    );
  }),
);

test(
  "a category term adds its level's coefficient",
  holds(codes, (workspace, column) => {
    const margins = new Margins(workspace, column.length, 1);
    margins.addTerm({ codes: column, slots }, { coefficients: [10, 20, 30], missing: -2 });
    expect(margins.values.read(0, column.length)).toEqual(
      Float64Array.from(column, (code) => 1 + [-2, 10, 20, 30][slots[code + 1]]),
    );
  }),
);

test("the sigmoid is accurate to a few ulps", () => {
  fc.assert(
    fc.property(fc.integer({ min: -700e6, max: 40e6 }), (millionths) => {
      const margin = millionths / 1e6;
      expect(Math.abs(sigmoid(margin) * (1 + Math.exp(-margin)) - 1)).toBeLessThan(4 * Number.EPSILON);
    }),
    { numRuns: 2000 },
  );
});

const labelled = sized(fc.record({ label: fc.nat(2), weight: fc.constantFrom(0, 1, 1, 0.3, 1e-9, 1e6) }));

test(
  "targets keep the labelled rows, and pack like their twin",
  holds(labelled, fc.constantFrom(1, 5), fc.nat(), (workspace, rows, folds, key) => {
    const labels = Uint8Array.from(rows, ({ label }) => label);
    const loaded = loadTargets(
      workspace,
      labels,
      Float64Array.from(rows, ({ weight }) => weight),
      expect.unreachable,
    );
    const kept = rows.filter(({ label, weight }) => label < 2 && weight > 0);
    expect(Array.from(loaded.kept, (row) => rows[row])).toEqual(kept);
    expect(loaded.badWeight).toBe(kept.reduce((sum, { label, weight }) => sum + label * weight, 0));

    const { words, unit } = treeTargets(workspace, loaded.targets, loaded, "boosting", folds, key);
    const expected = twin.packTargets(
      kept.map(({ label }) => label),
      kept.map(({ weight }) => weight),
      unit,
      folds,
      key,
    );
    for (const [row, { weight, ...rest }] of expected.entries()) {
      const packed = unpackTarget(words.view[row]);
      expect(packed).toMatchObject(rest);
      expect(Math.abs(packed.weight - weight)).toBeLessThanOrEqual(0.5 + 1e-6);
    }
  }),
);

test.each([-1, Number.NaN, Infinity])("a weight of %d is reported with its row", (weight) =>
  withWorkspace({}, (workspace) => {
    const fail = (row) => {
      throw new Error(`row ${row}`);
    };
    expect(() =>
      loadTargets(workspace, Uint8Array.of(2, 0, 1), Float64Array.of(weight, 1, weight), fail),
    ).toThrow("row 2");
  }),
);

const score = fc.oneof(
  fc.constantFrom(0, 1, 0.5, 0.25, Number.NaN, Number.MIN_VALUE),
  fc.double({ min: 0, max: 1, noNaN: true }),
  fc.nat(1000).map((n) => n / 1000),
);
const scored = sized(fc.record({ score, label: fc.nat(2), weight: fc.constantFrom(1, 2, 0.5) }));

test(
  "ranking metrics equal their brute-force twins",
  holds(scored, (workspace, rows) => {
    const column = (type, name) => type.from(rows, (row) => row[name]);
    const targets = {
      labels: workspace.copy(column(Uint8Array, "label")),
      weights: workspace.copy(column(Float64Array, "weight")),
    };
    const ranking = new Ranking(workspace, column(Float64Array, "score"), targets);
    const counted = rows.filter((row) => row.label < 2 && !Number.isNaN(row.score));
    const expected = twin.rankingSummary(counted);
    expect(ranking.confusion(0.5)).toEqual(expected.confusionAt(0.5));

    const summary = ranking.summary();
    if (summary.bads === 0 || summary.goods === 0) return;
    for (const metric of ["auc", "ks", "logLoss"]) expect(summary[metric]).toBeCloseTo(expected[metric], 12);
    const lowest = Math.min(...counted.map((row) => row.score));
    const gaps = counted.filter((row) => row.score > lowest).map((row) => expected.gapAt(row.score));
    if (gaps.length > 0) expect(expected.gapAt(summary.bestCutoff)).toBeCloseTo(Math.max(...gaps), 12);
  }),
);
