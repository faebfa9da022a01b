import { quote, ScorewrightError } from "../model/errors.ts";
import { type Cell, columnLength } from "./column.ts";
import { type ByName, isRecord } from "./operations/arguments.ts";
import { checkSparseness } from "./sparse.ts";
import type { Table } from "./table.ts";
import { type ColumnData, toColumn } from "./to-column.ts";

export function fromColumns(columns: ByName<ColumnData>): Table {
  if (!isRecord(columns)) throw new ScorewrightError("data", "fromColumns needs an object of named columns.");
  const given: [string, ColumnData][] = columns instanceof Map ? [...columns] : Object.entries(columns);
  const views = new Map(given.map(([name, data]) => [name, { stored: toColumn(name, data) }]));
  const [rowCount = 0, ...others] = Array.from(views.values(), ({ stored }) => columnLength(stored));
  const odd = others.findIndex((length) => length !== rowCount);
  if (odd < 0) return { rowCount, views };
  const [first, other] = [quote(given[0][0]), quote(given[odd + 1][0])];
  throw new ScorewrightError(
    "data",
    `Column ${other} has ${others[odd]} rows, but ${first} has ${rowCount}.`,
  );
}

export function fromRows(rows: readonly object[]): Table {
  if (!Array.isArray(rows)) throw new ScorewrightError("data", "fromRows needs an array of objects.");
  const names = new Set<string>();
  let values = 0;
  for (const [index, row] of rows.entries()) {
    if (!isRecord(row)) throw new ScorewrightError("data", `The row at index ${index} is not an object.`);
    const keys = Object.keys(row);
    for (const name of keys) names.add(name);
    values += keys.length;
  }
  checkSparseness("The array", rows.length, names.size, values);
  const columns = new Map(Array.from(names, (name) => [name, new Array<Cell>(rows.length).fill(null)]));
  for (const [index, row] of rows.entries())
    for (const [name, value] of Object.entries<Cell>(row)) (columns.get(name) as Cell[])[index] = value;
  return { ...fromColumns(columns), rowCount: rows.length };
}
