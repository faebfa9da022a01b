// The fine cuts of a number, among which its edges are chosen.
import { quantileEdges } from "../../tensor/host/binning.ts";
import type { ColumnScanner, DistinctValues } from "../../tensor/host/column-scanner.ts";
import { type BinningSettings, MOST_PREBINS, USUAL_BIN_SHARE } from "./settings.ts";

/** Enough to place a quantile to within half a percent of the rows. */
const SAMPLED_ROWS = 16_384;
const MOST_DIGITS = 15;
/** Lets a short, steep tail have a bin, where small bins are allowed. */
const FAR_TAIL_SHARE = 0.005;

function without(sample: DistinctValues, codes: readonly number[]): DistinctValues {
  if (codes.length === 0) return sample;
  const [values, counts] = [sample.values.slice(), sample.counts.slice()];
  let length = values.length;
  for (const code of codes) {
    const at = values.subarray(0, length).indexOf(code);
    if (at < 0) continue;
    for (const array of [values, counts]) array.copyWithin(at, at + 1);
    length--;
  }
  return { values: values.subarray(0, length), counts: counts.subarray(0, length) };
}

/** The edge with the fewest digits that parts two neighbouring values. People read these, and type them in. */
function roundEdge(low: number, high: number): number {
  if (low <= 0 && high > 0) return 0;
  for (let digits = 1; digits <= MOST_DIGITS; digits++) {
    for (const near of [low, low / 2 + high / 2]) {
      const edge = Number(near.toPrecision(digits));
      if (edge >= low && edge < high) return edge;
    }
  }
  return low;
}

/** The index of the first of the rising values that is above `edge`. */
function firstAbove(values: Float64Array, edge: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] > edge) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * The values just after the smallest first bin, and first in the smallest last one. Risk is often steepest in
 * the tails, so the best edges tend to be there.
 */
function tailCuts({ counts }: DistinctValues, leastCount: number): number[] {
  let [low, high] = [0, counts.length];
  for (let size = 0; size < leastCount && low < counts.length; ) size += counts[low++];
  for (let size = 0; size < leastCount && high > 0; ) size += counts[--high];
  return low > 0 && low <= high ? [low, high] : [];
}

export type Sampler = Pick<ColumnScanner, "workspace" | "rows" | "distinct">;

/** How many rows to sample: at first, and then given that sample, which gaps and codes may have filled. */
export function prebinSampleSize(
  rows: number,
  first?: DistinctValues,
  special: readonly number[] = [],
): number {
  const sampled = Math.min(rows, SAMPLED_ROWS);
  if (!first) return sampled;
  const found = without(first, special).counts.reduce((total, count) => total + count, 0);
  return found < sampled / 2 ? Math.min(rows, Math.ceil((sampled * sampled) / (found + 1))) : sampled;
}

/** At quantiles of the scanner's loaded numbers, special codes apart. */
export function prebinEdges(
  scanner: Sampler,
  special: readonly number[],
  { maxPrebins, minBinShare }: BinningSettings,
): number[] {
  const firstSize = prebinSampleSize(scanner.rows);
  const first = scanner.distinct(firstSize);
  const sampled = prebinSampleSize(scanner.rows, first, special);
  const sample = without(sampled > firstSize ? scanner.distinct(sampled) : first, special);
  const { values } = sample;
  const quantiles = Array.from(quantileEdges(scanner.workspace, sample, maxPrebins), (edge) =>
    firstAbove(values, edge),
  );
  const shares = minBinShare === "auto" ? [USUAL_BIN_SHARE] : [minBinShare];
  if (minBinShare === "auto" && maxPrebins + 2 <= MOST_PREBINS) shares.push(FAR_TAIL_SHARE);
  return [...new Set([...quantiles, ...shares.flatMap((share) => tailCuts(sample, share * sampled))])]
    .sort((a, b) => a - b)
    .map((above) => roundEdge(values[above - 1], values[above]));
}
