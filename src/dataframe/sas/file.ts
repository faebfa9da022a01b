// A .sas7bdat file, read from start to end with one page in memory.
import { ScorewrightError } from "../../model/errors.ts";
import { ChunkReader } from "../chunks.ts";
import { damaged, decoding } from "../damaged.ts";
import type { Chunks } from "../files.ts";
import type { Remarks } from "../remarks.ts";
import type { Ranges } from "../source.ts";
import { type Content, contentRanges } from "../unpack.ts";
import type { Rows } from "./columns.ts";
import { UNPACKERS } from "./compression.ts";
import { check, HEADER_START_BYTES, type Header, parseHeader } from "./header.ts";
import { type Page, readPages, type Subheader } from "./page.ts";
import { Schema, type Variable } from "./schema.ts";

/** About how many bytes of rows are decoded at a time, and fetched at a time when looking ahead. */
const BLOCK_BYTES = 2 ** 20;

export interface SasFile {
  header: Header;
  variables: Variable[];
  rowCount: number;
  rowBytes: number;
  /** Each block is overwritten by the next. */
  blocks: AsyncIterable<Rows>;
}

/** What is left of a file once its columns have been described. */
interface Rest {
  /** The page on which the descriptions end, and its subheaders after them. */
  first: Page;
  subheaders: Subheader[];
  pagesLeft: number;
  reader: ChunkReader;
}

async function readSchema(name: string, reader: ChunkReader, header: Header, schema: Schema): Promise<Rest> {
  let pagesLeft = header.pageCount;
  for await (const page of readPages(name, reader, header, pagesLeft)) {
    pagesLeft--;
    const subheaders = decoding(name, "SAS", () => schema.describe(page));
    if (subheaders) return { first: page, subheaders, pagesLeft, reader };
  }
  const problem = "describes no columns: it is damaged, encrypted or a view";
  throw new ScorewrightError("data", `${name} ${problem}. Copy it to a plain data set in SAS.`);
}

/** Finds the names that are behind the rows, and gives a reader that is back at the rows. A stream is held whole. */
async function lookAhead(
  content: Content,
  header: Header,
  schema: Schema,
  pagesLeft: number,
): Promise<ChunkReader> {
  const { source, reader, isPacked } = content;
  const start = !isPacked && (source.ranges ?? source.remote) ? reader.position : 0;
  async function* rest({ size, read }: Ranges): Chunks {
    for (let at = start; at < size; at += BLOCK_BYTES) yield await read(at, Math.min(at + BLOCK_BYTES, size));
  }
  const ranges = await contentRanges(content);
  for await (const page of readPages(source.name, new ChunkReader(rest(ranges)), header, pagesLeft))
    schema.addText(page);
  return new ChunkReader(rest(ranges));
}

async function* readBlocks(
  header: Header,
  schema: Schema,
  rest: Rest,
  remarks: Remarks,
): AsyncIterable<Rows> {
  const { rowBytes, rowCount } = schema;
  const unpack = UNPACKERS[schema.compression ?? "rle"];
  const capacity = Math.ceil(BLOCK_BYTES / rowBytes);
  const bytes = new Uint8Array(capacity * rowBytes);
  const unpacked = new Uint8Array(rowBytes);
  let total = 0;

  function* rowsOf(page: Page, subheaders: Subheader[]): Iterable<Uint8Array> {
    for (const subheader of subheaders) {
      if (!schema.isRow(subheader)) continue;
      if (subheader.isMoved) {
        const message = "some rows were edited in place, and come in another order than in SAS.";
        remarks.warn(
          "moved-rows",
          null,
          `${message} Match rows by a key, or copy the data set in SAS first.`,
        );
      }
      if (subheader.isCompressed) unpack(subheader.bytes, unpacked);
      yield subheader.isCompressed ? unpacked : subheader.bytes;
    }
    // Another program may count the rows that a page has room for.
    const maxCount = header.isForeign ? rowCount - total : Number.POSITIVE_INFINITY;
    if (page.packedRowCount !== 0) yield* page.packedRows(rowBytes, maxCount);
  }

  function* fill(page: Page, subheaders: Subheader[]): Iterable<Rows> {
    try {
      for (const row of rowsOf(page, subheaders)) {
        check(total < rowCount, "count of rows");
        bytes.set(row, (total++ % capacity) * rowBytes);
        if (total % capacity === 0) yield { bytes, rowBytes, count: capacity };
      }
    } catch (cause) {
      throw damaged(remarks.file, "SAS", cause);
    }
  }

  yield* fill(rest.first, rest.subheaders);
  for await (const page of readPages(remarks.file, rest.reader, header, rest.pagesLeft))
    yield* fill(page, page.subheaders);
  decoding(remarks.file, "SAS", () => check(total === rowCount, "count of rows"));
  // An archive's checksum comes after its last byte.
  await rest.reader.read(Number.POSITIVE_INFINITY, () => {});
  yield { bytes, rowBytes, count: total % capacity };
}

export async function openSas(content: Content, remarks: Remarks): Promise<SasFile> {
  const { source, reader, isPacked } = content;
  const { name, size } = source;
  const start = await reader.peek(HEADER_START_BYTES);
  const header = decoding(name, "SAS", () => parseHeader(start));
  const fileBytes = header.headerBytes + header.pageCount * header.pageBytes;
  decoding(name, "SAS", () => check(isPacked || size === null || size >= fileBytes, "file size"));
  await reader.read(header.headerBytes, () => {});

  const schema = new Schema(header);
  const rest = await readSchema(name, reader, header, schema);
  if (schema.lacksText) rest.reader = await lookAhead(content, header, schema, rest.pagesLeft);
  const variables = decoding(name, "SAS", () => schema.variables());
  if (variables.length === 0)
    throw new ScorewrightError("data", `${name} is a SAS data set with no columns. Choose another file.`);
  const { rowCount, rowBytes } = schema;
  return { header, variables, rowCount, rowBytes, blocks: readBlocks(header, schema, rest, remarks) };
}
