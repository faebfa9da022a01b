import { ScorewrightError } from "../model/errors.ts";

export function isOutOfMemory(error: unknown): boolean {
  return (
    error instanceof RangeError &&
    /allocation failed|typed array length|cannot allocate wasm memory/i.test(error.message)
  );
}

export function tooLarge(name: string, cause: unknown): ScorewrightError {
  const message = `${name} does not fit in memory. Load fewer columns or rows, or raise any \`ulimit -v\`.`;
  return new ScorewrightError("limit", message, { cause });
}

/** Whatever a library threw while decoding a file, as one line. */
export function damaged(name: string, format: string, cause: unknown): ScorewrightError {
  if (cause instanceof ScorewrightError) return cause;
  const message = `${name}: the ${format} data is truncated or damaged. Download or write the file again.`;
  return new ScorewrightError("data", message, { cause });
}

/** Runs a step of decoding, any failure of which means that the file is damaged. */
export function decoding<T>(name: string, format: string, step: () => T): T {
  try {
    return step();
  } catch (cause) {
    throw damaged(name, format, cause);
  }
}
