import { asciiLower, doubleQuoted, loweringBeyondAscii, replacing, splicedText } from "./common.ts";
import type { Dialect, Parsing, Rewrite } from "./dialect.ts";

/** JavaScript's white space, but for the space itself. */
const SPACES = [
  9, 10, 11, 12, 13, 160, 5760, 8192, 8193, 8194, 8195, 8196, 8197, 8198, 8199, 8200, 8201, 8202, 8232, 8233,
  8239, 8287, 12288, 65279,
];
const JULIAN_DAY_OF_1970 = 2440587.5;

/** Without a point it would be an integer, and divide like one. */
function double(value: number): string {
  return /[.e]/.test(String(value)) ? String(value) : `${value}.0`;
}

/**
 * SQLite does not round every literal correctly: it scales the digits in whatever precision the platform has.
 * That is safe if the digits and the power of ten are exact in a double, and the result is far from a tie.
 */
function parsesExactly(value: number): boolean {
  const [mantissa, exponent] = Math.abs(value).toExponential().split("e");
  const digits = mantissa.replace(".", "");
  const power = Number(exponent) - (digits.length - 1);
  const nudged = (step: bigint): number => Number(`${BigInt(digits) * (10n ** 18n + step)}e${power - 18}`);
  return digits.length <= 15 && power <= 0 && power >= -22 && nudged(-1n) === nudged(1n);
}

function exact(value: number): string {
  if (Number.isSafeInteger(value) || parsesExactly(value)) return double(value);
  let [whole, twos] = [value, 0];
  for (; !Number.isInteger(whole); twos--) whole *= 2;
  for (; !Number.isSafeInteger(whole); twos++) whole /= 2;
  return `(${whole} * pow(2, ${twos}) /* ${value} */)`;
}

function trim(text: string): string {
  return `trim(${text}, char(32, ${SPACES.join(", ")}))`;
}

/** With no regular expressions, a run of spaces shrinks by marking each with a tab, of which none are left. */
function evenSpaces(): Rewrite[] {
  return replacing([
    ...SPACES.map((code): [string, string] => [`char(${code})`, "' '"]),
    ["' '", "char(32, 9)"],
    ["char(9, 32)", "''"],
    ["char(9)", "''"],
  ]);
}

/** A comparison with a number converts a text only if all of it is a numeral. */
const isNumeral = (text: string): string => `CAST(${text} AS NUMERIC) = ${text}`;

const parsing: Parsing = {
  strip: (side, text, characters) =>
    `${{ BOTH: "trim", LEADING: "ltrim", TRAILING: "rtrim" }[side]}(${text}, ${characters})`,
  position: (text, part) => `instr(${text}, ${part})`,
  mask: (text) => [..."012345678"].reduce((sql, digit) => `replace(${sql}, '${digit}', '9')`, text),
  isNumeral,
  isCode(text) {
    const ambiguous = ["", "[0-9]", "[0-9][0-9]"].map((digits) => `x[1-9]${digits},[0-9][0-9][0-9][ex]*`);
    const unlike = ["x[.,]*", "*[.,][ex]*", "*e[0-9]*", ...ambiguous].map(
      (pattern) => `'x' || ltrim(${text}, '+-') || 'x' NOT GLOB '${pattern}'`,
    );
    return [isNumeral(`replace(${text}, ',', '.')`), ...unlike].join(" AND ");
  },
  misrounds: true,
  // A day beyond its month's end shows only once something is added to it.
  toDate: (text) =>
    `iif(date(substr(${text}, 1, 10), '+0 days') = substr(${text}, 1, 10) AND julianday(${text}), ${text}, NULL)`,
  fail: (message) => message,
  // A view adds :1 to the later of two columns with one name.
  otherColumns: (row) => `${row}.*`,
};

export const sqlite: Dialect = {
  title: "SQLite",
  mostColumns: 2000,
  identity: asciiLower,
  name: doubleQuoted,
  text: (text) => splicedText(text, "char"),

  infinity: "9e999",
  double,
  exact,
  failsOnUnderflow: false,

  // Any column may hold text, of which a cast would read as much as it could.
  readNumber: (cell) => `iif(CAST(${cell} AS NUMERIC) = ${cell}, CAST(${cell} AS REAL), NULL)`,
  readsNoInfinity: true,
  readDate: (cell) => [
    `iif(${cell} LIKE '____-%', round((julianday(${cell}) - ${JULIAN_DAY_OF_1970}) * 86400000), NULL)`,
  ],
  readText: (cell) => `CAST(${cell} AS TEXT) COLLATE BINARY`,
  hasType: (cell, type) => (type === "number" ? `typeof(${cell}) IN ('integer', 'real')` : undefined),
  isUnreadable: (cell, type) =>
    type === "number"
      ? `CAST(${cell} AS NUMERIC) <> ${cell}`
      : `(${cell} NOT LIKE '____-%' OR julianday(${cell}) IS NULL)`,

  trim,
  fold: (keys) => [
    ...loweringBeyondAscii(keys),
    ...(keys.some((key) => key.includes(" "))
      ? [...evenSpaces(), (text: string) => [`lower(trim(${text}))`]]
      : [(text: string) => [`lower(${trim(text)})`]]),
  ],

  parsing,
  shape: { kind: "correlated", fence: "LIMIT -1 OFFSET 0", hasLateral: false },
};
