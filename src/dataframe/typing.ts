// Gives a column of text its type. Nothing here knows about CSV.
import { isMissingText } from "../model/cells.ts";
import { quote } from "../model/errors.ts";
import { parseCell } from "../model/reading.ts";
import type { ColumnType } from "../model/types.ts";
import type { Column, NumericColumn, TextColumn } from "./column.ts";
import { Levels } from "./levels.ts";
import { areStrays, DATES, type Notation, NUMBERS } from "./notation.ts";
import { type Reading, readDates, readNumbers, type Tally } from "./read-levels.ts";
import { type ColumnRules, missingFlag, shellWord } from "./typing-rules.ts";

const LEAST_VALUES_BESIDE_A_STRAY = 3;
/** With this many distinct values for each distinct word, a column is not a list of categories. */
const VALUES_PER_STRAY_WORD = 20;
/** Programs that write an exponent give it a sign, so 1E2 is as likely to be a product's code. */
const UNSIGNED_EXPONENT = /^\d+e\d+$/i;
/** 04.2017 would pass for a number. */
const DOTTED_MONTH = /^(0[1-9]|1[0-2])\.(19|20)\d\d$/;

/** Digits that name something, and that a number would not keep: 007, or an integer beyond 2^53. */
export function isCode(cell: string): boolean {
  return /^0\d+$/.test(cell) || (/^[-+]?\d{16,}$/.test(cell) && !Number.isSafeInteger(Number(cell)));
}

/** Whether a cell that is a number could make its column something else. */
export function mayNotBeNumber(cell: string): boolean {
  return isCode(cell) || UNSIGNED_EXPONENT.test(cell) || DOTTED_MONTH.test(cell);
}

/** Types one column. It takes over the codes of the text it is given. */
export class ColumnTyper {
  readonly #rules: ColumnRules;
  readonly #lineOf: (row: number) => number;
  readonly #tally: Tally;
  /** The words such as "NA" that the column has. */
  readonly #missingWords = new Set<string>();
  /** The same for those that the user listed. */
  readonly #listedWords = new Set<string>();

  constructor(text: TextColumn, rules: ColumnRules, lineOf: (row: number) => number) {
    this.#rules = rules;
    this.#lineOf = lineOf;
    this.#tally = this.#tidy(text);
    rules.note({ format: { missing: [...this.#missingWords] } });
  }

  as(type: ColumnType): Column {
    const [tally, rules] = [this.#tally, this.#rules];
    if (type === "text") return this.#asText();
    if (type === "number") return this.#convert(type, readNumbers(tally, rules), NUMBERS.doubt);
    if (type === "date") return this.#convert(type, readDates(tally, rules), DATES.doubt);
    return this.#convert(type, { values: tally.levels.map((level) => parseCell(level, type, {})) });
  }

  guess(): Column {
    const { levels } = this.#tally;
    if (levels.length === 0) return this.as("number");
    // Single letters such as "f" or "N" are as often codes for something else.
    if (levels.every((level) => /^(true|false|yes|no)$/i.test(level))) return this.as("boolean");
    if (levels.some(isCode) || this.#hasLetteredCodes()) return this.as("text");
    if (levels.every((level) => DOTTED_MONTH.test(level)) && levels.some((level) => level[0] === "0"))
      return this.as("date");
    return this.#guessAs(NUMBERS, readNumbers) ?? this.#guessAs(DATES, readDates) ?? this.as("text");
  }

  /** Whether cells such as 10E1 are codes: they would merge, or are not as an exponent is usually written. */
  #hasLetteredCodes(): boolean {
    const { levels } = this.#tally;
    const lettered = levels.filter((level) => UNSIGNED_EXPONENT.test(level));
    const [example] = lettered;
    if (example === undefined || levels.some((level) => Number.isNaN(Number(level)))) return false;
    const values = new Set(lettered.map(Number));
    const isOdd = (level: string): boolean =>
      /^(0|\d\d+)e/i.test(level) || Number(level) > Number.MAX_SAFE_INTEGER;
    // Among fractions, a number is likelier, even in two spellings.
    const areWhole = levels.every((level) => /^\d+(e\d+)?$/i.test(level));
    const areCodes =
      values.size < lettered.length ||
      (areWhole &&
        (lettered.some(isOdd) || levels.filter((level) => values.has(Number(level))).length > values.size));
    const { name } = this.#rules;
    const [read, other] = areCodes ? ["a code", "number"] : [`the number ${Number(example)}`, "text"];
    const advice = `If the column is ${areCodes ? "numbers" : "codes"}, use --type ${shellWord(`${name}=${other}`)}.`;
    this.#rules.warn(
      "code-or-number",
      `${quote(example)} in column ${quote(name)} is read as ${read}. ${advice}`,
    );
    return areCodes;
  }

  #asText(): TextColumn {
    const { codes, levels } = this.#tally;
    const rules = this.#rules;
    rules.note({ assumed: { missing: [...this.#missingWords] } });
    rules.noteBlankedCategories([...this.#listedWords]);
    // Namibia, North America.
    if (
      this.#missingWords.has("NA") &&
      levels.length > 1 &&
      levels.every((level) => /^[A-Z]{2}$/.test(level))
    ) {
      const message = `"NA" in column ${quote(rules.name)} is read as a missing value. If it is a code, use --not-missing NA.`;
      rules.warn("placeholder", message);
    }
    return { type: "text", codes, levels };
  }

  /** The column in this notation, if it is meant to be in it. Any cell that does not fit is then an error. */
  #guessAs<Choice>(
    { type, choices, parse, doubt }: Notation<Choice>,
    read: (tally: Tally, rules: ColumnRules) => Reading,
  ): Column | undefined {
    const { levels, counts, cells } = this.#tally;
    // Words fit neither choice. Most text columns show enough of them early on.
    let words = 0;
    let wordCells = 0;
    for (const [code, level] of levels.entries()) {
      if (isMissingText(level) || choices.some((choice) => parse(level, choice) !== undefined)) continue;
      words++;
      wordCells += counts[code];
      const areFew = areStrays(wordCells, cells) && cells - wordCells >= LEAST_VALUES_BESIDE_A_STRAY;
      if (!areFew && levels.length - words < words * VALUES_PER_STRAY_WORD) return undefined;
    }
    const isValue = (level: string): boolean =>
      choices.some((choice) => !Number.isNaN(parse(level, choice) ?? Number.NaN));
    if (!levels.some(isValue)) return undefined;
    const advice = `If the column is text, say so with --type ${shellWord(`${this.#rules.name}=text`)}.`;
    return this.#convert(type, read(this.#tally, this.#rules), doubt, advice);
  }

  #tidy({ codes, levels: typed }: TextColumn): Tally {
    const unseen = -2;
    const tidied = new Int32Array(typed.length).fill(unseen);
    const levels = new Levels(this.#rules.name);
    // Only trimming can make two levels the same, and looking up a million identifiers is slow.
    const mayRepeat = typed.some((level) => level !== level.trim());
    const codeOf = (cell: string): number => (mayRepeat ? levels.codeOf(cell) : levels.texts.push(cell) - 1);
    const tally = new Float64Array(typed.length);
    for (let row = 0; row < codes.length; row++) {
      const code = codes[row];
      if (code < 0) continue;
      if (tidied[code] === unseen) {
        const cell = typed[code].trim();
        tidied[code] = this.#isMissing(cell) ? -1 : codeOf(cell);
      }
      codes[row] = tidied[code];
      if (tidied[code] >= 0) tally[tidied[code]]++;
    }
    const counts = Array.from(tally.subarray(0, levels.texts.length));
    return { codes, levels: levels.texts, counts, cells: counts.reduce((sum, count) => sum + count, 0) };
  }

  /** A word listed as not missing is kept for now, since the column may be text. */
  #isMissing(cell: string): boolean {
    const { missing, notMissing } = this.#rules;
    if (cell === "") return true;
    if (missing.has(cell)) this.#listedWords.add(cell);
    else if (isMissingText(cell) && !notMissing.has(cell)) this.#missingWords.add(cell);
    else return false;
    return true;
  }

  #convert(type: NumericColumn["type"], reading: Reading, doubt = "", advice = ""): NumericColumn {
    const { codes, levels } = this.#tally;
    const { name, file } = this.#rules;
    const refuse = (code: number, fault: string): never => {
      const line = this.#lineOf(codes.indexOf(code));
      throw file.remarks.error(line, name, `${quote(levels[code])} ${fault} ${advice}`.trimEnd());
    };
    const misfit = reading.values.indexOf(undefined);
    if (misfit >= 0) {
      const cell = levels[misfit];
      const listing = missingFlag(name, cell);
      refuse(misfit, reading.clash?.(cell) ?? `is not a ${type}. Fix the cell, or list it with ${listing}.`);
    }
    if (reading.doubtful !== undefined) refuse(reading.doubtful, doubt);
    this.#rules.notePlaceholders(
      levels.filter((level, code) => Number.isNaN(reading.values[code]) && !isMissingText(level)),
    );

    const valueOfCode = Float64Array.from([Number.NaN, ...(reading.values as number[])]);
    const values = new Float64Array(codes.length);
    for (let row = 0; row < codes.length; row++) values[row] = valueOfCode[codes[row] + 1];
    return { type, values };
  }
}
