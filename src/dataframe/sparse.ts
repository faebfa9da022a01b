// Rows given as objects name only the cells that they fill, so a few of them can stand for a huge table.
import { ScorewrightError } from "../model/errors.ts";
import { count } from "./plain-text.ts";

const MAX_SPARSE_CELLS = 4_000_000;
/** A table is sparse if it has more cells than this for each one that its rows name. */
const MAX_CELLS_PER_VALUE = 100;

/** To be called before the columns are allocated. */
export function checkSparseness(name: string, rows: number, keys: number, values: number): void {
  if (rows * keys <= Math.max(MAX_SPARSE_CELLS, values * MAX_CELLS_PER_VALUE)) return;
  const found = `${name} has ${count(keys)} distinct keys in ${count(rows)} rows, and nearly all of those cells would be empty.`;
  const advice = "Give the rows the same keys, with identifiers as values, or load fewer columns.";
  throw new ScorewrightError("limit", `${found} ${advice}`);
}
