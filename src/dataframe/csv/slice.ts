// The memory that the parseCsvSlices kernel works in.
import type { Block } from "../../tensor/block.ts";
import type { Workspace } from "../../tensor/workspace.ts";

/** The shapes of cells that are not plain numbers. A number's shape is its count of decimals, + PERCENT_SHAPE. */
export const EMPTY_SHAPE = 254;
export const TEXT_SHAPE = 255;
export const PERCENT_SHAPE = 32;

/** The words that describe a slice: the kernel reads those up to `table` and writes the rest. */
const Word = {
  start: 0,
  limit: 1,
  values: 2,
  shapes: 3,
  rowLines: 4,
  entries: 5,
  table: 6,
  end: 7,
  rows: 8,
  lines: 9,
  blankLines: 10,
  trailingBlankLines: 11,
  entryCount: 12,
  stopped: 13,
  loneCells: 15,
} as const;
const SLICE_WORDS = 16;
const ENTRY_WORDS = 4;

export interface FieldUse {
  field: number;
  /** Whether to keep even plain numbers as text. */
  asText: boolean;
}

export interface Grammar {
  width: number;
  delimiter: string;
  decimal: string;
  /** The fields to keep, each at most once. */
  columns: readonly FieldUse[];
}

/** The offsets at which a slice's first record starts, and before which its last one does. */
export type Span = [start: number, limit: number];

/** What the kernel found in a slice. The arrays are valid until the next parse or allocation. */
export interface ParsedSlice {
  /** Where the first record not taken starts. */
  end: number;
  /** The length of the records taken. */
  bytes: number;
  /** Whether that record is faulty or incomplete, and not just past the limit. */
  stopped: boolean;
  rows: number;
  lines: number;
  blankLines: number;
  trailingBlankLines: number;
  /** How many rows are one quoted cell, and then only empty ones. */
  loneCells: number;
  /** Each row's line, counted from the slice's first. */
  rowLines: Int32Array;
  /** A plain number, NaN if empty, or the index of a text's entry. */
  values(column: number): Float64Array;
  shapes(column: number): Uint8Array;
  entryCount: number;
  /** A column's distinct texts each have one entry, or two if quoted only at times. */
  entry(index: number): { column: number; from: number; to: number; quoted: boolean };
}

interface SliceBlocks {
  values: Block<Float64Array>;
  shapes: Block<Uint8Array>;
  rowLines: Block<Int32Array>;
  entries: Block<Uint32Array>;
  table: Block<Int32Array>;
}

/** Parses several slices of text at once, on the workspace's threads. */
export class SliceParser {
  readonly #workspace: Workspace;
  readonly #grammar: Grammar;
  readonly #plan: Block<Int32Array>;
  readonly #words: Block<Uint32Array>;
  readonly #slices: SliceBlocks[];
  readonly #rowCapacity: number;
  readonly #tableBits: number;

  /** Sized for the worst case, in which a cell takes one byte and a text two. Little of that is ever touched. */
  constructor(workspace: Workspace, grammar: Grammar, sliceCount: number, sliceBytes: number) {
    const { width, columns } = grammar;
    this.#workspace = workspace;
    this.#grammar = grammar;
    const plan = new Int32Array(width).fill(-1);
    for (const [column, { field, asText }] of columns.entries()) plan[field] = column * 2 + Number(asText);
    this.#plan = workspace.copy(plan);
    this.#words = workspace.allocate(Uint32Array, sliceCount * SLICE_WORDS);
    this.#rowCapacity = Math.ceil(sliceBytes / width) + 1;
    const mostEntries = Math.ceil(sliceBytes / 2) + width;
    this.#tableBits = Math.ceil(Math.log2(mostEntries * 1.25));
    this.#slices = Array.from({ length: sliceCount }, () => ({
      values: workspace.allocate(Float64Array, columns.length * this.#rowCapacity),
      shapes: workspace.allocate(Uint8Array, columns.length * this.#rowCapacity),
      rowLines: workspace.allocate(Int32Array, this.#rowCapacity),
      entries: workspace.allocate(Uint32Array, mostEntries * ENTRY_WORDS),
      table: workspace.allocate(Int32Array, 2 ** this.#tableBits),
    }));
  }

  /** Parses the spans into the slices from `first` on. The byte at `length` must be a line feed. */
  parse(text: Block<Uint8Array>, length: number, spans: Span[], first = 0): void {
    for (const [index, span] of spans.entries()) {
      const { values, shapes, rowLines, entries, table } = this.#slices[first + index];
      const addresses = [values, shapes, rowLines, entries, table].map((block) => block.address);
      this.#words.view.set([...span, ...addresses], (first + index) * SLICE_WORDS);
    }
    const { width, delimiter, decimal } = this.#grammar;
    this.#workspace.parallel(
      "parseCsvSlices",
      spans.length,
      1,
      this.#words.addressOf(first * SLICE_WORDS),
      text,
      text.addressOf(length),
      this.#plan,
      width,
      delimiter.charCodeAt(0),
      decimal.charCodeAt(0),
      this.#rowCapacity,
      this.#tableBits,
    );
  }

  result(index: number, text: Block<Uint8Array>): ParsedSlice {
    const words = this.#words.view.subarray(index * SLICE_WORDS);
    const { values, shapes, rowLines, entries } = this.#slices[index];
    const rows = words[Word.rows];
    const stride = this.#rowCapacity;
    const entryWords = entries.view;
    return {
      end: words[Word.end],
      bytes: words[Word.end] - words[Word.start],
      stopped: words[Word.stopped] === 1,
      rows,
      lines: words[Word.lines],
      blankLines: words[Word.blankLines],
      trailingBlankLines: words[Word.trailingBlankLines],
      loneCells: words[Word.loneCells],
      rowLines: rowLines.view.subarray(0, rows),
      values: (column) => values.view.subarray(column * stride, column * stride + rows),
      shapes: (column) => shapes.view.subarray(column * stride, column * stride + rows),
      entryCount: words[Word.entryCount],
      entry(entry) {
        const at = entry * ENTRY_WORDS;
        const from = entryWords[at] - text.address;
        const owner = entryWords[at + 2];
        return { column: owner >> 1, from, to: from + entryWords[at + 1], quoted: (owner & 1) === 1 };
      },
    };
  }
}
