// From a source to the bytes of the table inside it.
import { files } from "#files";
import { ChunkReader } from "./chunks.ts";
import { damaged } from "./damaged.ts";
import type { Chunks } from "./files.ts";
import { type Format, recogniseAhead } from "./formats.ts";
import { checkGrowth, limitGrowth } from "./growth.ts";
import { type OpenSource, type Ranges, rangesOf } from "./source.ts";

export interface Content {
  source: OpenSource;
  format: Format;
  /** The unpacked bytes, from the first. */
  reader: ChunkReader;
  isPacked: boolean;
}

async function* gunzip(name: string, chunks: Chunks, signal?: AbortSignal): Chunks {
  let packed = 0;
  const unpacked = files.gunzip(chunks, (bytes) => {
    packed = bytes;
  });
  try {
    yield* limitGrowth(name, unpacked, () => packed);
  } catch (cause) {
    signal?.throwIfAborted();
    throw damaged(name, "gzip", cause);
  }
}

async function unpackOnce(content: Content, signal?: AbortSignal): Promise<Content> {
  const { source, format, reader, isPacked } = content;
  const inner = isPacked ? { ...source, ranges: undefined } : source;
  // An archive within another is measured against the outer one.
  const checkSizes = (packed: number, unpacked: number): void =>
    checkGrowth(source.name, Math.min(packed, source.size ?? source.bytesRead), unpacked);
  const chunks =
    format === "gzip"
      ? gunzip(source.name, reader.rest(), signal)
      : await (await import("./zip.ts")).unzip(inner, reader, checkSizes, signal);
  if (typeof chunks === "string") return { source: inner, format: chunks, reader, isPacked: false };
  return recognised(source, chunks, true);
}

async function recognised(source: OpenSource, chunks: Chunks, isPacked: boolean): Promise<Content> {
  const reader = new ChunkReader(chunks);
  try {
    return { source, format: await recogniseAhead(reader), reader, isPacked };
  } catch (error) {
    await reader.close();
    throw error;
  }
}

export async function unpack(source: OpenSource, signal?: AbortSignal): Promise<Content> {
  let content = await recognised(source, source.chunks, false);
  try {
    if (content.format === "gzip" || content.format === "zip") content = await unpackOnce(content, signal);
    // A workbook is itself a zip archive.
    if (content.format === "zip") content = await unpackOnce(content, signal);
    return content;
  } catch (error) {
    await content.reader.close();
    throw error;
  }
}

/** The unpacked bytes, to be read in any order. It uses up the content's reader. */
export function contentRanges({ source, reader, isPacked }: Content): Promise<Ranges> {
  return rangesOf({ ...source, ranges: isPacked ? undefined : (source.ranges ?? source.remote) }, reader);
}
