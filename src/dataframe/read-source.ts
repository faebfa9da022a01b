import { files } from "#files";
import { ScorewrightError, type Warning } from "../model/errors.ts";
import { isArrow } from "./arrow/layout.ts";
import type { Batch, ReadJob } from "./batch.ts";
import { readCsv } from "./csv/read.ts";
import { isOutOfMemory, tooLarge } from "./damaged.ts";
import { noteLayout } from "./file-layout.ts";
import { adviceFor, describeFormat, type Format } from "./formats.ts";
import { isGuess, withGuesses } from "./guesses.ts";
import type { ReadOptions } from "./read-options.ts";
import { type ByteSource, openSource, type TableSource } from "./source.ts";
import { type Content, unpack } from "./unpack.ts";

/** Gives at least one batch. */
type FormatReader = (content: Content, options: ReadOptions, job: ReadJob) => AsyncIterable<Batch>;

const READERS: Partial<Record<Format, () => Promise<{ read: FormatReader }>>> = {
  csv: async () => ({ read: readCsv }),
  parquet: () => import("./parquet/read.ts"),
  arrow: () => import("./arrow/read.ts"),
  arrowStream: () => import("./arrow/read.ts"),
  xlsx: () => import("./excel/read.ts"),
  xlsb: () => import("./excel/read.ts"),
  xls: () => import("./excel/read.ts"),
  json: () => import("./json/read.ts"),
  sas: () => import("./sas/read.ts"),
  arff: () => import("./arff/read.ts"),
};

function unreadable({ source, format, isPacked }: Content): ScorewrightError {
  const found = `${source.name} ${isPacked ? "holds" : "is"} ${describeFormat(format)}`;
  return new ScorewrightError("data", `${found}, which cannot be read. ${adviceFor(format)}`);
}

/** Opens a source, unpacks it, and hands it to the reader of its format. */
async function* readBytes(source: ByteSource, options: ReadOptions, job: ReadJob): AsyncIterable<Batch> {
  const content = await unpack(await openSource(source, options.signal), options.signal);
  const guesses: string[] = [];
  function onWarning(warning: Warning): void {
    if (isGuess(warning)) guesses.push(warning.message);
    options.onWarning?.(warning);
  }
  try {
    const load = READERS[content.format];
    if (!load) throw unreadable(content);
    const { read } = await load();
    for await (const batch of read(content, { ...options, onWarning }, job))
      yield noteLayout(batch, { format: content.format, packed: content.isPacked, guesses });
  } catch (error) {
    // A damaged archive unpacks to nonsense, and only the checksum at its end tells why a row is bad.
    const isSuspect = content.isPacked && error instanceof ScorewrightError && error.code === "data";
    if (isSuspect && content.source.size !== null)
      await content.reader.read(Number.POSITIVE_INFINITY, () => {});
    throw isOutOfMemory(error) ? tooLarge(content.source.name, error) : withGuesses(error, guesses);
  } finally {
    await content.reader.close();
  }
}

export async function* readSource(
  source: TableSource,
  options: ReadOptions,
  job: ReadJob,
): AsyncIterable<Batch> {
  const folder =
    typeof source === "string" || source instanceof URL ? await files.folderAt(source) : undefined;
  try {
    if (folder !== undefined) yield* (await import("./parquet/folder.ts")).readFolder(folder, options, job);
    else if (Array.isArray(source)) yield* (await import("./json/read.ts")).readObjects(source, options, job);
    else if (isArrow(source)) yield* (await import("./arrow/table.ts")).readArrowObject(source, options, job);
    else yield* readBytes(source as ByteSource, options, job);
  } catch (error) {
    throw isOutOfMemory(error) ? tooLarge(folder ?? "The table", error) : error;
  }
}
