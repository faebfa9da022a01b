// Plain twins of the kernels that pass over raw columns, labels and scores.
import { randomWord } from "../../src/tensor/random.ts";

const finite = (values) => [...values].filter(Number.isFinite).map((value) => value + 0);

export function summarise(values) {
  const present = [...values].filter(Number.isFinite);
  return {
    present: present.length,
    least: Math.min(...present) + 0,
    greatest: Math.max(...present) + 0,
    whole: present.every(Number.isInteger),
  };
}

export function sampleEvenly(values, size) {
  const boundary = (i) => Math.floor((i * values.length) / size);
  return Array.from({ length: size }, (_, i) => {
    const offset = Math.floor((randomWord(1, i) / 2 ** 32) * (boundary(i + 1) - boundary(i)));
    return values[boundary(i) + offset];
  });
}

export function distinct(values) {
  const counts = new Map();
  for (const value of finite(values).sort((a, b) => a - b)) counts.set(value, (counts.get(value) ?? 0) + 1);
  return { values: Float64Array.from(counts.keys()), counts: Int32Array.from(counts.values()) };
}

export function quantileEdges({ values, counts }, maxBins) {
  const sum = (numbers) => numbers.reduce((total, count) => total + count, 0);
  const isHeavy = (count) => values.length <= maxBins || count >= sum(counts) / maxBins;
  let rows = sum(counts.filter((count) => !isHeavy(count)));
  let bins = maxBins - counts.filter(isHeavy).length;
  let inBin = 0;
  const edges = [];
  for (let i = 0; i + 1 < values.length; i++) {
    if (!isHeavy(counts[i])) {
      inBin += counts[i];
      if (inBin * bins < (isHeavy(counts[i + 1]) ? rows / 2 : rows)) continue;
      bins--;
    }
    const middle = values[i] / 2 + values[i + 1] / 2;
    edges.push(middle >= values[i] && middle < values[i + 1] ? middle : values[i]);
    rows -= inBin;
    inBin = 0;
  }
  return Float64Array.from(edges.slice(0, maxBins - 1));
}

export function binOf(value, edges) {
  return Number.isNaN(value) ? 0 : 1 + edges.filter((edge) => edge < value).length;
}

export function packTargets(labels, weights, unit, folds, key) {
  const mean = weights.reduce((sum, weight) => sum + weight, 0) / weights.length;
  const seen = [0, 0];
  return labels.map((label, row) => {
    const rank = seen[label]++;
    const fold = (rank + (randomWord(key + label, Math.floor(rank / folds)) >>> 1)) % folds;
    return { label, fold, weight: Math.max(1, (weights[row] / mean) * unit) };
  });
}

/** rows: { score, label, weight }. By brute force over pairs and over cut-offs. */
export function rankingSummary(rows) {
  const weightOf = (some) => some.reduce((sum, { weight }) => sum + weight, 0);
  const [goods, bads] = [0, 1].map((wanted) => rows.filter(({ label }) => label === wanted));
  let area = 0;
  for (const bad of bads) {
    for (const good of goods)
      area += (bad.weight * good.weight * (Math.sign(bad.score - good.score) + 1)) / 2;
  }
  const flagged = (some, cutoff) => weightOf(some.filter(({ score }) => score >= cutoff));
  const gapAt = (cutoff) => flagged(bads, cutoff) / weightOf(bads) - flagged(goods, cutoff) / weightOf(goods);
  const losses = rows.map(
    ({ score, label, weight }) => -weight * Math.log(Math.max(label ? score : 1 - score, Number.EPSILON)),
  );
  return {
    auc: area / weightOf(bads) / weightOf(goods),
    ks: Math.max(...rows.map(({ score }) => Math.abs(gapAt(score)))),
    logLoss: losses.reduce((sum, loss) => sum + loss, 0) / weightOf(rows),
    gapAt,
    confusionAt: (cutoff) => ({
      truePositives: flagged(bads, cutoff),
      falsePositives: flagged(goods, cutoff),
      trueNegatives: weightOf(goods) - flagged(goods, cutoff),
      falseNegatives: weightOf(bads) - flagged(bads, cutoff),
    }),
  };
}
