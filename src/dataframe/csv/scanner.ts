import type { Block } from "../../tensor/block.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import type { ChunkReader } from "../chunks.ts";
import type { Remarks } from "../remarks.ts";
import { CellDecoder } from "./cell-decoder.ts";
import { describeFault, type Layout } from "./layout.ts";
import { findFooter, isAside, type SkippedLines } from "./notes.ts";
import { LINE_FEED, MAX_ROW_MEGABYTES, nextLine, readRecord, readRecords } from "./records.ts";
import { type Grammar, type ParsedSlice, SliceParser, type Span } from "./slice.ts";
import { hasWrappedRow, unwrapRows } from "./unwrap.ts";
import type { Wrapping } from "./wrapping.ts";

const SLICES_PER_THREAD = 8;
const MOST_SLICES = 32;
/** The end of the text is held back from the kernel until it is known whether a footer is in it. */
const FOOTER_BYTES = 8192;
/** A copy into shared memory goes byte by byte unless its two ends are aligned alike. */
const WORD_BYTES = 8;

/** Receives the rows in order: a slice, the text it refers to, and the line at which it starts. */
export type SliceSink = (slice: ParsedSlice, text: Uint8Array, line: number) => void;

/** A file's text, and what has been made of it so far. */
export interface Text {
  reader: ChunkReader;
  /** Whether `reader` takes the quotes off rows that are wrapped whole. */
  isUnwrapped: boolean;
  layout: Layout;
  skipped: SkippedLines;
  remarks: Remarks;
}

/**
 * Moves a window over the text and parses it in slices. A slice is cut at a line break, in the hope that
 * this is not inside quotes, and is parsed again if the slice before it turns out to end elsewhere.
 */
export class Scanner {
  /** How much of the text has come into the window. */
  bytesRead = 0;
  #reader: ChunkReader;
  /** What a wrapped row would be like, until the reader takes care of them. */
  #wrapping?: Wrapping;
  #metWrappedRow = false;
  readonly #skipped: SkippedLines;
  readonly #workspace: Workspace;
  readonly #layout: Layout;
  readonly #remarks: Remarks;
  readonly #parser: SliceParser;
  readonly #sliceBytes: number;
  readonly #sliceCount: number;
  #window: Block<Uint8Array>;
  #length = 0;
  /** Where the next record starts, in the window and as a line of the file. */
  #position: number;
  #line: number;
  #afterBlank = false;

  constructor(workspace: Workspace, text: Text, grammar: Grammar, sliceBytes: number) {
    const { layout, remarks } = text;
    const { delimiter, width } = layout;
    this.#reader = text.reader;
    this.#skipped = text.skipped;
    if (!text.isUnwrapped && width > 1 && delimiter !== " ")
      this.#wrapping = { delimiter, width, padding: delimiter, isUsual: false };
    this.#workspace = workspace;
    this.#layout = layout;
    this.#remarks = remarks;
    this.#sliceBytes = sliceBytes;
    this.#sliceCount = Math.min(workspace.threads * SLICES_PER_THREAD, MOST_SLICES);
    this.#parser = new SliceParser(workspace, grammar, this.#sliceCount, sliceBytes);
    this.#window = this.#allocateWindow(this.#sliceCount * sliceBytes + FOOTER_BYTES);
    this.#position = layout.start;
    this.#line = layout.line;
  }

  /** Reads and parses one window of text. False once the text has ended. */
  async advance(sink: SliceSink): Promise<boolean> {
    const kept = this.#length;
    const room = this.#window.length - 2 - kept;
    const read = await this.#reader.read(room, (piece, offset) =>
      this.#window.view.set(piece, kept + offset),
    );
    const ended = read < room;
    this.#length += read;
    this.bytesRead += read;
    const bytes = this.#window.view;
    if (ended && this.#length > 0 && bytes[this.#length - 1] !== LINE_FEED) bytes[this.#length++] = LINE_FEED;
    bytes[this.#length] = LINE_FEED;

    this.#parseUpTo(this.#length - FOOTER_BYTES, ended, sink);
    if (ended) this.#lookForWrappedRow(this.#length);
    if (this.#metWrappedRow) this.#startUnwrapping();
    else if (!ended) this.#slide();
    else {
      this.#parseLastLines(sink);
      return false;
    }
    return true;
  }

  get #text(): Uint8Array {
    return this.#window.view.subarray(0, this.#length);
  }

  /** With room for a last line break that the file may lack, and for the one that stops the kernel. */
  #allocateWindow(bytes: number): Block<Uint8Array> {
    return this.#workspace.allocate(Uint8Array, bytes + 2);
  }

  #parseUpTo(limit: number, ended: boolean, sink: SliceSink): void {
    while (this.#position < limit) {
      const spans: Span[] = [];
      for (
        let cut = this.#position;
        cut < limit && spans.length < this.#sliceCount;
        cut += this.#sliceBytes
      ) {
        const end = Math.min(cut + this.#sliceBytes, limit);
        spans.push([spans.length === 0 ? cut : nextLine(this.#text.subarray(0, end), cut - 1), end]);
      }
      this.#parser.parse(this.#window, this.#length, spans);
      for (const [index, span] of spans.entries()) if (!this.#takeSlice(index, span, ended, sink)) return;
    }
  }

  /** False if a record goes on past the window, or has to be unwrapped. */
  #takeSlice(index: number, [start, limit]: Span, ended: boolean, sink: SliceSink): boolean {
    while (this.#position < limit) {
      if (this.#position !== start)
        this.#parser.parse(this.#window, this.#length, [[this.#position, limit]], index);
      const slice = this.#parser.result(index, this.#window);
      if (slice.loneCells > 0 && this.#lookForWrappedRow(slice.end)) return false;
      sink(slice, this.#text, this.#line);
      this.#skipped.add("blank", slice.blankLines);
      if (slice.lines > 0) this.#afterBlank = slice.trailingBlankLines > 0;
      this.#line += slice.lines;
      this.#position = slice.end;
      if (slice.stopped && !this.#passOddRecord(ended)) return false;
    }
    return true;
  }

  /** Skips the record at which the kernel stopped, or throws. False if it needs more text to tell. */
  #passOddRecord(ended: boolean): boolean {
    const layout = this.#layout;
    const record = readRecord(this.#text, this.#position, layout.delimiter, new CellDecoder());
    if ((!record.complete && !ended) || this.#lookForWrappedRow(record.end)) return false;
    if (record.fault || (record.filled > 0 && !isAside(record, layout, this.#afterBlank))) {
      throw this.#remarks.error(this.#line, null, describeFault(record, layout.width));
    }
    this.#line = this.#skipped.addRecords("comment", [record], this.#line);
    this.#position = record.end;
    return true;
  }

  /** Among the whole records from here to `end`. */
  #lookForWrappedRow(end: number): boolean {
    if (this.#wrapping && this.#position < end)
      this.#metWrappedRow ||= hasWrappedRow(this.#text.slice(this.#position, end), this.#wrapping);
    return this.#metWrappedRow;
  }

  /** Reads the text again from here, through the slower reader that most files never need. */
  #startUnwrapping(): void {
    const unparsed = this.#text.slice(this.#position);
    this.#reader.unread(unparsed);
    this.#reader = unwrapRows(this.#reader, this.#line, this.#wrapping as Wrapping, this.#remarks);
    this.bytesRead -= unparsed.length;
    [this.#length, this.#position, this.#wrapping, this.#metWrappedRow] = [0, 0, undefined, false];
  }

  #parseLastLines(sink: SliceSink): void {
    const records = readRecords(this.#text, this.#position, this.#layout.delimiter, new CellDecoder());
    const footer = records.slice(findFooter(records, this.#layout));
    this.#parseUpTo(footer[0]?.start ?? this.#length, true, sink);
    this.#skipped.addRecords("footer", footer, this.#line);
  }

  /** Drops the text that has been parsed, or widens the window if one record fills it. */
  #slide(): void {
    const old = this.#window;
    const parsed = Math.min(this.#position, this.#length);
    const dropped = parsed - (parsed % WORD_BYTES);
    if (dropped === 0) {
      if (this.#length > MAX_ROW_MEGABYTES * 2 ** 20) {
        const message = `the row is longer than ${MAX_ROW_MEGABYTES} MB. Look there for a quote that is never closed.`;
        throw this.#remarks.error(this.#line, null, message, "limit");
      }
      this.#window = this.#allocateWindow(this.#length * 2);
      this.#window.view.set(old.view);
      this.#workspace.free(old);
      return;
    }
    old.view.copyWithin(0, dropped, this.#length);
    this.#length -= dropped;
    this.#position -= dropped;
  }
}
