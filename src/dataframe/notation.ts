// Numbers and dates can each be written in two ways, and some cells are valid in both.
import { type DateOrder, type DecimalMark, parseDate } from "../model/cells.ts";
import type { Contract } from "../model/contract.ts";
import { parseAmount } from "./amounts.ts";

export interface Notation<Choice> {
  type: "number" | "date";
  option: "decimal" | "dateOrder";
  flag: string;
  choices: [Choice, Choice];
  parse(text: string, choice: Choice): number | undefined;
  /** What to tell the user about a cell that is valid both ways. */
  doubt: string;
  /** What to tell the user about a cell that is valid only the other way. */
  clash(choice: Choice): string;
}

export const NUMBERS: Notation<DecimalMark> = {
  type: "number",
  option: "decimal",
  flag: "--decimal",
  choices: [".", ","],
  parse: parseAmount,
  doubt:
    'could have a decimal mark or a thousands separator. Name the decimal mark with --decimal "." or ",".',
  clash: (mark) =>
    `is not a number with the decimal mark "${mark}". Fix the cell, or name the mark with --decimal.`,
};

export const DATES: Notation<DateOrder> = {
  type: "date",
  option: "dateOrder",
  flag: "--date-order",
  choices: ["mdy", "dmy"],
  parse: parseDate,
  doubt: "could have the day or the month first. Say which with --date-order dmy or --date-order mdy.",
  clash: (order) => `is not a date in the order ${order}. Fix the cell, or name the order with --date-order.`,
};

/** What is known of a file's notation. */
export interface Convention<Choice> {
  /** Set by the user, and never overruled. */
  given?: Choice;
  /** Shown by the file's first rows. */
  usual?: Choice;
  /** Shown by the first rows of a model's inputs, where training had the other choice for all of them. */
  contrary?: Choice;
  /** What a column's own cells have shown, or have been read by. It holds for the column's later batches. */
  proven: Map<string, Choice>;
}

/** What a column is read by unless its own cells show otherwise. `trained` is what its contract says. */
export function expectedChoice<Choice>(
  { usual, contrary }: Convention<Choice>,
  trained?: Choice,
): Choice | undefined {
  return trained === undefined ? usual : (contrary ?? trained);
}

/** Whether a column's misfits are enough to set aside what was expected of it. In a few rows, one is. */
export function outweigh(misfits: number, cells: number): boolean {
  return misfits > 0 && (!areStrays(misfits, cells) || misfits >= MIN_TELLING_SHARE * cells);
}

/** `inputs` has the contract of each field of the rows, if it has one. */
export function contraryChoice<Choice>(
  { type, option, choices, parse }: Notation<Choice>,
  rows: string[][],
  inputs: readonly (Contract | undefined)[],
): Choice | undefined {
  const fields = [...inputs.keys()].filter((field) => inputs[field]?.type === type && inputs[field][option]);
  const [trained, second] = new Set(fields.map((field) => inputs[field]?.[option] as Choice));
  // Where the inputs differed in training, one says nothing of another.
  if (trained === undefined || second !== undefined) return undefined;
  const other = choices[1 - choices.indexOf(trained)];
  const columns = fields.map((field) =>
    rows.map((row) => row[field] ?? "").filter((cell) => /\d/.test(cell)),
  );
  const needing = (choice: Choice, rival: Choice, cells: string[]): number =>
    cells.filter((cell) => parse(cell, choice) !== undefined && parse(cell, rival) === undefined).length;
  const shows = (choice: Choice, rival: Choice): boolean =>
    columns.some((cells) => outweigh(needing(choice, rival, cells), cells.length));
  return shows(other, trained) && !shows(trained, other) ? other : undefined;
}

/** As in a file, a text that is valid in only one way settles how the rest of its column is read. */
export function provenChoice<Choice>(
  { choices, parse }: Notation<Choice>,
  texts: readonly string[],
): Choice | undefined {
  for (const text of texts) {
    const fitting = choices.filter((choice) => parse(text, choice) !== undefined);
    if (fitting.length === 1) return fitting[0];
  }
  return undefined;
}

/** The choice that some column of the rows needs, if no other column needs the opposite. */
export function usualChoice<Choice>(notation: Notation<Choice>, rows: string[][]): Choice | undefined {
  const needed = new Set<Choice>();
  for (let field = 0; field < (rows[0]?.length ?? 0); field++) {
    const cells = [...new Set(rows.map((row) => row[field]))].filter((cell) => /\d/.test(cell));
    // Bare digits read alike under either choice.
    if (!cells.some((cell) => /\D/.test(cell))) continue;
    const fitting = notation.choices.filter((choice) =>
      cells.every((cell) => notation.parse(cell, choice) !== undefined),
    );
    if (fitting.length === 1) needed.add(fitting[0]);
  }
  return needed.size === 1 ? [...needed][0] : undefined;
}

/** Up to this share of cells, misfits are taken for mistakes, and not for a sign of another notation or of text. */
const STRAY_SHARE = 0.01;
const MIN_TELLING_SHARE = 0.25;

export function areStrays(misfits: number, cells: number): boolean {
  return misfits <= Math.max(1, cells * STRAY_SHARE);
}
