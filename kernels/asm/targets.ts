// Labels are u8: 0 for good, 1 for bad, 2 for a row that is skipped.
import { dealingRank, familyOf, NEVER_DRAWN } from "./lib/families";
import { get, set } from "./lib/memory";
import { randomWord } from "./lib/random";

const SKIPPED: u8 = 2;
/** 255 is the fold that no row is in. */
const LOTS: u32 = 254;

/**
 * Writes each value's place in `distinct`, f64 and rising, as a code, i32; -1 if it is not finite.
 * Counts the finite values that are not in `distinct`, in `strays`, i32.
 */
export function codeNumbers(
  start: i32,
  end: i32,
  values: usize,
  distinct: usize,
  distinctCount: i32,
  codes: usize,
  strays: usize,
): void {
  let found = 0;
  for (let row = start; row < end; row++) {
    const value = get<f64>(values, row);
    let place = 0;
    for (let span = distinctCount; span > 1; span -= span >> 1) {
      place += (span >> 1) & -i32(get<f64>(distinct, place + (span >> 1)) <= value);
    }
    set<i32>(codes, row, isFinite(value) ? place : -1);
    found += i32(isFinite(value)) & (i32(distinctCount == 0) | i32(get<f64>(distinct, place) != value));
  }
  atomic.add<i32>(strays, found);
}

/** Skips the rows that weigh 0. Returns the first labelled row whose weight is not a number from 0 up, or -1. */
export function skipWeightless(labels: usize, weights: usize, rows: i32): i32 {
  for (let row = 0; row < rows; row++) {
    if (get<u8>(labels, row) == SKIPPED) continue;
    const weight = get<f64>(weights, row);
    if (!(weight >= 0 && weight < Infinity)) return row;
    if (weight == 0) set<u8>(labels, row, SKIPPED);
  }
  return -1;
}

/**
 * Moves the labels and weights of the rows not skipped to the front, lists those rows in `kept`, and
 * returns how many there are. totals, f64: the bads, their weight, the goods' weight, the largest weight.
 */
export function keepLabelled(labels: usize, weights: usize, rows: i32, kept: usize, totals: usize): i32 {
  let count = 0;
  let bads = 0;
  let badWeight: f64 = 0;
  let goodWeight: f64 = 0;
  let largest: f64 = 0;
  for (let row = 0; row < rows; row++) {
    const label = get<u8>(labels, row);
    if (label == SKIPPED) continue;
    const weight = weights ? get<f64>(weights, row) : 1;
    bads += label;
    badWeight += weight * <f64>label;
    goodWeight += weight * <f64>(1 - label);
    if (weight > largest) largest = weight;
    if (weights) set<f64>(weights, count, weight);
    set<u8>(labels, count, label);
    set<i32>(kept, count++, row);
  }
  set<f64>(totals, 0, bads);
  set<f64>(totals, 1, badWeight);
  set<f64>(totals, 2, goodWeight);
  set<f64>(totals, 3, largest);
  return count;
}

/** Writes each row's weight times its class's factor to `out`, f64, and returns the largest. */
export function weighClasses(
  labels: usize,
  weights: usize,
  rows: i32,
  perGood: f64,
  perBad: f64,
  out: usize,
): f64 {
  let largest: f64 = 0;
  for (let row = 0; row < rows; row++) {
    const weight =
      (weights ? get<f64>(weights, row) : 1) * select<f64>(perBad, perGood, get<u8>(labels, row));
    set<f64>(out, row, weight);
    if (weight > largest) largest = weight;
  }
  return largest;
}

/**
 * Packs each row's integer weight, fold and label into a word. A weight is round(weight / mean x unit),
 * at least 1. Within a class, each run of `folds` rows fills every fold once, from a random start.
 * With no folds to deal, that byte holds the lot by which a bag draws the row's family, or 0.
 * dealt: each row's fold, u8, or null. It overrules the dealing; with no folds, no bag draws its fold 0.
 * In a table that is spread over tasks, `firstRow` rows come before these, and `badsBefore` of them are bad.
 */
export function packTargets(
  labels: usize,
  weights: usize,
  families: usize,
  dealt: usize,
  rows: i32,
  mean: f64,
  unit: f64,
  folds: u32,
  key: u32,
  firstRow: u32,
  badsBefore: u32,
  targets: usize,
): void {
  let bads = badsBefore;
  for (let row = 0; row < rows; row++) {
    const label = <u32>get<u8>(labels, row);
    const rank = dealingRank(families, row, select<u32>(bads, firstRow + row - bads, label));
    bads += label;
    const family = familyOf(families, row);
    const lot = family ? 1 + (family % LOTS) : 0;
    let fold = folds > 1 ? (rank + (randomWord(key + label, rank / folds) >> 1)) % folds : lot;
    if (dealt) {
      const given = <u32>get<u8>(dealt, row);
      fold = folds > 1 ? given : given ? lot : NEVER_DRAWN;
    }
    const weight = <u32>nearest(weights ? (get<f64>(weights, row) / mean) * unit : unit);
    set<u32>(targets, row, (max(weight, 1) << 9) | (fold << 1) | label);
  }
}
