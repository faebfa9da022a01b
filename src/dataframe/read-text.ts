// A file that is parsed whole, and so must be of a size that can be held.
import { files } from "#files";
import { ScorewrightError } from "../model/errors.ts";

/** Far more than a file of settings or a run's record needs. */
const MAX_SMALL_MEGABYTES = 16;

/** Undefined if there are more than `maxBytes`, which a file shows by its size and a pipe only as it is read. */
export async function readUpTo(path: string, maxBytes: number): Promise<string | undefined> {
  const { size, chunks } = await files.open(path);
  if (size !== null && size > maxBytes) return undefined;
  // Room that is never written to takes no physical memory.
  const bytes = new Uint8Array(size || maxBytes);
  let length = 0;
  for await (const chunk of chunks) {
    if (length + chunk.length > bytes.length) return undefined;
    bytes.set(chunk, length);
    length += chunk.length;
  }
  return new TextDecoder().decode(bytes.subarray(0, length));
}

/** `what` is what the file should be, such as "a run's record". */
export async function readSmallText(path: string, what: string): Promise<string> {
  const text = await readUpTo(path, MAX_SMALL_MEGABYTES * 2 ** 20);
  if (text !== undefined) return text;
  const message = `${path} has more than ${MAX_SMALL_MEGABYTES} MB, too much for ${what}. Check that it is the right file.`;
  throw new ScorewrightError("limit", message);
}
