// Plain versions of the kernels behind the stages.
import { logarithm } from "../../src/model/logarithm.ts";
import { randomWord } from "../../src/tensor/random.ts";

const finite = (value) => (Number.isFinite(value) ? value : Number.NaN);
const present = (values) => [...values].filter(Number.isFinite);
const sum = (values) => values.reduce((total, value) => total + value, 0);

export function applyNumeric(values, step) {
  const isListed = (x) =>
    step.when.some((entry) =>
      entry === null ? Number.isNaN(x) : Number(String(entry).replace("inf", "Infinity")) === x,
    );
  const formulas = {
    fill: (x) => (isListed(x) ? step.value : x),
    indicator: (x) => Number(isListed(x)),
    clip: (x) => Math.min(Math.max(x, step.min ?? -Infinity), step.max ?? Infinity),
    affine: (x) => (x - step.centre) / step.scale,
    log: (x) => (Number.isFinite(x) ? logarithm(x) : x),
  };
  return values.map((value) => formulas[step.kind](value));
}

export function weightedSum(columns, weights) {
  return columns[0].map((_, row) =>
    finite(sum(columns.map((values, index) => values[row] * weights[index]))),
  );
}

export function buckets(values, edges) {
  return Int32Array.from(values, (x) => (Number.isNaN(x) ? -1 : edges.filter((edge) => edge < x).length));
}

export function meanAndDeviation(values) {
  const xs = present(values);
  const mean = sum(xs) / xs.length;
  const squares = sum(xs.map((x) => (x - mean) ** 2));
  return { mean, deviation: xs.length > 1 ? Math.sqrt(squares / (xs.length - 1)) : 0 };
}

export function quantile(values, share) {
  const xs = present(values).sort((a, b) => a - b);
  const rank = share * (xs.length - 1);
  return xs[Math.floor(rank)] + (xs[Math.ceil(rank)] - xs[Math.floor(rank)]) * (rank % 1);
}

export function mode(values) {
  const xs = present(values).sort((a, b) => a - b);
  const count = (x) => xs.lastIndexOf(x) - xs.indexOf(x);
  return xs.reduce((best, x) => (count(x) > count(best) ? x : best), xs[0] ?? Number.NaN);
}

export function correlation(first, second) {
  const rows = [...first.keys()].filter((row) => Number.isFinite(first[row] + second[row]));
  const [xs, ys] = [first, second].map((values) => rows.map((row) => values[row]));
  if (new Set(xs).size < 2 || new Set(ys).size < 2) return 0;
  const [x, y] = [xs, ys].map(meanAndDeviation);
  const products = xs.map((value, index) => (value - x.mean) * (ys[index] - y.mean));
  return sum(products) / (rows.length - 1) / x.deviation / y.deviation;
}

export function rowsWithin(values, min, max) {
  return [...values.keys()].filter((row) => !(values[row] < min || values[row] > max));
}

export function resampleClass(labels, { label, present, wanted }, key) {
  let [extras, left] = [wanted % present, present];
  return [...labels].flatMap((own, row) => {
    if (own !== label) return [row];
    const extra = Number(Math.floor((randomWord(key, row) * left--) / 2 ** 32) < extras);
    extras -= extra;
    return new Array(Math.floor(wanted / present) + extra).fill(row);
  });
}

export function offspring(values, members, neighbours, count, key) {
  const k = neighbours.length / members.length;
  const round = (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));
  const isWhole = present(values).every(Number.isInteger);
  return Array.from({ length: count }, (_, index) => {
    const member = Math.floor((index * members.length) / count);
    const [choice, gap] = [0, 1].map((draw) => randomWord(key, 2 * index + draw) / 2 ** 32);
    const parents = [members[member], members[neighbours[member * k + Math.floor(choice * k)]]];
    const [near, far] = gap <= 0.5 ? parents : parents.reverse();
    const value = values[near] + Math.min(gap, 1 - gap) * (values[far] - values[near]);
    return { near, value: Number.isFinite(value) ? (isWhole ? round(value) : value) : values[near] };
  });
}

/** The k nearest to one row, ties by row. `columns`: [{ values, isCategory }]. */
export function nearest(columns, row, k) {
  const distances = columns[0].values.map((_, other) => {
    let total = 0;
    for (const { values, isCategory } of columns) {
      const gap = (finite(values[row]) || 0) - (finite(values[other]) || 0);
      total += isCategory ? Number(gap !== 0) : gap * gap;
    }
    return other === row ? Infinity : total;
  });
  return Array.from({ length: k }, () => {
    const best = distances.indexOf(distances.reduce((least, distance) => Math.min(least, distance)));
    distances[best] = Infinity;
    return best;
  });
}
