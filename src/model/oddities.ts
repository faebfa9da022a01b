// Values that can be scored, but are probably not what was meant. One row and a batch share these rules.
import { currencyOf } from "./cells.ts";
import type { Contract } from "./contract.ts";
import { quote, ScorewrightError, type Warning } from "./errors.ts";
import type { Range } from "./types.ts";

export type OddityCode =
  "unseen-category" | "out-of-range" | "epoch-seconds" | "other-notation" | "other-currency";

/** One odd value of an input. */
export interface Oddity {
  code: OddityCode;
  column: string;
  value: string | number;
}

export type InputWarning = Warning & Oddity;

export type Report = (oddity: Oddity) => void;

/** For a second pass over values that were reported in the first. */
export const ignore: Report = () => {};

/** As milliseconds this is 49 days; as seconds it reaches the year 2103. */
const MAX_EPOCH_SECONDS = 4.2e9;
/** Midnight in any time zone is a multiple of this. */
const QUARTER_HOUR = 900_000;
const START_OF_YEAR_10000 = 253_402_300_800_000;

/** Further than the range is wide; or, if it has one sign, under a tenth of its end that is nearer to 0. */
function farOutside({ min, max, infinite }: Range): (value: number) => boolean {
  const width = max - min || Math.abs(max) || 1;
  const [floor, ceiling] = [min >= 0 ? min / 10 : min - width, max <= 0 && min < 0 ? max / 10 : max + width];
  return (value) => {
    if (value < min - width || value > max + width) return !infinite || Number.isFinite(value);
    return (value < floor || value > ceiling) && value !== 0;
  };
}

/** A date that training could have seen is let through: some people were born in January 1970. */
function looksLikeSeconds(time: number, { min, max }: Range): boolean {
  const isNearEpoch = (time: number): boolean => Math.abs(time) < MAX_EPOCH_SECONDS;
  if (!isNearEpoch(time) || (isNearEpoch(min) && isNearEpoch(max))) return false;
  return time < min || time > max || time % QUARTER_HOUR !== 0;
}

/** The function returned says what is odd about a number or a date, if anything. Undefined if nothing can be. */
export function valueCheck({
  type,
  range,
}: Contract): ((value: number) => OddityCode | undefined) | undefined {
  if (type === "date") {
    const seen = range ?? { min: -Infinity, max: Infinity };
    return (time) => {
      if (looksLikeSeconds(time, seen)) return "epoch-seconds";
      return Math.abs(time) >= START_OF_YEAR_10000 && (time < seen.min || time > seen.max)
        ? "out-of-range"
        : undefined;
    };
  }
  if (type !== "number" || !range) return undefined;
  const isFar = farOutside(range);
  return (value) => (isFar(value) ? "out-of-range" : undefined);
}

/** The codes that each sign can stand for. */
const CURRENCY_CODES: Record<string, string[]> = {
  $: ["USD", "CAD", "AUD", "BRL"],
  US$: ["USD"],
  C$: ["CAD"],
  A$: ["AUD"],
  R$: ["BRL"],
  "€": ["EUR"],
  "£": ["GBP"],
  "¥": ["JPY", "CNY"],
  "₹": ["INR"],
};

/** Whether a text names a currency, and training had only others. */
export function hasOtherCurrency(text: string, { currencies }: Contract): boolean {
  const currency = currencies && currencyOf(text);
  if (!currency) return false;
  const codesOf = (sign: string): string[] => CURRENCY_CODES[sign] ?? [sign];
  return !currencies.flatMap(codesOf).some((code) => codesOf(currency).includes(code));
}

/** What a row has, and what becomes of it. */
function wordsFor({ code, column }: Oddity, contract?: Contract): [what: string, outcome: string] {
  const { type, range, decimal, dateOrder, currencies = [] } = contract ?? {};
  const value = `a value of ${quote(column)}`;
  switch (code) {
    case "unseen-category":
      return [
        `a category of ${quote(column)} that the model does not know`,
        "It is scored as missing unless a stage has a rule for it.",
      ];
    case "out-of-range": {
      const ends = type === "number" && range ? ` of ${brief(range.min)} to ${brief(range.max)}` : "";
      return [`${value} far outside the training range${ends}`, "Check its units."];
    }
    case "epoch-seconds":
      return [`a date in ${quote(column)} that looks like seconds since 1970`, "Dates count milliseconds."];
    case "other-notation": {
      const mark = type === "date" ? `date order ${dateOrder}` : `decimal mark "${decimal}"`;
      return [`${value} that does not fit the ${mark} of training`, "It is read the other way."];
    }
    case "other-currency":
      return [
        `${value} in another currency than the ${currencies.join(" or ")} of training`,
        "It is not converted.",
      ];
  }
}

export const brief = (value: number): number => Number(value.toPrecision(6));

const spell = ({ value }: Oddity): string => (typeof value === "string" ? quote(value) : String(value));

/** `subject` and `lead` come before the fault and its example. By default they speak of one applicant. */
export function oddityWarning(
  oddity: Oddity,
  contract: Contract | undefined,
  subject = "The row has",
  lead = ":",
): InputWarning {
  const [what, outcome] = wordsFor(oddity, contract);
  return { ...oddity, message: `${subject} ${what}${lead} ${spell(oddity)}. ${outcome}` };
}

export function strictError(
  oddity: Oddity,
  contract: Contract | undefined,
  row = "The row",
): ScorewrightError {
  const [what] = wordsFor(oddity, contract);
  return new ScorewrightError(
    "data",
    `${row} has ${what}: ${spell(oddity)}. Fix it, or score without strict.`,
  );
}
