// A header of several rows, in which merged cells name groups of columns.
import { isHeader, isValue, isWord, namesValues } from "../csv/header.ts";
import type { Grid } from "./grid.ts";

const MAX_TITLE_ROWS = 30;
const MAX_HEADER_ROWS = 4;

export interface StackedHeader {
  /** How many of the filled rows come before it. */
  titles: number;
  /** How many of the filled rows it takes. */
  depth: number;
  cells: string[];
}

const countFilled = (cells: string[]): number => cells.filter(Boolean).length;

/** As in the rule for the titles of a CSV file. */
const isSparse = (cells: string[]): boolean =>
  countFilled(cells) <= Math.max(Math.min(cells.length / 2, 2), 1);

/** Whether the header that starts at the filled row `start` goes on below the one at `index`. */
function continues(grid: Grid, texts: string[][], start: number, index: number): boolean {
  const [cells, next, ...body] = texts.slice(index);
  if (body.length === 0) return false;
  const merges = grid.filledRows.slice(start, index + 1).flatMap((row) => grid.mergesFrom(row));
  if (merges.some(({ bottom }) => bottom >= grid.filledRows[index + 1])) return true;
  const groups = merges.filter(({ bottom, left, right }) => bottom >= grid.filledRows[index] && right > left);
  if (!groups.some(({ left, right }) => countFilled(next.slice(left, right + 1)) > 1)) return false;
  // A title may be in two parts. The row below it then names every column by itself.
  const isComplete = new Set(next.filter(Boolean)).size === next.length;
  if (index === start && cells[0] !== "" && isSparse(cells) && isComplete) return false;
  // A row of data may have a stray word, so a row with numbers must pass on those alone, as years do.
  const values = next.map((cell) => (isValue(cell) ? cell : ""));
  return next.some(isValue) ? isHeader(values, body) : namesValues(next, body);
}

/** Each column's names from top to bottom, as in "Applicant age". */
function join(grid: Grid, rows: number[]): string[] {
  const levels = rows.map((row) => grid.textsOf(row));
  const isNamed = levels[0].map((_, field) => levels.some((cells) => cells[field] !== ""));
  for (const [level, cells] of levels.entries()) {
    for (const { left, right } of grid.mergesFrom(rows[level])) cells.fill(cells[left], left, right + 1);
  }
  return isNamed.map((named, field) =>
    named ? [...new Set(levels.map((cells) => cells[field]).filter(Boolean))].join(" ") : "",
  );
}

/** `texts` holds the first of the grid's filled rows. */
export function findStackedHeader(grid: Grid, texts: string[][]): StackedHeader | undefined {
  for (const [start, top] of texts.slice(0, MAX_TITLE_ROWS).entries()) {
    let end = start + 1;
    // One cell by itself is a title, however it is merged.
    if (countFilled(top) > 1) {
      while (end - start < MAX_HEADER_ROWS && continues(grid, texts, start, end - 1)) end++;
    }
    if (end - start > 1) {
      const upper = join(grid, grid.filledRows.slice(start, end));
      // pandas gives the names of its index a row of their own.
      if (texts[end].every((cell, field) => cell === "" || (upper[field] === "" && isWord(cell)))) end++;
      const cells = join(grid, grid.filledRows.slice(start, end));
      const body = texts.slice(end);
      const isSure = namesValues(cells, body) || !body.some((row) => row.some(isValue));
      if (isSure && isHeader(top, body)) return { titles: start, depth: end - start, cells };
    }
    if (!isSparse(top)) break;
  }
  return undefined;
}
