// Old .xls workbooks: a stream of BIFF records ([MS-XLS]), by itself or in an OLE compound file.
import { set_cptable } from "@e965/xlsx";
import { decoding } from "../damaged.ts";
import type { Ranges } from "../source.ts";
import { hasPassword, workbookStream } from "./compound-file.ts";
import { checkCellCount, checkSize, checkSpan, Survey, type Tab } from "./sheet.ts";
import { parse, sheetOf } from "./sheetjs.ts";

/** The record types, in each version of BIFF that has its own number for one. */
const BOF = new Set([0x009, 0x209, 0x409, 0x809]);
const FORMULA = new Set([0x006, 0x206, 0x406]);
const VALUE = new Set([0x002, 0x003, 0x004, 0x005, 0x0d6, 0x0fd, 0x203, 0x204, 0x205, 0x27e]);
const [EOF, FILE_PASS, UNCALCED, MUL_RK] = [0x00a, 0x02f, 0x05e, 0x0bd];
const CALCULATE_ON_LOAD = 0x02;
const BIFF8 = 0x600;
/** In all the sheets, since they are parsed together, at some 500 bytes a cell. */
const MAX_CELLS = 3e6;

interface Substream {
  survey: Survey;
  needsCalculation: boolean;
}

/** One for each sheet, after one for the workbook's globals if it has them. */
function surveyRecords(file: string, stream: Uint8Array): { substreams: Substream[]; isUnicode: boolean } {
  const view = new DataView(stream.buffer, stream.byteOffset, stream.length);
  const word = (at: number): number => view.getUint16(at, true);
  const substreams: Substream[] = [];
  let depth = 0;
  for (let at = 0; at + 4 <= stream.length; at += 4 + word(at + 2)) {
    const [type, body] = [word(at), at + 4];
    if (BOF.has(type) && depth++ === 0) substreams.push({ survey: new Survey(), needsCalculation: false });
    // The rest is padding.
    if (depth === 0) break;
    const current = substreams[substreams.length - 1];
    if (type === EOF) depth--;
    else if (type === FILE_PASS) throw hasPassword(file);
    else if (type === UNCALCED) current.needsCalculation = true;
    else if (type === MUL_RK) {
      const count = (word(at + 2) - 6) / 6;
      for (let cell = 0; cell < count; cell++) current.survey.add(word(body), word(body + 2) + cell, false);
    } else if (VALUE.has(type)) current.survey.add(word(body), word(body + 2), false);
    else if (FORMULA.has(type)) {
      current.survey.add(word(body), word(body + 2), true);
      current.needsCalculation ||= (stream[body + 14] & CALCULATE_ON_LOAD) !== 0;
    }
  }
  if (depth > 0 || substreams.length === 0) throw new Error("The records stop short.");
  return { substreams, isUnicode: word(0) === 0x809 && word(4) === BIFF8 };
}

export async function openXls(file: string, ranges: Ranges): Promise<Tab[]> {
  checkSize(file, ranges.size, "is");
  const bytes = await ranges.read(0, ranges.size);
  const stream = decoding(file, "Excel", () => (bytes[0] === 0xd0 ? workbookStream(file, bytes) : bytes));
  const { substreams, isUnicode } = decoding(file, "Excel", () => surveyRecords(file, stream));
  for (const { survey } of substreams) checkSpan(file, survey.rows, survey.columns);
  const cells = substreams.reduce((sum, { survey }) => sum + survey.cells, 0);
  checkCellCount(file, cells, MAX_CELLS);
  // Before Excel 97, text is in a code page.
  if (!isUnicode) set_cptable(await import("@e965/xlsx/dist/cpexcel.full.mjs"));
  return decoding(file, "Excel", () => {
    const book = parse(stream);
    if (book.SheetNames.length === 0) throw new Error("There is no sheet.");
    return book.SheetNames.map((name, index) => {
      // The sheets of an Excel 4 workbook are all within one substream.
      const { survey, needsCalculation } = substreams.at(index - book.SheetNames.length) ?? substreams[0];
      const sheet = sheetOf(book, name, { formulas: survey.formulas, needsCalculation });
      const isHidden = Boolean(book.Workbook?.Sheets?.find((tab) => tab.name === name)?.Hidden);
      return { name, isHidden, load: async () => sheet };
    });
  });
}
