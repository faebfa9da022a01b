import { ScorewrightError } from "../../model/errors.ts";

export const PAGE_BYTES = 65_536;
export const MOST_PAGES = 65_536;

/** A cache line, so that two blocks never share one. */
const ALIGNMENT = 64;
/** Room past each block for a vector load that starts at its last element. */
const OVERREAD_BYTES = 16;
const LEAST_GROWTH_PAGES = 64;

interface Span {
  start: number;
  end: number;
}

/** First-fit allocation in a WebAssembly memory. The first page holds the kernels' constants. */
export class Heap {
  readonly #memory: WebAssembly.Memory;
  /** In address order, with neighbours merged. */
  readonly #free: Span[] = [{ start: PAGE_BYTES, end: MOST_PAGES * PAGE_BYTES }];
  readonly #sizes = new Map<number, number>();
  /** Memory from here on was never handed out: it is zero, and writing to it would only make it resident. */
  #untouched = PAGE_BYTES;
  pages = 1;
  bytesInUse = 0;

  constructor(memory: WebAssembly.Memory) {
    this.#memory = memory;
  }

  /** The address of that many bytes. */
  allocate(bytes: number, zeroed = true): number {
    const size = Math.ceil((bytes + OVERREAD_BYTES) / ALIGNMENT) * ALIGNMENT;
    const span = this.#free.find(({ start, end }) => end - start >= size);
    if (!span) throw outOfMemory(this.bytesInUse + size);
    const address = span.start;
    this.#reach(address + size);
    span.start += size;
    if (span.start === span.end) this.#free.splice(this.#free.indexOf(span), 1);

    const reused = Math.min(size, this.#untouched - address);
    // Engines fill shared memory an element at a time, so wide elements are quicker.
    if (zeroed) new Float64Array(this.#memory.buffer, address, reused / 8).fill(0);
    this.#untouched = Math.max(this.#untouched, address + size);
    this.#sizes.set(address, size);
    this.bytesInUse += size;
    return address;
  }

  free(address: number): void {
    const size = this.#sizes.get(address);
    if (size === undefined) throw new Error(`Address ${address} is not allocated.`);
    this.#sizes.delete(address);
    this.bytesInUse -= size;

    const free = this.#free;
    const span = { start: address, end: address + size };
    let index = free.findIndex(({ start }) => start > address);
    if (index < 0) index = free.length;
    if (free[index]?.start === span.end) span.end = free.splice(index, 1)[0].end;
    if (free[index - 1]?.end === span.start) free[index - 1].end = span.end;
    else free.splice(index, 0, span);
  }

  #reach(end: number): void {
    const needed = Math.ceil(end / PAGE_BYTES);
    if (needed <= this.pages) return;
    const pages = Math.min(Math.max(needed, this.pages + LEAST_GROWTH_PAGES), MOST_PAGES);
    try {
      this.#memory.grow(pages - this.pages);
    } catch (cause) {
      const message = `Out of engine memory: the job needs at least ${Math.ceil(end / 2 ** 20)} MB, and the system gives less. Use fewer rows or columns, or raise any \`ulimit -v\`.`;
      throw new ScorewrightError("limit", message, { cause });
    }
    this.pages = pages;
  }
}

function outOfMemory(bytes: number): ScorewrightError {
  const gigabytes = (bytes / 2 ** 30).toFixed(1);
  return new ScorewrightError(
    "limit",
    `Out of engine memory: the job needs at least ${gigabytes} GB, and WebAssembly offers at most 4 GB. Use fewer rows or columns.`,
  );
}
