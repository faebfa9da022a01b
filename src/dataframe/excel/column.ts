// The cells of one column of a sheet. Percentages are settled here, so that equal stored numbers give one value.
import type { CellObject } from "@e965/xlsx";
import { quote } from "../../model/errors.ts";
import type { Remarks } from "../remarks.ts";
import type { Gathered } from "../stored/retype.ts";
import { StoredColumn } from "../stored/stored-column.ts";
import { asPercent, type CellReader } from "./cells.ts";

export function gatherColumn(
  name: string,
  cells: (CellObject | undefined)[],
  lineOf: (row: number) => number,
  reader: CellReader,
  remarks: Remarks,
): Gathered {
  const values = cells.map((cell) => reader.valueOf(cell));
  let [percents, firstPercent, others, amounts] = [0, 0, 0, 0];
  for (const [row, cell] of cells.entries()) {
    const value = values[row];
    if (!cell || typeof value !== "number") continue;
    if (reader.kindOf(cell) !== "percent") {
      others++;
      if (Math.abs(value) > 1) amounts++;
    } else if (percents++ === 0) firstPercent = lineOf(row);
  }
  // A few percentages among numbers that are mostly beyond 1 are amounts with the wrong format.
  const isPercent = percents > 0 && (percents >= others || amounts <= others / 2);
  if (percents > 0) {
    const some = `is shown as percentages in ${percents} of its ${percents + others} numbers, first in row ${firstPercent}`;
    const message =
      others === 0
        ? "is shown as percentages, and is read as shown: 10.65% is 10.65."
        : `${some}. All are read ${isPercent ? "as percentages: 0.1065 is 10.65" : "as stored: 10.65% is 0.1065"}. Give the column one format.`;
    remarks.warn("percent", name, `column ${quote(name)} ${message}`);
  }

  const column = new StoredColumn(name);
  for (const [row, value] of values.entries())
    column.set(row, isPercent && typeof value === "number" ? asPercent(value) : value);
  return { ...column.finish(cells.length), name, rows: cells.length, isDeclared: false, isPercent, lineOf };
}
