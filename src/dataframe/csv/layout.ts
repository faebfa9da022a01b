// Works out from a file's first lines how it is laid out.
import { ScorewrightError } from "../../model/errors.ts";
import { MOST_COLUMNS } from "../batch.ts";
import type { FormatOptions } from "../read-options.ts";
import type { Remarks } from "../remarks.ts";
import { CellDecoder } from "./cell-decoder.ts";
import { columnNames, holdsValues, isHeader, isValue } from "./header.ts";
import { type Body, countTitles, describeBody } from "./notes.ts";
import { type CsvRecord, nextLine, readRecords } from "./records.ts";

export const DELIMITERS = ["\t", ";", "|", ","];
const RECORDS_FOR_DELIMITER = 50;
const SAMPLE_RECORDS = 200;

export interface Layout extends Body {
  delimiter: string;
  header: boolean;
  names: string[];
  /** How many columns come before those at the right that have no name: a trailing delimiter makes one. */
  namedWidth: number;
  /** The records above the header. */
  titles: CsvRecord[];
  /** The byte and the line at which the data starts. */
  start: number;
  line: number;
  /** The first rows. */
  sample: string[][];
}

/** The first bytes of a file. */
export interface Head {
  bytes: Uint8Array;
  isWhole: boolean;
}

export function sampleRecords(
  head: Head,
  delimiter: string,
  most: number,
  decoder = new CellDecoder(),
): CsvRecord[] {
  const records = readRecords(head.bytes, 0, delimiter, decoder, most);
  return head.isWhole || records.at(-1)?.end !== head.bytes.length ? records : records.slice(0, -1);
}

const withContent = (records: CsvRecord[]): CsvRecord[] => records.filter(({ filled }) => filled > 0);

/** The commonest number of fields, and the share of the records that have it. Lone cells may be notes. */
export function usualWidth(records: CsvRecord[]): { width: number; share: number } {
  const counts = new Map<number, number>();
  for (const { cells, fault } of records) {
    if (!fault && cells.length > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  }
  const [[width, count] = [1, 0]] = [...counts].sort((a, b) => b[1] - a[1]);
  return { width, share: count / Math.max(records.length, 1) };
}

interface Trial {
  delimiter: string;
  rows: string[][];
  width: number;
  share: number;
  score: number;
}

/** A delimiter is likely if it splits the lines evenly, and leaves no other delimiter outside of numbers. */
function tryDelimiter(head: Head, delimiter: string): Trial {
  const records = withContent(sampleRecords(head, delimiter, RECORDS_FOR_DELIMITER));
  const { width, share } = usualWidth(records);
  const rows = records.map(({ cells }) => cells);
  const cells = rows.filter((row) => row.length === width).flat();
  const others = DELIMITERS.filter((other) => other !== delimiter);
  const unsplit = cells.filter((cell) => others.some((other) => cell.includes(other)) && !isValue(cell));
  return { delimiter, rows, width, share, score: share * (1 - unsplit.length / (2 * cells.length + 1)) };
}

function detectDelimiter(head: Head): string {
  const present = DELIMITERS.filter((mark) => mark === "," || head.bytes.includes(mark.charCodeAt(0)));
  const [best] = present.map((delimiter) => tryDelimiter(head, delimiter)).sort((a, b) => b.score - a.score);
  // Spaces also part the words of a one-column file, so they must give an even table with figures in it.
  const { rows, width, share } = tryDelimiter(head, " ");
  const isEven = share > 0.8 && rows[0].length >= width;
  // Decimal commas can split the rows evenly too, but not the header.
  const hasRival = best.share > 0.5 && (best.share >= share || best.rows[0].length > 1);
  if (isEven && !hasRival && rows[0].some((_, field) => holdsValues(rows.slice(1), field))) return " ";
  return best.share > 0 ? best.delimiter : ",";
}

/** Excel names the delimiter in a first line such as "sep=;". */
export function declaredDelimiter({ bytes }: Head): string | undefined {
  const line = new TextDecoder().decode(bytes.subarray(0, nextLine(bytes.subarray(0, 16), 0)));
  return /^"?sep=([ -~\t])"?[\r\n]/i.exec(line)?.[1];
}

/** A delimiter that ends the header alone, or every row but the header, adds no column to reckon with. */
function alignHeader(cells: string[], rows: string[][], width: number): string[] {
  if (cells.length === width + 1 && cells[width] === "") return cells.slice(0, width);
  const full = rows.filter((row) => row.length === width);
  const allEndEmpty = full.length > 1 && full.every((row) => row[width - 1] === "");
  return cells.length === width - 1 && allEndEmpty ? [...cells, ""] : cells;
}

export function detectLayout(
  head: Head,
  options: FormatOptions,
  decoder: CellDecoder,
  remarks: Remarks,
): Layout {
  const declared = declaredDelimiter(head);
  const delimiter = options.delimiter ?? declared ?? detectDelimiter(head);
  const all = sampleRecords(head, delimiter, SAMPLE_RECORDS, decoder);
  const content = withContent(all).slice(declared ? 1 : 0);
  if (content.length === 0) {
    if (head.isWhole) throw new ScorewrightError("data", `${remarks.file} is empty.`);
    throw remarks.error(
      1,
      null,
      "the first megabyte holds no whole row. Check that the file is CSV.",
      "limit",
    );
  }

  const [top, ...below] = content.slice(countTitles(content, usualWidth(content).width, options.header));
  const titles = all.slice(0, all.indexOf(top));
  const topLine = titles.reduce((line, record) => line + record.lines, 1);
  if (top.fault) throw remarks.error(topLine, null, describeFault(top, 0));
  if (top.cells.length > MOST_COLUMNS) {
    throw remarks.error(topLine, null, `there are more than ${MOST_COLUMNS} columns.`, "limit");
  }

  const rows = below.map(({ cells }) => cells);
  const alike = rows.filter((row) => row.length >= top.cells.length - 1);
  const header = options.header ?? isHeader(top.cells, alike);
  if (!header && options.header === undefined) {
    const message = `line ${topLine} looks like data, so the columns are named column_1, column_2 and so on.`;
    remarks.warn("no-header", null, `${message} Confirm with --no-header, or use --header.`);
  }
  const usual = rows.length > 0 ? usualWidth(below).width : top.cells.length;
  const cells = header ? alignHeader(top.cells, rows, usual) : top.cells.map(() => "");
  const sample = (header ? rows : [top.cells, ...rows]).filter((row) => row.length === cells.length);
  return {
    delimiter,
    header,
    ...describeBody(sample, cells.length),
    names: columnNames(cells, remarks),
    namedWidth: header ? cells.findLastIndex(Boolean) + 1 : cells.length,
    titles,
    start: header ? top.end : top.start,
    line: header ? topLine + top.lines : topLine,
    sample,
  };
}

/** Why a record is not a row of a table with `width` columns. */
export function describeFault({ fault, cells }: CsvRecord, width: number): string {
  if (fault === "unclosed quote")
    return "a quote is never closed. Close it, or check that the file is whole.";
  if (fault)
    return 'a quote is unclosed, or text follows the closing one. Write a quote inside a cell as "".';
  const fields = cells.length > MOST_COLUMNS ? `more than ${MOST_COLUMNS}` : cells.length;
  const found = `the row has ${fields} field${cells.length === 1 ? "" : "s"}, but the table has ${width}.`;
  return cells.length < width
    ? `${found} Fix the row, or check that the file is whole.`
    : `${found} Quote any cell that holds the delimiter, or name the right one with --delimiter.`;
}
