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
/** Beside another table, a workbook is most often its data dictionary. */
const WORKBOOK_NAME = /\.xls[xmb]?$/i;
const MOST_LISTED = 3;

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

/** The only file, or the only one that is named like a table. */
function chooseEntry(name: string, all: FileEntry[]): FileEntry {
  const refuse = (problem: string): never => {
    throw new ScorewrightError("data", `${name} ${problem}`);
  };
  const entries = all.filter(({ filename }) => !CLUTTER.test(filename.replace(/^\.\//, "")));
  const named = [TABLE_NAME, WORKBOOK_NAME].map((pattern) =>
    entries.filter(({ filename }) => pattern.test(filename)),
  );
  const choices = named.find((found) => found.length > 0) ?? entries;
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

async function listFiles(name: string, archive: RangeReader): Promise<FileEntry[]> {
  const listing = await new ZipReader(archive).getEntries().catch((cause) => {
    throw damaged(name, "zip", cause);
  });
  return listing.filter((entry) => !entry.directory);
}

export function zipEntries(name: string, ranges: Ranges): Promise<FileEntry[]> {
  return listFiles(name, new RangeReader(ranges));
}

/** `reader` is at the archive's first byte. zip.js fails an entry that outgrows the size given to `checkSizes`. */
export async function unzip(
  source: OpenSource,
  reader: ChunkReader,
  checkSizes: (packed: number, unpacked: number) => void,
  signal?: AbortSignal,
): Promise<Chunks | "xlsx" | "xlsb"> {
  const archive = new RangeReader(await rangesOf(source, reader));
  const entries = await listFiles(source.name, archive);
  const has = (path: string): boolean => entries.some(({ filename }) => filename === path);
  if (has("xl/workbook.xml") || has("xl/workbook.bin")) {
    for (const part of entries) checkSizes(part.compressedSize, part.uncompressedSize);
    return has("xl/workbook.xml") ? "xlsx" : "xlsb";
  }
  if (has("content.xml") && has("META-INF/manifest.xml")) {
    const message = `${source.name} is an OpenDocument file, which cannot be read. Save it as .xlsx or CSV first.`;
    throw new ScorewrightError("data", message);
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
