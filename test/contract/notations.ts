// One synthetic loan book, written in any notation and any format.
import fc from "fast-check";
import { DataFrame, encodeTable } from "../../src/index.ts";
import { Random } from "../../src/tensor/random.ts";
import { workbookOf } from "../dataframe/excel/workbooks.ts";
import { sasFile } from "../dataframe/formats/sas-writer.ts";

const DAY = 86_400_000;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
export const TYPES = {
  amount: "number",
  balance: "number",
  share: "number",
  born: "date",
  branch: "text",
  owner: "boolean",
  job: "text",
};

/** `share` is in hundredths of a percent. Amounts are whole thousands, which no cell of theirs can show. */
export function loanBook(seed, rows = 90) {
  const random = new Random(seed, "loan book");
  const gappy = (row, value) => (row > 2 && random.below(12) === 0 ? null : value);
  return Array.from({ length: rows }, (_, row) => {
    const loan = {
      amount: gappy(row, 1000 * (1 + random.below(90))),
      balance: gappy(row, (random.below(3e8) - 5e7) / 100),
      share: gappy(row, 101 + random.below(9000)),
      born: gappy(row, new Date(Date.UTC(1950, 0, 1) + DAY * random.below(18_000))),
      branch: gappy(row, [7, 12, 101, 340][random.below(4)]),
      owner: gappy(row, random.below(2) === 0),
      job: gappy(row, ["Office", "Sales", "Self"][random.below(3)]),
    };
    const risk = loan.amount / 9e4 + loan.share / 9e3 + Number(loan.branch === 7) - Number(loan.born < 0) / 2;
    return { ...loan, bad: Number(risk + random.below(100) / 100 > 1.5) };
  });
}

export const notations = fc.record({
  decimal: fc.constantFrom(".", ","),
  grouping: fc.constantFrom("", "opposite", "opposite", "\u00a0", "'"),
  currency: fc.constantFrom("#", "€#", "# €", "EUR #"),
  negative: fc.constantFrom("-#", "(#)"),
  isPercent: fc.boolean(),
  date: fc.constantFrom("yyyy-mm-dd", "dd/mm/yyyy", "mm/dd/yyyy", "dd.mm.yyyy", "dd-mm-yy", "ddMMMyyyy"),
  code: fc.constantFrom("007", "7", "7.0"),
  truth: fc.constantFrom(["true", "false"], ["Yes", "No"]),
  missing: fc.constantFrom("", "NA", "null"),
});

function numberText(value, decimals, { decimal, grouping, negative }, currency = "#") {
  const [whole, fraction] = Math.abs(value).toFixed(decimals).split(".");
  const mark = grouping === "opposite" ? { ".": ",", ",": "." }[decimal] : grouping;
  const digits = whole.replace(/\B(?=(\d{3})+$)/g, mark) + (fraction ? decimal + fraction : "");
  return (value < 0 ? negative : "#").replace("#", currency.replace("#", digits));
}

function dateText(date, pattern) {
  const [yyyy, mm, dd] = date.toISOString().slice(0, 10).split("-");
  const parts = { yyyy, yy: yyyy.slice(2), mm, dd, MMM: MONTHS[mm - 1] };
  return pattern.replace(/yyyy|yy|mm|dd|MMM/g, (part) => parts[part]);
}

const mapCells = (loan, convert) =>
  Object.fromEntries(Object.entries(loan).map(([name, value]) => [name, convert(value, name)]));

export function asCells(loan, notation) {
  const spell = {
    amount: (value) => numberText(value, 0, notation, notation.currency),
    balance: (value) => numberText(value, 2, notation, notation.currency),
    share: (value) =>
      notation.isPercent ? `${numberText(value / 100, 2, notation)}%` : numberText(value / 1e4, 4, notation),
    born: (value) => dateText(value, notation.date),
    branch: (value) =>
      ({ "007": String(value).padStart(3, "0"), 7: String(value), "7.0": `${value}${notation.decimal}0` })[
        notation.code
      ],
    owner: (value) => notation.truth[value ? 0 : 1],
  };
  return mapCells(loan, (value, name) =>
    value === null ? notation.missing : (spell[name] ?? String)(value),
  );
}

/** With `isPercent`, a share of 5% is 5. */
export function asValues(loan, isPercent) {
  return { ...loan, share: loan.share && loan.share / (isPercent ? 100 : 1e4) };
}

const linesOf = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)];
const jsonLines = (rows) => rows.map((row) => JSON.stringify(row)).join("\n");
const csv = (delimiter) => (rows) =>
  linesOf(rows)
    .map(
      (cells) => `${cells.map((cell) => (cell.includes(delimiter) ? `"${cell}"` : cell)).join(delimiter)}\n`,
    )
    .join("");

/** Each takes rows of text. */
export const TEXT_FORMATS = {
  comma: csv(","),
  semicolon: csv(";"),
  tab: csv("\t"),
  "json strings": jsonLines,
  "xlsx strings": (rows) => workbookOf("xlsx", { rows: linesOf(rows) }),
  "parquet strings"(rows) {
    // In a column that a schema calls text, NA is a category.
    const blank = (cell, name) => (TYPES[name] === "text" && /^(|NA|null)$/.test(cell) ? null : cell);
    return encodeTable(DataFrame.fromRows(rows.map((row) => mapCells(row, blank))), { format: "parquet" });
  },
};

function arff(rows) {
  const types = { born: "date", owner: "{true,false}", job: "string" };
  const header = Object.keys(rows[0]).map((name) => `@attribute ${name} ${types[name] ?? "numeric"}`);
  const data = rows.map((row) => Object.values(row).map((value) => value?.toISOString?.() ?? value ?? "?"));
  return ["@relation loans", ...header, "@data", ...data].join("\n");
}

function sas(rows) {
  const stored = { born: (date) => date / DAY + 3653, owner: Number };
  const layouts = { born: { format: "DATE" }, job: { text: 8 } };
  const valuesOf = (name) =>
    rows.map(({ [name]: value }) => (value === null ? null : (stored[name]?.(value) ?? value)));
  return sasFile(Object.keys(rows[0]).map((name) => ({ name, values: valuesOf(name), ...layouts[name] })));
}

/** Each takes rows of values, and whether shares are percentages. */
export const TYPED_FORMATS = {
  parquet: (rows) => encodeTable(DataFrame.fromRows(rows), { format: "parquet" }),
  arrow: (rows) => encodeTable(DataFrame.fromRows(rows), { format: "arrow" }),
  json: jsonLines,
  xlsx(rows, isPercent) {
    const shown = (share) => (isPercent && share ? { v: Number(`${share}e-2`), z: "0.00%" } : share);
    return workbookOf("xlsx", { rows: linesOf(rows.map((row) => ({ ...row, share: shown(row.share) }))) });
  },
  sas,
  arff,
};

export const formats = fc.constantFrom(...Object.keys(TEXT_FORMATS), ...Object.keys(TYPED_FORMATS));

export async function written(loans, format, notation) {
  const { isPercent } = notation;
  const content = TEXT_FORMATS[format]
    ? await TEXT_FORMATS[format](loans.map((loan) => asCells(loan, notation)))
    : await TYPED_FORMATS[format](
        loans.map((loan) => asValues(loan, isPercent)),
        isPercent,
      );
  return typeof content === "string" ? new TextEncoder().encode(content) : content;
}
