import { type Layers, StoredColumn } from "../stored/stored-column.ts";

/** A column is written out only while it has at most this many rows for each value. */
const MAX_ROWS_PER_VALUE = 8;
const OTHER_TYPES = ["object", "function", "symbol"];

/** The values of one key. Those of a rare key wait in a list, so that its gaps take no memory until `finish`. */
export class KeyColumn {
  /** How many rows have had the key. */
  count = 0;
  readonly #cells: StoredColumn;
  #waiting: [row: number, value: unknown][] = [];

  constructor(name: string) {
    this.#cells = new StoredColumn(name);
  }

  /** False if the value is of no type that a column can hold. */
  set(row: number, value: unknown): boolean {
    if (++this.count * MAX_ROWS_PER_VALUE > row) {
      if (this.#waiting.length > 0) this.#flush();
      return this.#cells.set(row, value);
    }
    const isCell = value === null || value instanceof Date || !OTHER_TYPES.includes(typeof value);
    if (isCell) this.#waiting.push([row, value]);
    return isCell;
  }

  finish(rows: number): Layers {
    this.#flush();
    return this.#cells.finish(rows);
  }

  #flush(): void {
    for (const [row, value] of this.#waiting) this.#cells.set(row, value);
    this.#waiting = [];
  }
}
