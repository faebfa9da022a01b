// Rows that share a group, such as the loans of one borrower, are not independent evidence.
import type { DataFrame } from "../dataframe/data-frame.ts";
import { type Classes, classify } from "../dataframe/split-classes.ts";

/** Undefined if the table lacks the column, or if each row is a group of its own. */
export function groupsOf(table: DataFrame, column: string | undefined): Classes | undefined {
  if (column === undefined || !table.columnNames.includes(column)) return undefined;
  const groups = classify(table.rowCount, table.column(column), "apart");
  return groups.sizes.length < table.rowCount ? groups : undefined;
}
