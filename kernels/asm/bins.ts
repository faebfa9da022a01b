// Bin 0 holds NaN. Bin b holds the values above edge b - 2, up to and including edge b - 1.
import { addressOf, get, set } from "./lib/memory";

/** Halving each value first cannot overflow. Between neighbouring doubles, the lower one is the edge. */
function edgeBetween(low: f64, high: f64): f64 {
  const middle = low / 2 + high / 2;
  return middle >= low && middle < high ? middle : low;
}

/**
 * Chooses at most maxBins - 1 edges that give bins of about equal count, and returns how many.
 * values: distinct and rising, f64. counts: i32. A value that fills a bin alone gets one to itself,
 * and the other bins are shared among the other rows.
 */
export function quantileEdges(values: usize, counts: usize, distinct: i32, maxBins: i32, edges: usize): i32 {
  let total = 0;
  for (let i = 0; i < distinct; i++) total += get<i32>(counts, i);
  const heavy = distinct <= maxBins ? 0 : (total + maxBins - 1) / maxBins;
  let lightRows = total;
  let lightBins = maxBins;
  for (let i = 0; i < distinct; i++) {
    if (get<i32>(counts, i) < heavy) continue;
    lightRows -= get<i32>(counts, i);
    lightBins--;
  }

  let edgeCount = 0;
  let inBin = 0;
  for (let i = 0; i + 1 < distinct && edgeCount + 1 < maxBins; i++) {
    const count = get<i32>(counts, i);
    if (count < heavy) {
      inBin += count;
      const filled = (<f64>inBin * lightBins) / lightRows;
      const closes = filled >= 1 || (filled >= 0.5 && get<i32>(counts, i + 1) >= heavy);
      if (!closes) continue;
      lightBins--;
    }
    set<f64>(edges, edgeCount++, edgeBetween(get<f64>(values, i), get<f64>(values, i + 1)));
    lightRows -= inBin;
    inBin = 0;
  }
  return edgeCount;
}

function advance(at: usize, step: usize, value: f64): usize {
  return at + (step & -(<usize>(load<f64>(at + step - 8) < value)));
}

function arePresent(values: v128): v128 {
  return f64x2.eq(values, values);
}

/** The cell of two values, in the low word of each lane. It never falls as the value rises, and NaN's is 0. */
function cellsOf(values: v128, origin: f64, scale: f64, cells: i32): v128 {
  const exact = f64x2.mul(f64x2.sub(values, f64x2.splat(origin)), f64x2.splat(scale));
  const within = f64x2.pmin(f64x2.pmax(f64x2.splat(0), exact), f64x2.splat(cells - 1));
  return f64x2.add(within, f64x2.splat(4503599627370496));
}

/**
 * Lays a grid of equal cells over the edges, so that a search can start near its end. Writes how many edges lie
 * below each cell, u8, and returns a power of two above the most that any cell holds.
 */
export function gridEdges(edges: usize, count: i32, origin: f64, scale: f64, cells: i32, below: usize): i32 {
  let cell = 0;
  let most = 0;
  for (let edge = 0; edge <= count; edge++) {
    const value = f64x2.splat(get<f64>(edges, edge));
    const own = edge < count ? i32x4.extract_lane(cellsOf(value, origin, scale, cells), 0) : cells - 1;
    for (; cell <= own; cell++) set<u8>(below, cell, <u8>edge);
    if (edge < count) most = max(most, edge + 1 - get<u8>(below, own));
  }
  return 1 << (32 - clz(most));
}

/**
 * Bins values[start, end), f64, four at a time, by branch-free binary search from each one's cell of the grid.
 * edges: at most 254 rising ones, then `span` infinities.
 * Ranges start at a multiple of 4, and both arrays have room for a multiple of 4.
 */
export function binNumbers(
  start: i32,
  end: i32,
  values: usize,
  edges: usize,
  origin: f64,
  scale: f64,
  cells: i32,
  below: usize,
  span: i32,
  bins: usize,
): void {
  for (let row = start; row < end; row += 4) {
    const four = addressOf<f64>(values, row);
    const low = v128.load(four);
    const high = v128.load(four, 16);
    const lowCells = cellsOf(low, origin, scale, cells);
    const highCells = cellsOf(high, origin, scale, cells);
    let atA = addressOf<f64>(edges, get<u8>(below, i32x4.extract_lane(lowCells, 0)));
    let atB = addressOf<f64>(edges, get<u8>(below, i32x4.extract_lane(lowCells, 2)));
    let atC = addressOf<f64>(edges, get<u8>(below, i32x4.extract_lane(highCells, 0)));
    let atD = addressOf<f64>(edges, get<u8>(below, i32x4.extract_lane(highCells, 2)));
    for (let step = <usize>span * 4; step >= 8; step >>= 1) {
      atA = advance(atA, step, f64x2.extract_lane(low, 0));
      atB = advance(atB, step, f64x2.extract_lane(low, 1));
      atC = advance(atC, step, f64x2.extract_lane(high, 0));
      atD = advance(atD, step, f64x2.extract_lane(high, 1));
    }
    const found = i32x4.shr_u(
      i32x4.sub(i32x4(<i32>atA, <i32>atB, <i32>atC, <i32>atD), i32x4.splat(<i32>edges - 8)),
      3,
    );
    const present = v128.and(found, v128.shuffle<i32>(arePresent(low), arePresent(high), 0, 2, 4, 6));
    const halves = i16x8.narrow_i32x4_u(present, present);
    v128.store32_lane(bins + row, i8x16.narrow_i16x8_u(halves, halves), 0);
  }
}

/** codes: i32, -1 for missing. slots: u8, the bin of each code + 1. */
export function binCategories(start: i32, end: i32, codes: usize, slots: usize, bins: usize): void {
  for (let row = start; row < end; row++) set<u8>(bins, row, get<u8>(slots, get<i32>(codes, row) + 1));
}
