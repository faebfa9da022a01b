import { quote } from "../../model/errors.ts";
import type { ChunkReader } from "../chunks.ts";
import { CellDecoder } from "../csv/cell-decoder.ts";
import type { Remarks } from "../remarks.ts";

const BLOCK_BYTES = 2 ** 20;
const MAX_LINE_MEGABYTES = 16;
const [LF, CR] = [10, 13];

export interface Line {
  /** Trimmed. */
  text: string;
  number: number;
}

/** The lines that are neither blank nor comments, a block at a time. The reader is left open. */
export async function* readLines(reader: ChunkReader, remarks: Remarks): AsyncGenerator<Line[]> {
  const decoder = new CellDecoder();
  let unfinished = new Uint8Array(0);
  let [number, previous] = [1, 0];
  for (let isLast = false; !isLast; ) {
    if (unfinished.length > MAX_LINE_MEGABYTES * 2 ** 20) {
      const message = `the line is longer than ${MAX_LINE_MEGABYTES} MB. Save fewer or shorter values.`;
      throw remarks.error(number, null, message, "limit");
    }
    const held = unfinished.length;
    const bytes = new Uint8Array(held + BLOCK_BYTES + 1);
    bytes.set(unfinished);
    let end = held + (await reader.read(BLOCK_BYTES, (piece, offset) => bytes.set(piece, held + offset)));
    isLast = end < held + BLOCK_BYTES;
    if (isLast) bytes[end++] = LF;

    const lines: Line[] = [];
    let start = 0;
    for (let at = held; at < end; previous = bytes[at++]) {
      if (bytes[at] !== LF && bytes[at] !== CR) continue;
      const text = decoder.decode(bytes, start, at, false).trim();
      const isComment = text[0] === "%";
      if (decoder.guessed !== undefined && !isComment) {
        const message = `line ${number} is not UTF-8, so it is read as Windows-1252: ${quote(text)}.`;
        remarks.warn("encoding", null, `${message} If that is wrong, use --encoding.`);
      }
      decoder.guessed = undefined;
      // DOS ends a file with Ctrl-Z.
      if (text !== "" && text !== "\x1a" && !isComment) lines.push({ text, number });
      if (bytes[at] === CR || previous !== CR) number++;
      start = at + 1;
    }
    unfinished = bytes.subarray(start, end);
    yield lines;
  }
}
