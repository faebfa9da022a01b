import type { DateOrder, DecimalMark } from "../../model/cells.ts";
import { quote, ScorewrightError } from "../../model/errors.ts";
import { missingValues, parseCell } from "../../model/reading.ts";
import type { CellFormat, ColumnType, ReadingSpec } from "../../model/types.ts";
import {
  datePattern,
  distinctShapes,
  firstYearFor,
  hasShortYear,
  numberFormat,
  shortYears,
} from "../cell-format.ts";
import { COLUMN_TYPES, type Column, hasValues, spell, toValue } from "../column.ts";
import { DATES, NUMBERS, provenChoice } from "../notation.ts";
import { type ColumnOrigin, tidyFormat } from "../provenance.ts";
import { columnOf, type Table, viewOf } from "../table.ts";
import { type ByName, badArgument, checkOptions, listEntries } from "./arguments.ts";
import { distinctTexts, mapValues } from "./map-values.ts";
import { withColumn } from "./reading.ts";

export interface CastOptions {
  /** By default, as given when the table was read. */
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  /** What becomes of a value that does not fit the type. By default it is an error. */
  invalid?: "error" | "missing";
}

const MARKS = { decimal: [".", ","], dateOrder: ["dmy", "mdy"] } as const;

export function cellError(name: string, row: number, text: string, fault: string): ScorewrightError {
  return new ScorewrightError("data", `Column ${quote(name)}, index ${row}: ${quote(text)} ${fault}`);
}

/** The option that would settle a text which is valid in two ways, if it is one. */
export function doubtIn(text: string, type: "number" | "date", reading: ReadingSpec): string | undefined {
  const mark = type === "number" ? "decimal" : "dateOrder";
  const fits = MARKS[mark].every((choice) => parseCell(text, type, { [mark]: choice }) !== undefined);
  if (reading[mark] || !fits) return undefined;
  return `can be read in two ways. Give the option ${mark}: ${MARKS[mark].map(quote).join(" or ")}.`;
}

/** How a column's texts are to be read as a type. What is not `given` comes from the texts themselves. */
function formatOf(
  column: Column,
  type: ColumnType,
  given: CellFormat,
): ColumnOrigin & { format: CellFormat } {
  const texts = column.type === "text" ? distinctTexts(column) : [];
  const fits = (format: CellFormat) => (text: string) =>
    type !== "text" && !Number.isNaN(parseCell(text, type, format) ?? Number.NaN);
  if (type === "number") {
    const decimal = given.decimal ?? provenChoice(NUMBERS, texts);
    const numbers = texts.filter(fits({ ...given, decimal }));
    const format = { ...given, decimal, ...numberFormat(distinctShapes(numbers), decimal ?? ".") };
    const isBare = (text: string): boolean => !text.includes("%") && /[1-9]/.test(text);
    return { format, mixesPercent: format.unit !== undefined && numbers.some(isBare) };
  }
  if (type !== "date") return { format: given };
  const dateOrder = given.dateOrder ?? provenChoice(DATES, texts);
  const dates = distinctShapes(texts.filter(fits({ ...given, dateOrder })));
  const datePatterns = dates.map((text) => datePattern(text, dateOrder));
  const firstYear =
    given.firstYear ?? (datePatterns.some(hasShortYear) ? firstYearFor(shortYears(texts)) : undefined);
  return { format: { ...given, dateOrder, datePatterns, firstYear } };
}

function convert(
  name: string,
  column: Column,
  type: ColumnType,
  reading: CellFormat,
  blanks: boolean,
): Column {
  if (type === "text") return mapValues(name, column, type, spell);
  if (column.type === "boolean" && type === "number") return { type, values: column.values };
  if (column.type !== "text" && [column.type, type].includes("date") && hasValues(column)) {
    const message = `A ${column.type} has no one meaning as a ${type}, so ${quote(name)} cannot be cast. Use derive.`;
    throw new ScorewrightError("column", message);
  }
  const listed = missingValues(type, reading);
  return mapValues(name, column, type, (value, row) => {
    const text = spell(value);
    const parsed = parseCell(text, type, reading);
    if (parsed === undefined) {
      const doubt = type === "boolean" ? undefined : doubtIn(text, type, reading);
      if (blanks && !doubt) return null;
      throw cellError(
        name,
        row,
        text,
        doubt ?? `is not a ${type}. Recode it, or give the option invalid: "missing".`,
      );
    }
    if (/^\s*[-+]?\d+\s*$/.test(text) && Math.abs(parsed) > Number.MAX_SAFE_INTEGER)
      throw cellError(name, row, text, "has more digits than a number keeps. Leave the column as text.");
    return Number.isNaN(parsed) || listed.includes(parsed) ? null : toValue(type, parsed);
  });
}

export function cast(table: Table, types: ByName<ColumnType>, options: CastOptions): Table {
  checkOptions("cast", options, { ...MARKS, invalid: ["error", "missing"] });
  const known = table.origin?.reading;
  const { decimal = known?.decimal, dateOrder = known?.dateOrder } = options;
  return listEntries("cast", types, '{ id: "text" }').reduce((result, [name, type]) => {
    if (!COLUMN_TYPES.includes(type))
      throw badArgument(`cast needs one of ${COLUMN_TYPES.join(", ")} as the type of ${quote(name)}.`);
    const column = columnOf(table, name);
    if (column.type === type) return result;
    const missing = viewOf(table, name).origin?.format?.missing ?? known?.missing;
    const parsed = formatOf(column, type, { decimal, dateOrder, firstYear: known?.firstYear, missing });
    const converted = convert(name, column, type, parsed.format, options.invalid === "missing");
    return withColumn(result, name, converted, [name], { ...parsed, format: tidyFormat(parsed.format) });
  }, table);
}
