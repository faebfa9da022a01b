import fc from "fast-check";
import { expect, test } from "vitest";
import { logarithm } from "../../src/model/logarithm.ts";
import { ColumnScanner } from "../../src/tensor/host/column-scanner.ts";
import { Correlator, meanAndDeviation, mode, quantiles } from "../../src/tensor/host/column-statistics.ts";
import {
  applyNumeric,
  loadBuckets,
  lookUpCodes,
  lookUpNumbers,
  weightedSum,
} from "../../src/tensor/host/column-steps.ts";
import { NeighbourSearch } from "../../src/tensor/host/neighbours.ts";
import { Offspring, resampleClass, rowsWithin } from "../../src/tensor/host/resample.ts";
import { Random } from "../../src/tensor/random.ts";
import { withWorkspace } from "../../src/tensor/workspace.ts";
import * as twin from "../twins/stages.ts";

const column = (item) =>
  fc
    .constantFrom(0, 1, 2, 3, 5, 16, 67)
    .chain((size) => fc.array(item, { minLength: size, maxLength: size }))
    .map((values) => Float64Array.from(values));
const gap = fc.constantFrom(Number.NaN, Infinity, -Infinity);
const small = fc.integer({ min: -4, max: 4 });
const finite = fc.oneof(small, fc.double({ noNaN: true, noDefaultInfinity: true }));
const wild = column(fc.oneof(gap, finite, fc.constantFrom(Number.MAX_VALUE, Number.MIN_VALUE, Math.SQRT2)));
const tame = column(
  fc.oneof(
    gap,
    small,
    small,
    small.map((x) => x / 7 + 100),
  ),
);
const key = fc.nat();
const unsigned = (values) => Array.from(values, (value) => value + 0);

function holds(values, ...arbitraries) {
  const check = arbitraries.pop();
  const property = fc.asyncProperty(values, ...arbitraries, (first, ...rest) =>
    withWorkspace({}, async (workspace) => {
      await check(new ColumnScanner(workspace, first.length).loadNumbers(first), first, ...rest);
    }),
  );
  return () => fc.assert(property, { numRuns: 100 });
}

test("the logarithm is within two units in the last place", () => {
  const positive = fc.oneof(
    fc.double({ min: Number.MIN_VALUE, max: Number.MAX_VALUE, noNaN: true }),
    fc.double({ min: 0.5, max: 2, noNaN: true }),
  );
  const isClose = (x) => Math.abs(logarithm(x) - Math.log(x)) <= 2 * Number.EPSILON * Math.abs(Math.log(x));
  fc.assert(fc.property(positive, isClose), { numRuns: 5000 });
  expect([1, 0, -1, Infinity].map(logarithm)).toEqual([0, Number.NaN, Number.NaN, Number.NaN]);
});

const when = fc.uniqueArray(fc.option(fc.oneof(small, fc.constantFrom("inf", "-inf"))), { maxLength: 3 });
const step = fc.oneof(
  fc.record({ kind: fc.constantFrom("fill", "indicator"), when, value: finite }),
  fc.record({ kind: fc.constant("clip"), min: fc.constantFrom(null, -2), max: fc.constantFrom(null, 0, 3) }),
  fc.record({ kind: fc.constant("affine"), centre: finite, scale: finite.filter(Boolean) }),
  fc.constant({ kind: "log" }),
);

test(
  "a numeric step has its twin's bits",
  holds(wild, step, (scanner, values, step) => {
    expect(applyNumeric(scanner, step)).toEqual(twin.applyNumeric(values, step));
  }),
);

test(
  "a weighted sum has its twin's bits",
  holds(wild, finite, finite, (scanner, values, ...weights) => {
    const columns = [values, values.slice().reverse()];
    expect(weightedSum(scanner, columns, weights)).toEqual(twin.weightedSum(columns, weights));
  }),
);

test(
  "buckets and look-ups equal their twin",
  holds(wild, fc.uniqueArray(small), (scanner, values, edges) => {
    const expected = twin.buckets(
      values,
      edges.sort((a, b) => a - b),
    );
    const table = Int32Array.from({ length: edges.length + 2 }, (_, slot) => 3 * slot);
    loadBuckets(scanner, edges);
    expect([...lookUpNumbers(scanner, new Float64Array(table))]).toEqual(
      [...expected].map((code) => table[code + 1]),
    );
    expect(lookUpCodes(scanner, table)).toEqual(expected.map((code) => table[code + 1]));
  }),
);

test(
  "statistics equal their twins",
  holds(tame, (scanner, values) => {
    const shares = [0, 0.1, 0.25, 0.5, 0.5, 0.99, 1];
    const close = (x) => (Number.isNaN(x) ? x : expect.closeTo(x, 10));
    const { mean, deviation } = twin.meanAndDeviation(values);
    expect(meanAndDeviation(scanner)).toEqual({ mean: close(mean), deviation: close(deviation) });
    expect(quantiles(scanner, shares)).toEqual(shares.map((share) => close(twin.quantile(values, share))));
    expect(mode(scanner)).toBe(twin.mode(values));
  }),
);

test("a quantile between the extreme doubles is finite", () =>
  withWorkspace({}, (workspace) => {
    const scanner = new ColumnScanner(workspace, 2).loadNumbers(
      Float64Array.of(-Number.MAX_VALUE, Number.MAX_VALUE),
    );
    expect(quantiles(scanner, [0.5, 0.75]).map((x) => x / Number.MAX_VALUE)).toEqual([
      0,
      expect.closeTo(0.5),
    ]);
  }));

test(
  "correlations equal their twin",
  holds(tame, (scanner, values) => {
    const kept = [values, values.slice().reverse(), values.map((_, row) => row % 3)];
    const correlator = new Correlator(scanner);
    for (const other of kept) {
      correlator.compare(other);
      correlator.keep();
    }
    const expected = kept.map((other) => expect.closeTo(twin.correlation(values, other), 8));
    expect([...correlator.compare(values)]).toEqual(expected);
  }),
);

test(
  "filtering equals its twin",
  holds(wild, small, small, (scanner, values, min, max) => {
    expect([...rowsWithin(scanner, [{ values, min, max }])]).toEqual(twin.rowsWithin(values, min, max));
  }),
);

test(
  "resampling equals its twin, and gives exactly the rows wanted",
  holds(column(fc.nat(1)), fc.nat(150), key, ({ workspace }, values, wanted, key) => {
    const labels = Uint8Array.of(...values, 1);
    const plan = { label: 1, present: labels.filter(Boolean).length, wanted };
    const rows = resampleClass(workspace, workspace.copy(labels), plan, key);
    expect([...rows]).toEqual(twin.resampleClass(labels, plan, key));
    expect(rows.filter((row) => labels[row] === 1)).toHaveLength(wanted);
  }),
);

test(
  "offspring equal their twin",
  holds(
    tame.filter(({ length }) => length > 0),
    fc.nat(40),
    key,
    (scanner, values, count, key) => {
      const members = Uint32Array.from(values.keys()).filter((row) => row % 2 === 0);
      const neighbours = Int32Array.from({ length: 3 * members.length }, (_, i) => (7 * i) % members.length);
      const offspring = new Offspring(scanner.workspace, members, neighbours, count, key);
      const expected = twin.offspring(values, members, neighbours, count, key);
      expect([...offspring.near.read()]).toEqual(expected.map(({ near }) => near));
      expect(unsigned(offspring.interpolate(scanner))).toEqual(unsigned(expected.map(({ value }) => value)));
    },
  ),
);

function search(scanner, columns, k) {
  const search = new NeighbourSearch(scanner.workspace, scanner.rows, columns.length);
  for (const { values, isCategory } of columns) search.add(scanner.loadNumbers(values), isCategory);
  return search.nearest(k, new Random(1, "test"), async () => {});
}

test(
  "the neighbours in a small table equal their twin",
  holds(
    column(fc.oneof(gap, small, small)).filter(({ length }) => length > 1),
    fc.integer({ min: 1, max: 9 }),
    async (scanner, values, width) => {
      const columns = Array.from({ length: width }, (_, index) => ({
        values: values.map((_, row) => values[(row * (index + 1) + index) % values.length]),
        isCategory: index % 3 === 1,
      }));
      const k = Math.min(4, values.length - 1);
      expect([...(await search(scanner, columns, k))]).toEqual(
        [...values.keys()].flatMap((row) => twin.nearest(columns, row, k)),
      );
    },
  ),
);

test("in a large table most true neighbours are found, and the same at any thread count", async () => {
  const [rows, k, random] = [9001, 5, new Random(1, "points")];
  const columns = Array.from({ length: 10 }, (_, index) => ({
    values: Float64Array.from({ length: rows }, () => (index < 3 ? random.below(4) : 3.5 * random.uniform())),
    isCategory: index < 3,
  }));
  const run = (threads) =>
    withWorkspace({ threads }, (workspace) => search(new ColumnScanner(workspace, rows), columns, k));
  const found = await run(1);
  expect(Buffer.from((await run(3)).buffer).equals(Buffer.from(found.buffer))).toBe(true);
  const hits = Array.from({ length: 40 }, (_, row) =>
    twin.nearest(columns, row, k).filter((other) => found.subarray(k * row, k * row + k).includes(other)),
  );
  expect(hits.flat().length / (40 * k)).toBeGreaterThan(0.95);
});
