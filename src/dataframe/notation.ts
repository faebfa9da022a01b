// Numbers and dates can each be written in two ways, and some cells are valid in both.
import { type DateOrder, type DecimalMark, parseDate } from "../model/cells.ts";
import type { CellFormat } from "../model/types.ts";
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
  /** Suggested by them, too weakly to read by. It only keeps training from deciding otherwise. */
  hinted?: Choice;
  /** What a column's own cells have shown, or have been read by. It holds for the column's later batches. */
  proven: Map<string, Choice>;
  /** Whether a model's inputs differed in training, so that one column says nothing of another. */
  varies?: boolean;
}

export function variesIn(formats: readonly CellFormat[], option: "decimal" | "dateOrder"): boolean {
  return new Set(formats.flatMap((format) => format[option] ?? [])).size > 1;
}

/** What a column is read by unless its own cells show otherwise: the file's habit, or else that of training. */
export function expectedChoice<Choice>(
  { usual, hinted, varies }: Convention<Choice>,
  trained?: Choice,
): Choice | undefined {
  if (varies) return trained ?? usual;
  return usual ?? (hinted && hinted !== trained ? undefined : trained);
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

export function areStrays(misfits: number, cells: number): boolean {
  return misfits <= Math.max(1, cells * STRAY_SHARE);
}
