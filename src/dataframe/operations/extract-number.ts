import { parseNumber } from "../../model/cells.ts";
import type { TextColumn } from "../column.ts";
import { NUMBERS, provenChoice } from "../notation.ts";
import { columnOf, type Table } from "../table.ts";
import { checkNewName, checkOptions, checkType } from "./arguments.ts";
import { type CastOptions, cellError, doubtIn } from "./cast.ts";
import { distinctTexts, mapValues } from "./map-values.ts";
import { withColumn } from "./reading.ts";

export type ExtractOptions = Pick<CastOptions, "decimal">;

/** A dash or a point after a letter, as in "B-2" or "No.5", is not part of the number. */
const FIRST_NUMBER =
  /(?:(?<![\p{L}.,])[-−]?[.,]?)?\d+(?:[.,]\d+)*(?:[ '’\u00a0\u202f]\d{3}(?!\d)(?:[.,]\d+)?)*(?:e[-+]?\d+)?/iu;

export function extractNumber(table: Table, name: string, from: string, options: ExtractOptions): Table {
  checkNewName("extractNumber", name);
  checkOptions("extractNumber", options, { decimal: [".", ","] });
  const source = columnOf(table, from);
  // A small file in which every cell is a plain number is read as numbers.
  if (source.type === "number") return withColumn(table, name, source, [from]);
  checkType("extractNumber", table, from, ["text"]);
  const found = distinctTexts(source as TextColumn).flatMap((text) => FIRST_NUMBER.exec(text) ?? []);
  const decimal = options.decimal ?? table.origin?.reading?.decimal ?? provenChoice(NUMBERS, found);
  const column = mapValues(name, source, "number", (text, row) => {
    const [digits] = FIRST_NUMBER.exec(text as string) ?? [];
    const value = digits === undefined ? null : parseNumber(digits, decimal);
    if (value !== undefined) return value;
    const doubt = doubtIn(digits as string, "number", { decimal });
    throw cellError(
      from,
      row,
      text as string,
      doubt ?? "has digits that are not one number. Recode it first.",
    );
  });
  return withColumn(table, name, column, [from]);
}
