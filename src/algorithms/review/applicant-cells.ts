// One column of the training rows and of the applicants, counted in the same cells.
import type { Column } from "../../dataframe/column.ts";
import { type BoundColumn, bindNumbers, categoryFinder } from "../../features/binding.ts";
import { byFrequency, scanLevels } from "../../features/levels.ts";
import { quote } from "../../model/errors.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import type { Workspace } from "../../tensor/workspace.ts";

/** Rows of the training sample, and of the applicants. */
export type Counts = [training: number, applicants: number];

export interface Cells {
  /** If the applicants all have one value, or all have none. */
  sameness?: "constant" | "empty";
  /** The training rows that have each value, and those that have none. */
  frequencies: number[];
  /** Sets of values, in words that follow "it is". They may overlap. */
  sets: { text: string; counts: Counts }[];
}

const QUANTILES = [0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98];
const MAX_LEVELS = 20;

/** NaN stands for a missing value. */
type Tally = Map<number, number>;

function tally(values: Float64Array): Tally {
  const counts: Tally = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

function cellsOf(training: Tally, applicants: Tally, sets: [string, (value: number) => boolean][]): Cells {
  const count = (counts: Tally, isInside: (value: number) => boolean): number =>
    [...counts].reduce((sum, [value, rows]) => sum + (isInside(value) ? rows : 0), 0);
  const [only, other] = [...applicants].filter(([, rows]) => rows > 0);
  return {
    sameness: other ? undefined : Number.isNaN(only[0]) ? "empty" : "constant",
    frequencies: [...training.values()],
    sets: [["missing", Number.isNaN] as const, ...sets].map(([text, isInside]) => ({
      text,
      counts: [count(training, isInside), count(applicants, isInside)],
    })),
  };
}

function numberCells(column: Exclude<Column, { type: "text" }>, applicants: Float64Array): Cells {
  const sorted = column.values.filter(Number.isFinite).sort();
  const edges = sorted.length > 0 ? QUANTILES.map((share) => sorted[Math.floor(share * sorted.length)]) : [];
  const show = (edge: number): string =>
    column.type === "date" ? new Date(edge).toISOString().slice(0, 10) : String(Number(edge.toPrecision(6)));
  const sets = [...new Set(edges)].flatMap((edge): [string, (value: number) => boolean][] => [
    [column.type === "boolean" ? "true" : `above ${show(edge)}`, (value) => value > edge],
    [column.type === "boolean" ? "false" : `below ${show(edge)}`, (value) => value < edge],
  ]);
  return cellsOf(tally(column.values), tally(applicants), sets);
}

function categoryCells(column: Column, bound: BoundColumn, scanners: ColumnScanner[]): Cells {
  const levels = byFrequency(scanLevels(scanners[0], column));
  const texts = levels.map(({ text }) => text);
  const indexOf = categoryFinder(bound, texts, true);
  const found = byFrequency(scanLevels(scanners[1], bound.column));
  const [training, applicants] = [levels, found].map((counted, side) => {
    const counts: Tally = new Map([[Number.NaN, scanners[side].rows]]);
    const add = (key: number, rows: number): unknown => counts.set(key, (counts.get(key) ?? 0) + rows);
    for (const [at, { text, count }] of counted.entries()) {
      add(side === 0 ? at : (indexOf(text) ?? texts.length + at), count);
      add(Number.NaN, -count);
    }
    return counts;
  });
  return cellsOf(training, applicants, [
    ...texts
      .slice(0, MAX_LEVELS)
      .map((text, at): [string, (index: number) => boolean] => [quote(text), (index) => index === at]),
    ["a rare or new category", (index) => index >= Math.min(MAX_LEVELS, texts.length)],
  ]);
}

export function countCells(workspace: Workspace, column: Column, bound: BoundColumn, rows: Counts): Cells {
  const scanners = rows.map((count) => new ColumnScanner(workspace, count));
  const cells =
    column.type === "text"
      ? categoryCells(column, bound, scanners)
      : numberCells(column, bindNumbers(bound, scanners[1]));
  for (const scanner of scanners) scanner.close();
  return cells;
}
