// Text in the encoding that a file's header names.
import { quote, ScorewrightError } from "../../model/errors.ts";
import { CellDecoder } from "../csv/cell-decoder.ts";
import type { Remarks } from "../remarks.ts";

const numbered = (firstCode: number, prefix: string, from: number, count: number): [number, string][] =>
  Array.from({ length: count }, (_, index) => [firstCode + index, `${prefix}${from + index}`]);

/** SAS's codes for the encodings that TextDecoder knows. */
const ENCODINGS = new Map<number, string>([
  [20, "utf-8"],
  ...numbered(29, "iso-8859-", 1, 11),
  [40, "iso-8859-15"],
  [49, "ibm866"],
  [51, "windows-874"],
  ...numbered(60, "windows-", 1250, 9),
  [69, "macintosh"],
  [118, "big5"],
  [123, "big5"],
  [125, "gb18030"],
  [126, "gb18030"],
  [134, "euc-jp"],
  [136, "shift_jis"],
  [138, "shift_jis"],
  [140, "euc-kr"],
  [141, "euc-kr"],
  [142, "euc-kr"],
  [167, "iso-2022-jp"],
  [205, "gb18030"],
  [227, "iso-8859-14"],
  [242, "iso-8859-13"],
  [246, "x-mac-cyrillic"],
  [248, "shift_jis"],
]);
/** None, ASCII and "any": SAS stores whatever bytes it is given, so they are read as in CSV. */
const UNSTATED = [0, 28, 204];

const [BLANK, TILDE] = [0x20, 0x7e];

export class TextReader {
  readonly #encoding?: string;
  readonly #isUnstated: boolean;
  readonly #remarks: Remarks;
  readonly #cells = new CellDecoder();
  #decoder?: TextDecoder;

  constructor(code: number, given: string | undefined, remarks: Remarks) {
    this.#encoding = given ?? ENCODINGS.get(code);
    this.#isUnstated = !given && UNSTATED.includes(code);
    this.#remarks = remarks;
  }

  /** Without the blanks or zeros that pad it. `column` is null for a column's own name. */
  read(bytes: Uint8Array, start: number, width: number, column: string | null): string {
    let end = start + width;
    while (end > start && (bytes[end - 1] === BLANK || bytes[end - 1] === 0)) end--;
    let at = start;
    while (at < end && bytes[at] >= BLANK && bytes[at] <= TILDE) at++;
    if (at === end) return this.#cells.decode(bytes, start, end, false);
    if (!this.#isUnstated) return this.#decode(bytes.subarray(start, end), column);
    const text = this.#cells.decode(bytes, start, end, false);
    if (this.#cells.guessed === text) {
      const message = `the file names no encoding, so text such as ${quote(text)} is read as Windows-1252.`;
      this.#remarks.warn("encoding", null, `${message} If that is wrong, use --encoding.`);
    }
    return text;
  }

  #decode(bytes: Uint8Array, column: string | null): string {
    const where = column === null ? "a column's name" : `column ${quote(column)}`;
    if (!this.#encoding) {
      const advice = "Name it with --encoding, or save the data set with encoding='utf-8'.";
      throw new ScorewrightError(
        "data",
        `${this.#remarks.file}: ${where} has an unknown encoding. ${advice}`,
      );
    }
    let text: string | undefined;
    try {
      this.#decoder ??= new TextDecoder(this.#encoding, { fatal: true, ignoreBOM: true });
      // Streaming holds back an incomplete last character, and stops Node 20 taking Windows-1252 for Latin-1.
      text = this.#decoder.decode(bytes, { stream: true });
      return text + this.#decoder.decode();
    } catch (cause) {
      this.#decoder = undefined;
      const advice = "name the encoding with --encoding.";
      if (text === undefined) {
        const message = `${this.#remarks.file}: ${where} is not valid ${this.#encoding} text. To read it, ${advice}`;
        throw new ScorewrightError("data", message, { cause });
      }
      // SAS cuts text to its column's width in bytes, even within a character.
      const message = `${quote(text)} in ${where} ends in part of a character, which is left out.`;
      this.#remarks.warn("encoding", column, `${message} If the text is not ${this.#encoding}, ${advice}`);
      return text;
    }
  }
}
