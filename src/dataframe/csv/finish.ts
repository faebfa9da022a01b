// From raw columns to typed ones.
import { parseAmount } from "../amounts.ts";
import { type Batch, toBatch, type Wanted } from "../batch.ts";
import { distinctShapes, numberFormat } from "../cell-format.ts";
import type { Column, NumericColumn, TextColumn } from "../column.ts";
import { expectedChoice, NUMBERS } from "../notation.ts";
import { ColumnTyper, mayNotBeNumber } from "../typing.ts";
import { ColumnRules, plainMark, type TypingRules } from "../typing-rules.ts";
import type { RawColumn } from "./raw-column.ts";
import type { RawTable } from "./raw-table.ts";

/** The quick way, for a column in which every cell is plainly a number or missing. */
function asNumbers(
  raw: RawColumn,
  { type, verbatim }: Wanted,
  rules: ColumnRules,
): NumericColumn | undefined {
  if (verbatim.length > 0 || (type !== "number" && type !== "guess")) return undefined;
  const { name, file, contract } = rules;
  const mark = plainMark(file);
  const settled =
    file.decimal.given ?? file.decimal.proven.get(name) ?? expectedChoice(file.decimal, contract?.decimal);
  const plain = raw.survey();
  if (settled ? settled !== mark : file.doubtPoint && raw.hasDecimals(3)) return undefined;
  // Where the file and training disagree, cells that are valid both ways need a closer look.
  const isDisputed =
    contract?.decimal && [mark, file.decimal.usual ?? mark].some((shown) => shown !== contract.decimal);
  if (isDisputed && (raw.hasDecimals(3) || raw.texts.texts.some((cell) => /[.,]\d{3}/.test(cell))))
    return undefined;
  const valueOfText: number[] = [];
  const [blanks, placeholders, amounts]: string[][] = [[], [], []];
  for (const typed of raw.texts.texts) {
    const cell = typed.trim();
    const missing = rules.isMissing(cell);
    const value = missing ? Number.NaN : parseAmount(cell, mark);
    const needsCare = (type === "guess" && mayNotBeNumber(cell)) || (!settled && /,|\.\d{3}\b/.test(cell));
    if (value === undefined || (needsCare && !missing)) return undefined;
    if (cell !== "") (missing ? blanks : Number.isNaN(value) ? placeholders : amounts).push(cell);
    valueOfText.push(value);
  }
  if (!raw.hasNumbers && amounts.length === 0) return undefined;
  const shapes = distinctShapes(amounts);
  const format = numberFormat(shapes, mark);
  if (plain.hasPercent || format.unit) {
    const isMixed = raw.hasBareNumber || shapes.some((cell) => !cell.includes("%"));
    if (isMixed || contract?.unit === "fraction") return undefined;
    format.unit = "percent";
  }
  const marked = plain.hasDecimals ? raw.firstWithDecimals(mark) : shapes.find((cell) => /[.,]/.test(cell));
  if (!settled && raw.mayBeGrouped) rules.note({ assumed: { decimal: mark } });
  if (marked !== undefined) rules.keep(NUMBERS, mark, marked, false);
  rules.note({ format: { ...format, missing: blanks, decimal: marked === undefined ? settled : mark } });
  rules.notePlaceholders(placeholders);
  return { type: "number", values: raw.toNumbers(valueOfText) };
}

function finishColumn(
  raw: RawColumn,
  wanted: Wanted,
  file: TypingRules,
  lineOf: (row: number) => number,
): { typed?: Column; verbatim?: TextColumn } {
  const { name, type } = wanted;
  const rules = new ColumnRules(name, file);
  const numbers = asNumbers(raw, wanted, rules);
  if (numbers) return { typed: rules.blankListedValues(numbers) };
  const text = raw.toText(plainMark(file));
  if (!type) return { verbatim: text };
  const verbatim = wanted.verbatim.length > 0 ? { ...text, codes: text.codes.slice() } : undefined;
  const typer = new ColumnTyper(text, rules, lineOf);
  return { typed: rules.blankListedValues(type === "guess" ? typer.guess() : typer.as(type)), verbatim };
}

export function finishBatch(
  raw: RawTable,
  wanted: Wanted[],
  rules: TypingRules,
  verbatimOrder: readonly string[],
): Batch {
  const typed = new Map<string, Column>();
  const verbatim = new Map<string, Column>();
  // Exports have dozens of empty columns, and one array serves them all.
  let empty: Column | undefined;
  for (const [index, want] of wanted.entries()) {
    const column = raw.columns[index];
    if (column.isEmpty && want.type === "guess" && want.verbatim.length === 0) {
      if (want.optional) continue;
      empty ??= { type: "number", values: new Float64Array(raw.rowCount).fill(Number.NaN) };
      typed.set(want.name, empty);
      continue;
    }
    const finished = finishColumn(column, want, rules, (row) => raw.lineOf(row));
    if (finished.typed) typed.set(want.name, finished.typed);
    if (finished.verbatim) for (const name of want.verbatim) verbatim.set(name, finished.verbatim);
  }
  return toBatch(typed, verbatim, raw.rowCount, rules, verbatimOrder);
}
