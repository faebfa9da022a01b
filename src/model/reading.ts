// What a cell means under an input's contract. Every scorer and the readers share these rules.
import { isMissingText, parseBoolean, parseDate, parseNumber, percentToFraction } from "./cells.ts";
import { type Contract, dateOrderFor } from "./contract.ts";
import { hasOtherCurrency, type Report } from "./oddities.ts";
import type { CellFormat, ColumnType } from "./types.ts";

type ValueType = Exclude<ColumnType, "text">;

/** Undefined if the text is not of the type. It knows no spelling of missing but the placeholders. */
export function parseValue(text: string, type: ValueType, format: CellFormat): number | undefined {
  if (type === "date") return parseDate(text, format.dateOrder, format.firstYear);
  const value = type === "boolean" ? parseBoolean(text) : parseNumber(text, format.decimal);
  if (value === undefined) return undefined;
  return format.unit === "fraction" && text.includes("%") ? percentToFraction(Number(value)) : Number(value);
}

/** NaN if the text is missing, and undefined if it is not of the type. */
export function parseCell(text: string, type: ValueType, format: CellFormat): number | undefined {
  if (format.missing?.includes(text.trim())) return NaN;
  return parseValue(text, type, format) ?? (isMissingText(text) ? NaN : undefined);
}

/** The numbers or dates that are listed as missing. They are so however they are spelt: -9 covers -9.0. */
export function missingValues(type: ColumnType, format: CellFormat): number[] {
  if (type !== "number" && type !== "date") return [];
  return (format.missing ?? [])
    .map((text) => parseValue(text, type, format) ?? parseValue(text, type, {}) ?? NaN)
    .filter((value) => !Number.isNaN(value));
}

/**
 * Reads one text of an input that is not a category, as training read its own: NaN if it is missing, and
 * undefined if it is not of the type. Text that only the other notation can read is reported.
 */
export function readText(text: string, contract: Contract, report: Report): number | undefined {
  const { name: column, given = {} } = contract;
  const type = contract.type as ValueType;
  const format = type === "date" ? { ...contract, dateOrder: dateOrderFor(text, contract) } : contract;
  if (hasOtherCurrency(text, contract)) report({ code: "other-currency", column, value: text });
  const value = parseCell(text, type, format);
  if (value !== undefined) return value;
  const otherwise = parseCell(text, type, {
    ...contract,
    decimal: given.decimal,
    dateOrder: given.dateOrder,
  });
  if (otherwise !== undefined) report({ code: "other-notation", column, value: text });
  return otherwise;
}

/** The values of an input that stand for missing, beside NaN. */
export function blankValues(contract: Contract): number[] {
  const isEndless = contract.infinityIsMissing || contract.type !== "number";
  return [...missingValues(contract.type, contract), ...(isEndless ? [Infinity, -Infinity] : [])];
}
