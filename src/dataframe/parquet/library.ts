import type * as parquetWasm from "parquet-wasm";
import { ScorewrightError } from "../../model/errors.ts";
import { checkRoomForMemory } from "../../tensor/reserve-memory.ts";

export type Library = typeof parquetWasm;

let started: Promise<unknown> | undefined;

/** Node's build starts as it is imported. The browser's must first fetch its WebAssembly. */
export async function loadLibrary(): Promise<Library> {
  if (!started) checkRoomForMemory();
  const library = await import("parquet-wasm");
  const start: unknown = (library as { default?: unknown }).default;
  started ??= typeof start === "function" ? start() : Promise.resolve();
  try {
    await started;
  } catch (cause) {
    started = undefined;
    const message =
      "The Parquet library could not start. Check that its .wasm file is served and allowed by connect-src, and that script-src has 'wasm-unsafe-eval'.";
    throw new ScorewrightError("backend", message, { cause });
  }
  return library;
}
