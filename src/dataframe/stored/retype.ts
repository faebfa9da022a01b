// From the types that cells have in a file to the type of their column.
import { parseDate, parseNumber } from "../../model/cells.ts";
import { quote } from "../../model/errors.ts";
import type { ColumnType } from "../../model/types.ts";
import type { Column, NumericColumn, TextColumn } from "../column.ts";
import { dateCell } from "../csv/write.ts";
import { Levels } from "../levels.ts";
import { ColumnTyper, isCode } from "../typing.ts";
import type { ColumnRules } from "../typing-rules.ts";
import type { Layers } from "./stored-column.ts";

export interface Gathered extends Layers {
  name: string;
  rows: number;
  /** Whether a schema says that the text is text. If not, it is typed as the cells of a CSV file are. */
  isDeclared: boolean;
  /** Whether the numbers were stored in 32 bits. */
  isSingle?: boolean;
  /** Whether the numbers are percentages, as in a sheet that shows them so: 10.65 stands for 10.65%. */
  isPercent?: boolean;
  /** Whether the file says that the column only labels its rows, as a pandas index does. */
  isRowIndex?: boolean;
  lineOf(row: number): number;
}

type Spellings = Record<NumericColumn["type"], (value: number) => string>;

const PLAIN: Spellings = { number: String, boolean: (value) => String(value !== 0), date: dateCell };

/** 1.25 as 125e-2, which reads the same under either decimal mark and settles nothing about the text beside it. */
function withoutMark(value: number): string {
  if (Number.isSafeInteger(value) || !Number.isFinite(value)) return String(value);
  const [digits, exponent] = value.toExponential().split("e");
  const [whole, fraction = ""] = digits.split(".");
  const power = Number(exponent) - fraction.length;
  return `${whole}${fraction}e${power < 0 ? "" : "+"}${power}`;
}

/** Fewer distinct numbers than this may well be meant as categories. */
const MANY_LEVELS = 50;

/** Every cell as text, in a column of its own. */
export function spell(
  { name, rows, numeric, text }: Layers & { name: string; rows: number },
  spellings = PLAIN,
): TextColumn {
  const codes = text?.codes.slice() ?? new Int32Array(rows).fill(-1);
  if (numeric.length === 0) return { type: "text", codes, levels: text?.levels ?? [] };
  const levels = new Levels(name);
  for (const level of text?.levels ?? []) levels.codeOf(level);
  for (const { type, values } of numeric) {
    for (let row = 0; row < rows; row++) {
      if (!Number.isNaN(values[row])) codes[row] = levels.codeOf(spellings[type](values[row]));
    }
  }
  return { type: "text", codes, levels: levels.texts };
}

function blankListedTexts(column: TextColumn, rules: ColumnRules): TextColumn {
  const { missing } = rules;
  if (missing.size === 0) return column;
  rules.noteBlankedCategories(
    column.levels.map((level) => level.trim()).filter((level) => missing.has(level)),
  );
  const levels: string[] = [];
  const recoded = column.levels.map((level) => (missing.has(level.trim()) ? -1 : levels.push(level) - 1));
  return { type: "text", codes: column.codes.map((code) => recoded[code] ?? -1), levels };
}

/** Spark and pandas store a column as text when one stray cell, or a missing option, stopped them typing it. */
function warnOfValues(name: string, { levels }: TextColumn, rules: ColumnRules): void {
  if (levels.length < MANY_LEVELS) return;
  const areAll = (parse: (text: string) => number | undefined): boolean =>
    levels.every((level) => rules.isMissing(level) || (parse(level) !== undefined && !isCode(level)));
  const isNumber = areAll((text) => parseNumber(text, ".") ?? parseNumber(text, ","));
  if (!isNumber && !areAll((text) => parseDate(text, "dmy") ?? parseDate(text, "mdy"))) return;
  const type = isNumber ? "number" : "date";
  const message = `column ${quote(name)} is stored as text, so its ${type}s are read as categories.`;
  rules.warn("stored-as-text", `${message} To change that, use --type with ${type}.`);
}

/** The result may share the values of a layer. */
export function retype(column: Gathered, type: ColumnType | "guess", rules: ColumnRules): Column {
  const { name, numeric, text, isDeclared, isPercent, lineOf } = column;
  const typer = (cells: TextColumn): ColumnTyper => new ColumnTyper(cells, rules, lineOf);
  if (isDeclared && (type === "text" || (type === "guess" && text))) {
    const kept = blankListedTexts(spell(column), rules);
    if (type === "guess") warnOfValues(name, kept, rules);
    return kept;
  }
  if (type === "text") return typer(spell(column)).as(type);

  const [only] = numeric;
  if (numeric.length === 1 && (type === "guess" || type === only.type)) {
    const blanks = text?.levels.map((level) => level.trim()) ?? [];
    const needsConverting = isPercent && rules.contract?.unit === "fraction";
    if (!needsConverting && blanks.every((level) => rules.isMissing(level))) {
      rules.note({ format: { missing: blanks.filter(Boolean), unit: isPercent ? "percent" : undefined } });
      return only;
    }
  }
  if (type !== "guess" && type !== "number") return typer(spell(column)).as(type);
  const number = (value: number): string =>
    withoutMark(value) + (isPercent && Number.isFinite(value) ? "%" : "");
  const neutral = typer(spell(column, { ...PLAIN, number }));
  if (type === "number") return neutral.as(type);
  const guessed = neutral.guess();
  return guessed.type === "text" && numeric.length > 0 ? typer(spell(column)).as("text") : guessed;
}
