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

  parsing: Parsing;
  shape: Correlated | Carried;
}

/** What it takes to read numbers and dates from text. It is little, since SQLite has no regular expressions. */
export interface Parsing {
  /** Removes any of the `characters` from the text's ends. */
  strip(side: "BOTH" | "LEADING" | "TRAILING", text: string, characters: string): string;
  /** Where `part` starts, counting from 1, or 0 if it is absent. */
  position(text: string, part: string): string;
  /** The text with a 9 for each digit. */
  mask(text: string): string;
  /** Whether a trimmed text is digits with at most a sign, a decimal point and an exponent. */
  isNumeral(text: string): string;
  /** Whether a trimmed text in lower case is a number that `levelFinder` would match by its value. */
  isCode(text: string): string;
  /** Whether a cast of a numeral can miss the nearest double. */
  misrounds?: true;
  /** Of ISO 8601 text, whose time has a zone. NULL or an error if there is no such day or time. */
  toDate(text: string, type: "date" | "timestamp"): string;
  /** In place of a value: an error, or else something that the query refuses to score. */
  fail(message: string, type: "number" | "date" | "timestamp"): string;
  /** Every column of `row`, for a SELECT that has its own columns of the `names`. */
  otherColumns(row: string, names: string[]): string;
  /** Whether a view of a table in no schema is temporary, as it must be if that table is. */
  hasTemporaryViews?: true;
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
