// The parts of an .xlsb workbook, which are streams of records ([MS-XLSB]).
import type { PartFormat } from "./package.ts";
import { checkCellCount, Survey } from "./sheet.ts";

const [ROW, FIRST_VALUE, FIRST_FORMULA, LAST_FORMULA, RICH_TEXT] = [0, 2, 8, 11, 62];
/** A short cell has no column of its own, and follows the cell before it. */
const [SHORT_BLANK, LAST_SHORT] = [12, 18];
const [END_SHEET_DATA, CALCULATION, HYPERLINK] = [146, 157, 494];
const CALCULATION_FLAGS = 24;
const FULL_CALCULATION_ON_LOAD = 0x01;
const MAX_CELLS = 5e6;

function eachRecord(part: Uint8Array, visit: (type: number, body: number) => void): void {
  let at = 0;
  const varint = (): number => {
    let value = 0;
    for (let shift = 0; shift < 28; shift += 7) {
      value |= (part[at] & 0x7f) << shift;
      if (!(part[at++] & 0x80)) break;
    }
    return value;
  };
  while (at < part.length) {
    const [type, length] = [varint(), varint()];
    visit(type, at);
    at += length;
  }
}

export const XLSB: PartFormat = {
  extension: "bin",

  needsCalculation(workbook) {
    let flags = 0;
    eachRecord(workbook, (type, body) => {
      if (type === CALCULATION) flags = workbook[body + CALCULATION_FLAGS];
    });
    return (flags & FULL_CALCULATION_ON_LOAD) !== 0;
  },

  prepare(file, part) {
    const view = new DataView(part.buffer, part.byteOffset, part.length);
    const survey = new Survey();
    let [row, column, isWhole] = [0, -1, false];
    eachRecord(part, (type, body) => {
      if (type === ROW) [row, column] = [view.getUint32(body, true), -1];
      else if (type <= LAST_FORMULA || type === RICH_TEXT) {
        column = view.getUint32(body, true);
        if (type >= FIRST_VALUE) survey.add(row, column, type >= FIRST_FORMULA && type <= LAST_FORMULA);
      } else if (type === SHORT_BLANK) column++;
      else if (type <= LAST_SHORT) survey.add(row, ++column, false);
      else if (type === END_SHEET_DATA) isWhole = true;
      // SheetJS would make a cell for each one in a link's range, so the range becomes A1.
      else if (type === HYPERLINK) part.fill(0, body, body + 16);
    });
    if (!isWhole) throw new Error("The sheet stops short.");
    checkCellCount(file, survey.cells, MAX_CELLS);
    return { part, survey };
  },
};
