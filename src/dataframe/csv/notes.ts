// Lines that are not data: titles, comments, blank lines and footers. When in doubt a line is data,
// and if it is ragged the user hears of it.
import type { Remarks } from "../remarks.ts";
import { holdsValues, isHeader, isValue, isWord, namesValues } from "./header.ts";
import type { CsvRecord } from "./records.ts";

const MOST_TITLE_LINES = 30;
const TOTAL = /^((grand |sub-?)?totals?|sum|summe|gesamt)\s*:?$/i;
const CLOSING = /^((grand )?totals?\b.*[:=]|(source|notes?)\s*:|end of |\(?\d+ (rows?|records?)\b)/i;
/** What is left of a date in a row that was cut short. */
const PART_OF_DATE =
  /^(\d[\d\W]*\p{L}*[\d\W]*|(jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)\w*\W[\d\W]*)$/iu;
/** The end-of-file mark of DOS, and the fence that closes a table copied from Markdown. */
const END_MARKS = ["\x1a", "```"];

/** What the data rows look like. */
export interface Body {
  width: number;
  /** Whether the first column holds numbers or dates, so that no row can start with words. */
  startsWithValue: boolean;
  /** Whether a word like "Total" is a value in ordinary rows. */
  hasTotals: boolean;
}

export function describeBody(sample: string[][], width: number): Body {
  // In a short file, the sample ends with the footer.
  const rows = sample.slice(0, Math.ceil(sample.length / 2));
  const hasTotals = rows.some((row) => row.some((cell) => TOTAL.test(cell)));
  return { width, startsWithValue: holdsValues(rows, 0), hasTotals };
}

const isComment = ({ cells }: CsvRecord): boolean => /^#(\s|$)/.test(cells[0]);
const isProse = (cell: string): boolean => isWord(cell) && /\S\s+\S|:/.test(cell);

/** How many of the first records, none of them blank, come before the table. */
export function countTitles(records: CsvRecord[], width: number, header?: boolean): number {
  let comments = records.findIndex(
    (record) => !record.cells[0].startsWith("#") || record.cells.length === width,
  );
  if (comments < 0) comments = 0;
  const isSparse = ({ cells, filled }: CsvRecord): boolean =>
    cells[0] !== "" && !isValue(cells[0]) && (cells.length < width || filled <= Math.min(width / 2, 2));
  const first = records.findIndex((record, index) => index >= comments && !isSparse(record));
  if (first <= comments || first > MOST_TITLE_LINES) return comments;

  const titles = records.slice(comments, first);
  const [cells, ...rows] = records.slice(first).map((record) => record.cells);
  if (cells.length < width - 1) return comments;
  if (header !== false && isHeader(cells, rows) && namesValues(cells, rows)) return first;
  // With no sure header below it, a line could be a short header or a ragged row, unless it reads as a sentence.
  const areSentences = titles.every(({ cells: [text], filled }) => filled === 1 && isProse(text));
  return areSentences && (header === false ? isValue(cells[0]) : isHeader(cells, rows)) ? first : comments;
}

/** Whether a record with the wrong number of fields, amid the data, is a comment or a section's heading. */
export function isAside(record: CsvRecord, body: Body, afterBlank: boolean): boolean {
  if (record.lines > 1) return false;
  if (isComment(record)) return body.startsWithValue || record.cells.length === 1;
  return afterBlank && body.startsWithValue && record.cells.length === 1 && isProse(record.cells[0]);
}

function isFooter(record: CsvRecord, body: Body, setOff: boolean): boolean {
  const { cells, filled } = record;
  const [first] = cells;
  if (record.fault || record.lines > 1) return false;
  if (END_MARKS.includes(first) && filled === 1) return true;
  const [label, ...figures] = cells.filter(Boolean);
  const isTotal = TOTAL.test(label) && !figures.some(isWord) && !body.hasTotals && body.width > 1;
  if (isTotal && (first !== "" || body.startsWithValue)) return true;
  if (cells.length === body.width && (filled > 1 || body.width === 1)) return false;
  if (isComment(record) || CLOSING.test(first)) return true;
  if (body.startsWithValue) return setOff ? isWord(first) : isProse(first) && !PART_OF_DATE.test(first);
  return setOff && isProse(first) && (filled === 1 || !figures.some(isValue));
}

/** The index of the footer's first record among the last records of a file, or their count if there is none. */
export function findFooter(records: CsvRecord[], body: Body): number {
  let footer = records.length;
  let setOff = false;
  for (const [index, record] of records.entries()) {
    if (record.filled === 0) {
      // Where a blank line follows every row, one more sets nothing off.
      setOff ||= index < 3 || records[index - 2].filled > 0 || records[index - 1].filled === 0;
    } else if (isFooter(record, body, setOff)) footer = Math.min(footer, index);
    else {
      footer = records.length;
      setOff = false;
    }
  }
  return footer;
}

type NoteKind = "title" | "comment" | "footer" | "blank";

/** Counts the lines that were not read as data. */
export class SkippedLines {
  readonly #kinds = new Map<NoteKind, { count: number; firstLine?: number }>();

  add(kind: NoteKind, count: number, firstLine?: number): void {
    if (count === 0) return;
    const tally = this.#kinds.get(kind) ?? { count: 0, firstLine };
    tally.count += count;
    this.#kinds.set(kind, tally);
  }

  /** Counts records that start at `firstLine`, and returns the line after them. */
  addRecords(kind: NoteKind, records: CsvRecord[], firstLine: number): number {
    let line = firstLine;
    for (const { filled, lines } of records) {
      if (filled > 0) this.add(kind, lines, line);
      else this.add("blank", lines);
      line += lines;
    }
    return line;
  }

  report(remarks: Remarks): void {
    const parts = Array.from(this.#kinds, ([kind, { count, firstLine }]) => {
      const where = kind === "blank" ? "" : ` (${count > 1 ? "from " : ""}line ${firstLine})`;
      return `${count} ${kind} line${count > 1 ? "s" : ""}${where}`;
    });
    if (parts.length > 0) remarks.warn("skipped-lines", null, `skipped ${parts.join(", ")}.`);
  }
}
