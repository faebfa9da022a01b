// The declarations in the header, and the values that each allows.
import { isMissingText } from "../../model/cells.ts";
import { quote } from "../../model/errors.ts";
import { type Cursor, LineFault, toCells } from "./cells.ts";
import { dateParser } from "./dates.ts";

export interface Attribute {
  name: string;
  type: "number" | "date" | "text";
  /** Undefined if the text does not fit, and null if it is missing. Dates are in milliseconds. */
  parse(text: string): number | string | null | undefined;
  /** What a cell that does not fit should have been. */
  expected: string;
  /** Whether its dates have two-digit years, whose century `parse` can only guess. */
  hasShortYears?: boolean;
  /** The value where a sparse row gives none. */
  zero: number | string | null;
}

const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const INFINITY = /^[-+]?inf(inity)?$/i;

function parseNumeric(cell: string): number | null | undefined {
  const text = cell.trim();
  if (NUMBER.test(text)) return Number(text);
  if (INFINITY.test(text)) return text[0] === "-" ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  return isMissingText(text) ? null : undefined;
}

export function numeric(name: string): Attribute {
  return { name, type: "number", parse: parseNumeric, expected: "a number", zero: 0 };
}

function nominal(name: string, cursor: Cursor): Attribute {
  const values = toCells(cursor.groupsInBraces());
  // One value with spaces and no quotes looks like several values.
  const allowed = new Set([...values, values.join(" ")]);
  const parse = (text: string): string | undefined => (allowed.has(text) ? text : undefined);
  return { name, type: "text", parse, expected: "one of the values in the header", zero: values[0] ?? null };
}

/** `cursor` is just after the word @attribute. */
export function parseAttribute(cursor: Cursor): Attribute {
  const name = cursor.word()?.text;
  if (name === undefined) throw new LineFault("the attribute has no name.");
  if (cursor.take("{")) return nominal(name, cursor);
  const type = cursor.word()?.text ?? "";
  // Some writers add a range, as in "integer [0,10]".
  if (/^(numeric|real|integer)($|[[(])/i.test(type)) return numeric(name);
  if (/^date$/i.test(type)) {
    const pattern = toCells(cursor.groups()).join(" ") || undefined;
    const expected = `a date in ${pattern ? `the format ${quote(pattern)}` : "ISO 8601"}`;
    const hasShortYears = /(?<!y)yy?(?!y)/.test(pattern?.replace(/'[^']*'/g, "") ?? "");
    return { name, type: "date", parse: dateParser(pattern), expected, zero: 0, hasShortYears };
  }
  if (/^string$/i.test(type)) return { name, type: "text", parse: String, expected: "text", zero: null };
  const advice = /^relational$/i.test(type)
    ? "Flatten it first, as Weka's filter MultiInstanceToPropositional does."
    : "Declare it as numeric, string, date or a list in braces, and put quotes round a name with spaces.";
  throw new LineFault(`attribute ${quote(name)} has the type ${quote(type)}, which cannot be read.`, advice);
}
