// What stages learn from a column, f64. A value that is not finite is left out.
import { addressOf, get, set } from "./lib/memory";

/** out, f64: the mean and the sample standard deviation. The second pass also mends the first one's rounding. */
export function meanAndDeviation(values: usize, rows: i32, out: usize): void {
  let count: f64 = 0;
  let sum: f64 = 0;
  for (let row = 0; row < rows; row++) {
    if (!isFinite(get<f64>(values, row))) continue;
    count++;
    sum += get<f64>(values, row);
  }
  const rough = sum / count;
  let gaps: f64 = 0;
  let squares: f64 = 0;
  for (let row = 0; row < rows; row++) {
    if (!isFinite(get<f64>(values, row))) continue;
    const gap = get<f64>(values, row) - rough;
    gaps += gap;
    squares += gap * gap;
  }
  set<f64>(out, 0, rough + gaps / count);
  set<f64>(out, 1, count > 1 ? sqrt(max(0, squares - (gaps * gaps) / count) / (count - 1)) : 0);
}

/**
 * Replaces each of the rising shares, f64, with its quantile, interpolating between neighbouring rows.
 * values: distinct and rising, at least one. counts: i32.
 */
export function interpolateQuantiles(
  values: usize,
  counts: usize,
  distinct: i32,
  shares: usize,
  shareCount: i32,
): void {
  let total = 0;
  for (let i = 0; i < distinct; i++) total += get<i32>(counts, i);
  let at = 0;
  let lastRank = get<i32>(counts, 0) - 1;
  for (let i = 0; i < shareCount; i++) {
    const rank = get<f64>(shares, i) * (total - 1);
    while (lastRank < <i32>rank) lastRank += get<i32>(counts, ++at);
    const low = get<f64>(values, at);
    const part = rank - lastRank;
    // Halving first cannot overflow.
    const halfWay = part > 0 ? (get<f64>(values, at + 1) / 2 - low / 2) * part : 0;
    set<f64>(shares, i, isFinite(2 * halfWay) ? low + 2 * halfWay : low + halfWay + halfWay);
  }
}

/** The index of the first of the largest counts, i32. */
export function firstLargest(counts: usize, length: i32): i32 {
  let best = 0;
  for (let i = 1; i < length; i++) if (get<i32>(counts, i) > get<i32>(counts, best)) best = i;
  return best;
}

function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Below this share of the squares, a spread is rounding error. */
const LEAST_SPREAD: f64 = 1e-12;

/**
 * out, f64: the Pearson correlation of `column` with each of others[start, end), which are addresses, u32,
 * over the rows that both have; 0 if either does not vary there. Columns are roughly standardised, with
 * NaN for missing, and are padded with NaN to an even length.
 */
export function correlateWith(
  start: i32,
  end: i32,
  column: usize,
  others: usize,
  rows: i32,
  out: usize,
): void {
  for (let index = start; index < end; index++) {
    const other = <usize>get<u32>(others, index);
    let counts = f64x2.splat(0);
    let xs = counts;
    let ys = counts;
    let xxs = counts;
    let yys = counts;
    let xys = counts;
    for (let row = 0; row < rows; row += 2) {
      let x = v128.load(addressOf<f64>(column, row));
      let y = v128.load(addressOf<f64>(other, row));
      const both = v128.and(f64x2.eq(x, x), f64x2.eq(y, y));
      x = v128.and(x, both);
      y = v128.and(y, both);
      counts = f64x2.add(counts, v128.and(f64x2.splat(1), both));
      xs = f64x2.add(xs, x);
      ys = f64x2.add(ys, y);
      xxs = f64x2.add(xxs, f64x2.mul(x, x));
      yys = f64x2.add(yys, f64x2.mul(y, y));
      xys = f64x2.add(xys, f64x2.mul(x, y));
    }
    const count = sumLanes(counts);
    const xSpread = sumLanes(xxs) - (sumLanes(xs) * sumLanes(xs)) / count;
    const ySpread = sumLanes(yys) - (sumLanes(ys) * sumLanes(ys)) / count;
    const shared = sumLanes(xys) - (sumLanes(xs) * sumLanes(ys)) / count;
    const varies = xSpread > LEAST_SPREAD * sumLanes(xxs) && ySpread > LEAST_SPREAD * sumLanes(yys);
    set<f64>(out, index, varies ? max<f64>(-1, min<f64>(1, shared / sqrt(xSpread * ySpread))) : 0);
  }
}
