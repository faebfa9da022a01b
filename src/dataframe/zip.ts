// The table in a zip archive. This module is loaded only for one.
import { type FileEntry, Reader, ZipReader } from "@zip.js/zip.js/lib/zip-core-custom.js";
import { quote, ScorewrightError } from "../model/errors.ts";
import { type ChunkReader, streamChunks } from "./chunks.ts";
import { damaged } from "./damaged.ts";
import type { Chunks } from "./files.ts";
import { type OpenSource, type Ranges, rangesOf } from "./source.ts";

/** What macOS and Windows add to a folder. */
const CLUTTER = /(^|\/)(__MACOSX\/|\.|(thumbs\.db|desktop\.ini)$)/i;
const TABLE_NAME = /\.(csv|tsv|psv|dat|data|parquet|arrows?|feather|jsonl|ndjson|sas7bdat|arff)$/i;
const MOST_LISTED = 3;
const MOST_SHEET_MEGABYTES = 150;

class RangeReader extends Reader<Ranges> {
  readonly #ranges: Ranges;
  /** Told how many bytes each read took. */
  onRead?: (bytes: number) => void;

  constructor(ranges: Ranges) {
    super(ranges);
    this.#ranges = ranges;
    this.size = ranges.size;
  }

  override async readUint8Array(start: number, length: number): Promise<Uint8Array> {
    const bytes = await this.#ranges.read(start, Math.min(start + length, this.size));
    this.onRead?.(bytes.length);
    return bytes;
  }
}

/** A workbook is parsed in memory, where it takes some ten times this. */
function checkWorkbook(name: string, entries: FileEntry[]): void {
  if (entries.some(({ filename }) => filename === "xl/workbook.bin"))
    throw new ScorewrightError("data", `${name} is a binary Excel workbook. Save it as .xlsx or CSV first.`);
  if (entries.every(({ uncompressedSize }) => uncompressedSize <= MOST_SHEET_MEGABYTES * 2 ** 20)) return;
  const message = `${name} has a sheet that unpacks to more than ${MOST_SHEET_MEGABYTES} MB. Save it as CSV first.`;
  throw new ScorewrightError("limit", message);
}

/** The only file, or the only one that is named like a table. */
function chooseEntry(name: string, all: FileEntry[]): FileEntry {
  const refuse = (problem: string): never => {
    throw new ScorewrightError("data", `${name} ${problem}`);
  };
  const entries = all.filter(({ filename }) => !CLUTTER.test(filename.replace(/^\.\//, "")));
  const tables = entries.filter(({ filename }) => TABLE_NAME.test(filename));
  const choices = tables.length > 0 ? tables : entries;
  if (choices.length === 0) refuse("is a zip archive with no file in it.");
  if (choices.length > 1) {
    const listed = choices.slice(0, MOST_LISTED).map(({ filename }) => quote(filename));
    refuse(`holds ${choices.length} files, such as ${listed.join(", ")}. Unpack the one that you want.`);
  }
  const [entry] = choices;
  if (entry.encrypted) refuse("has a password. Unpack it first.");
  if (![0, 8].includes(entry.compressionMethod))
    refuse("is compressed by a method other than deflate. Unpack it first.");
  return entry;
}

async function* entryChunks(name: string, entry: FileEntry, signal?: AbortSignal): Chunks {
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const written = entry.getData(writable, { checkCrc32: true, useWebWorkers: false, signal });
  // A failure before the first byte would leave the stream open for ever.
  written.catch((error) => writable.abort(error)).catch(() => {});
  try {
    yield* streamChunks(readable);
    await written;
  } catch (cause) {
    signal?.throwIfAborted();
    throw damaged(name, "zip", cause);
  }
}

/** `reader` is at the archive's first byte. zip.js fails an entry that outgrows the size given to `checkSizes`. */
export async function unzip(
  source: OpenSource,
  reader: ChunkReader,
  checkSizes: (packed: number, unpacked: number) => void,
  signal?: AbortSignal,
): Promise<Chunks | "xlsx"> {
  const archive = new RangeReader(await rangesOf(source, reader));
  const listing = await new ZipReader(archive).getEntries().catch((cause) => {
    throw damaged(source.name, "zip", cause);
  });
  const entries = listing.filter((entry) => !entry.directory);
  if (entries.some(({ filename }) => filename.startsWith("xl/workbook."))) {
    checkWorkbook(source.name, entries);
    for (const part of entries) checkSizes(part.compressedSize, part.uncompressedSize);
    return "xlsx";
  }
  const entry = chooseEntry(source.name, entries);
  checkSizes(entry.compressedSize, entry.uncompressedSize);
  source.size = entry.compressedSize;
  source.bytesRead = 0;
  archive.onRead = (bytes) => {
    source.bytesRead = Math.min(source.bytesRead + bytes, entry.compressedSize);
  };
  return entryChunks(source.name, entry, signal);
}
