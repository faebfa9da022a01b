import type { ReadJob } from "./batch.ts";
import type { DataFrame } from "./data-frame.ts";
import { checkReadOptions, type ReadOptions } from "./read-options.ts";
import { readSource } from "./read-source.ts";
import type { TableSource } from "./source.ts";

/** As `readTable`, for the package's own jobs. */
export async function readWhole(
  source: TableSource,
  options: ReadOptions,
  job: Pick<ReadJob, "onNames" | "categories"> = {},
): Promise<DataFrame> {
  checkReadOptions(options);
  const tables: DataFrame[] = [];
  for await (const { table } of readSource(source, options, { verbatim: [], batched: false, ...job }))
    tables.push(table);
  return tables[0];
}

/** Reads CSV, Parquet, Arrow, Excel, SAS, ARFF or JSON into typed columns. A format is recognised by its content. */
export function readTable(source: TableSource, options: ReadOptions = {}): Promise<DataFrame> {
  return readWhole(source, options);
}
