// A .sas7bdat file is a header and then pages of one size. SAS publishes no specification, so the names here
// follow the community's: https://github.com/FredHutch/sas7bdat-specification

/** Enough for every field that is read. */
export const HEADER_START_BYTES = 288;
const MIN_PAGE_BYTES = 256;
/** A page holds at least one row. SAS chooses 64 to 256 kB unless the rows are wider. */
const MAX_PAGE_BYTES = 2 ** 26;
/** In the bytes that give the size of a word and the alignment of the header's fields. */
const EIGHT_BYTES = 0x33;

export interface Header {
  isLittleEndian: boolean;
  wordBytes: 4 | 8;
  encodingCode: number;
  headerBytes: number;
  pageBytes: number;
  pageCount: number;
  /** Whether another program, such as Stat/Transfer, wrote the file. Those keep fewer of SAS's habits. */
  isForeign: boolean;
}

/** Every failed check means that the file is damaged. */
export function check(condition: boolean, what: string): asserts condition {
  if (!condition) throw new Error(`Invalid ${what}.`);
}

export const latin1 = (bytes: Uint8Array): string =>
  bytes.reduce((text, byte) => text + String.fromCharCode(byte), "");

/** Unsigned integers in a file's byte order and word size. Reading out of bounds throws. */
export class Integers {
  readonly #view: DataView;
  readonly #isLittleEndian: boolean;
  readonly #wordBytes: number;

  constructor(bytes: Uint8Array, header: Pick<Header, "isLittleEndian" | "wordBytes">) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#isLittleEndian = header.isLittleEndian;
    this.#wordBytes = header.wordBytes;
  }

  u16(at: number): number {
    return this.#view.getUint16(at, this.#isLittleEndian);
  }

  u32(at: number): number {
    return this.#view.getUint32(at, this.#isLittleEndian);
  }

  word(at: number): number {
    if (this.#wordBytes === 4) return this.u32(at);
    const [first, second] = [this.u32(at), this.u32(at + 4)];
    return this.#isLittleEndian ? second * 2 ** 32 + first : first * 2 ** 32 + second;
  }
}

export function parseHeader(bytes: Uint8Array): Header {
  check(bytes.length === HEADER_START_BYTES && bytes[37] <= 1, "header");
  const isLittleEndian = bytes[37] === 1;
  const wordBytes = bytes[32] === EIGHT_BYTES ? 8 : 4;
  const integers = new Integers(bytes, { isLittleEndian, wordBytes });
  const sizes = bytes[35] === EIGHT_BYTES ? 200 : 196;
  const [headerBytes, pageBytes] = [integers.u32(sizes), integers.u32(sizes + 4)];
  check(headerBytes >= HEADER_START_BYTES, "header size");
  check(pageBytes >= MIN_PAGE_BYTES && pageBytes <= MAX_PAGE_BYTES, "page size");
  const release = sizes + 16 + wordBytes;
  return {
    isLittleEndian,
    wordBytes,
    encodingCode: bytes[70],
    headerBytes,
    pageBytes,
    pageCount: integers.word(sizes + 8),
    isForeign: latin1(bytes.subarray(release, release + 8)).endsWith(".0000M0"),
  };
}
