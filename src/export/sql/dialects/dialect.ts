import type { ColumnType } from "../../../model/types.ts";
import type { Lines } from "../layout.ts";

/** One pass over a text, short enough for any engine's parser. */
export type Rewrite = (text: string) => Lines;

/** What the engines do differently. A `cell` is a column of the user's table, of whatever type it has there. */
export interface Dialect {
  /** For messages and the query's heading. */
  title: string;
  /** The most columns in one SELECT. */
  mostColumns: number;
  /** Names that give the same text are one name to the engine. */
  identity(name: string): string;
  name(name: string): string;
  text(text: string): string;

  infinity: string;
  /** A literal of type double, which may be off in its last bit. */
  double(value: number): string;
  /** The very double. */
  exact(value: number): string;
  /** Whether a bare literal beside a double becomes the nearest double. */
  widensLiterals?: true;
  /** Whether a product that is too small for a double is an error, and not 0. */
  failsOnUnderflow: boolean;
  /** Replaces `value IN (list)` for lists of more than a few. */
  isInLong?(value: string, list: string[]): string;

  readNumber(cell: string): string;
  /** Set if `readNumber` gives NULL for text such as "inf". */
  readsNoInfinity?: true;
  /** Milliseconds since 1970 UTC, as a double. */
  readDate(cell: string): Lines;
  /** Text that compares by its characters, whatever the column's collation. */
  readText(cell: string): string;
  /** The condition under which a cell has that type. Undefined if the engine has no such type. */
  hasType(cell: string, type: Exclude<ColumnType, "text">): string | undefined;
  /** The condition under which a cell is read as NULL though it is not, where other engines fail. */
  isUnreadable?(cell: string, type: "number" | "date"): string;

  /** Removes what JavaScript's `trim` does. */
  trim(text: string): string;
  /** Trims, makes each run of white space one space, and lowers the case, as far as a match with `keys` needs. */
  fold(keys: string[]): Rewrite[];

  shape: Correlated | Carried;
}

/** The score is a subquery on each row of the table, so the table's columns never meet the helpers. */
export interface Correlated {
  kind: "correlated";
  /** Keeps the planner from pasting a SELECT's expressions into every place that uses them. */
  fence: string;
  hasLateral: boolean;
}

/** For engines that would make a join of such a subquery. The row travels beside the helpers as one struct. */
export interface Carried {
  kind: "carried";
  pack(table: string): string;
  /** The value itself, but a filter on it is not pushed down, which would repeat every expression behind it. */
  fence(value: string): string;
}
