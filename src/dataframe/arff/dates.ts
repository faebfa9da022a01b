// The formats of date attributes, which are patterns of Java's SimpleDateFormat.
import { parseDate } from "../../model/cells.ts";
import { quote } from "../../model/errors.ts";
import { LineFault } from "./cells.ts";

/** Milliseconds since 1970 UTC, or undefined if the text does not fit. */
export type DateParser = (text: string) => number | undefined;

/** Quoted text, a run of one letter, or any other character. */
const PATTERN_PART = /'((?:[^']|'')*)'|([A-Za-z])\2*|./gs;
const NUMERIC_LETTERS = "yMdHhkKmsS";
const ZONE = String.raw`Z|UTC|GMT|(?:UTC|GMT)?[-+]\d\d(?::?\d\d)?`;
const WORDS: Record<string, string> = {
  M: "[a-z]{3,9}",
  E: "[a-z]{3,9}",
  a: "[ap]m",
  z: ZONE,
  Z: ZONE,
  X: ZONE,
};
const MAX_PATTERN_LENGTH = 64;

const literal = (text: string): string =>
  text.replace(/[^\w]/g, (mark) => (mark < "\x7f" ? `\\${mark}` : mark));

function toTime(parts: Record<string, string | undefined>): number | undefined {
  const { y = "1970", M = "1", d = "1", H, h, k, K, m = "0", s = "0", S = "0", a = "" } = parts;
  // The names of months mean what they do in CSV.
  const day = parseDate(/\d/.test(M) ? `${d}/${M}/${y}` : `${d}-${M}-${y}`, "dmy");
  const inHalfDay = Number(h ?? K ?? 0);
  const hours = Number(H ?? (k ? Number(k) % 24 : (inHalfDay % 12) + (/p/i.test(a) ? 12 : 0)));
  const isValid = hours < 24 && inHalfDay <= 12 && Number(k ?? 0) <= 24 && Number(m) < 60 && Number(s) < 60;
  if (day === undefined || !isValid) return undefined;
  const [, sign, zoneHours = 0, zoneMinutes = 0] =
    /([-+])(\d\d):?(\d\d)?/.exec(parts.X ?? parts.Z ?? parts.z ?? "") ?? [];
  const zone = (Number(zoneHours) * 60 + Number(zoneMinutes)) * (sign === "-" ? -1 : 1);
  return day + ((hours * 60 + Number(m) - zone) * 60 + Number(s)) * 1000 + Number(S.slice(0, 3));
}

/** With no pattern, dates are in ISO 8601. */
export function dateParser(pattern?: string): DateParser {
  if (pattern === undefined) return (text) => (/^\d{4}-/.test(text) ? parseDate(text) : undefined);
  const unknown = (): LineFault =>
    new LineFault(`the date format ${quote(pattern)} cannot be read.`, "Declare the attribute as a string.");
  if (pattern.length > MAX_PATTERN_LENGTH) throw unknown();
  const parts = [...pattern.matchAll(PATTERN_PART)];
  const isNumeric = ([run, , letter]: string[] = []): boolean =>
    letter !== undefined && NUMERIC_LETTERS.includes(letter) && !run.startsWith("MMM");
  const letters = new Set<string>();
  const sources = parts.map((part, index) => {
    const [run, quoted, letter] = part;
    if (!letter) return literal(quoted === "" ? "'" : (quoted?.replaceAll("''", "'") ?? run));
    if (letters.has(letter) || !(isNumeric(part) || WORDS[letter])) throw unknown();
    letters.add(letter);
    if (!isNumeric(part)) return `(?<${letter}>${WORDS[letter]})`;
    // Only its width ends a number that another follows at once, as in yyyyMMdd.
    return `(?<${letter}>\\d{${isNumeric(parts[index + 1]) ? run.length : "1,9"}})`;
  });
  const form = new RegExp(`^${sources.join("")}$`, "i");
  return (text) => {
    const groups = form.exec(text)?.groups;
    return groups && toTime(groups);
  };
}
