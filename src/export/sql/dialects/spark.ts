import { quote, ScorewrightError } from "../../../model/errors.ts";
import { backslashed, standardParsing } from "./common.ts";
import type { Dialect } from "./dialect.ts";

/** JavaScript's white space. */
const SPACE = "[\\s\\p{Z}\\ufeff]";
const TYPES = { number: "[a-z]*int|float|double|decimal.*", boolean: "boolean", date: "date" };
/** A sign or a letter after the time. */
const ZONED = ":.*[-+A-Z]";

/** Spark replaces a dollar and braces with a variable before it parses, even inside quotes. */
function text(value: string): string {
  return `'${backslashed(value).replaceAll("'", "\\'").replaceAll("${", "$\\u007b")}'`;
}

function name(value: string): string {
  if (!value.includes("${")) return `\`${value.replaceAll("`", "``")}\``;
  throw new ScorewrightError(
    "column",
    `Spark SQL would read part of the name ${quote(value)} as a variable. Rename it.`,
  );
}

/** Without the suffix it would be a DECIMAL. */
const double = (value: number): string => `${value}D`;

export const spark: Dialect = {
  title: "Spark SQL",
  mostColumns: Number.POSITIVE_INFINITY,
  identity: (value) => value.toLowerCase(),
  name,
  text,

  infinity: "double('Infinity')",
  double,
  exact: double,
  failsOnUnderflow: false,

  readNumber: (cell) => `double(${cell})`,
  // A plain cast would put a date in the session's time zone, and one to TIMESTAMP_NTZ would drop a text's own.
  readDate: (cell) => [
    `double(unix_millis(CASE WHEN typeof(${cell}) = 'timestamp'`,
    `    OR typeof(${cell}) = 'string' AND string(${cell}) RLIKE '${ZONED}'`,
    `  THEN CAST(${cell} AS TIMESTAMP_LTZ)`,
    `  ELSE CAST(string(CAST(${cell} AS TIMESTAMP_NTZ)) || 'Z' AS TIMESTAMP_LTZ) END))`,
  ],
  readText: (cell) => `CAST(${cell} AS STRING)`,
  hasType: (cell, type) => `typeof(${cell}) RLIKE '^(${TYPES[type]})$'`,
  // Outside ANSI mode, a cast that fails gives NULL.
  isUnreadable: (cell, type) =>
    `${cell} IS NOT NULL AND ${type === "number" ? "double" : "timestamp"}(${cell}) IS NULL`,

  trim: (value) => `regexp_replace(${value}, ${text(`^${SPACE}+|${SPACE}+$`)}, '')`,
  fold: () => [(value) => [`lower(trim(regexp_replace(${value}, ${text(`${SPACE}+`)}, ' ')))`]],

  parsing: {
    ...standardParsing((value, pattern) => `${value} RLIKE ${pattern}`),
    toDate: (value, type) => `try_cast(${value} AS ${type === "date" ? "DATE" : "TIMESTAMP_LTZ"})`,
    fail: (message) => `raise_error(${message})`,
    otherColumns: (row, names) => `${row}.* EXCEPT (${names.join(", ")})`,
    hasTemporaryViews: true,
  },
  shape: {
    kind: "carried",
    pack: (table) => `struct(${table}.*)`,
    fence: (value) => `explode(array(${value}))`,
  },
};
