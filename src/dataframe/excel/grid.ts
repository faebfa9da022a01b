// The part of a sheet that has anything in it.
import type { CellObject, Range } from "@e965/xlsx";
import { damaged } from "../damaged.ts";
import { CellReader, isFilled } from "./cells.ts";
import type { Sheet } from "./sheet.ts";

/** Merged cells. Rows are the sheet's and fields are the grid's, from 0, and both ends are included. */
export interface Merge {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export class Grid {
  readonly reader: CellReader;
  /** The rows that have anything in them, counting from 0. */
  readonly filledRows: number[] = [];
  /** The first column that has anything in it, which is field 0. */
  readonly left: number;
  readonly width: number;
  readonly #rows: Sheet["rows"];
  /** The merges that show something, by their top row. */
  readonly #merges = new Map<number, Merge[]>();
  readonly #filledColumns = new Set<number>();

  constructor(file: string, { rows, merges, is1904 }: Sheet) {
    this.reader = new CellReader(is1904);
    this.#rows = rows;
    const shown = merges.filter(({ s: start }) => isFilled(rows[start.r]?.[start.c]));
    this.#clearCovered(file, shown);
    rows.forEach((cells, row) => {
      cells?.forEach((cell, column) => {
        if (!isFilled(cell)) return;
        this.#filledColumns.add(column);
        if (this.filledRows.at(-1) !== row) this.filledRows.push(row);
      });
    });
    const columns = [...this.#filledColumns].sort((a, b) => a - b);
    this.left = columns[0];
    this.width = columns[columns.length - 1] + 1 - this.left;
    for (const { s: start, e: end } of shown) {
      const right = Math.min(end.c - this.left, this.width - 1);
      const merge = {
        top: start.r,
        bottom: Math.min(end.r, rows.length - 1),
        left: start.c - this.left,
        right,
      };
      if (!this.#merges.get(start.r)?.push(merge)) this.#merges.set(start.r, [merge]);
    }
  }

  cellAt(row: number, field: number): CellObject | undefined {
    return this.#rows[row]?.[this.left + field];
  }

  textsOf(row: number): string[] {
    return Array.from({ length: this.width }, (_, field) => this.reader.textOf(this.cellAt(row, field)));
  }

  mergesFrom(row: number): Merge[] {
    return this.#merges.get(row) ?? [];
  }

  /**
   * Gives every cell of a merge the value that it shows. A column with nothing of its own, not even a
   * name, only widens its neighbour, and would be a second copy of it.
   */
  fillMergesFrom(row: number): void {
    for (const { top, bottom, left, right } of this.mergesFrom(row)) {
      const cell = this.cellAt(top, left);
      for (let column = this.left + left; column <= this.left + right; column++) {
        if (!this.#filledColumns.has(column)) continue;
        for (let covered = top; covered <= bottom; covered++) {
          const cells = this.#rows[covered];
          if (cells) cells[column] = cell;
        }
      }
    }
  }

  /** Some programs keep values under a merge, where nobody sees them. */
  #clearCovered(file: string, merges: Range[]): void {
    const rows = this.#rows;
    const width = rows.reduce((widest, cells) => Math.max(widest, cells?.length ?? 0), 0);
    let unmerged = rows.length * width;
    for (const { s: start, e: end } of merges) {
      const [bottom, right] = [Math.min(end.r + 1, rows.length), Math.min(end.c + 1, width)];
      unmerged -= Math.max(bottom - start.r, 1) * Math.max(right - start.c, 1);
      // Twice the sheet leaves room for a merge that is listed twice.
      if (unmerged < -rows.length * width) throw damaged(file, "Excel", new Error("Merges overlap."));
      for (let row = start.r; row < bottom; row++)
        rows[row]?.fill(undefined, start.c + Number(row === start.r), right);
    }
  }
}
