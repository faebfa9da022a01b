// Which rows a stage keeps, repeats or makes up. Lists of rows are i32.
import { get, set } from "./lib/memory";
import { randomWord } from "./lib/random";

/** Sets the mark, u8, of each row whose value, f64, is outside [least, most]. */
export function markOutside(start: i32, end: i32, values: usize, least: f64, most: f64, marks: usize): void {
  for (let row = start; row < end; row++) {
    const value = get<f64>(values, row);
    if (value < least || value > most) set<u8>(marks, row, 1);
  }
}

/** Lists the rows that have that mark, u8, and returns how many. */
export function listMarked(marks: usize, rows: i32, mark: i32, out: usize): i32 {
  let count = 0;
  for (let row = 0; row < rows; row++) if (<i32>get<u8>(marks, row) == mark) set<i32>(out, count++, row);
  return count;
}

/**
 * Lists the rows in order, with the `present` rows of one class brought to `wanted`. Each of those appears
 * wanted / present times, rounded down, and an evenly drawn subset once more.
 */
export function resampleClass(
  labels: usize,
  rows: i32,
  label: i32,
  present: i32,
  wanted: i32,
  key: u32,
  out: usize,
): void {
  let extras = wanted % present;
  let left = present;
  for (let row = 0, count = 0; row < rows; row++) {
    let copies = 1;
    if (<i32>get<u8>(labels, row) == label) {
      const extra = i32(<i32>((<u64>randomWord(key, row) * left--) >> 32) < extras);
      extras -= extra;
      copies = wanted / present + extra;
    }
    for (; copies > 0; copies--) set<i32>(out, count++, row);
  }
}

/**
 * Chooses two parents for each of `count` new rows: the members take even turns, each with one of its k
 * neighbours (members x k, i32, places in `members`). The new row lies `gaps`, f64 and at most a half, of the
 * way from its `near` parent to its `far` one.
 */
export function chooseParents(
  members: usize,
  memberCount: i32,
  neighbours: usize,
  k: i32,
  count: i32,
  key: u32,
  near: usize,
  far: usize,
  gaps: usize,
): void {
  for (let i = 0; i < count; i++) {
    const member = <i32>((<i64>i * memberCount) / count);
    const choice = <i32>((<u64>randomWord(key, 2 * i) * k) >> 32);
    const first = get<i32>(members, member);
    const second = get<i32>(members, get<i32>(neighbours, member * k + choice));
    const gap = <f64>randomWord(key, 2 * i + 1) / 4294967296;
    set<i32>(near, i, gap <= 0.5 ? first : second);
    set<i32>(far, i, gap <= 0.5 ? second : first);
    set<f64>(gaps, i, min(gap, 1 - gap));
  }
}

/** out, f64: each new row's value. If either parent's is missing, it is the near parent's. */
export function interpolateParents(
  start: i32,
  end: i32,
  values: usize,
  near: usize,
  far: usize,
  gaps: usize,
  rounds: i32,
  out: usize,
): void {
  for (let i = start; i < end; i++) {
    const from = get<f64>(values, get<i32>(near, i));
    const value = from + get<f64>(gaps, i) * (get<f64>(values, get<i32>(far, i)) - from);
    set<f64>(out, i, isFinite(value) ? (rounds ? nearest(value) : value) : from);
  }
}
