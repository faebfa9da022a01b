import { quote, ScorewrightError } from "../model/errors.ts";
import { streamChunks } from "./chunks.ts";
import type { Chunks, Files } from "./files.ts";

async function refuse(path: string | URL): Promise<never> {
  throw new ScorewrightError(
    "file",
    `${quote(String(path))} is a path, and a browser has no file system. Use a File, a URL object or bytes.`,
  );
}

/** How browsers word the error for input after a gzip member, which the Compression standard forbids. */
const TRAILING_INPUT = /(after|past) (the )?end/i;

/** A browser unpacks all of a piece at once, to as much as a thousand times its size. */
const PIECE_BYTES = 2 ** 13;

async function* pieces(chunks: Chunks, onTaken?: (bytes: number) => void): Chunks {
  let taken = 0;
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
      onTaken?.(taken + start);
      yield chunk.subarray(start, start + PIECE_BYTES);
    }
    taken += chunk.length;
  }
}

async function* gunzip(chunks: Chunks, onTaken?: (bytes: number) => void): Chunks {
  const iterator = pieces(chunks, onTaken)[Symbol.asyncIterator]();
  const packed = new ReadableStream<BufferSource>({
    async pull(controller) {
      const { done, value } = await iterator.next();
      if (done) controller.close();
      else controller.enqueue(new Uint8Array(value));
    },
    cancel: () => void iterator.return?.(),
  });
  try {
    yield* streamChunks(packed.pipeThrough(new DecompressionStream("gzip")));
  } catch (cause) {
    if (!(cause instanceof TypeError && TRAILING_INPUT.test(cause.message))) throw cause;
    const message =
      "The gzip file goes on after its first member, and a browser unpacks only one. Unpack the file, or compress it again in one piece.";
    throw new ScorewrightError("data", message, { cause });
  }
}

export const files: Files = {
  open: refuse,
  readRange: refuse,
  folderAt: async () => undefined,
  list: refuse,
  names: refuse,
  makeFolder: refuse,
  gunzip,
  writeAtomically: refuse,
};
