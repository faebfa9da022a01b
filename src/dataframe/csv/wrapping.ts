// A spreadsheet that does not know a file's delimiter puts each line in one cell, and saves that cell in quotes.
// This finds out from a file's first lines whether that has happened.
import { CellDecoder } from "./cell-decoder.ts";
import { isValue, isWord, namesValues } from "./header.ts";
import { DELIMITERS, declaredDelimiter, type Head, sampleRecords, usualWidth } from "./layout.ts";
import { type CsvRecord, QUOTE, readRecord } from "./records.ts";

const SAMPLE_RECORDS = 50;
const GLANCE_BYTES = 2 ** 16;
/** A line that is one quoted cell. */
const LONE_CELL = /^"[^"]*(""[^"]*)*"[,;|\t]*$/m;

export interface Wrapping {
  delimiter: string;
  width: number;
  /** The spreadsheet's own delimiter, which may trail each line. */
  padding: string;
  /** Whether the header or most rows are wrapped, so that a doubtful row is too. */
  isUsual: boolean;
}

/** Whether the delimiters in a text are the punctuation of a title, a name or an address. */
export function isSentence(text: string, delimiter: string): boolean {
  const parts = text.split(delimiter);
  const isSpaced = parts.slice(1).every((part) => part.startsWith(" "));
  return isSpaced && parts.filter((part) => isWord(part.trim())).length * 2 >= parts.length;
}

interface Line extends CsvRecord {
  /** If it is one cell that holds a row. */
  wrappedText?: string;
}

function sampleLines(head: Head, delimiter: string, padding: string): Line[] {
  const records = sampleRecords(head, padding, SAMPLE_RECORDS).filter(({ filled }) => filled > 0);
  return records.map((record) => {
    const [text] = record.cells;
    const mayBeWrapped = padding !== delimiter || head.bytes[record.start] === QUOTE;
    if (record.filled > 1 || !mayBeWrapped || isSentence(text, delimiter))
      return padding === delimiter ? record : { ...record, cells: [text] };
    return {
      ...readRecord(new TextEncoder().encode(text), 0, delimiter, new CellDecoder()),
      wrappedText: text,
    };
  });
}

/** With no bare row to compare with, the cells could be those of a true one-column file, such as "1,200". */
function isTable(lines: Line[], rows: Line[]): boolean {
  const [top, ...below] = rows.map(({ cells }) => cells);
  if (namesValues(top, below)) return true;
  return rows[0] === lines[0] && top.length > 2 && !isValue(rows[0].wrappedText ?? "");
}

function tryWrapping(head: Head, delimiter: string, padding: string): { share: number; found?: Wrapping } {
  const lines = sampleLines(head, delimiter, padding);
  const { width, share } = usualWidth(lines);
  const rows = lines.filter(({ cells, fault }) => !fault && cells.length === width);
  const wrapped = rows.filter(({ wrappedText }) => wrappedText !== undefined);
  if (width === 1 || (wrapped.length === rows.length && !isTable(lines, rows))) return { share: 0 };
  if (wrapped.length === 0) return { share };
  const isUsual = wrapped[0] === rows[0] || (width > 2 && wrapped.length * 2 > rows.length);
  return { share, found: { delimiter, width, padding, isUsual } };
}

export function findWrapping(head: Head, givenDelimiter = declaredDelimiter(head)): Wrapping | undefined {
  const text = new TextDecoder().decode(head.bytes.subarray(0, GLANCE_BYTES));
  const lastOfLine = text.charAt(text.search(/[\r\n]|$/) - 1);
  const trials = (givenDelimiter ? [givenDelimiter] : DELIMITERS).filter((mark) => mark !== " ");
  if (DELIMITERS.includes(lastOfLine) && sampleRecords(head, lastOfLine, 1).at(-1)?.filled === 1) {
    // Every line was taken for one cell, and some held the spreadsheet's delimiter, which widened the sheet.
    for (const delimiter of trials.filter((mark) => mark !== lastOfLine)) {
      const { share, found } = tryWrapping(head, delimiter, lastOfLine);
      if (found && share > 0.5) return found;
    }
  }
  if (!LONE_CELL.test(text)) return undefined;
  return trials.map((mark) => tryWrapping(head, mark, mark)).sort((a, b) => b.share - a.share)[0]?.found;
}
