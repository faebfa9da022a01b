// The subheaders that describe a file's rows and columns.
import { check, type Header, Integers, latin1 } from "./header.ts";
import type { Page, Subheader } from "./page.ts";

const SIGNATURE = {
  rowSize: 0xf7f7f7f7,
  columnSize: 0xf6f6f6f6,
  columnText: 0xfffffffd,
  columnName: 0xffffffff,
  columnAttributes: 0xfffffffc,
  columnFormat: 0xfffffbfe,
};
/** In the first block of text. They stand for COMPRESS=CHAR and COMPRESS=BINARY. */
const COMPRESSIONS = { rle: "SASYZCRL", rdc: "SASYZCR2" };
const [NUMERIC, CHARACTER] = [1, 2];

export type Compression = keyof typeof COMPRESSIONS;

/** Names are kept apart, in blocks of text. */
interface TextReference {
  block: number;
  start: number;
  length: number;
}

/** Where a column is in each row. */
interface Attributes {
  offset: number;
  width: number;
  isText: boolean;
}

export interface Variable extends Attributes {
  name: Uint8Array;
  /** Such as DATE, or empty. */
  format: string;
}

export class Schema {
  rowBytes = 0;
  /** Without the deleted rows. */
  rowCount = 0;
  columnCount?: number;
  compression?: Compression;
  readonly #header: Header;
  readonly #blocks: Uint8Array[] = [];
  readonly #names: TextReference[] = [];
  readonly #formats: TextReference[] = [];
  readonly #attributes: Attributes[] = [];

  constructor(header: Header) {
    this.#header = header;
  }

  /** Takes the descriptions at the start of a page. Gives the subheaders after them, once all have been seen. */
  describe(page: Page): Subheader[] | undefined {
    this.addText(page);
    for (const [index, subheader] of page.subheaders.entries()) {
      const isDescription = !this.#isComplete() && !subheader.isCompressed && this.#add(subheader.bytes);
      if (!isDescription && this.isRow(subheader)) return page.subheaders.slice(index);
    }
    return this.#isComplete() || page.packedRowCount > 0 ? [] : undefined;
  }

  addText(page: Page): void {
    for (const { bytes, isCompressed } of page.subheaders) {
      if (isCompressed || !this.#isText(bytes)) continue;
      if (this.#blocks.push(bytes.slice(this.#header.wordBytes)) > 1) continue;
      const text = latin1(this.#blocks[0]);
      this.compression = (["rle", "rdc"] as const).find((name) => text.includes(COMPRESSIONS[name]));
    }
  }

  /** A name or a format that was changed after the rows were written is on a page behind them. */
  get lacksText(): boolean {
    const isAhead = ({ block, length }: TextReference): boolean => length > 0 && block >= this.#blocks.length;
    return this.#names.some(isAhead) || this.#formats.some(isAhead);
  }

  /** A row that compression would not shorten is stored as it is. */
  isRow({ bytes, isCompressed, mayBeRow }: Subheader): boolean {
    if (isCompressed) return true;
    return (
      mayBeRow && this.compression !== undefined && bytes.length === this.rowBytes && !this.#isText(bytes)
    );
  }

  variables(): Variable[] {
    const count = this.columnCount;
    check(this.#names.length === count && this.#attributes.length === count, "count of columns");
    check(this.rowCount >= 0 && this.rowBytes <= this.#header.pageBytes, "row size");
    let used = 0;
    return this.#attributes.map((attributes, column) => {
      const { offset, width, isText } = attributes;
      used += width;
      check(Math.max(offset + width, used) <= this.rowBytes, "column offset");
      check(isText ? width > 0 : width >= 2 && width <= 8, "column width");
      const format = latin1(this.#text(this.#formats[column]));
      return { ...attributes, name: this.#text(this.#names[column]), format };
    });
  }

  #isComplete(): boolean {
    const described = Math.min(this.#names.length, this.#attributes.length, this.#formats.length);
    return this.columnCount !== undefined && described >= this.columnCount;
  }

  #text(reference?: TextReference): Uint8Array {
    if (!reference?.length) return new Uint8Array(0);
    const { block, start, length } = reference;
    check(start + length <= this.#blocks[block]?.length, "text reference");
    return this.#blocks[block].subarray(start, start + length);
  }

  /** A signature is a word, of which a big-endian file may use either half. */
  #signature(integers: Integers): number {
    const first = integers.u32(0);
    const isSecond = this.#header.wordBytes === 8 && !this.#header.isLittleEndian;
    return isSecond && (first === 0 || first === 0xffffffff) ? integers.u32(4) : first;
  }

  /** A row may start with the signature by chance, so the length that follows it must be right too. */
  #isText(bytes: Uint8Array): boolean {
    const { wordBytes } = this.#header;
    const length = bytes.length - 2 * wordBytes - 4;
    if (length <= 0) return false;
    const integers = new Integers(bytes, this.#header);
    return this.#signature(integers) === SIGNATURE.columnText && integers.u16(wordBytes) === length;
  }

  /** False if it is no description that is needed. */
  #add(bytes: Uint8Array): boolean {
    const { wordBytes } = this.#header;
    const integers = new Integers(bytes, this.#header);
    const reference = (at: number): TextReference => ({
      block: integers.u16(at),
      start: integers.u16(at + 2),
      length: integers.u16(at + 4),
    });
    /** Where each entry of a list starts. */
    const entries = (entryBytes: number): number[] =>
      Array.from(
        { length: (bytes.length - 2 * wordBytes - 12) / entryBytes },
        (_, entry) => wordBytes + 8 + entry * entryBytes,
      );
    const signature = this.#signature(integers);
    switch (signature) {
      case SIGNATURE.rowSize:
        this.rowBytes = integers.word(5 * wordBytes);
        this.rowCount = integers.word(6 * wordBytes) - integers.word(7 * wordBytes);
        return true;
      case SIGNATURE.columnSize:
        this.columnCount = integers.word(wordBytes);
        return true;
      case SIGNATURE.columnName:
        for (const at of entries(8)) this.#names.push(reference(at));
        return true;
      case SIGNATURE.columnAttributes:
        for (const at of entries(wordBytes + 8)) {
          const type = bytes[at + wordBytes + 6];
          check(type === NUMERIC || type === CHARACTER, "column type");
          const [offset, width] = [integers.word(at), integers.u32(at + wordBytes)];
          this.#attributes.push({ offset, width, isText: type === CHARACTER });
        }
        return true;
      case SIGNATURE.columnFormat:
        this.#formats.push(reference(3 * wordBytes + 22));
        return true;
      default:
        // The other descriptions also have small negative signatures.
        return signature >= 0xffff0000;
    }
  }
}
