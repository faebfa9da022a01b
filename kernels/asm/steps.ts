// The steps of a pipeline, over rows [start, end) of one column, f64, in place. NaN is missing.
// Ranges start at an even row, and columns have room for an even number.
import { logarithm } from "./lib/logarithm";
import { addressOf, get, set } from "./lib/memory";

function areWithin(pair: v128, limit: f64): v128 {
  return f64x2.le(f64x2.abs(pair), f64x2.splat(limit));
}

function withinOrNaN(pair: v128, limit: f64): v128 {
  return v128.bitselect(pair, f64x2.splat(NaN), areWithin(pair, limit));
}

/**
 * Writes `matched` where a value is in `list`, f64, in which NaN stands for missing. The other values
 * stay if `keepsOthers`, and otherwise become 0.
 */
export function replaceListed(
  start: i32,
  end: i32,
  values: usize,
  list: usize,
  listLength: i32,
  matched: f64,
  keepsOthers: i32,
): void {
  const keep = i64x2.splat(keepsOthers ? -1 : 0);
  for (let row = start; row < end; row += 2) {
    const at = addressOf<f64>(values, row);
    const pair = v128.load(at);
    let isListed = i64x2.splat(0);
    for (let i = 0; i < listLength; i++) {
      const entry = get<f64>(list, i);
      isListed = v128.or(isListed, isNaN(entry) ? f64x2.ne(pair, pair) : f64x2.eq(pair, f64x2.splat(entry)));
    }
    v128.store(at, v128.bitselect(f64x2.splat(matched), v128.and(pair, keep), isListed));
  }
}

export function clipNumbers(start: i32, end: i32, values: usize, least: f64, most: f64): void {
  for (let row = start; row < end; row += 2) {
    const at = addressOf<f64>(values, row);
    v128.store(at, f64x2.min(f64x2.max(v128.load(at), f64x2.splat(least)), f64x2.splat(most)));
  }
}

/** A result beyond ±limit becomes missing. */
export function rescaleNumbers(
  start: i32,
  end: i32,
  values: usize,
  centre: f64,
  scale: f64,
  limit: f64,
): void {
  for (let row = start; row < end; row += 2) {
    const at = addressOf<f64>(values, row);
    v128.store(
      at,
      withinOrNaN(f64x2.div(f64x2.sub(v128.load(at), f64x2.splat(centre)), f64x2.splat(scale)), limit),
    );
  }
}

/** An infinity stays as it is. */
export function takeLogarithms(start: i32, end: i32, values: usize): void {
  for (let row = start; row < end; row += 2) {
    const at = addressOf<f64>(values, row);
    const pair = v128.load(at);
    v128.store(at, v128.bitselect(logarithm(pair), pair, areWithin(pair, f64.MAX_VALUE)));
  }
}

/** Adds values x weight to sums, f64. A sum that is not finite becomes missing. */
export function addWeighted(start: i32, end: i32, values: usize, weight: f64, sums: usize): void {
  for (let row = start; row < end; row += 2) {
    const at = addressOf<f64>(sums, row);
    const terms = f64x2.mul(v128.load(addressOf<f64>(values, row)), f64x2.splat(weight));
    v128.store(at, withinOrNaN(f64x2.add(v128.load(at), terms), f64.MAX_VALUE));
  }
}

/** Writes how many of the rising edges, f64, lie below each value, as a code, i32; -1 if it is missing. */
export function codeBuckets(
  start: i32,
  end: i32,
  values: usize,
  edges: usize,
  edgeCount: i32,
  codes: usize,
): void {
  for (let row = start; row < end; row++) {
    const value = get<f64>(values, row);
    let below = 0;
    for (let span = edgeCount + 1; span > 1; span -= span >> 1) {
      below += (span >> 1) & -i32(get<f64>(edges, below + (span >> 1) - 1) < value);
    }
    set<i32>(codes, row, isNaN(value) ? -1 : below);
  }
}

/** out, f64: the entry of `table`, f64, at each code + 1. */
export function codesToNumbers(start: i32, end: i32, codes: usize, table: usize, out: usize): void {
  for (let row = start; row < end; row++) set<f64>(out, row, get<f64>(table, get<i32>(codes, row) + 1));
}

/** Replaces each code, i32, with the entry of `table`, i32, at that code + 1. */
export function codesToCodes(start: i32, end: i32, codes: usize, table: usize): void {
  for (let row = start; row < end; row++) set<i32>(codes, row, get<i32>(table, get<i32>(codes, row) + 1));
}
