// Formulas that were never calculated. A library that writes a formula stores no result, or a stand-in:
// 0 or empty text. It then asks for the workbook to be calculated, as it also does when it has true results.
import type { CellObject } from "@e965/xlsx";
import { isFilled } from "./cells.ts";
import type { Sheet } from "./sheet.ts";

const ADVICE = "Open the file in Excel and save it.";
const MISSING = `has formulas with no saved result, which are read as missing. ${ADVICE}`;
const DOUBTFUL = `has formulas whose saved results are all 0, and may never have been calculated. ${ADVICE}`;

const isResult = (cell?: CellObject): boolean => isFilled(cell) && (cell.t !== "n" || cell.v !== 0);

/** Removes the stand-ins from a sheet, and gives what to warn of in each column, going by its data rows. */
export function removeStandIns(sheet: Sheet, dataRows: number[]): Map<number, string> {
  const { rows, formulas, needsCalculation } = sheet;
  const hasResults = [...formulas].some(([column, all]) => all.some((row) => isResult(rows[row]?.[column])));
  const isData = new Set(formulas.size > 0 ? dataRows : []);
  const warnings = new Map<number, string>();
  for (const [column, all] of formulas) {
    const own = all.filter((row) => isData.has(row));
    const cells = own.map((row) => rows[row]?.[column]);
    if (cells.length === 0) continue;
    if (!hasResults && (needsCalculation || !cells.some(isFilled))) {
      for (const row of own) rows[row]?.fill(undefined, column, column + 1);
      warnings.set(column, MISSING);
    } else if (cells.includes(undefined)) warnings.set(column, MISSING);
    else if (needsCalculation && cells.some(isFilled) && !cells.some(isResult))
      warnings.set(column, DOUBTFUL);
  }
  return warnings;
}
