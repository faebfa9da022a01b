// Synthetic workbooks, in each of Excel's formats.
import { CFB, utils, write } from "@e965/xlsx";

export const FORMATS = ["xlsx", "xlsb", "xls"];
const DAY = 86_400_000;

function cellOf(value, is1904) {
  if (value instanceof Date) {
    const zero = is1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
    return { t: "n", v: (value - zero) / DAY, z: "yyyy-mm-dd hh:mm:ss" };
  }
  if (typeof value === "object") return value && { t: "n", ...value };
  return { t: { string: "s", number: "n", boolean: "b" }[typeof value], v: value };
}

/**
 * Each sheet is `{ rows, name, merges, isHidden, is1904 }`. A cell is a value, or `{ v, z }` for a number
 * and its format, which is a code or the id of a built-in one.
 */
export function workbookOf(format, ...sheets) {
  const book = utils.book_new();
  const [{ is1904 }] = sheets;
  for (const { rows, name = "Loans", merges = [] } of sheets) {
    const end = { r: rows.length - 1, c: Math.max(...rows.map((row) => row.length)) - 1 };
    const sheet = {
      "!data": rows.map((row) => row.map((value) => cellOf(value, is1904) ?? undefined)),
      "!ref": utils.encode_range({ r: 0, c: 0 }, end),
      "!merges": merges.map((range) => utils.decode_range(range)),
    };
    utils.book_append_sheet(book, sheet, name);
  }
  // The writer finds a format's id by its code, and writes no definition of those below 50.
  book.SSF = { 0: "General", 9: "0%" };
  for (const cell of Object.values(book.Sheets).flatMap((sheet) => sheet["!data"].flat())) {
    if (typeof cell?.z !== "number") continue;
    book.SSF[cell.z] = `"${cell.z}"0`;
    cell.z = `"${cell.z}"0`;
  }
  book.Workbook = {
    WBProps: { date1904: Boolean(is1904) },
    Sheets: sheets.map(({ isHidden }) => ({ Hidden: Number(Boolean(isHidden)) })),
  };
  return new Uint8Array(
    write(book, { bookType: format, type: "buffer", bookSST: FORMATS.includes(format), compression: true }),
  );
}

/** Changes a part of a zip archive, which `edit` gets as text with a character for each byte. */
export function editPart(bytes, path, edit) {
  const archive = CFB.read(Buffer.from(bytes), { type: "buffer" });
  const text = Buffer.from(CFB.find(archive, `/${path}`).content).toString("latin1");
  CFB.utils.cfb_add(archive, `/${path}`, Buffer.from(edit(text), "latin1"));
  return CFB.write(archive, { fileType: "zip", type: "buffer" });
}

export function compoundOf(streams) {
  const container = CFB.utils.cfb_new();
  for (const [name, bytes] of Object.entries(streams)) CFB.utils.cfb_add(container, name, Buffer.from(bytes));
  return CFB.write(container, { type: "buffer" });
}

export const biffRecord = (type, body) =>
  Buffer.from([type % 256, type >> 8, body.length % 256, body.length >> 8, ...body]);

export function biffStream(sheet) {
  const container = CFB.read(Buffer.from(workbookOf("xls", sheet)), { type: "buffer" });
  return Buffer.from(CFB.find(container, "/Workbook").content);
}

/** A number that stands for a formula until `withFormulas` replaces it. */
const markOf = (index) => 1234.56789 + index;
const doubleOf = (value) => Buffer.from(Float64Array.of(value).buffer).toString("latin1");
/** The formula =1. */
const TOKENS = "\x1e\x01\0";

/** A sheet in which a cell `{ result }` is a formula. A null result is what the format has for none. */
export function withFormulas(format, cells, { needsCalculation }) {
  const results = [];
  const rows = cells.map((row) =>
    row.map((cell) => (cell?.result === undefined ? cell : markOf(results.push(cell.result) - 1))),
  );
  /** Replaces each mark and the `before` characters that lead up to it. */
  const replace = (spell, before, make) => (whole) =>
    results.reduce((text, result, index) => {
      const mark = spell(markOf(index));
      const at = text.indexOf(mark);
      return (
        text.slice(0, at - before) + make(result, text.slice(at - before, at)) + text.slice(at + mark.length)
      );
    }, whole);

  if (format === "xls") {
    const formula = (result, head) =>
      `\x06\0\x19\0${head.slice(4)}${result === null ? "\x03\0\0\0\0\0\xff\xff" : doubleOf(result)}` +
      `${needsCalculation ? "\x02" : "\0"}\0\0\0\0\0\x03\0${TOKENS}`;
    const stream = replace(doubleOf, 10, formula)(biffStream({ rows }).toString("latin1"));
    return compoundOf({ Workbook: Buffer.from(stream, "latin1") });
  }
  if (format === "xlsb") {
    const formula = (result, head) => {
      // The writer leaves out the column of a cell that follows another, and formulas are put in column B.
      const cell = head[0] === "\x05" ? head.slice(2) : `\x01\0\0\0${head.slice(6)}`;
      const body = `${cell}${result === null ? "\0\0\0\0" : doubleOf(result)}\0\0\x03\0\0\0${TOKENS}\0\0\0\0`;
      const lead = head[0] === "\x05" ? "" : head.slice(0, 4);
      return `${lead}${result === null ? "\x08" : "\x09"}${String.fromCharCode(body.length)}${body}`;
    };
    const book = editPart(
      workbookOf(format, { rows }),
      "xl/worksheets/sheet1.bin",
      replace(doubleOf, 10, formula),
    );
    const settings = `\x9d\x01\x1a${"\0".repeat(24)}${needsCalculation ? "\x01" : "\0"}\0`;
    return editPart(book, "xl/workbook.bin", (part) => part.slice(0, -3) + settings + part.slice(-3));
  }
  const formula = (result) => `<f>1</f><v>${result ?? ""}`;
  const book = editPart(
    workbookOf(format, { rows }),
    "xl/worksheets/sheet1.xml",
    replace(String, 3, formula),
  );
  const settings = `<calcPr fullCalcOnLoad="${Number(needsCalculation)}"/>`;
  return editPart(book, "xl/workbook.xml", (xml) => xml.replace("</workbook>", `${settings}$&`));
}
