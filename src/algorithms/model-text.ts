// A model file's text on its way to and from the disk. One limit holds both ways, so what is saved will load.
import { files } from "#files";
import { isOutOfMemory } from "../dataframe/damaged.ts";
import { readUpTo } from "../dataframe/read-text.ts";
import { ScorewrightError } from "../model/errors.ts";
import { serialiseModel } from "../model/serialise.ts";
import { MODEL_FORMAT, type ModelFile } from "../model/types.ts";

/** The longest string that V8 can hold, and so the longest JSON that it can parse. */
const MAX_MODEL_BYTES = 2 ** 29 - 24;
/** A pipe does not tell its size, so all of this is held before it can be refused. */
const MAX_PIPED_MEGABYTES = 128;
/** Of a larger file, the two ends are looked at first. Sorting a model's keys leaves its format within this. */
const GLANCE_BYTES = 2 ** 24;
const TAIL_BYTES = 4096;
const SMALLER = "train a model with fewer or shallower trees";

function tooLarge(name: string, advice: string): ScorewrightError {
  const message = `${name} has more than 512 MB, the limit for a model file. ${advice}.`;
  return new ScorewrightError("limit", message);
}

async function checkEnds(path: string, size: number): Promise<void> {
  const textAt = async (start: number, end: number): Promise<string> =>
    new TextDecoder().decode(await files.readRange(path, start, end));
  const head = await textAt(0, GLANCE_BYTES);
  if (!/^\s*\{/.test(head) || !head.includes(`"${MODEL_FORMAT}"`))
    throw new ScorewrightError(
      "model",
      `${path} is not a Scorewright model. Give a file that training saved.`,
    );
  if (!/(^|\})$/.test((await textAt(size - TAIL_BYTES, size)).trimEnd()))
    throw new ScorewrightError("model", `${path} is cut short or damaged. Copy it or save it again.`);
}

export async function readModelText(path: string): Promise<string> {
  const { size } = await files.open(path);
  if (size !== null && size > GLANCE_BYTES && size <= MAX_MODEL_BYTES) await checkEnds(path, size);
  const maxBytes = size === null ? MAX_PIPED_MEGABYTES * 2 ** 20 : MAX_MODEL_BYTES;
  const text = await readUpTo(path, maxBytes).catch((cause) => {
    if (!isOutOfMemory(cause)) throw cause;
    const message = `${path} does not fit in memory. Allow the process more, or ${SMALLER}.`;
    throw new ScorewrightError("limit", message, { cause });
  });
  if (text !== undefined) return text;
  if (size !== null) throw tooLarge(path, `Check that it is the right file, or ${SMALLER}`);
  const message = `${path} is a pipe of more than ${MAX_PIPED_MEGABYTES} MB. If it is a model, save it as a file first.`;
  throw new ScorewrightError("limit", message);
}

export function modelText(file: ModelFile): string {
  try {
    const text = serialiseModel(file);
    // No UTF-16 unit takes more than three bytes.
    if (text.length * 3 <= MAX_MODEL_BYTES || new Blob([text]).size <= MAX_MODEL_BYTES) return text;
  } catch (error) {
    if (!(error instanceof RangeError && /string length/i.test(error.message))) throw error;
  }
  throw tooLarge("The model", `To save it, ${SMALLER}`);
}
