// What a DataFrame holds, and what its operations take and give.
import { quote, ScorewrightError } from "../model/errors.ts";
import { suggest } from "../model/suggest.ts";
import { type Column, NO_ROW, takeRows } from "./column.ts";
import { withGuesses } from "./guesses.ts";
import type { ColumnOrigin, Provenance } from "./provenance.ts";

/** A column as a table shows it. */
export interface View {
  readonly stored: Column;
  /** Which stored rows it shows; all of them if absent. */
  readonly rows?: Uint32Array;
  readonly origin?: ColumnOrigin;
}

export interface Table {
  readonly rowCount: number;
  readonly views: ReadonlyMap<string, View>;
  /** Absent for a table that was made in memory. */
  readonly origin?: Omit<Provenance, "columns">;
}

export function viewOf({ views, origin }: Table, name: string): View {
  const view = views.get(name);
  if (view) return view;
  if (typeof name !== "string") throw new ScorewrightError("column", "A column's name must be a string.");
  const message = `There is no column ${quote(name)}. ${suggest(name, [...views.keys()])}`;
  throw withGuesses(new ScorewrightError("column", message), origin?.layout?.guesses);
}

export function columnOf(table: Table, name: string): Column {
  const { stored, rows } = viewOf(table, name);
  return rows ? takeRows(stored, rows) : stored;
}

export function selectColumns(table: Table, names: readonly string[]): Table {
  return { ...table, views: new Map(names.map((name) => [name, viewOf(table, name)])) };
}

/** No values are copied, and columns that shared a list of rows still do. */
export function selectRows(table: Table, rows: Uint32Array): Table {
  const composed = new Map<Uint32Array | undefined, Uint32Array>([[undefined, rows]]);
  const views = new Map<string, View>();
  for (const [name, view] of table.views) {
    const shown = view.rows;
    if (shown && !composed.has(shown)) {
      const stored = new Uint32Array(rows.length);
      for (let i = 0; i < rows.length; i++) stored[i] = rows[i] === NO_ROW ? NO_ROW : shown[rows[i]];
      composed.set(shown, stored);
    }
    views.set(name, { ...view, rows: composed.get(shown) });
  }
  return { ...table, rowCount: rows.length, views };
}

export function firstRows(count: number): Uint32Array {
  const rows = new Uint32Array(count);
  for (let row = 0; row < count; row++) rows[row] = row;
  return rows;
}

/** Asks about each row once, in order. */
export function keepRows(table: Table, keeps: (row: number) => boolean): Table {
  const kept = new Uint32Array(table.rowCount);
  let count = 0;
  for (let row = 0; row < kept.length; row++) if (keeps(row)) kept[count++] = row;
  return count === table.rowCount ? table : selectRows(table, kept.slice(0, count));
}
