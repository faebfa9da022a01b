// From a design's columns to the row-major f32 tables that batches are gathered from.
import { categoryCount, codesFrom, firstCoefficient, numberCount, numbersFrom } from "./lib/design";
import { dealingRank } from "./lib/families";
import { get, set } from "./lib/memory";
import { randomWord } from "./lib/random";

/**
 * Lists the rows to train on from the front of `order`, i32, and the held-out ones from its back, and returns
 * how many train. Within a class, one of each run of `folds` rows is held out; none if `folds` is 1.
 * dealt: each row's fold, u8, or null. If it is given, its fold 0 is held out instead.
 */
export function holdOutRows(
  rows: i32,
  labels: usize,
  families: usize,
  dealt: usize,
  folds: u32,
  key: u32,
  order: usize,
): i32 {
  let bads: u32 = 0;
  let training = 0;
  for (let row = 0; row < rows; row++) {
    const label = <u32>get<u8>(labels, row);
    const rank = dealingRank(families, row, label ? bads : <u32>row - bads);
    bads += label;
    const isDrawn = folds > 1 && rank % folds == randomWord(key + label, rank / folds) % folds;
    const isHeldOut = dealt ? get<u8>(dealt, row) == 0 : isDrawn;
    if (isHeldOut) set<i32>(order, rows - 1 - (row - training), row);
    else set<i32>(order, training++, row);
  }
  return training;
}

/**
 * Writes rows [start, end) of `table` from the design's rows order[first + row], or first + row if `order` is
 * null: the numbers, kept within -limit and limit, then for each category the column of its 1 in a one-hot row.
 */
export function packRows(
  start: i32,
  end: i32,
  design: usize,
  order: usize,
  first: i32,
  limit: f32,
  table: usize,
): void {
  const numbers = numberCount(design);
  const categories = categoryCount(design);
  for (let column = 0; column < numbers + categories; column++) {
    const isNumber = column < numbers;
    const values = isNumber ? numbersFrom(design, column, 0) : codesFrom(design, column - numbers, 0);
    // A one-hot row has no column for the intercept.
    const firstSlot = isNumber ? 0 : firstCoefficient(design, column - numbers) - 1;
    for (let row = start; row < end; row++) {
      const source = order ? get<i32>(order, first + row) : first + row;
      const value = isNumber
        ? min(max(get<f32>(values, source), -limit), limit)
        : <f32>(firstSlot + <i32>get<u8>(values, source));
      set<f32>(table, row * (numbers + categories) + column, value);
    }
  }
}

/** Writes each listed row's weight under its class, in two columns, f32, and returns their sum. */
export function packClassWeights(
  rows: i32,
  order: usize,
  labels: usize,
  weights: usize,
  targets: usize,
): f64 {
  let total: f64 = 0;
  for (let row = 0; row < rows; row++) {
    const source = get<i32>(order, row);
    const label = <i32>get<u8>(labels, source);
    const weight = weights ? <f32>get<f64>(weights, source) : <f32>1;
    set<f32>(targets, 2 * row + label, weight);
    set<f32>(targets, 2 * row + 1 - label, 0);
    total += <f64>weight;
  }
  return total;
}

export function countBadRows(rows: i32, labels: usize): i32 {
  let bads = 0;
  for (let row = 0; row < rows; row++) bads += <i32>get<u8>(labels, row);
  return bads;
}
