// A page holds, in order: counts, pointers to subheaders, packed rows, free space, a bit for each packed row
// that is set if it was deleted, and the subheaders. In a compressed file each row is a subheader.
import type { ChunkReader } from "../chunks.ts";
import { damaged, decoding } from "../damaged.ts";
import { check, type Header, Integers } from "./header.ts";

/** The bits of a page's type. */
const PAGE = { hasDeleted: 0x80, data: 0x100, mix: 0x200, index: 0x8000 };
/** The bits of a pointer's flags. A deleted row is skipped, and so is the place that a moved row has left. */
const POINTER = { skipped: 1, moved: 2, compressed: 4 };

export interface Subheader {
  bytes: Uint8Array;
  isCompressed: boolean;
  /** Whether it is a row that grew too long for its place, and was put on another page. */
  isMoved: boolean;
  /** Set on every row, and on some descriptions of columns. */
  mayBeRow: boolean;
}

export class Page {
  /** Without those to be skipped. */
  readonly subheaders: Subheader[] = [];
  /** Deleted ones included. */
  readonly packedRowCount: number = 0;
  readonly #bytes: Uint8Array;
  readonly #header: Header;
  readonly #integers: Integers;
  readonly #type: number;
  readonly #pointersEnd: number;

  constructor(bytes: Uint8Array, header: Header) {
    const { wordBytes } = header;
    const integers = new Integers(bytes, header);
    const type = integers.u16(4 * wordBytes);
    const pointerCount = type & (PAGE.data | PAGE.index) ? 0 : integers.u16(4 * wordBytes + 4);
    const pointersStart = 4 * wordBytes + 8;
    [this.#bytes, this.#header, this.#integers, this.#type] = [bytes, header, integers, type];
    this.#pointersEnd = pointersStart + pointerCount * 3 * wordBytes;
    if (type & (PAGE.data | PAGE.mix) && !(type & PAGE.index))
      this.packedRowCount = integers.u16(4 * wordBytes + 2) - pointerCount;

    let used = this.#pointersEnd;
    for (let at = pointersStart; at < this.#pointersEnd; at += 3 * wordBytes) {
      const [start, length] = [integers.word(at), integers.word(at + wordBytes)];
      const flags = bytes[at + 2 * wordBytes];
      if (length === 0 || flags & POINTER.skipped) continue;
      used += length;
      check(
        start >= this.#pointersEnd && Math.max(start + length, used) <= bytes.length,
        "subheader pointer",
      );
      this.subheaders.push({
        bytes: bytes.subarray(start, start + length),
        isCompressed: (flags & POINTER.compressed) !== 0,
        isMoved: (flags & POINTER.moved) !== 0,
        mayBeRow: bytes[at + 2 * wordBytes + 1] === 1,
      });
    }
  }

  /** The packed rows that are not deleted. `maxCount` applies to a page that has no deleted ones. */
  *packedRows(rowBytes: number, maxCount: number): Iterable<Uint8Array> {
    const hasDeleted = (this.#type & PAGE.hasDeleted) !== 0;
    const count = hasDeleted ? this.packedRowCount : Math.min(this.packedRowCount, maxCount);
    const start = this.#rowsStart();
    const end = start + count * rowBytes;
    const bits = end + this.#integers.word(3 * this.#header.wordBytes);
    check(count >= 0 && (hasDeleted ? bits + count / 8 : end) <= this.#bytes.length, "count of rows");
    for (let row = 0; row < count; row++) {
      if (hasDeleted && this.#bytes[bits + (row >> 3)] & (0x80 >> (row & 7))) continue;
      yield this.#bytes.subarray(start + row * rowBytes, start + (row + 1) * rowBytes);
    }
  }

  /** SAS starts the rows at a multiple of 8, after any four bytes. Other writers pad with blanks, or not at all. */
  #rowsStart(): number {
    const at = this.#pointersEnd;
    if (at % 8 === 0) return at;
    const isPadded = !this.#header.isForeign || [0, 0x20202020].includes(this.#integers.u32(at));
    return isPadded ? at + 4 : at;
  }
}

/** The next `count` pages. Each is overwritten by the one after it. */
export async function* readPages(
  name: string,
  reader: ChunkReader,
  header: Header,
  count: number,
): AsyncGenerator<Page> {
  const bytes = new Uint8Array(header.pageBytes);
  for (let page = 0; page < count; page++) {
    const length = await reader.read(bytes.length, (piece, offset) => bytes.set(piece, offset));
    if (length < bytes.length) throw damaged(name, "SAS", new Error("A page is incomplete."));
    yield decoding(name, "SAS", () => new Page(bytes, header));
  }
}
