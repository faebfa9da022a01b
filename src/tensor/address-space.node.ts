// The limit that `ulimit -v` sets. It counts the address space that is reserved, however little of it is used.
import { readFileSync } from "node:fs";

function figureIn(file: string, pattern: RegExp): number {
  try {
    return Number(pattern.exec(readFileSync(file, "latin1"))?.[1]);
  } catch {
    // Only Linux has these files, or enforces the limit.
    return Number.NaN;
  }
}

/** In bytes. Infinite if there is no limit. */
export function freeAddressSpace(): number {
  const limit = figureIn("/proc/self/limits", /^Max address space +(\d+)/m);
  if (Number.isNaN(limit)) return Number.POSITIVE_INFINITY;
  return limit - (figureIn("/proc/self/status", /^VmSize:\s+(\d+) kB/m) || 0) * 1024;
}
