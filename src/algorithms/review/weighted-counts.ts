// Counting weighted rows into the bins of a distribution. Training and monitoring share this.

import type { Column } from "../../dataframe/column.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { type Level, scanLevels } from "../../features/levels.ts";
import { numbersOf } from "../../features/stages/draft.ts";
import type { Distribution } from "../../model/baseline.ts";
import { sum } from "../../model/sum.ts";
import type { ColumnScanner } from "../../tensor/host/column-scanner.ts";

/** Multiples of its inverse add up exactly, in any order. */
const GRAIN = 2 ** 24;

/**
 * The weights, scaled to add up to Kish's effective number of rows. Their sums can then be tested like counts,
 * and only their ratios matter. Some weight must be above 0.
 */
export function effectiveWeights(weights: Float64Array): Float64Array {
  const largest = weights.reduce((most, weight) => Math.max(most, weight), 0);
  const shares = weights.map((weight) => weight / largest);
  const scale = sum(shares) / sum(shares.map((share) => share * share));
  return shares.map((share) => Math.round(share * scale * GRAIN) / GRAIN);
}

/** In the layout of a distribution's counts. */
export function weighNumbers(
  edges: readonly number[],
  values: Float64Array,
  weights: Float64Array,
): number[] {
  const counts = new Array<number>(edges.length + 2).fill(0);
  for (let row = 0; row < values.length; row++) {
    let below = 0;
    while (below < edges.length && values[row] > edges[below]) below++;
    counts[Number.isNaN(values[row]) ? 0 : below + 1] += weights[row];
  }
  return counts;
}

/** As `scanLevels`, with each level's `weight` too. */
export function weighLevels(
  scanner: ColumnScanner,
  column: Column,
  weights: Float64Array | undefined,
  withInfinities = false,
): (Level & { weight: number })[] {
  const levels = scanLevels(scanner, column, withInfinities).map((level) => ({
    ...level,
    weight: weights ? 0 : level.count,
  }));
  if (!weights) return levels;
  const codes = scanner.codes.read();
  for (let row = 0; row < weights.length; row++)
    if (codes[row] >= 0) levels[codes[row]].weight += weights[row];
  return levels;
}

/** The counts of a training column, by weight. */
export function weighColumn(
  scanner: ColumnScanner,
  table: DataFrame,
  name: string,
  distribution: Distribution,
  weights: Float64Array,
): number[] {
  if ("edges" in distribution) return weighNumbers(distribution.edges, numbersOf(table, name), weights);
  const { levels } = distribution;
  const counts = [sum(weights), ...levels.map(() => 0), 0];
  for (const { text, weight } of weighLevels(scanner, table.column(name), weights)) {
    counts[levels.indexOf(text) + 1 || levels.length + 1] += weight;
    counts[0] -= weight;
  }
  return counts;
}

/** Rounded, to keep the model file short. */
export function withCounts(distribution: Distribution, counts: number[]): Distribution {
  return { ...distribution, counts: counts.map((count) => Math.round(1000 * count) / 1000) };
}

/** Rounded, since tasks add up their weights in another order than one machine does. */
export function weightedRate(badWeight: number, totalWeight: number): number {
  return Number((badWeight / totalWeight).toPrecision(9));
}
