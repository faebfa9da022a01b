import type { Chunks } from "./files.ts";

/** Not every browser can iterate over a stream. */
export async function* streamChunks(stream: ReadableStream<Uint8Array>): Chunks {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}

/** Settles when the promise does, or when the job is aborted: a stalled stream must not hold it up. */
export function unlessAborted<T>(promise: Promise<T>, signal?: AbortSignal): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/** Takes exact amounts from chunks of any size, so that nothing downstream depends on how they were cut. */
export class ChunkReader {
  readonly #iterator: AsyncIterator<Uint8Array>;
  #unread: Uint8Array[] = [];
  /** How many bytes `read` has handed over. */
  position = 0;

  constructor(chunks: Chunks) {
    this.#iterator = chunks[Symbol.asyncIterator]();
  }

  /** Hands the next `count` bytes to `take` in pieces, and returns how many there were. */
  async read(count: number, take: (piece: Uint8Array, offset: number) => void): Promise<number> {
    let done = 0;
    while (done < count) {
      const chunk = this.#unread.pop() ?? (await this.#next());
      if (!chunk) break;
      const piece = chunk.subarray(0, count - done);
      if (piece.length < chunk.length) this.#unread.push(chunk.subarray(piece.length));
      take(piece, done);
      done += piece.length;
    }
    this.position += done;
    return done;
  }

  /** The next `count` bytes, or all that are left, without using them up. */
  async peek(count: number): Promise<Uint8Array> {
    const buffer = new Uint8Array(count);
    const bytes = buffer.subarray(0, await this.read(count, (piece, offset) => buffer.set(piece, offset)));
    this.unread(bytes);
    return bytes;
  }

  /** Puts back the bytes that were read last, and keeps hold of them. */
  unread(bytes: Uint8Array): void {
    this.#unread.push(bytes);
    this.position -= bytes.length;
  }

  async *rest(): Chunks {
    try {
      while (this.#unread.length > 0) yield this.#unread.pop() as Uint8Array;
      for (let chunk = await this.#next(); chunk; chunk = await this.#next()) yield chunk;
    } finally {
      await this.close();
    }
  }

  async close(): Promise<void> {
    await this.#iterator.return?.();
  }

  async #next(): Promise<Uint8Array | undefined> {
    const { done, value } = await this.#iterator.next();
    return done ? undefined : value;
  }
}
