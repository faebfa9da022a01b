// How typed text becomes a value. The CSV reader and the single-row scorer share these rules.

export type DecimalMark = "." | ",";
export type DateOrder = "dmy" | "mdy";

export const MISSING = /^(|na|n\/a|#n\/a|<na>|nan|null|\\n)$/i;
/** Missing among numbers or dates. Among words these may be categories: "NONE" is a kind of home ownership. */
const PLACEHOLDER = /^(none|nat|n\.a\.|[.?–—]|-+)$/i;

export function isMissingText(text: string): boolean {
  return MISSING.test(text.trim());
}

const CURRENCY = "(?:(?:US|[ACR])?\\$|[€£¥₹₩₽₺]|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR)";
const CURRENCY_SIGN = new RegExp(CURRENCY);
const AMOUNT = new RegExp(
  `^([-+]?)(?:${CURRENCY}\\s*([-+]?))?([\\d.,](?:[\\d.,'’\\s]*[\\d.,])?)([eE][-+]?\\d+)?(-?)\\s*(?:%|${CURRENCY})?$`,
);
const BRACKETED = new RegExp(`^(${CURRENCY}\\s*)?\\((.+)\\)$`);
/** Groups of three, or of two before the last as in India. */
const GROUPED = /^[1-9]\d{0,2}([.,'’\s])(?:(?:\d{3}\1)*|(?:\d\d\1)+)\d{3}$/;

const LONGEST_NUMBER = 400;

function readNumber(text: string, decimal: DecimalMark): number | undefined {
  const bracketed = BRACKETED.exec(text);
  const amount = AMOUNT.exec(bracketed ? `-${bracketed[1] ?? ""}${bracketed[2]}` : text);
  if (!amount) return undefined;
  const [, before, between = "", digits, exponent = "", after] = amount;
  const [whole, fraction = "", extra] = digits.split(decimal);
  if (extra !== undefined || /\D/.test(fraction) || (/\D/.test(whole) && !GROUPED.test(whole)))
    return undefined;
  const value = Number(`${before}${between}${after}${whole.replace(/\D/g, "")}.${fraction}${exponent}`);
  return Number.isNaN(value) ? undefined : value;
}

/** The reading that holds under one convention or both. */
function agreed(first: number | undefined, second: number | undefined): number | undefined {
  return first === undefined || second === undefined || first === second ? (first ?? second) : undefined;
}

/**
 * Undefined if the text is not a number, or is one like "1,234" that depends on a mark not given.
 * NaN for a placeholder such as "-". "10.65%" is 10.65.
 */
export function parseNumber(text: string, decimal?: DecimalMark): number | undefined {
  const cell = text.trim().replace("−", "-");
  if (decimal !== "," && /^-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?$/.test(cell)) return Number(cell);
  if (cell.length > LONGEST_NUMBER) return undefined;
  if (PLACEHOLDER.test(cell)) return NaN;
  if (/^[-+]?inf(inity)?$/i.test(cell)) return cell[0] === "-" ? -Infinity : Infinity;
  if (decimal) return readNumber(cell, decimal);
  const withPoint = readNumber(cell, ".");
  return cell.includes(",") ? agreed(withPoint, readNumber(cell, ",")) : (withPoint ?? readNumber(cell, ","));
}

/** The sign or code in a number's text, if it has one. */
export function currencyOf(text: string): string | undefined {
  return CURRENCY_SIGN.exec(text)?.[0];
}

/** Moves the point in the digits, since 10.65 / 100 is not 0.1065. */
export function percentToFraction(percent: number): number {
  const millionths = Math.round(percent * 1e6);
  if (millionths / 1e6 === percent && Math.abs(millionths) < 1e15) return millionths / 1e8;
  if (!Number.isFinite(percent)) return percent;
  const [digits, exponent] = percent.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) - 2}`);
}

/** Undefined if the text is not a boolean. */
export function parseBoolean(text: string): boolean | undefined {
  const word = text.trim();
  if (/^(true|yes|[ty]|1(\.0+)?)$/i.test(word)) return true;
  return /^(false|no|[fn]|0(\.0+)?)$/i.test(word) ? false : undefined;
}

export const MONTHS =
  "january february march april may june july august september october november december".split(" ");
const TIME = /[T :](\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([AP]M)? ?(?:Z|UTC|GMT|([-+]\d\d):?(\d\d)?)?$/i;
/** 68 is 2068 and 69 is 1969. */
export const POSIX_FIRST_YEAR = 1969;
const LONGEST_DATE = 48;

/** The groups are the year, quarter, month and day; or `a` and `b` where either could be the day. */
const DATE_FORMS = [
  /^(?<y>\d{4})([-/.])(?<m>\d\d?)\2(?<d>\d\d?)$/,
  /^(?<y>(19|20)\d\d)(-(?=\d\d)|[/M])(?<m>\d\d?)$/,
  /^(?<m>\d\d?)([-/]|(?<=\d\d)\.)(?<y>(19|20)\d\d)$/,
  /^(?<y>(19|20)\d\d)[-/ ]?Q(?<q>[1-4])$/i,
  /^Q(?<q>[1-4])[-/ ]?(?<y>(19|20)\d\d)$/i,
  /^(?<q>[1-4])Q[-/ ]?(?<y>(19|20)\d\d)$/i,
  /^(?<a>\d\d?)\.(?<b>\d\d?)\.(?<y>\d{4})$/,
  /^(?<a>\d\d)\.(?<b>\d\d)\.(?<y>\d\d)$/,
  /^(?<a>\d\d?)([-/])(?<b>\d\d?)\2(?<y>\d\d|\d{4})$/,
  /^(?<m>[a-z]{3,9})(-|[ /]?(?=\d{4}))(?<y>\d\d|\d{4})$/i,
  /^(?<y>(19|20)\d\d)[- ](?<m>[a-z]{3,9})$/i,
  /^(?<d>\d\d?)[- /]?(?<m>[a-z]{3,9})[- /]?(?<y>\d\d|\d{4})$/i,
  /^(?<m>[a-z]{3,9})\.? (?<d>\d\d?),? (?<y>\d{4})$/i,
];

/** The part of a date before its time, and the form that it has. */
export function dayOf(text: string): { day: string; form?: RegExp; time: RegExpExecArray | null } {
  const time = TIME.exec(text);
  const day = time ? text.slice(0, time.index) : text;
  return { day, form: DATE_FORMS.find((form) => form.test(day)), time };
}

/** The year that ends in the same two digits, among the hundred from `firstYear`. */
export function yearFrom(firstYear: number, year: number): number {
  return firstYear + ((((year - firstYear) % 100) + 100) % 100);
}

function startOfDay(year: number, monthText: string, dayText = "1"): number | undefined {
  const named = MONTHS.findIndex((name) => name.startsWith(monthText.toLowerCase()));
  const month = named >= 0 ? named : Number(monthText) - 1;
  const date = new Date(0);
  date.setUTCFullYear(year, month, Number(dayText));
  return date.getUTCMonth() === month ? date.getTime() : undefined;
}

/** Nearly everyone who writes 01.02.2024 puts the day first, so that needs no evidence. */
export function isDotted(date: string): boolean {
  return /^\d\d?\.\d\d?\./.test(date);
}

function readDay(
  text: string,
  form: RegExp,
  order: DateOrder | undefined,
  firstYear: number,
): number | undefined {
  const { y, q, m, d, a, b } = form.exec(text)?.groups ?? {};
  const year = y.length === 2 ? yearFrom(firstYear, Number(y)) : Number(y);
  if (!a) return startOfDay(year, m ?? String(3 * Number(q) - 2), d);
  const dayFirst = order === "mdy" ? undefined : startOfDay(year, b, a);
  const monthFirst = order === "dmy" ? undefined : startOfDay(year, a, b);
  return isDotted(text) ? (dayFirst ?? monthFirst) : agreed(dayFirst, monthFirst);
}

function sinceMidnight(time: RegExpExecArray): number | undefined {
  const [, hour, minute, second = "0", fraction = "", half, zoneHours = "0", zoneMinutes = "0"] = time;
  if (Number(hour) > (half ? 12 : 23) || Number(minute) > 59 || Number(second) > 59) return undefined;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const zone = Number(zoneHours) * 60 + Number(zoneMinutes) * (zoneHours[0] === "-" ? -1 : 1);
  const seconds = (hours * 60 + Number(minute) - zone) * 60 + Number(second);
  return seconds * 1000 + Number(fraction.padEnd(3, "0").slice(0, 3));
}

/**
 * Milliseconds since 1970 UTC. Undefined if the text is not a date, or is one like "01/02/2024" that
 * depends on an order not given. NaN for a placeholder such as "-". A month or a quarter is its first day.
 */
export function parseDate(text: string, order?: DateOrder, firstYear = POSIX_FIRST_YEAR): number | undefined {
  const cell = text.trim();
  if (PLACEHOLDER.test(cell)) return NaN;
  if (cell.length > LONGEST_DATE) return undefined;
  const { day, form, time } = dayOf(cell);
  const midnight = form && readDay(day, form, order, firstYear);
  const clock = time ? sinceMidnight(time) : 0;
  return midnight === undefined || clock === undefined ? undefined : midnight + clock;
}

/** In ISO 8601, with no time if it is midnight. */
export function spellDate(date: Date): string {
  return date.toISOString().replace("T00:00:00.000Z", "");
}
