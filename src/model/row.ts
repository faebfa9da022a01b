// How the raw values of one row become numbers and text.

import { spellDate } from "./cells.ts";
import type { Contract } from "./contract.ts";
import { quote, ScorewrightError } from "./errors.ts";
import { matchNames } from "./names.ts";
import { type Report, valueCheck } from "./oddities.ts";
import { blankValues, readText } from "./reading.ts";
import type { Value } from "./stages/row.ts";
import type { ColumnType } from "./types.ts";

/** NaN if the value is missing, and undefined if it is not of the input's type. */
type Converter = (value: unknown) => Value | undefined;

/** Whether a value that is not text is of a type. */
const FITS: Record<Exclude<ColumnType, "text">, (value: unknown) => boolean> = {
  number: (value) => typeof value === "number" || typeof value === "bigint",
  boolean: (value) => typeof value === "boolean" || value === 0 || value === 1,
  date: (value) => value instanceof Date || typeof value === "number",
};

function valueConverter(contract: Contract, fits: (value: unknown) => boolean, report: Report): Converter {
  const { name: column, missing } = contract;
  const blanks = blankValues(contract);
  const check = valueCheck(contract);
  return (raw) => {
    if (typeof raw !== "string" && !fits(raw)) {
      const isBlank = typeof raw === "number" && (blanks.includes(raw) || missing?.includes(String(raw)));
      return isBlank ? NaN : undefined;
    }
    const value = typeof raw === "string" ? readText(raw, contract, report) : Number(raw);
    if (value === undefined) return undefined;
    if (blanks.length > 0 && blanks.includes(value)) return NaN;
    const code = check?.(value);
    if (code) report({ code, column, value });
    return value;
  };
}

function textConverter({ infinityIsMissing }: Contract): Converter {
  return (raw) => {
    if (typeof raw === "string") return raw;
    if (raw instanceof Date) return Number.isNaN(raw.getTime()) ? NaN : spellDate(raw);
    if (infinityIsMissing && (raw === Infinity || raw === -Infinity)) return NaN;
    return typeof raw === "object" || typeof raw === "function" ? undefined : String(raw);
  };
}

function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (value instanceof Date) return "a Date";
  return typeof value === "object" || typeof value === "function" ? "an object" : String(value);
}

/** Getters of a class count as keys; what every object inherits, such as `constructor`, does not. */
function hasKey(row: object, name: string): boolean {
  return Object.hasOwn(row, name) || (name in row && !(name in Object.prototype));
}

/** The row's key for each name. */
function findKeys(row: object, names: string[]): string[] {
  const present = new Set([...Object.keys(row), ...names.filter((name) => hasKey(row, name))]);
  return matchNames(names, [...present]).map((key, index) => {
    if (key !== undefined) return key;
    throw new ScorewrightError(
      "column",
      `The row has no ${quote(names[index])}, which the model needs. Give null if its value is missing.`,
    );
  });
}

function readValue(raw: unknown, { name, type }: Contract, convert: Converter): Value {
  if (raw === null || raw === undefined || Number.isNaN(raw)) return NaN;
  const value = convert(raw);
  if (value !== undefined) return value;
  const expected = type === "text" ? "text" : `a ${type}`;
  throw new ScorewrightError(
    "data",
    `Column ${quote(name)}: ${describe(raw)} is not ${expected}. Fix the value, or give null if it is missing.`,
  );
}

/** The function returned gives a value per input, in an array that its next call reuses. */
export function rowReader(inputs: Contract[], report: Report): (row: object) => Value[] {
  const converters = inputs.map((input) =>
    input.type === "text" ? textConverter(input) : valueConverter(input, FITS[input.type], report),
  );
  const names = inputs.map(({ name }) => name);
  const values: Value[] = [];
  return (row) => {
    if (typeof row !== "object" || row === null || Array.isArray(row)) {
      throw new ScorewrightError(
        "data",
        "A row must be one object, with a key for each of the model's inputs.",
      );
    }
    let keys = names;
    for (let index = 0; index < inputs.length; index++) {
      let raw = (row as Record<string, unknown>)[keys[index]];
      if (typeof raw !== "number" && typeof raw !== "string" && !hasKey(row, keys[index])) {
        keys = findKeys(row, names);
        raw = (row as Record<string, unknown>)[keys[index]];
      }
      values[index] = readValue(raw, inputs[index], converters[index]);
    }
    return values;
  };
}
