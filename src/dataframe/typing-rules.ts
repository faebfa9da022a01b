// What is known of a file, and of each column, before its cells are given a type.
import { type DateOrder, type DecimalMark, isMissingText } from "../model/cells.ts";
import type { Contract } from "../model/contract.ts";
import { quote } from "../model/errors.ts";
import { fold } from "../model/names.ts";
import { missingValues } from "../model/reading.ts";
import type { CellFormat, ReadingSpec } from "../model/types.ts";
import type { Column } from "./column.ts";
import {
  type Convention,
  contraryChoice,
  DATES,
  expectedChoice,
  type Notation,
  NUMBERS,
  usualChoice,
} from "./notation.ts";
import { type ColumnOrigin, readingSpec, tidyFormat } from "./provenance.ts";
import type { FormatOptions } from "./read-options.ts";
import type { Remarks } from "./remarks.ts";

export interface TypingOptions extends FormatOptions {
  /** Those of the model that the file is read for. */
  contracts?: readonly Contract[];
}

export interface TypingRules {
  given: ReadingSpec;
  decimal: Convention<DecimalMark>;
  dateOrder: Convention<DateOrder>;
  /** Whether "1.234" needs evidence before it is read with a decimal point. */
  doubtPoint: boolean;
  contracts: ReadonlyMap<string, Contract>;
  /** Filled in as columns are typed. */
  origins: Map<string, ColumnOrigin>;
  remarks: Remarks;
}

/** `sample` is the file's first rows. */
export function typingRules(
  { names, sample, delimiter }: { names: string[]; sample: string[][]; delimiter: string },
  { contracts = [], ...options }: TypingOptions,
  remarks: Remarks,
): TypingRules {
  const shown = usualChoice(NUMBERS, sample);
  // Between commas, a cell like "1,2" may be a list: too weak a sign to turn 1.125 into 1125 elsewhere.
  // One with a sign, a unit or a leading zero is no list.
  const isPlainlyAmount = (cell: string): boolean =>
    /^(?=.*,)(.*[^\d,]|0,|\d+,0\d)/.test(cell) &&
    NUMBERS.parse(cell, ",") !== undefined &&
    NUMBERS.parse(cell, ".") === undefined;
  const isWeak = shown === delimiter && !sample.some((row) => row.some(isPlainlyAmount));
  const byName = new Map(contracts.map((contract) => [contract.name, contract]));
  const byLikeness = new Map(contracts.map((contract) => [fold(contract.name), contract]));
  const inputs =
    contracts.length > 0 ? names.map((name) => byName.get(name) ?? byLikeness.get(fold(name))) : [];
  return {
    given: readingSpec(options) ?? {},
    decimal: {
      given: options.decimal,
      usual: isWeak ? undefined : shown,
      proven: new Map(),
      contrary: contraryChoice(NUMBERS, sample, inputs),
    },
    dateOrder: {
      given: options.dateOrder,
      usual: usualChoice(DATES, sample),
      proven: new Map(),
      contrary: contraryChoice(DATES, sample, inputs),
    },
    // Semicolons are the delimiter of the countries that write a thousand as 1.000.
    doubtPoint: delimiter === ";" || shown === ",",
    contracts: byName,
    origins: new Map(),
    remarks,
  };
}

/** The decimal mark of the numbers that the kernel parses. */
export function plainMark({ decimal }: TypingRules): DecimalMark {
  return decimal.given ?? decimal.contrary ?? decimal.usual ?? ".";
}

export const shellWord = (word: string): string => (/^[\w.=-]+$/.test(word) ? word : JSON.stringify(word));

/** The flag that makes a cell missing in one column. A long cell is cut short, as in any message. */
export const missingFlag = (column: string, cell: string): string =>
  `--missing ${shellWord(`${column}=${JSON.parse(quote(cell))}`)}`;

/** Whether an entry has the form `column=text`. It still stands for itself too, in case a cell is spelt so. */
export const namesColumn = (entry: string): boolean => entry.indexOf("=") > 0;

/** The texts that a list has for one column alone, as `income=n.s.` is. */
export function listedFor(column: string, list: readonly string[] = []): string[] {
  return list.flatMap((entry) =>
    [...entry.matchAll(/=/g)]
      .filter(({ index }) => fold(entry.slice(0, index)) === fold(column))
      .map(({ index }) => entry.slice(index + 1).trim()),
  );
}

/** The rules for one column of one batch. It gathers what is found out, for the table's provenance. */
export class ColumnRules {
  readonly name: string;
  readonly file: TypingRules;
  /** Present if the column is an input of the model that the file is read for. */
  readonly contract?: Contract;
  readonly missing: ReadonlySet<string>;
  readonly notMissing: ReadonlySet<string>;
  /** The spellings of missing that were meant for this very column. */
  readonly #own: string[];
  #origin: ColumnOrigin;

  constructor(name: string, file: TypingRules) {
    const { missing = [], notMissing = [] } = file.given;
    const contract = file.contracts.get(name);
    this.name = name;
    this.file = file;
    this.contract = contract;
    const own = listedFor(name, missing);
    this.#own = [...own, ...(contract?.missing ?? [])];
    this.missing = new Set([...missing, ...this.#own]);
    const kept = [...notMissing, ...listedFor(name, notMissing), ...(contract?.notMissing ?? [])];
    this.notMissing = new Set(kept);
    this.#origin = {};
    this.note({ format: { missing: [...missing.filter((text) => !namesColumn(text)), ...own] } });
  }

  isMissing(cell: string): boolean {
    return isMissingText(cell) || this.missing.has(cell);
  }

  /** Adds to what is known. Spellings of missing add up. */
  note({ format, assumed, ...rest }: ColumnOrigin): void {
    const known = this.#origin;
    const missing = [...(known.format?.missing ?? []), ...(format?.missing ?? [])];
    this.#origin = {
      ...known,
      ...rest,
      format: tidyFormat({ ...known.format, ...format, missing }),
      assumed: readingSpec({ ...known.assumed, ...assumed }),
    };
    this.file.origins.set(this.name, this.#origin);
  }

  warn(code: string, problem: string): void {
    this.file.remarks.warn(code, this.name, problem);
  }

  /** Cells such as "-" among numbers. */
  notePlaceholders(cells: readonly string[]): void {
    if (cells.length === 0) return;
    this.note({ format: { missing: [...cells] } });
    this.warn("placeholder", `${quote(cells[0])} in column ${quote(this.name)} is read as a missing value.`);
  }

  /** A spelling that was listed for every column may be a real category in this one. */
  noteBlankedCategories(cells: readonly string[]): void {
    this.note({ format: { missing: [...cells] } });
    const cell = cells.find((cell) => !this.#own.includes(cell) && !isMissingText(cell));
    if (cell === undefined) return;
    this.warn(
      "missing-category",
      `${quote(cell)} is listed as missing, which blanks a category of column ${quote(this.name)}. ` +
        `To list it for one column only, use ${missingFlag("COLUMN", cell)}.`,
    );
  }

  /** `plain` is one of the numbers that have no percent sign. */
  noteMixedPercent(plain: number): void {
    this.note({ mixesPercent: true });
    this.warn(
      "percent",
      `column ${quote(this.name)} has numbers with a percent sign and without. ` +
        `Each is read as it stands: 5% is 5, and ${plain} stays ${plain}. Check that they are in one unit.`,
    );
  }

  /**
   * Once a `cell`'s value rests on a choice, a later batch may not be read by the other. `isAmbiguous` if some
   * cell is valid both ways, and then any dispute with training is told.
   */
  keep<Choice>({ option, flag }: Notation<Choice>, choice: Choice, cell: string, isAmbiguous: boolean): void {
    const convention = this.file[option] as Convention<Choice>;
    convention.proven.set(this.name, choice);
    const trained = this.contract?.[option];
    if (trained === undefined || convention.given) return;
    const read = `${quote(cell)} in column ${quote(this.name)} is read with ${flag} ${choice}`;
    const isForeign = (shown: Choice): boolean =>
      [...this.file.contracts.values()].every((input) => input[option] !== shown);
    const advice = `Give ${flag} to settle it.`;
    if (choice !== trained && (isAmbiguous || this.contract?.given?.[option]))
      this.warn("other-notation", `${read}, as the file shows. Training had ${trained}. ${advice}`);
    else if (isAmbiguous && choice === trained && convention.usual && isForeign(convention.usual))
      this.warn(
        "other-notation",
        `${read}, as in training, though other columns show ${convention.usual}. ${advice}`,
      );
  }

  /** Changes the column in place. With `isSingle`, its numbers had 32 bits, and so must the listed ones. */
  blankListedValues(column: Column, isSingle = false): Column {
    if (column.type === "text") return column;
    const { values } = column;
    const { decimal, dateOrder } = this.file;
    const format: CellFormat = {
      ...this.contract,
      missing: [...this.missing],
      decimal: decimal.given ?? expectedChoice(decimal, this.contract?.decimal) ?? ".",
      dateOrder: dateOrder.given ?? this.contract?.dateOrder,
    };
    for (const value of missingValues(column.type, format)) {
      const listed = isSingle ? Math.fround(value) : value;
      for (let row = values.indexOf(listed); row >= 0; row = values.indexOf(listed, row + 1))
        values[row] = Number.NaN;
    }
    return column;
  }
}
