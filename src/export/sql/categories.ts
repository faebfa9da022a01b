// `levelFinder` of src/model/levels.ts, as a CASE.

import { isMissingText } from "../../model/cells.ts";
import { levelFinder } from "../../model/levels.ts";
import { lookalikes } from "../../model/names.ts";
import type { StepValue } from "../../model/stages/types.ts";
import { MOST_LEVELS, type ReadingSpec } from "../../model/types.ts";
import { type LevelValues, levelValues } from "../level-values.ts";
import { searchByValue } from "./by-value.ts";
import { type Branch, caseOf, type Lines } from "./layout.ts";
import type { Column, Query } from "./query.ts";

/** A level's index, or why there is none. */
export type Found = number | "missing" | "unseen" | "ambiguous";

export interface Matcher {
  /** The columns that its SQL reads. */
  from: Column[];
  /** `result` gives the SQL for each way that the search can end. */
  choose(result: (found: Found) => string): Lines;
}

/** What `isMissingText` accepts, in lower case. */
export const MISSING_WORDS = ["", "na", "n/a", "#n/a", "<na>", "nan", "null", "\\n"];

/** What a dialect's `fold` makes of a text. */
function keyOf(text: string): string {
  return text.trim().replace(/\s+/g, " ").toLowerCase();
}

/**
 * The keys of the texts that resemble a level. Not every engine can normalise accents or tell a final sigma,
 * so each form is listed, as is the apostrophe that keeps text from being a formula.
 */
function spellingsOf(level: string): string[] {
  const bare = keyOf(level).replace(/^' ?(?=[-+=@])/, "");
  return (/^[-+=@]/.test(bare) ? [bare, `'${bare}`, `' ${bare}`] : [bare])
    .flatMap((key) => [key, key.normalize("NFC"), key.normalize("NFD")])
    .flatMap((key) => [key, key.replaceAll("ς", "σ")]);
}

function keyTable(levels: string[], ambiguous: Found): Map<string, Found> {
  const resembling = lookalikes(levels);
  const table = new Map<string, Found>(MISSING_WORDS.map((word) => [word, "missing"]));
  for (const keysOf of [(level: string) => [keyOf(level)], spellingsOf]) {
    for (const [index, level] of levels.entries()) {
      const found = resembling(level).length > 1 ? ambiguous : index;
      for (const key of keysOf(level)) if (!table.has(key)) table.set(key, found);
    }
  }
  return table;
}

/** Matches values as they are. Null among them is NULL, and all others are unseen. */
export function exactMatcher(query: Query, column: Column, table: [StepValue, Found][]): Matcher {
  return {
    from: [column],
    choose(result) {
      const results = table.map(([value, found]): [StepValue, string] => [value, result(found)]);
      return caseOf(query.branches(column.name, results, result("unseen")), result("unseen"));
    },
  };
}

/** The texts that a step gives are known, so the search is done here and not in the engine. */
function derivedMatcher(query: Query, column: Column, texts: StepValue[], levels: string[]): Matcher {
  const find = levelFinder(column.subject, levels, {}, true);
  const table = [...new Set([...texts, null])].map((text): [StepValue, Found] => {
    const index = typeof text === "string" ? find(text) : Number.NaN;
    return [text, Number.isNaN(index) ? "missing" : (index ?? "unseen")];
  });
  return exactMatcher(query, column, table);
}

/** With `values`, a text that is no level's spelling is looked for by its value. */
function spellingMatcher(
  query: Query,
  column: Column,
  levels: string[],
  reading: ReadingSpec,
  mayBeRare: boolean,
  values?: LevelValues,
): Matcher {
  const listed = (reading.missing ?? []).filter((text) => !isMissingText(text));
  const byKey = keyTable(levels, mayBeRare || levels.length === MOST_LEVELS ? "unseen" : "ambiguous");
  for (const [value, index] of values?.boolean ?? []) {
    if (!byKey.has(String(value === 1))) byKey.set(String(value === 1), index);
  }
  const key = query.dialect
    .fold([...byKey.keys()])
    .reduce((text, rewrite) => query.add(column.subject, rewrite(text.name), [text]), column);
  // An exact match comes first, but most levels are found by their key anyway.
  const exactLevels = [...levels.entries()].filter(
    ([index, level]) => byKey.get(keyOf(level)) !== index || listed.includes(level.trim()),
  );
  const from = [key, ...(exactLevels.length + listed.length > 0 ? [column] : [])];

  /** Texts whose result is `otherwise` may have no branch. */
  function branchesFor(result: (found: Found) => string, otherwise?: string): Branch[] {
    const missing = result("missing");
    const exact = exactLevels.map(([index, level]): [string, string] => [level, result(index)]);
    const isFoundAnyway = (text: string): boolean => {
      const found = byKey.get(keyOf(text));
      return (found === undefined ? otherwise : result(found)) === missing;
    };
    const trimmed = [
      ...exact.filter(([level]) => level === level.trim()),
      ...listed
        .filter((text) => !levels.includes(text) && !isFoundAnyway(text))
        .map((text): [string, string] => [text, missing]),
    ];
    const folded = [...byKey].map(([text, found]): [StepValue, string] => [text, result(found)]);
    return [
      ...query.branches(
        column.name,
        exact.filter(([level]) => level !== level.trim()),
      ),
      ...query.branches(query.dialect.trim(column.name), trimmed),
      ...query.branches(key.name, [...folded, [null, missing]], otherwise),
    ];
  }

  const search = values && searchByValue(query, column, key, values, levels, reading);
  const matcher: Matcher = search
    ? indexMatcher(query, column, levels, [...from, ...search.from], (result) => [
        ...search.before(result),
        ...branchesFor(result),
        ...search.after(result),
      ])
    : { from, choose: (result) => caseOf(branchesFor(result, result("unseen")), result("unseen")) };
  if ([...byKey.values()].includes("ambiguous")) refuseWhere(query, matcher, ["ambiguous"]);
  return matcher;
}

/** Does a long search once, in a column of its own, and not in each split of each tree. */
function indexMatcher(
  query: Query,
  { subject }: Column,
  levels: string[],
  from: Column[],
  branchesFor: (result: (found: Found) => string) => Branch[],
): Matcher {
  const endings: Found[] = [...levels.keys(), "missing", "unseen", "ambiguous"];
  const numberOf = (found: Found): string => String(endings.indexOf(found));
  const index = query.add(`${subject} level`, caseOf(branchesFor(numberOf), numberOf("unseen")), from);
  return exactMatcher(query, index, [...endings.entries()]);
}

/** One-hot columns are a step each, and all look for the same levels. */
const matchers = new WeakMap<Column, Map<string, Matcher>>();

/** Unless `mayBeRare`, a row whose text resembles several levels is refused. */
export function textMatcher(
  query: Query,
  column: Column,
  levels: string[],
  reading: ReadingSpec,
  mayBeRare: boolean,
): Matcher {
  if (column.values) return derivedMatcher(query, column, column.values, levels);
  const known = matchers.get(column) ?? new Map<string, Matcher>();
  const search = JSON.stringify([levels, mayBeRare]);
  const matcher =
    known.get(search) ??
    spellingMatcher(query, column, levels, reading, mayBeRare, levelValues(levels, reading, mayBeRare));
  matchers.set(column, known.set(search, matcher));
  return matcher;
}

/** For words that are not categories, and so do not match by value. */
export function wordMatcher(query: Query, column: Column, words: string[], reading: ReadingSpec): Matcher {
  return spellingMatcher(query, column, words, reading, true);
}

export function refuseWhere(query: Query, { from, choose }: Matcher, endings: readonly Found[]): void {
  const sql = choose((found) => (endings.includes(found) ? "1" : "0"));
  query.refuse(from[0].subject, sql, from);
}
