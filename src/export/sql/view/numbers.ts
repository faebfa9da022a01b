// `parseNumber` of src/model/cells.ts, for the spellings that an input's contract lists.
import { parseNumber } from "../../../model/cells.ts";
import type { Contract } from "../../../model/contract.ts";
import { INFINITY_WORDS } from "../inputs.ts";
import { type Branch, caseOf } from "../layout.ts";
import type { Column, Query } from "../query.ts";

export const DIGITS = "0123456789";
/** Those that locales put beside a currency or a percent sign. */
const SPACES = [" ", "\u00a0", "\u2009", "\u202f"];
/** With a 9 for each digit, a grouped whole number is the end of one of these: by threes, or as in India. */
const GROUPS = "999,999,999,999,999,999,999; 99,99,99,99,99,99,99,999;";
/** The largest power of ten that is exact in a double. */
const MAX_EXACT_POWER = 22;
/** Splits a double into halves whose products are exact. */
const VELTKAMP = 2 ** 27 + 1;

function replaced(query: Query, sql: string, texts: string[], by: string): string {
  return texts
    .filter((text) => text !== by)
    .reduce((inner, text) => `replace(${inner}, ${query.value(text)}, ${query.value(by)})`, sql);
}

/** The ways to write 1 and -1, without spaces. */
function framesOf({ currencies = [], unit }: Contract): string[] {
  const frames = ["", ...currencies].flatMap((start) =>
    ["", ...(unit ? ["%"] : []), ...currencies.filter((end) => end !== start)].flatMap((end) => [
      ...["", "+", "-"].flatMap((sign) => [`${sign}${start}1${end}`, `${start}${sign}1${end}`]),
      ...[`${start}1-${end}`, `(${start}1${end})`, `${start}(1${end})`],
    ]),
  );
  return [...new Set(frames)].filter((frame) => parseNumber(frame) !== undefined);
}

/** Without grouping, and with a decimal point. NULL if the groups are not of the right sizes. */
function ungrouped(query: Query, body: Column, { decimal, grouping = [] }: Contract): Column {
  const { strip, mask, position } = query.dialect.parsing;
  const other = decimal === undefined ? [] : [decimal === "." ? "," : "."];
  const marks = [...new Set([...other, ...grouping.filter((mark) => !".,".includes(mark))])];
  if (marks.length === 0) return body;
  const add = (sql: string, ...from: Column[]): Column => query.add(body.subject, [sql], from);
  const rest = add(strip("LEADING", body.name, query.value(DIGITS + marks.join(""))), body);
  const start = `substr(${body.name}, 1, length(${body.name}) - length(${rest.name}))`;
  const whole = add(replaced(query, start, marks, ","), body, rest);
  const masked = add(mask(whole.name), whole);
  const isGrouped = `substr(${whole.name}, 1, 1) NOT IN ('0', ',') AND ${position(`'${GROUPS}'`, `${masked.name} || ';'`)} > 0`;
  const sql = caseOf([
    [
      `${whole.name} NOT LIKE '%,%' OR ${isGrouped}`,
      `replace(${whole.name}, ',', '') || ${replaced(query, rest.name, [decimal ?? "."], ".")}`,
    ],
  ]);
  return query.add(body.subject, sql, [whole, masked, rest]);
}

/** The text as a cast would want it, if it is a number. Otherwise it is NULL, or no numeral. */
function numeralOf(query: Query, cell: Column, contract: Contract): Column {
  const { decimal, grouping, currencies = [], negatives = [], unit } = contract;
  if (decimal !== "," && !grouping && !unit && currencies.length + negatives.length === 0) return cell;
  const add = (sql: string, ...from: Column[]): Column => query.add(cell.subject, [sql], from);
  const text = negatives.includes("−1") ? add(replaced(query, cell.name, ["−"], "-"), cell) : cell;
  const frames = framesOf(contract);
  const around = [...new Set([...frames.join("").replaceAll("1", ""), ...SPACES])].join("");
  const body = add(query.dialect.parsing.strip("BOTH", text.name, query.value(around)), text);
  const frame = add(replaced(query, `replace(${text.name}, ${body.name}, '1')`, SPACES, ""), text, body);
  const digits = ungrouped(query, body, contract);
  // The point is moved in the text, since 10.65 / 100 is not 0.1065.
  const results = frames.map((each): [string, string] => [
    each,
    `${parseNumber(each) === 1 ? "" : "'-' || "}${digits.name}${unit === "fraction" && each.includes("%") ? " || 'e-2'" : ""}`,
  ]);
  return query.add(cell.subject, caseOf(query.branches(frame.name, results)), [frame, digits]);
}

/**
 * For SQLite, whose cast rounds twice. The digits are divided by a power of ten, and what rounding took from
 * them and from the quotient is put back, by Dekker's exact product.
 */
function nearestDouble(query: Query, numeral: Column): Column {
  const add = (sql: string, ...from: Column[]): Column => query.add(numeral.subject, [sql], from);
  const x = numeral.name;
  const end = `instr(lower(${x}) || 'e', 'e')`;
  const digits = add(`CAST(replace(${x}, '.', '') AS INTEGER)`, numeral);
  const decimals = `iif(instr(${x}, '.'), ${end} - instr(${x}, '.') - 1, 0)`;
  const scale = add(`pow(10, ${decimals} - CAST(substr(${x}, ${end} + 1) AS INTEGER))`, numeral);
  const [m, p] = [digits.name, scale.name];
  const high = (sql: string): Column =>
    add(`${sql} * ${VELTKAMP} - (${sql} * ${VELTKAMP} - ${sql})`, digits, scale);
  const quotient = add(`${m} / ${p}`, digits, scale);
  const halves = [high(`${m} / ${p}`), high(p)];
  const [q, qh, ph] = [quotient, ...halves].map(({ name }) => name);
  const [ql, pl] = [`(${q} - ${qh})`, `(${p} - ${ph})`];
  const lost = `${qh} * ${ph} - ${q} * ${p} + ${qh} * ${pl} + ${ql} * ${ph} + ${ql} * ${pl}`;
  const remainder = `${m} - ${q} * ${p} - (${lost}) + (${m} - CAST(${m} * 1.0 AS INTEGER))`;
  const isExact = `${m} BETWEEN -9e18 AND 9e18 AND ${p} BETWEEN 10 AND 1e${MAX_EXACT_POWER}`;
  const sql = `iif(${isExact}, ${q} + (${remainder}) / ${p}, CAST(${x} AS REAL))`;
  return add(sql, numeral, digits, scale, quotient, ...halves);
}

/** The ways in which a trimmed text can be a number, and the columns that they read. */
export function numberBranches(query: Query, text: Column, contract: Contract): [Branch[], Column[]] {
  const { parsing, readNumber } = query.dialect;
  const numeral = numeralOf(query, text, contract);
  const nearest = parsing.misrounds ? [nearestDouble(query, numeral)] : [];
  const branches: Branch[] = [
    [parsing.isNumeral(numeral.name), nearest[0]?.name ?? readNumber(numeral.name)],
    ...Array.from(
      INFINITY_WORDS,
      ([value, words]): Branch => [query.isIn(`lower(${text.name})`, words), query.number(value)],
    ),
  ];
  return [branches, [numeral, ...nearest]];
}
