import type { Table } from "apache-arrow";
import { files } from "#files";
import { quote, ScorewrightError } from "../model/errors.ts";
import { checkOptionNames } from "../model/options.ts";
import { checkpoints, type JobOptions } from "../tensor/progress.ts";
import type { StoredType } from "./batch.ts";
import { csvText } from "./csv/write.ts";
import { DataFrame } from "./data-frame.ts";

export const TABLE_FORMATS = ["csv", "parquet", "arrow"] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];

export interface WriteOptions extends Pick<JobOptions, "signal" | "onProgress"> {
  /** By default, what the path's extension says, or else CSV. */
  format?: TableFormat;
}

/** A table's rows, in at least one part. `storedTypes` says what to store a column of text or whole numbers as. */
export type TableParts = AsyncIterable<{ table: DataFrame; storedTypes?: ReadonlyMap<string, StoredType> }>;

const PART_CELLS = 2 ** 20;

const EXTENSIONS: [TableFormat, RegExp][] = [
  ["parquet", /\.(parquet|parq|pq)$/i],
  ["arrow", /\.(arrow|feather|ipc)$/i],
];
/** CSV under one of these names would mislead whatever opens it. */
const UNWRITTEN =
  /\.(xlsx?|xls[mb]|ods|sas7bdat|xpt|arff|dta|sav|rds|rdata|tar|jsonl?|ndjson|arrows|orc|avro|gz|zip|bz2|xz|zst)$/i;

export function formatFor(path: string | URL, format?: TableFormat): TableFormat {
  const choices = TABLE_FORMATS.join(", ");
  if (format !== undefined) {
    if (TABLE_FORMATS.includes(format)) return format;
    throw new ScorewrightError("setting", `format must be one of ${choices}, not ${quote(String(format))}.`);
  }
  const name = path instanceof URL ? path.pathname : String(path);
  const [unwritten] = UNWRITTEN.exec(name) ?? [];
  if (!unwritten) return EXTENSIONS.find(([, extension]) => extension.test(name))?.[0] ?? "csv";
  const message = `Cannot write ${name}: ${unwritten} files are not written. End the name in one of ${choices}.`;
  throw new ScorewrightError("setting", message);
}

export async function* encodeParts(parts: TableParts, format: TableFormat): AsyncIterable<Uint8Array> {
  if (format !== "csv") {
    const { write } = await (format === "arrow" ? import("./arrow/write.ts") : import("./parquet/write.ts"));
    return yield* write(parts);
  }
  let header = true;
  for await (const { table } of parts) {
    yield new TextEncoder().encode(csvText(table, { header }));
    header = false;
  }
}

function checkTable(caller: string, table: DataFrame): void {
  if (!(table instanceof DataFrame)) throw new ScorewrightError("setting", `${caller} needs a DataFrame.`);
}

async function* inParts(table: DataFrame, options: WriteOptions): TableParts {
  const checkpoint = checkpoints(options);
  const { rowCount } = table;
  const step = Math.ceil(PART_CELLS / table.columnNames.length);
  for (let start = 0; start < rowCount || start === 0; start += step) {
    const rows = new Uint32Array(Math.min(step, rowCount - start)).map((_, row) => start + row);
    yield { table: rows.length === rowCount ? table : table.take(rows) };
    await checkpoint("writing", start + rows.length, rowCount);
  }
}

function encode(
  caller: string,
  table: DataFrame,
  path: string | URL,
  options: WriteOptions,
): AsyncIterable<Uint8Array> {
  checkTable(caller, table);
  checkOptionNames(caller, options, ["format", "signal", "onProgress"]);
  if (table.columnNames.length === 0)
    throw new ScorewrightError("data", "The table has no columns to write.");
  return encodeParts(inParts(table, options), formatFor(path, options.format));
}

/** Writes CSV, Parquet or an Arrow IPC file. What is at `path` is replaced only once the new file is complete. */
export async function writeTable(
  table: DataFrame,
  path: string | URL,
  options: WriteOptions = {},
): Promise<void> {
  await files.writeAtomically(path, encode("writeTable", table, path, options), { signal: options.signal });
}

/** The bytes that `writeTable` would write, for where there are no paths. */
export async function encodeTable(
  table: DataFrame,
  options: WriteOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const parts: Uint8Array[] = [];
  for await (const part of encode("encodeTable", table, "", options)) parts.push(part);
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

/** An apache-arrow table, with text as dictionaries. It shares the table's numbers, which must not be changed. */
export async function toArrow(table: DataFrame): Promise<Table> {
  checkTable("toArrow", table);
  return (await import("./arrow/write.ts")).arrowTableOf(table);
}
