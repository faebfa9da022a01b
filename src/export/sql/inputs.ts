// `rowReader` of src/model/row.ts, for a table whose columns have types.

import { isMissingText } from "../../model/cells.ts";
import type { Contract } from "../../model/contract.ts";
import { missingValues } from "../../model/reading.ts";
import type { ReadingSpec } from "../../model/types.ts";
import { MISSING_WORDS, refuseWhere, wordMatcher } from "./categories.ts";
import { type Branch, caseOf, type Lines } from "./layout.ts";
import { type Column, checkWritable, type Query } from "./query.ts";

/** What the query calls the user's table. */
export const SOURCE = "source";

const TRUE_WORDS = ["true", "t", "yes", "y", "1", "1.0"];
const FALSE_WORDS = ["false", "f", "no", "n", "0", "0.0"];
export const INFINITY_WORDS = new Map([
  [Infinity, ["inf", "+inf", "infinity", "+infinity"]],
  [-Infinity, ["-inf", "-infinity"]],
]);

/** By way of text, since a table may hold a flag as a boolean, as 0 and 1, or as Y and N. */
function readBoolean(query: Query, text: Column, reading: ReadingSpec): Column {
  const words = [...TRUE_WORDS, ...FALSE_WORDS].filter((word) => !reading.missing?.includes(word));
  const matcher = wordMatcher(query, text, words, reading);
  refuseWhere(query, matcher, ["unseen"]);
  const sql = matcher.choose((found) =>
    query.value(typeof found === "number" ? Number(TRUE_WORDS.includes(words[found])) : null),
  );
  return query.add(text.subject, sql, matcher.from, [0, 1]);
}

/** Qualified, because SQLite would take the quoted name of an absent column for text. */
export function cellOf({ dialect }: Query, name: string): string {
  return `${SOURCE}.${dialect.name(checkWritable(name))}`;
}

/** Whether a trimmed text is missing in any column, is `listed` for this one, or is one of the `words` in any case. */
export function spellsMissing(
  query: Query,
  text: string,
  listed: string[] = [],
  words: string[] = [],
): string {
  const own = listed.filter((word) => !isMissingText(word));
  const usual = query.isIn(`lower(${text})`, [...MISSING_WORDS, ...words]);
  return own.length > 0 ? `${usual} OR ${query.isIn(text, own)}` : usual;
}

/** A text such as NA, which an imported CSV keeps in a column of numbers, is missing and not a fault. */
export function refuseUnreadable(query: Query, inputs: Contract[]): void {
  const { isUnreadable, readText } = query.dialect;
  const branches = inputs.flatMap(({ name, type, missing = [], infinityIsMissing }): Branch[] => {
    if (!isUnreadable || (type !== "number" && type !== "date")) return [];
    const cell = cellOf(query, name);
    const text = `trim(${readText(cell)})`;
    const infinities = type === "number" && !infinityIsMissing ? [...INFINITY_WORDS.values()].flat() : [];
    const isKnown = spellsMissing(query, text, missing, infinities);
    return [[`${isUnreadable(cell, type)} AND NOT (${isKnown})`, "1"]];
  });
  if (branches.length > 0) query.refuse("input", caseOf(branches, "0"), []);
}

function readNumber(query: Query, cell: string, { infinityIsMissing }: Contract): Lines {
  const { dialect } = query;
  const number = dialect.readNumber(cell);
  if (infinityIsMissing) return finite(query, number);
  const spelt = Array.from(
    dialect.readsNoInfinity ? INFINITY_WORDS : [],
    ([infinity, words]): Branch => [query.isIn(`lower(trim(${cell}))`, words), query.number(infinity)],
  );
  return caseOf([[`${number} <= ${dialect.infinity}`, number], ...spelt]);
}

export function readInput(query: Query, contract: Contract): Column {
  const { name, type } = contract;
  const { dialect } = query;
  const cell = cellOf(query, name);
  if (type === "text" || type === "boolean") {
    const text = query.add(name, [dialect.readText(cell)], []);
    return type === "text" ? Object.assign(text, { cell }) : readBoolean(query, text, contract);
  }
  const sql = type === "date" ? dialect.readDate(cell) : readNumber(query, cell, contract);
  const column = query.add(name, sql, []);
  const listed = missingValues(type, contract);
  if (listed.length === 0) return column;
  return query.add(name, caseOf([[query.isIn(column.name, listed), "NULL"]], column.name), [column]);
}

/** Where an engine has NaN, it is greater than infinity. */
export function finite({ dialect }: Query, sql: string): Lines {
  return caseOf([[`abs(${sql}) < ${dialect.infinity}`, sql]]);
}
