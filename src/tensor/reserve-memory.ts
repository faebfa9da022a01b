// Reserving a WebAssembly memory, which takes far more address space than it will use.
import { threads } from "#threads";
import { ScorewrightError } from "../model/errors.ts";
import { MOST_PAGES, PAGE_BYTES } from "./wasm/heap.ts";

/** What V8 reserves for each, unless Node is told not to. */
const RESERVED_BYTES = 10 * 2 ** 30;

/** Settled once, since a memory that has been dropped keeps its address space until it is collected. */
let maxPages: number | undefined;

function reserve(maximum: number, shared: boolean): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum, shared });
  } catch (cause) {
    const advice = Number.isFinite(threads.freeAddressSpace())
      ? "Raise `ulimit -v` by 10 GB, or start Node with --disable-wasm-trap-handler."
      : "Close other programs or tabs, and try again.";
    throw new ScorewrightError("limit", `WebAssembly could not reserve its memory. ${advice}`, { cause });
  }
}

export function reserveMemory(shared: boolean): WebAssembly.Memory {
  // Under a limit, tables and threads need room too.
  maxPages ??= Math.max(1, Math.min(MOST_PAGES, Math.floor(threads.freeAddressSpace() / 2 / PAGE_BYTES)));
  return reserve(maxPages, shared);
}

/** Before loading a library that reserves a memory as it is imported, where a failure could not be caught. */
export function checkRoomForMemory(): void {
  if (threads.freeAddressSpace() < RESERVED_BYTES) reserve(1, false);
}
