// `#threads` inside a thread that runs whole fits, which starts none of its own.
import type { Threads } from "./threads.ts";

function refuse(): never {
  throw new Error("This thread starts no others.");
}

export const threads: Threads = {
  cores: () => 1,
  canShareMemory: () => false,
  freeAddressSpace: () => Number.POSITIVE_INFINITY,
  canBlock: () => true,
  start: refuse,
  startScript: refuse,
  yieldToEvents: async () => {},
  idleTimer: (action, milliseconds) => setTimeout(action, milliseconds),
};
