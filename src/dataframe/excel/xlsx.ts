// The parts of an .xlsx workbook, which are XML (ECMA-376 part 1, 18).
import { utils } from "@e965/xlsx";
import type { PartFormat } from "./package.ts";
import { Survey } from "./sheet.ts";

/** The opening tag of a row or a cell, and that of the cell's formula. */
const TAG = /<(?:\w+:)?(row|c)(?=[\s/>])([^<>]*)>(?:\s*<(?:\w+:)?f(?=[\s/>])([^<>]*)>)?/g;
const POSITION = /\sr=["']([A-Z]*)(\d+)/;
const ARRAY_RANGE = /^(?=.*\st=["']array).*\sref=["']([A-Z\d:]+)/s;
const DATA_END = /<\/(\w+:)?sheetData\s*>|<(\w+:)?sheetData\s*\/>/;
const HYPERLINK = /<(\w+:)?hyperlink\s[^<>]*>/g;
const NOT_CALCULATED = /<(\w+:)?calcPr\s[^<>]*(fullCalcOnLoad=["'](1|true)|calcOnSave=["'](0|false))/;

function surveyCells(xml: string): Survey {
  const survey = new Survey();
  /** An array formula is written in its first cell only. These are the last rows of those met, by column. */
  const arrayEnds: number[] = [];
  let [row, column] = [-1, -1];
  for (const [, tag, attributes, formula] of xml.matchAll(TAG)) {
    const position = POSITION.exec(attributes);
    if (tag === "row") {
      row = position ? Number(position[2]) - 1 : row + 1;
      column = -1;
      continue;
    }
    if (position) row = Number(position[2]) - 1;
    column = position ? utils.decode_col(position[1]) : column + 1;
    if (attributes.endsWith("/")) continue;
    const array = formula && ARRAY_RANGE.exec(formula);
    if (array) {
      const { e: last } = utils.decode_range(array[1]);
      for (let field = column; field <= Math.min(last.c, 2 ** 14); field++) arrayEnds[field] = last.r;
    }
    survey.add(row, column, formula !== undefined || row <= arrayEnds[column]);
  }
  return survey;
}

export const XLSX: PartFormat = {
  extension: "xml",

  needsCalculation: (workbook) => NOT_CALCULATED.test(new TextDecoder().decode(workbook)),

  prepare(_, part) {
    const xml = new TextDecoder().decode(part);
    if (!DATA_END.test(xml)) throw new Error("The sheet stops short.");
    // SheetJS would make a cell for each one in a link's range.
    const unlinked = xml.replace(HYPERLINK, "");
    return {
      part: unlinked.length < xml.length ? new TextEncoder().encode(unlinked) : part,
      survey: surveyCells(xml),
    };
  },
};
