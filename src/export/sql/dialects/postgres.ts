import { freeName } from "../names.ts";
import { backslashed, doubleQuoted, loweringBeyondAscii, singleQuoted, standardParsing } from "./common.ts";
import type { Dialect } from "./dialect.ts";

/** JavaScript's white space. */
const SPACE = "[\\t-\\r \\u00a0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff]";
const LONGEST_NAME_IN_BYTES = 63;
const TYPES = { number: "int2, int4, int8, float4, float8, numeric", boolean: "bool", date: "date" };
const CASTS = { number: "float8", date: "date", timestamp: "timestamptz" };

/** An E string means the same whatever `standard_conforming_strings` is. */
function text(value: string): string {
  const escaped = backslashed(value);
  return (escaped === value ? "" : "E") + singleQuoted(escaped);
}

/** Without the cast it would be a NUMERIC. */
const double = (value: number): string => `${value}::float8`;

export const postgres: Dialect = {
  title: "PostgreSQL",
  mostColumns: 1664,
  identity: (name) =>
    name.slice(0, new TextEncoder().encodeInto(name, new Uint8Array(LONGEST_NAME_IN_BYTES)).read),
  name: doubleQuoted,
  text,

  infinity: "'Infinity'::float8",
  double,
  exact: double,
  widensLiterals: true,
  failsOnUnderflow: true,

  readNumber: (cell) => `${cell}::float8`,
  readDate: (cell) => [
    `CASE WHEN isfinite(${cell}) THEN floor(extract(epoch FROM ${cell}) * 1000)::float8 END`,
  ],
  // Under "C", `lower` changes only ASCII, in a Turkish database too.
  readText: (cell) => `${cell}::text COLLATE "C"`,
  hasType: (cell, type) => `pg_typeof(${cell}) = ANY ('{${TYPES[type]}}'::regtype[])`,

  trim: (value) => `regexp_replace(${value}, ${text(`^${SPACE}+|${SPACE}+$`)}, '', 'g')`,
  fold: (keys) => [
    ...loweringBeyondAscii(keys),
    (value) => [`lower(trim(regexp_replace(${value}, ${text(`${SPACE}+`)}, ' ', 'g')))`],
  ],

  parsing: {
    ...standardParsing((value, pattern) => `${value} ~ ${pattern}`),
    toDate: (value, type) => `${value}::${CASTS[type]}`,
    // Plain SQL cannot raise an error, but a cast that fails quotes its text.
    fail: (message, type) => `(${message})::${CASTS[type]}`,
    // No column can be left out of a star, nor named twice in a view, so the row stays whole.
    otherColumns: (row, names) => {
      const taken = names.map((name) => name.slice(1, -1));
      return `coalesce(${row}.*) AS ${freeName("original", taken, "_")}`;
    },
  },
  shape: { kind: "correlated", fence: "OFFSET 0", hasLateral: true },
};
