// `parseDate` of src/model/cells.ts, for the patterns that an input's contract lists. The engines' own parsers
// are not used, since they differ on month names, centuries and days that do not exist.
import { MONTHS, POSIX_FIRST_YEAR } from "../../../model/cells.ts";
import type { Contract } from "../../../model/contract.ts";
import { type Branch, caseOf } from "../layout.ts";
import type { Column, Query } from "../query.ts";
import { DIGITS } from "./numbers.ts";

export const ISO_PATTERN = "yyyy-m-d";
export const TIME_PATTERN = " h:m";

/** What each field may look like with a 9 for each digit. By then a month's name has become M01 to M12. */
const MASKS: Record<string, string[]> = {
  yyyy: ["9999"],
  yy: ["99"],
  q: ["9"],
  mmm: ["M99"],
  m: ["99", "9"],
  d: ["99", "9"],
};
/** A year, a month, a day, and what is between them. */
const MAX_TOKENS = 7;

const twoDigits = (value: number): string => String(value).padStart(2, "0");
const MONTH_TABLE = MONTHS.map((name, at) => `M${twoDigits(at + 1)}=${name.toUpperCase()}`).join(",");

/** A model of format version 1 has no patterns, and at most an order. */
export function datePatternsOf({ datePatterns, dateOrder }: Contract): string[] {
  const fields = dateOrder === "dmy" ? ["d", "m", "yyyy"] : ["m", "d", "yyyy"];
  return datePatterns ?? (dateOrder ? [..."/-."].map((mark) => fields.join(mark)) : []);
}

/** A mask that a pattern can have, and where in it each field is. */
interface Layout {
  mask: string;
  spans: Record<string, [start: number, length: number] | undefined>;
}

function layoutsOf(pattern: string): Layout[] {
  let layouts: Layout[] = [{ mask: "", spans: {} }];
  for (const token of pattern.match(/yyyy|yy|mmm|./g)?.slice(0, MAX_TOKENS) ?? []) {
    layouts = layouts.flatMap(({ mask, spans }) =>
      (MASKS[token] ?? [token]).map((part) => {
        const length = part.replace("M", "").length;
        const span: [number, number] = [mask.length + part.length - length + 1, length];
        return { mask: mask + part, spans: { ...spans, [token]: span } };
      }),
    );
  }
  return layouts;
}

/** The text as yyyy-mm-dd, if it has the layout. */
function isoDay(text: string, { mask, spans }: Layout, contract: Contract): string {
  const { firstYear = POSIX_FIRST_YEAR, dateOrder } = contract;
  const field = (name: string): string | undefined => {
    const span = spans[name];
    return span && `${span[1] === 1 && name !== "q" ? "'0' || " : ""}substr(${text}, ${span.join(", ")})`;
  };
  const [yyyy, yy, q, mmm, m, d] = Object.keys(MASKS).map(field);
  const century = Math.floor(firstYear / 100);
  const year =
    yy &&
    `CASE WHEN ${yy} < '${twoDigits(firstYear % 100)}' THEN '${century + 1}' ELSE '${century}' END || ${yy}`;
  const quarter =
    q && `CASE ${q} WHEN '1' THEN '01' WHEN '2' THEN '04' WHEN '3' THEN '07' WHEN '4' THEN '10' END`;
  const sql = `${yyyy ?? year ?? "NULL"} || '-' || ${m ?? mmm ?? quarter ?? "NULL"} || '-' || ${d ?? "'01'"}`;
  // Training saw no date that settles the order, so one that depends on it is not guessed at.
  const isUnsettled = !dateOrder && /^99?[-/]99?[-/]/.test(mask);
  return isUnsettled ? `CASE WHEN ${d} = ${m} THEN ${sql} END` : sql;
}

/** Any start of a name, from three letters on, becomes the month's number. */
function withMonthNumber(query: Query, text: Column): Column {
  const { strip, position } = query.dialect.parsing;
  const word = query.add(text.subject, [strip("BOTH", text.name, `'${DIGITS}-/., '`)], [text]);
  const at = query.add(text.subject, [position(`'${MONTH_TABLE}'`, `'=' || ${word.name}`)], [word]);
  const numbered = `replace(${text.name}, ${word.name}, substr('${MONTH_TABLE}', ${at.name} - 3, 3))`;
  const sql = caseOf([[`length(${word.name}) >= 3 AND ${at.name} > 0`, numbered]], text.name);
  return query.add(text.subject, sql, [text, word, at]);
}

function readDay(query: Query, day: Column, patterns: string[], contract: Contract): Column {
  const text = patterns.some((pattern) => pattern.includes("mmm")) ? withMonthNumber(query, day) : day;
  const masked = query.add(day.subject, [query.dialect.parsing.mask(text.name)], [text]);
  const branches = patterns
    .flatMap(layoutsOf)
    .map((layout): Branch => [query.isIn(masked.name, [layout.mask]), isoDay(text.name, layout, contract)]);
  return query.add(day.subject, caseOf(branches), [text, masked]);
}

/** The part before the time, and the time, which is midnight if there is none. */
function splitTime(query: Query, text: Column): [day: Column, time: Column] {
  const { mask, position } = query.dialect.parsing;
  const add = (sql: string, ...from: Column[]): Column => query.add(text.subject, [sql], from);
  const masked = add(mask(`replace(${text.name}, 'T', ' ')`), text);
  const starts = [" 99:99", " 9:99", ":99:99", ":9:99"].map(
    (start) => `nullif(${position(masked.name, `'${start}'`)}, 0)`,
  );
  const at = add(`coalesce(${starts.join(", ")})`, masked);
  const time = `CASE WHEN substr(${text.name}, ${at.name} + 2, 1) = ':' THEN '0' ELSE '' END || substr(${text.name}, ${at.name} + 1)`;
  return [
    add(`coalesce(substr(${text.name}, 1, ${at.name} - 1), ${text.name})`, text, at),
    add(`coalesce(${time}, '00:00')`, text, at),
  ];
}

/** As hh:mm:ss.fff+hh:mm. NULL if it is not a time. */
function readTime(query: Query, time: Column): Column {
  const { mask, strip } = query.dialect.parsing;
  const add = (sql: string[], ...from: Column[]): Column => query.add(time.subject, sql, from);
  const rest = add([strip("LEADING", time.name, `'${DIGITS}:.,'`)], time);
  const clock = add(
    [`replace(substr(${time.name}, 1, length(${time.name}) - length(${rest.name})), ',', '.')`],
    time,
    rest,
  );
  const half = add([`substr(ltrim(${rest.name}), 1, 2)`], rest);
  const zone = add([`replace(trim(replace(replace(${rest.name}, 'AM', ''), 'PM', '')), ':', '')`], rest);
  const [clockMask, zoneMask] = [clock, zone].map((part) => add([mask(part.name)], part));

  const hour = `substr(${clock.name}, 1, 2)`;
  const hours = caseOf([
    [`${half.name} NOT IN ('AM', 'PM')`, hour],
    [`${hour} > '12'`, "NULL"],
    [`${half.name} = 'AM'`, `replace(${hour}, '12', '00')`],
    [
      `${hour} BETWEEN '00' AND '12'`,
      `substr('12131415161718192021222312', 2 * CAST(${hour} AS INTEGER) + 1, 2)`,
    ],
  ]);
  const offset = caseOf([
    [`${zone.name} IN ('', 'Z', 'UTC', 'GMT')`, "'+00:00'"],
    [
      `${zoneMask.name} IN ('+99', '-99', '+9999', '-9999')`,
      `substr(${zone.name}, 1, 3) || ':' || substr(${zone.name} || '00', 4, 2)`,
    ],
  ]);
  const parts = [add(hours, clock, half), add(offset, zone, zoneMask)];
  const isClock = `${clockMask.name} = '99:99' OR ${clockMask.name} LIKE '99:99:99%' AND ${strip("TRAILING", `substr(${clockMask.name}, 7)`, "'9'")} IN ('', '99.')`;
  const minutes = `substr(${clock.name} || substr('00:00:00.000', length(${clock.name}) + 1), 3, 10)`;
  const sql = caseOf([[isClock, `${parts[0].name} || ${minutes} || ${parts[1].name}`]]);
  return add(sql, clock, clockMask, ...parts);
}

/** A trimmed text as ISO 8601, or NULL. That format is always read, since a loader may have typed the column. */
export function isoDate(query: Query, cell: Column, contract: Contract): [Column, "date" | "timestamp"] {
  const written = datePatternsOf(contract);
  const patterns = [
    ...new Set([...written.map((pattern) => pattern.replace(TIME_PATTERN, "")), ISO_PATTERN]),
  ];
  const text = query.add(cell.subject, [`upper(${cell.name})`], [cell]);
  if (!written.some((pattern) => pattern.endsWith(TIME_PATTERN)))
    return [readDay(query, text, patterns, contract), "date"];
  const [before, after] = splitTime(query, text);
  const [day, time] = [readDay(query, before, patterns, contract), readTime(query, after)];
  return [query.add(cell.subject, [`${day.name} || ' ' || ${time.name}`], [day, time]), "timestamp"];
}
