// A family is a row and the rows that oversampling made from it, or the rows of one group. Each row has its
// family's number, f64, counted from 1, or 0 if it has no family.
import { get } from "./memory";

/** The lot of a row that no bag draws. */
export const NEVER_DRAWN: u32 = 255;

/** `families` may be null. */
export function familyOf(families: usize, row: i32): u32 {
  return families ? <u32>get<f64>(families, row) : 0;
}

/** The place by which a row is dealt into a fold. Relatives share theirs, so they are held out together. */
export function dealingRank(families: usize, row: i32, rankInClass: u32): u32 {
  const family = familyOf(families, row);
  return family ? family - 1 : rankInClass;
}
