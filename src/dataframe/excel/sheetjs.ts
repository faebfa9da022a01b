// The calls to SheetJS. It gives stored values and their formats, and interprets neither.
import { type ParsingOptions, read, SSF, type WorkBook } from "@e965/xlsx";
import { BUILT_IN_FORMATS } from "./number-formats.ts";
import type { Sheet } from "./sheet.ts";

/** SheetJS keeps one table of formats for all workbooks. It lacks the regional ones. */
function addBuiltInFormats(): void {
  const table: Record<number, string> = SSF.get_table();
  for (const [id, code] of BUILT_IN_FORMATS) table[id] ??= code;
}

/** `sheets` lists the positions to parse. An .xls file is always parsed whole. */
export function parse(bytes: Uint8Array, sheets?: number[]): WorkBook {
  // Reading an .xls file does not clear the formats that the last workbook defined.
  const table: Record<string, string> = SSF.get_table();
  for (const id of Object.keys(table)) delete table[id];
  let known: unknown;
  const options: ParsingOptions = {
    type: "buffer",
    dense: true,
    cellFormula: false,
    cellHTML: false,
    cellText: false,
    sheets,
    // The table may be replaced during a read. This option is consulted just before each look-up in it.
    get cellNF() {
      if (known !== SSF.get_table()) addBuiltInFormats();
      known = SSF.get_table();
      return true;
    },
  };
  return read(bytes, options);
}

export function sheetOf(
  book: WorkBook,
  name: string,
  found: Pick<Sheet, "formulas" | "needsCalculation">,
): Sheet {
  // SheetJS leaves out a sheet that it fails to parse.
  const sheet = book.Sheets[name];
  if (!sheet) throw new Error(`The sheet ${name} could not be parsed.`);
  return {
    ...found,
    name,
    rows: sheet["!type"] === "chart" ? [] : (sheet["!data"] ?? []),
    merges: sheet["!merges"] ?? [],
    is1904: Boolean(book.Workbook?.WBProps?.date1904),
  };
}
