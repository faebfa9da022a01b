import type { ReadJob } from "./batch.ts";
import type { DataFrame } from "./data-frame.ts";
import { checkReadOptions, type ReadOptions } from "./read-options.ts";
import type { TableSource } from "./source.ts";
import type { TypingOptions } from "./typing-rules.ts";

/** As `readTable`, for the package's own jobs. */
export async function readWhole(
  source: TableSource,
  options: ReadOptions,
  { contracts, onNames }: Pick<ReadJob, "onNames"> & Pick<TypingOptions, "contracts"> = {},
): Promise<DataFrame> {
  checkReadOptions(options);
  // A page that only fits tables made in memory need not load the readers.
  const { readSource } = await import("./read-source.ts");
  const forModel = { ...options, contracts };
  const tables: DataFrame[] = [];
  for await (const { table } of readSource(source, forModel, { verbatim: [], batched: false, onNames }))
    tables.push(table);
  return tables[0];
}

/** Reads CSV, Parquet, Arrow, Excel, SAS, ARFF or JSON into typed columns. A format is recognised by its content. */
export function readTable(source: TableSource, options: ReadOptions = {}): Promise<DataFrame> {
  return readWhole(source, options);
}
