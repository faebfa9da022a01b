// The last rule of `levelFinder`: 7, '7.0' and '007' are one code, in a column of text or of any other type.
import { levelFinder } from "../../model/levels.ts";
import { parseValue } from "../../model/reading.ts";
import type { StepValue } from "../../model/stages/types.ts";
import type { ReadingSpec } from "../../model/types.ts";
import type { LevelValues } from "../level-values.ts";
import type { Found } from "./categories.ts";
import { type Branch, caseOf } from "./layout.ts";
import type { Column, Query } from "./query.ts";

type Branches = (result: (found: Found) => string) => Branch[];

interface ValueSearch {
  from: Column[];
  /** What goes before the search by spelling, and after it. */
  before: Branches;
  after: Branches;
}

/** A column, and what each of its values finds. */
type Lookup = [column: Column, table: [StepValue, number | undefined][]];

/** What is left off the end of a time in UTC, so that its spellings agree and midnight is no time at all. */
const IDLE = "0:. +ZUTC";

function foundAt(index: number | undefined): Found {
  return Number.isNaN(index) ? "missing" : (index ?? "unseen");
}

/**
 * A typed number goes as JavaScript spells it, and an engine may spell 7 as '7.0'. These are the numbers for
 * which that matters, because their spellings find different levels.
 */
function contestedNumbers(numbers: LevelValues["number"], levels: string[], reading: ReadingSpec): Lookup[1] {
  const find = levelFinder("", levels, reading, true);
  const table = new Map<number, number | undefined>();
  for (const text of [...levels, ...(reading.missing ?? [])]) {
    const value = parseValue(text, "number", {}) ?? Number.NaN;
    if (!numbers.has(value)) continue;
    const index = find(String(value));
    if (!Object.is(index, find(text)) || !Object.is(index, numbers.get(value))) table.set(value, index);
  }
  return [...table];
}

function dateLookup(query: Query, column: Column, dates: LevelValues["date"]): Lookup {
  const { trim, parsing } = query.dialect;
  const { name, subject } = column;
  const text = query.add(subject, [trim(name)], [column]);
  const time = parsing.strip("TRAILING", `substr(${text.name}, 11)`, `'${IDLE}'`);
  const sql = caseOf([
    [`length(${text.name}) = 10`, text.name],
    [`${text.name} LIKE '____-__-_____:__%'`, `substr(${text.name}, 1, 10) || replace(${time}, 'T', ' ')`],
  ]);
  const spell = (value: number): string => {
    const [day, clock] = new Date(value).toISOString().split("T");
    return day + ` ${clock}`.replace(new RegExp(`[${IDLE}]+$`), "");
  };
  return [
    query.add(`${subject} date`, sql, [text]),
    [...dates].map(([value, index]) => [spell(value), index]),
  ];
}

/** `key` is the text, trimmed and in lower case. Undefined if no level is a number or a date. */
export function searchByValue(
  query: Query,
  column: Column,
  key: Column,
  { number: numbers, date: dates }: LevelValues,
  levels: string[],
  reading: ReadingSpec,
): ValueSearch | undefined {
  const { hasType, readText, readNumber, parsing } = query.dialect;
  const subject = `${column.subject} number`;
  const [before, after]: Lookup[][] = [[], []];
  if (numbers.size > 0) {
    // By way of text, since the cast must compile whatever type the column has.
    const numberIn = (text: Column): Column => query.add(subject, [readNumber(text.name)], [text]);
    const code: Branch = [parsing.isCode(key.name), `replace(${key.name}, ',', '.')`];
    const { cell } = column;
    const isTyped = cell && hasType(cell, "number");
    const typed = isTyped ? [query.add(subject, caseOf([[isTyped, readText(cell)]]), [])] : [];
    const either = caseOf([...typed.map(({ name }): Branch => [`${name} IS NOT NULL`, name]), code]);
    after.push([numberIn(query.add(subject, either, [key, ...typed])), [...numbers]]);
    const contested = contestedNumbers(numbers, levels, reading);
    if (typed.length > 0 && contested.length > 0) before.push([numberIn(typed[0]), contested]);
  }
  if (dates.size > 0) after.push(dateLookup(query, column, dates));
  if (after.length === 0) return undefined;

  const branchesOf =
    (lookups: Lookup[]): Branches =>
    (result) =>
      lookups.flatMap(([{ name }, table]) =>
        query.branches(
          name,
          table.map(([value, index]) => [value, result(foundAt(index))]),
        ),
      );
  const from = [...before, ...after].map(([value]) => value);
  return { from, before: branchesOf(before), after: branchesOf(after) };
}
