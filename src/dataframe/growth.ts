// Tells a packed table from a small file that would fill the memory, before any of it is parsed.
import { ScorewrightError } from "../model/errors.ts";
import type { Chunks } from "./files.ts";

/** Tables shrink some 5 to 50 times, and one of nearly all zeros 200. Deflate's own limit is 1,032. */
const LIMITS = [
  { megabytes: 32, growth: 500 },
  { megabytes: 128, growth: 250 },
];
const MAX_USUAL_GROWTH = Math.min(...LIMITS.map(({ growth }) => growth));

export function checkGrowth(name: string, packed: number, unpacked: number): void {
  const passed = LIMITS.find(
    ({ megabytes, growth }) => unpacked > Math.max(megabytes * 2 ** 20, packed * growth),
  );
  if (!passed) return;
  const message = `${name} unpacks to more than ${passed.growth} times its size. If that is right, unpack it first.`;
  throw new ScorewrightError("limit", message);
}

/**
 * For a format that does not state its unpacked size. A stretch that grows suspiciously is held back until it ends
 * or is refused, since it takes ten times the memory once parsed. The source must not reuse its chunks.
 */
export async function* limitGrowth(name: string, chunks: Chunks, packedSoFar: () => number): Chunks {
  const held: Uint8Array[] = [];
  let [start, unpacked] = [0, 0];
  function* release(): Iterable<Uint8Array> {
    while (held.length > 0) yield held.shift() as Uint8Array;
  }
  for await (const chunk of chunks) {
    held.push(chunk);
    unpacked += chunk.length;
    const packed = packedSoFar() - start;
    checkGrowth(name, packed, unpacked);
    if (unpacked > packed * MAX_USUAL_GROWTH) continue;
    [start, unpacked] = [start + packed, 0];
    yield* release();
  }
  yield* release();
}
