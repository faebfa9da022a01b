// A workbook and its sheets, whichever format they came in.
import type { CellObject, Range } from "@e965/xlsx";
import { ScorewrightError } from "../../model/errors.ts";

/** A sheet is parsed in memory, where it takes some ten times this. */
const MAX_MEGABYTES = 150;
/** Rows times columns, from A1 to the last cell with a value. The range that a sheet states is ignored. */
const MAX_SPAN = 20e6;

export interface Sheet {
  name: string;
  /** Both levels have holes. */
  rows: ((CellObject | undefined)[] | undefined)[];
  merges: Range[];
  /** The rows that hold a formula, by column. */
  formulas: Map<number, number[]>;
  /** Whether the file asks for its formulas to be calculated when it is opened. */
  needsCalculation: boolean;
  is1904: boolean;
}

export interface Tab {
  name: string;
  isHidden: boolean;
  load(): Promise<Sheet>;
}

export function checkSize(file: string, bytes: number, verb: string): void {
  if (bytes <= MAX_MEGABYTES * 2 ** 20) return;
  throw new ScorewrightError("limit", `${file} ${verb} more than ${MAX_MEGABYTES} MB. Save it as CSV first.`);
}

export function checkSpan(file: string, rows: number, columns: number): void {
  if (rows * columns <= MAX_SPAN) return;
  const message = `${file} has a sheet that spans more than ${MAX_SPAN / 1e6} million cells. Save it as CSV.`;
  throw new ScorewrightError("limit", message);
}

/** For the binary formats, whose size in bytes says little of the memory that they need. */
export function checkCellCount(file: string, cells: number, max: number): void {
  if (cells <= max) return;
  const message = `${file} has more than ${max / 1e6} million cells. Save the sheet as CSV.`;
  throw new ScorewrightError("limit", message);
}

/**
 * What a quick pass over a sheet finds before SheetJS parses it. The library has no limits of its own,
 * and it reports a formula that has no result as 0.
 */
export class Survey {
  readonly formulas: Sheet["formulas"] = new Map();
  rows = 0;
  columns = 0;
  cells = 0;

  add(row: number, column: number, isFormula: boolean): void {
    this.rows = Math.max(this.rows, row + 1);
    this.columns = Math.max(this.columns, column + 1);
    this.cells++;
    if (isFormula && !this.formulas.get(column)?.push(row)) this.formulas.set(column, [row]);
  }
}
