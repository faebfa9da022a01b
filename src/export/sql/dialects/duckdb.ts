import { asciiLower, doubleQuoted, splicedText, standardParsing } from "./common.ts";
import type { Dialect } from "./dialect.ts";

/** JavaScript's white space. */
const SPACE = "[\\t-\\r\\pZ\\x{feff}]";
const TYPES = { number: "[A-Z]+INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL.*", boolean: "BOOLEAN", date: "DATE" };

/** Without an exponent it would be a DECIMAL. */
function double(value: number): string {
  return String(value).includes("e") ? String(value) : `${value}e0`;
}

export const duckdb: Dialect = {
  title: "DuckDB",
  mostColumns: Number.POSITIVE_INFINITY,
  identity: asciiLower,
  name: doubleQuoted,
  text: (text) => splicedText(text, "chr"),

  infinity: "'Infinity'::DOUBLE",
  double,
  exact: double,
  failsOnUnderflow: false,
  // A long IN is planned as a join, and a forest has thousands.
  isInLong: (value, list) => `list_position([${list.join(", ")}], ${value}) > 0`,

  readNumber: (cell) => `${cell}::DOUBLE`,
  // `epoch_ms` would round the microseconds.
  readDate: (cell) => [`floor(epoch_us(${cell}) / 1000)`],
  readText: (cell) => `${cell}::VARCHAR COLLATE C`,
  hasType: (cell, type) => `typeof(${cell}) SIMILAR TO '${TYPES[type]}'`,

  trim: (text) => `regexp_replace(${text}, '^${SPACE}+|${SPACE}+$', '', 'g')`,
  // Its `lower` drops the dot of İ, which JavaScript's keeps.
  fold: () => [
    (text) => [`lower(replace(trim(regexp_replace(${text}, '${SPACE}+', ' ', 'g')), 'İ', 'i' || chr(775)))`],
  ],

  parsing: {
    ...standardParsing((text, pattern) => `regexp_matches(${text}, ${pattern})`),
    toDate: (text, type) => `try_cast(${text} AS ${type === "date" ? "DATE" : "TIMESTAMPTZ"})`,
    fail: (message) => `error(${message})`,
    otherColumns: (row, names) => `${row}.* EXCLUDE (${names.join(", ")})`,
  },
  shape: {
    kind: "carried",
    pack: (table) => `struct_pack(*COLUMNS(${table}.*))`,
    fence: (value) => `unnest([${value}])`,
  },
};
