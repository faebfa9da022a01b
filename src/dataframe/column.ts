import { spellDate } from "../model/cells.ts";
import type { ColumnType } from "../model/types.ts";

export const COLUMN_TYPES: readonly ColumnType[] = ["number", "text", "boolean", "date"];

/** Booleans are 0 and 1, dates are milliseconds since 1970 UTC, and NaN is missing. */
export interface NumericColumn {
  readonly type: "number" | "boolean" | "date";
  readonly values: Float64Array;
}

/** Dictionary-coded text. Code -1 is missing. Levels are distinct, in no set order, and need not all occur. */
export interface TextColumn {
  readonly type: "text";
  readonly codes: Int32Array;
  readonly levels: readonly string[];
}

export type Column = NumericColumn | TextColumn;

export function columnLength(column: Column): number {
  return column.type === "text" ? column.codes.length : column.values.length;
}

/** In a list of rows, it stands for a row of missing values. */
export const NO_ROW = 0xffffffff;

export function takeRows(column: Column, rows: Uint32Array): Column {
  if (column.type === "text") {
    const codes = new Int32Array(rows.length);
    for (let i = 0; i < rows.length; i++) codes[i] = rows[i] === NO_ROW ? -1 : column.codes[rows[i]];
    return { type: "text", codes, levels: column.levels };
  }
  const values = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) values[i] = rows[i] === NO_ROW ? Number.NaN : column.values[rows[i]];
  return { type: column.type, values };
}

export function isMissingAt(column: Column, row: number): boolean {
  return column.type === "text" ? column.codes[row] < 0 : Number.isNaN(column.values[row]);
}

/** The type of a column with no values is only a guess, so it may stand in for any other. */
export function hasValues(column: Column): boolean {
  for (let row = columnLength(column) - 1; row >= 0; row--) if (!isMissingAt(column, row)) return true;
  return false;
}

export function missingColumn(type: ColumnType, rows: number): Column {
  if (type === "text") return { type, codes: new Int32Array(rows).fill(-1), levels: [] };
  return { type, values: new Float64Array(rows).fill(Number.NaN) };
}

/** One value as JavaScript has it. */
export type Value = number | string | boolean | Date;
/** Null is missing. */
export type Cell = Value | null;

export function spell(value: Value): string {
  return value instanceof Date ? spellDate(value) : String(value);
}

export function toValue(type: NumericColumn["type"], stored: number): Value {
  if (type === "date") return new Date(stored);
  return type === "boolean" ? stored !== 0 : stored;
}

export function cellAt(column: Column, row: number): Cell {
  if (row === NO_ROW) return null;
  if (column.type === "text") return column.codes[row] < 0 ? null : column.levels[column.codes[row]];
  const value = column.values[row];
  return Number.isNaN(value) ? null : toValue(column.type, value);
}
