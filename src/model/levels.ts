// Finds a category among the levels that training saw. Every scorer and exporter shares these rules.
import { isMissingText } from "./cells.ts";
import { quote, ScorewrightError } from "./errors.ts";
import { lookalikes } from "./names.ts";
import { missingValues, parseValue } from "./reading.ts";
import { type CellFormat, MOST_LEVELS } from "./types.ts";

/** A category's index among the levels: NaN if it is missing, and undefined if the model does not know it. */
export type LevelFinder = (text: string) => number | undefined;

/** How a number, a boolean or a date is spelt once a loader has given a code such a type, and it is text again. */
const RETYPED = {
  number: /^[-+]?\d+([.,]\d+)?(e[-+]\d+)?$/i,
  boolean: /^(true|false)$/i,
  date: /^\d{4}-\d\d-\d\d([T ]\d|$)/,
};

/**
 * By each value that some level spells, that level's index; NaN for one that is listed as missing. Of two levels
 * with one value, the more frequent wins. Integers too long for a double match only as they are spelt.
 */
export function levelsByValue(
  type: keyof typeof RETYPED,
  levels: readonly string[],
  format: CellFormat,
): Map<number, number> {
  const indices = new Map<number, number>(missingValues(type, format).map((value) => [value, NaN]));
  for (const [index, level] of levels.entries()) {
    const value = parseValue(level, type, format) ?? NaN;
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER && !indices.has(value)) indices.set(value, index);
  }
  // Alone among other words, F is a grade and not false.
  return type === "boolean" && indices.size < Math.min(2, levels.length) ? new Map() : indices;
}

/** So that 7, "7.0" and "007" are one code. */
function valueFinder(levels: readonly string[], format: CellFormat): LevelFinder {
  const tables: Partial<Record<keyof typeof RETYPED, Map<number, number>>> = {};
  return (text) => {
    const type = (["number", "boolean", "date"] as const).find((type) => RETYPED[type].test(text));
    if (!type) return undefined;
    tables[type] ??= levelsByValue(type, levels, format);
    const value = parseValue(text, type, {}) ?? NaN;
    // In 32 bits, the code 1.1 is 1.100000023841858.
    const isSingle = value % 1 !== 0 && Math.fround(value) === value;
    return tables[type].get(value) ?? (isSingle ? tables[type].get(Number(value.toPrecision(6))) : undefined);
  };
}

/**
 * Tries the exact text, then case and padding, then the value. With `mayBeRare`, a text that resembles several
 * levels is unknown and not an error, since training may have seen that very spelling and left it out.
 */
export function levelFinder(
  column: string,
  levels: readonly string[],
  format: CellFormat,
  mayBeRare = false,
): LevelFinder {
  const indices = new Map(levels.map((level, index) => [level, index]));
  const resembling = lookalikes(levels);
  const byValue = valueFinder(levels, format);
  return (text) => {
    const exact = indices.get(text) ?? indices.get(text.trim());
    if (exact !== undefined) return exact;
    if (isMissingText(text) || format.missing?.includes(text.trim())) return NaN;
    const [first, second] = resembling(text);
    if (first === undefined) return byValue(text.trim());
    if (second === undefined) return indices.get(first);
    if (mayBeRare || levels.length === MOST_LEVELS) return undefined;
    throw new ScorewrightError(
      "data",
      `Column ${quote(column)}: ${quote(text)} could be ${quote(first)} or ${quote(second)}, ` +
        "which the model tells apart. Spell it as one of them.",
    );
  };
}
