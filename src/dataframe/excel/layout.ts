// Where the table is on a sheet, by the rules for the lines of a CSV file.
import { columnNames, isHeader, isWord } from "../csv/header.ts";
import { countTitles, describeBody, findFooter, SkippedLines } from "../csv/notes.ts";
import type { CsvRecord } from "../csv/records.ts";
import type { Remarks } from "../remarks.ts";
import type { Grid } from "./grid.ts";
import { findStackedHeader } from "./stacked-header.ts";

const SAMPLE_ROWS = 200;

export interface SheetLayout {
  names: string[];
  /** How many columns come before those at the right that have no name. */
  namedWidth: number;
  dataRows: number[];
}

function recordOf(cells: string[]): CsvRecord {
  return { cells, filled: cells.filter(Boolean).length, start: 0, end: 0, lines: 1, complete: true };
}

/** A title is often centred, or set in from the table's edge. */
function asTitle(record: CsvRecord): CsvRecord {
  if (record.filled !== 1 || record.cells.length < 2) return record;
  return recordOf(record.cells.filter(Boolean));
}

/** Words merged across the whole table, which head a section of its rows. */
function isHeading(grid: Grid, row: number): boolean {
  const spansTable = grid.mergesFrom(row).some(({ left, right }) => left === 0 && right === grid.width - 1);
  return spansTable && grid.width > 1 && isWord(grid.reader.textOf(grid.cellAt(row, 0)));
}

export function findTable(grid: Grid, header: boolean | undefined, remarks: Remarks): SheetLayout {
  const { filledRows, width } = grid;
  const first = filledRows.slice(0, SAMPLE_ROWS).map((row) => grid.textsOf(row));
  const stacked = header === false ? undefined : findStackedHeader(grid, first);
  const titles = stacked?.titles ?? countTitles(first.map(recordOf).map(asTitle), width, header);
  const depth = stacked?.depth ?? 1;
  const [top, below] = [stacked?.cells ?? first[titles], first.slice(titles + depth)];
  const hasHeader = header ?? (stacked !== undefined || isHeader(top, below));
  if (!hasHeader && header === undefined) {
    const message = `row ${filledRows[titles] + 1} looks like data, so the columns are named column_1, column_2 and so on.`;
    remarks.warn("no-header", null, `${message} Confirm with --no-header, or use --header.`);
  }

  const rows = filledRows.slice(titles + (hasHeader ? depth : 0));
  const end = (rows.at(-1) ?? -1) + 1;
  const tailStart = Math.max(rows[0] ?? 0, end - SAMPLE_ROWS);
  const tail = Array.from({ length: end - tailStart }, (_, row) => recordOf(grid.textsOf(tailStart + row)));
  const footerStart = tailStart + findFooter(tail, describeBody(hasHeader ? below : [top, ...below], width));
  const body = rows.filter((row) => row < footerStart);
  const headings = new Set(body.filter((row) => isHeading(grid, row)));
  const dataRows = body.filter((row) => !headings.has(row));

  const skipped = new SkippedLines();
  skipped.add("title", titles, filledRows[0] + 1);
  skipped.add("blank", filledRows[filledRows.length - 1] + 1 - filledRows.length);
  for (const row of headings) skipped.add("comment", 1, row + 1);
  skipped.add("footer", rows.length - body.length, footerStart + 1);
  skipped.report(remarks);
  const cells = hasHeader ? top : top.map(() => "");
  return {
    names: columnNames(cells, remarks),
    namedWidth: hasHeader ? cells.findLastIndex(Boolean) + 1 : width,
    dataRows,
  };
}
