import type { ColumnType } from "../model/types.ts";
import type { Batch } from "./batch.ts";
import { checkReadOptions, type ReadOptions } from "./read-options.ts";
import { readSource } from "./read-source.ts";
import type { TableSource } from "./source.ts";
import type { TypingOptions } from "./typing-rules.ts";

export interface BatchOptions extends Omit<ReadOptions, "columns">, Pick<TypingOptions, "contracts"> {
  /** The columns of each batch's `table`. They are not guessed, since a batch sees only some of the values. */
  types: Readonly<Record<string, ColumnType>>;
  /** The columns of each batch's `verbatim`: text exactly as typed, missing only where a cell is empty. */
  verbatim?: readonly string[];
}

/** Reads a file of any length in constant memory. A file with no rows gives one empty batch. */
export async function* readBatches(source: TableSource, options: BatchOptions): AsyncIterable<Batch> {
  const { verbatim = [], contracts, ...reading } = options;
  checkReadOptions(reading);
  const forModel = { ...reading, contracts, columns: Object.keys(reading.types) };
  yield* readSource(source, forModel, { verbatim, batched: true });
}
