// How far a column of numbers reaches, and the edges that set its infinities apart.

export interface Span {
  /** Of the finite values. If there are none, the least is above the greatest. */
  least: number;
  greatest: number;
  /** How many values are -Infinity, and how many Infinity. */
  negative: number;
  positive: number;
}

/** For a column whose infinities, if it can have any, play no part. */
export const FINITE: Span = {
  least: -Number.MAX_VALUE,
  greatest: Number.MAX_VALUE,
  negative: 0,
  positive: 0,
};

export function spanOf(values: Float64Array): Span {
  let [least, greatest, negative, positive] = [Infinity, -Infinity, 0, 0];
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (!(value < least || value > greatest)) continue;
    if (value === -Infinity) negative++;
    else if (value === Infinity) positive++;
    else {
      least = Math.min(least, value);
      greatest = Math.max(greatest, value);
    }
  }
  return { least, greatest, negative, positive };
}

export function mergeSpans(parts: Span[]): Span {
  return parts.reduce((a, b) => ({
    least: Math.min(a.least, b.least),
    greatest: Math.max(a.greatest, b.greatest),
    negative: a.negative + b.negative,
    positive: a.positive + b.positive,
  }));
}

export function infiniteRows({ negative, positive }: Span): number {
  return negative + positive;
}

/**
 * Rising edges that give each infinity a bin of its own: a whole number just outside the finite values.
 * `innerEdges` gives those between the finite values, for the bins that are left of `maxBins`.
 */
export function edgesAround(
  { least, greatest, negative, positive }: Span,
  maxBins: number,
  innerEdges: (bins: number) => Iterable<number>,
): number[] {
  if (least > greatest) return negative > 0 && positive > 0 ? [0] : [];
  // Beyond 2^53, subtracting 1 changes nothing. JSON has no -0.
  const below = Math.ceil(least) - Math.max(1, Math.abs(least) * Number.EPSILON);
  const low = negative > 0 && below > -Infinity ? [below] : [];
  const high = positive > 0 && greatest < Number.MAX_VALUE ? [Math.ceil(greatest) + 0] : [];
  const bins = maxBins - low.length - high.length;
  return [...low, ...(bins > 1 ? innerEdges(bins) : []), ...high];
}
