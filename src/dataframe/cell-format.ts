// Works out how a column was written from the texts that it had.
import {
  currencyOf,
  type DateOrder,
  type DecimalMark,
  dayOf,
  isDotted,
  POSIX_FIRST_YEAR,
  yearFrom,
} from "../model/cells.ts";
import type { CellFormat } from "../model/types.ts";

const ZERO = 48;
const FNV_PRIME = 0x01000193;
const NEGATIVES = Object.entries({ "(1)": /\(/, "1-": /[\d.,][-−]/, "−1": /−/ });

/** One text for each way in which they are written: a million amounts differ in little but their digits. */
export function distinctShapes(texts: readonly string[]): string[] {
  const examples = new Map<number, string>();
  for (const text of texts) {
    let hash = text.length;
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      hash = Math.imul(hash ^ (unit >= ZERO && unit <= ZERO + 9 ? ZERO : unit), FNV_PRIME);
    }
    if (!examples.has(hash >> 1)) examples.set(hash >> 1, text);
  }
  return [...examples.values()];
}

/** `texts` are numbers under the mark `decimal`. */
export function numberFormat(texts: readonly string[], decimal: DecimalMark): CellFormat {
  const marks = texts.flatMap((text) => text.match(/(?<=\d)[.,'’\s](?=\d)/g) ?? []);
  return {
    grouping: marks.filter((mark) => mark !== decimal),
    // There may be one on each side, as in $5 USD.
    currencies: texts.flatMap((text) => text.split(/\d+/).flatMap((side) => currencyOf(side) ?? [])),
    negatives: NEGATIVES.filter(([, form]) => texts.some((text) => form.test(text))).map(([name]) => name),
    unit: texts.some((text) => text.includes("%")) ? "percent" : undefined,
  };
}

/** In lower case: yyyy, yy, q, m, mmm for a month's name, d, and h:m for a time of any form. */
export function datePattern(text: string, order: DateOrder | undefined): string {
  const { day, form, time } = dayOf(text.trim());
  const spans = form && new RegExp(form, `${form.flags}d`).exec(day)?.indices?.groups;
  const dayFirst = order === "dmy" || (order === undefined && isDotted(day));
  const letters = (group: string, part: string): string => {
    if (group === "y") return "y".repeat(part.length);
    if (group === "a" || group === "b") return (group === "a") === dayFirst ? "d" : "m";
    return /^\d/.test(part) ? group : "mmm";
  };
  const pattern = Object.entries(spans ?? {})
    .sort(([, [first]], [, [second]]) => second - first)
    .reduce(
      (rest, [group, [start, end]]) =>
        rest.slice(0, start) + letters(group, day.slice(start, end)) + rest.slice(end),
      day.toUpperCase(),
    );
  return time ? `${pattern} h:m` : pattern;
}

export const hasShortYear = (pattern: string): boolean => !pattern.includes("yyyy");

/** The two-digit years among some dates. */
export function shortYears(texts: readonly string[]): number[] {
  const years = new Set<number>();
  for (const text of texts) {
    const { day, form } = dayOf(text.trim());
    const year = form?.exec(day)?.groups?.y;
    if (year?.length === 2) years.add(Number(year));
  }
  return [...years];
}

/** From 30 to 68, a year could be a birth in one century or a maturity in the next. */
export const isDoubtfulYear = (year: number): boolean => year >= 30 && year <= 68;

/** For dates that say nothing of their century. */
export const USUAL_FIRST_YEAR = 1940;
export const FIRST_YEAR_ADVICE = "If that is wrong, give the earliest possible year with --first-year.";

/** Moves a date by whole centuries. */
export function inCentury(firstYear: number, time: number): number {
  const date = new Date(time);
  return Number.isNaN(time) ? time : date.setUTCFullYear(yearFrom(firstYear, date.getUTCFullYear()));
}

/** Goes by the column's other years, and never by today's date, so that a file always reads the same. */
export function firstYearFor(years: readonly number[]): number {
  const has = (from: number, to: number): boolean => years.some((year) => year >= from && year <= to);
  if (has(69, 99)) return has(20, 29) ? USUAL_FIRST_YEAR : 1930;
  return has(20, 39) ? POSIX_FIRST_YEAR : USUAL_FIRST_YEAR;
}
