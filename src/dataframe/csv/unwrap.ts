// Takes the quotes off rows that a spreadsheet wrapped whole. It works on bytes, whose code page is not yet known.
import { ChunkReader } from "../chunks.ts";
import type { Chunks } from "../files.ts";
import type { Remarks } from "../remarks.ts";
import { isValue } from "./header.ts";
import { LINE_FEED, MAX_ROW_MEGABYTES, nextLine, QUOTE, RETURN, SPACE } from "./records.ts";
import { isSentence, type Wrapping } from "./wrapping.ts";

const WINDOW_BYTES = 2 ** 18;

interface Walk {
  cells: number;
  /** The cells up to the last one that is not empty, and their length once unquoted. */
  filledCells: number;
  length: number;
  /** Where its line break is. */
  end: number;
  isFaulty: boolean;
}

/** Goes over one record, and writes it without its quoting to `out`, if it is to be measured. */
function walk(bytes: Uint8Array, start: number, separator: number, out?: Uint8Array): Walk {
  const found = { cells: 0, filledCells: 0, length: 0, end: start, isFaulty: false };
  const endsCell = (at: number): boolean =>
    at >= bytes.length || bytes[at] === separator || bytes[at] === LINE_FEED || bytes[at] === RETURN;
  for (let at = start, written = 0; ; at++) {
    const before = written;
    let opening = at;
    while (bytes[opening] === SPACE) opening++;
    if (bytes[opening] === QUOTE) {
      for (at = opening + 1; at < bytes.length && (bytes[at] !== QUOTE || bytes[at + 1] === QUOTE); at++) {
        if (bytes[at] === QUOTE) at++;
        if (out) out[written++] = bytes[at];
      }
      found.isFaulty ||= at++ >= bytes.length;
      while (bytes[at] === SPACE) at++;
      found.isFaulty ||= !endsCell(at);
    }
    for (; !endsCell(at); at++) if (out) out[written++] = bytes[at];
    found.cells++;
    if (written > before) [found.filledCells, found.length] = [found.cells, written];
    found.end = Math.min(at, bytes.length);
    if (bytes[at] !== separator) return found;
    if (out) out[written++] = separator;
  }
}

const decoder = new TextDecoder();

/** Whether the only filled cell of a record of `cells` cells is a row. */
function isRow(text: Uint8Array, cells: number, { delimiter, width, isUsual }: Wrapping): boolean {
  const separator = delimiter.charCodeAt(0);
  const inner = walk(text, 0, separator);
  // In a file of wrapped rows, a ragged one is better reported by its own fields.
  const fits = isUsual ? inner.cells * 2 > width : inner.cells === width;
  if (inner.isFaulty || inner.end < text.length || inner.cells === 1 || !fits) return false;
  if (text[text.indexOf(separator) + 1] === SPACE && isSentence(decoder.decode(text), delimiter))
    return false;
  if (isUsual || cells !== width) return true;
  // It is also a sound row as it stands, with all but its first cell missing.
  const cell = decoder.decode(text);
  return width > 2 && !isValue(cell) && cell.split(delimiter).some(isValue);
}

/** Where the record at `start` ends, and its text if it was wrapped. That text is a part of `scratch`. */
function unwrapRecord(
  bytes: Uint8Array,
  start: number,
  wrapping: Wrapping,
  scratch: Uint8Array,
): { end: number; row?: Uint8Array } {
  const padding = wrapping.padding.charCodeAt(0);
  const { cells, filledCells, length, end, isFaulty } = walk(bytes, start, padding, scratch);
  if (wrapping.padding !== wrapping.delimiter) {
    if (!isFaulty) return { end, row: scratch.subarray(0, length) };
    let last = end;
    while (bytes[last - 1] === padding) last--;
    return { end, row: bytes.subarray(start, last) };
  }
  if (isFaulty || filledCells !== 1 || bytes[start] !== QUOTE) return { end };
  const row = scratch.subarray(0, length);
  return isRow(row, cells, wrapping) ? { end, row } : { end };
}

export function hasWrappedRow(bytes: Uint8Array, wrapping: Wrapping): boolean {
  if (!bytes.includes(QUOTE)) return false;
  const scratch = new Uint8Array(bytes.length);
  for (let at = 0; at < bytes.length; ) {
    const { end, row } = unwrapRecord(bytes, at, wrapping, scratch);
    if (row) return true;
    at = nextLine(bytes, end);
  }
  return false;
}

function countLines(bytes: Uint8Array): number {
  let lines = 0;
  for (let at = 0; at < bytes.length; at = nextLine(bytes, at)) lines++;
  return lines;
}

/** The rest of `reader`, which is at the start of `line`. Every line keeps its number. */
export function unwrapRows(
  reader: ChunkReader,
  line: number,
  wrapping: Wrapping,
  remarks: Remarks,
): ChunkReader {
  let hasWarned = false;
  function warn(before: Uint8Array): void {
    const message = `rows are each saved as one cell, from line ${line + countLines(before)} on, and are split into their fields.`;
    remarks.warn(
      "quoted-rows",
      null,
      `${message} A spreadsheet does that when it expects another delimiter.`,
    );
    hasWarned = true;
  }

  async function* unwrapped(): Chunks {
    // A row beyond the limit is left for the scanner to refuse.
    for (let size = WINDOW_BYTES; size <= 2 * MAX_ROW_MEGABYTES * 2 ** 20; ) {
      const bytes = await reader.peek(size);
      const [out, scratch] = [new Uint8Array(bytes.length), new Uint8Array(bytes.length)];
      let [at, written] = [0, 0];
      while (at < bytes.length) {
        const { end, row } = unwrapRecord(bytes, at, wrapping, scratch);
        const next = nextLine(bytes, end);
        if (next === size) break;
        if (row && !hasWarned) warn(bytes.subarray(0, at));
        if (row) out.set(row, written);
        written += row?.length ?? 0;
        for (at = row ? end : at; at < next; ) out[written++] = bytes[at++];
      }
      if (!hasWarned) line += countLines(bytes.subarray(0, at));
      await reader.read(at, () => {});
      yield out.subarray(0, written);
      if (bytes.length < size) return;
      if (at === 0) size *= 2;
    }
    yield* reader.rest();
  }
  return new ChunkReader(unwrapped());
}
