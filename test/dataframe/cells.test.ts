import fc from "fast-check";
import { expect, test } from "vitest";
import { parseAmount } from "../../src/dataframe/amounts.ts";
import { isMissingText, parseBoolean, parseDate, parseNumber } from "../../src/model/cells.ts";

test.each([
  [" 10.65%", 10.65],
  ["5.00E+05", 500_000],
  ["+.5", 0.5],
  ["5.", 5],
  ["1,234.5", 1234.5],
  ["1.234,5", 1234.5],
  ["1\u00a0234,5 €", 1234.5],
  ["1'234'567", 1_234_567],
  ["12,34,567", 1_234_567],
  ["1.234", 1.234],
  ["0,125", 0.125],
  ["-$1,200.00", -1200],
  ["$-3", -3],
  ["($45.10)", -45.1],
  ["$ (45)", -45],
  ["45-", -45],
  ["−2", -2],
  ["-inf", -Infinity],
  ["-", Number.NaN],
])("%j is the number %d", (text, value) => expect(parseNumber(text)).toBe(value));

test.each([
  "",
  "1,234",
  "12,3,4",
  "1.2.3",
  "--5",
  "(-5)",
  "-5-",
  "0x10",
  "1e",
  "$",
  "%",
  "36 months",
  "1 2",
  "1_000",
])("%j is not a number", (text) => expect(parseNumber(text)).toBeUndefined());

test("a decimal mark settles a doubtful number", () => {
  expect([parseNumber("1,234", "."), parseNumber("1,234", ","), parseNumber("1.234", ",")]).toEqual([
    1234, 1.234, 1234,
  ]);
});

test.each([
  ["Dec-2011", "2011-12-01"],
  ["Jan-85", "1985-01-01"],
  ["2024-02-29", "2024-02-29"],
  ["2024/2/3", "2024-02-03"],
  ["03.02.2024", "2024-02-03"],
  ["13/02/2024", "2024-02-13"],
  ["2/13/24 12:05 AM", "2024-02-13T00:05Z"],
  ["05JAN2024", "2024-01-05"],
  ["5 January 2024", "2024-01-05"],
  ["Sept 5, 2024", "2024-09-05"],
  ["2024-01-05T10:00:01.25-03:30", "2024-01-05T13:30:01.250Z"],
])("%j is the date %s", (text, iso) => expect(parseDate(text)).toBe(Date.parse(iso)));

test.each(["2023-02-29", "2024-13-01", "01/02/2024", "2024-01-05 25:00", "Abc-2011", "20240105", "1.2.10"])(
  "%j is not a date",
  (text) => expect(parseDate(text)).toBeUndefined(),
);

test("booleans and missing values", () => {
  expect(["TRUE", " no", "Y", "0", "good"].map(parseBoolean)).toEqual([true, false, true, false, undefined]);
  expect(["", " NA ", "n/a", "#N/A", "NULL"].every(isMissingText)).toBe(true);
  expect(["None", "NONE", "0", "-"].some(isMissingText)).toBe(false);
});

test("an amount of money is the nearest double to its digits", () => {
  const isExact = (cents, locale) => {
    const digits = (cents / 100).toLocaleString(locale, { minimumFractionDigits: 2 });
    const [text, mark] = locale === "en" ? [digits.replace(/\d/, "$$$&"), "."] : [`${digits} €`, ","];
    return parseNumber(text, mark) === cents / 100 && parseAmount(text, mark) === cents / 100;
  };
  fc.assert(fc.property(fc.integer({ min: -1e12, max: 1e12 }), fc.constantFrom("en", "de"), isExact));
});
