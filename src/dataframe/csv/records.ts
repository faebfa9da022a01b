// The slow way to split CSV text, for the lines that need judgement: the first, the last and the faulty.
// Its grammar is the kernel's.
import { MOST_COLUMNS } from "../batch.ts";
import type { CellDecoder } from "./cell-decoder.ts";

export const LINE_FEED = 10;
export const RETURN = 13;
export const SPACE = 32;
export const QUOTE = 34;
export const MAX_ROW_MEGABYTES = 16;
const MAX_BLANK_RECORDS = 3;

export interface CsvRecord {
  /** Trimmed. They stop at one more than a table may have. */
  cells: string[];
  /** How many cells are not empty. */
  filled: number;
  start: number;
  /** Where the next record starts. */
  end: number;
  lines: number;
  /** Whether a line break ends it, and not just the end of the bytes. */
  complete: boolean;
  fault?: "unclosed quote" | "text after quote";
}

function closingQuote(bytes: Uint8Array, from: number): number {
  let at = bytes.indexOf(QUOTE, from);
  while (at >= 0 && bytes[at + 1] === QUOTE) at = bytes.indexOf(QUOTE, at + 2);
  return at;
}

function cellEnd(bytes: Uint8Array, from: number, separator: number): number {
  for (let at = from; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === separator || byte === LINE_FEED || byte === RETURN) return at;
  }
  return Math.max(from, bytes.length);
}

/** Where the line that holds `from` gives way to the next. */
export function nextLine(bytes: Uint8Array, from: number): number {
  const at = cellEnd(bytes, from, LINE_FEED);
  return Math.min(at + (bytes[at] === RETURN && bytes[at + 1] === LINE_FEED ? 2 : 1), bytes.length);
}

export function readRecord(
  bytes: Uint8Array,
  start: number,
  delimiter: string,
  decoder: CellDecoder,
): CsvRecord {
  const separator = delimiter.charCodeAt(0);
  const cells: string[] = [];
  let fault: CsvRecord["fault"];
  let hasQuotes = false;
  let filled = 0;
  let at = start;
  const atCellEnd = (): boolean => cellEnd(bytes, at, separator) === at;
  const skipSpaces = (): void => {
    while (bytes[at] === SPACE) at++;
  };

  for (; ; at++) {
    skipSpaces();
    if (separator === SPACE && cells.length > 0 && atCellEnd()) break;
    const from = at;
    const closing = bytes[at] === QUOTE ? closingQuote(bytes, at + 1) : undefined;
    if (closing === -1) fault ??= "unclosed quote";
    else if (closing !== undefined) {
      hasQuotes = true;
      at = closing + 1;
      if (separator !== SPACE) skipSpaces();
      if (!atCellEnd()) fault ??= "text after quote";
    }
    at = cellEnd(bytes, at, separator);
    const quoted = closing !== undefined && !fault;
    const [first, last] = quoted ? [from + 1, closing] : [from, at];
    const cell = first === last ? "" : decoder.decode(bytes, first, last, quoted).trim();
    if (cell) filled++;
    if (cells.length <= MOST_COLUMNS) cells.push(cell);
    if (bytes[at] !== separator) break;
  }

  const end = nextLine(bytes, at);
  let lines = start < end ? 1 : 0;
  // Only a quoted cell can hold a line break.
  if (hasQuotes) for (let line = nextLine(bytes, start); line < end; line = nextLine(bytes, line)) lines++;
  // A return as the last byte may be half of a line break.
  const complete = fault !== "unclosed quote" && (end < bytes.length || bytes[end - 1] === LINE_FEED);
  return { cells, filled, start, end, lines, complete, fault };
}

/** The records from `start` on, until `most` of them have had something in them. A long gap ends in one record. */
export function readRecords(
  bytes: Uint8Array,
  start: number,
  delimiter: string,
  decoder: CellDecoder,
  most = Number.POSITIVE_INFINITY,
): CsvRecord[] {
  const records: CsvRecord[] = [];
  for (let at = start, found = 0, blanks = 0; at < bytes.length && found < most; ) {
    const record = readRecord(bytes, at, delimiter, decoder);
    blanks = record.filled > 0 ? 0 : blanks + 1;
    if (blanks > MAX_BLANK_RECORDS) {
      const gap = records[records.length - 1];
      [gap.end, gap.lines] = [record.end, gap.lines + record.lines];
    } else records.push(record);
    if (record.filled > 0) found++;
    at = record.end;
  }
  return records;
}
