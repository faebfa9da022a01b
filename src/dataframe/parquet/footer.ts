// Where a Parquet file keeps each column. The numbers of the fields are those of parquet.thrift.
import { ScorewrightError } from "../../model/errors.ts";
import type { Metadata } from "../arrow/layout.ts";
import { damaged, decoding } from "../damaged.ts";
import type { Ranges } from "../source.ts";
import { readStruct, type Struct } from "./thrift.ts";

export const MAGIC = "PAR1";
const ENCRYPTED_MAGIC = "PARE";
/** The footer's length and the magic. */
const TAIL_BYTES = 8;
const MOST_FOOTER_MEGABYTES = 128;
const REPEATED = 2;
const LZO = 3;

/** An entry of the schema that has values of its own. */
export interface Leaf {
  name: string;
  /** The index of its chunk in each row group. */
  index: number;
  physicalType: number;
  /** Whether it may be null: 1 if so. */
  repetition: number;
  /** The entry, as written. */
  element: Uint8Array;
}

/** A column at the top of the schema. */
export interface FileColumn {
  name: string;
  repetition: number;
  /** Itself if it is flat, or the two ends of a pandas interval. Anything else that is nested has none. */
  leaves: Leaf[];
  /** The entry that holds those two ends, as written. */
  record?: Uint8Array;
}

/** One column of one row group. */
export interface Chunk {
  start: number;
  bytes: number;
  unpackedBytes: number;
  codec: number;
  encodings: number[];
}

export interface RowGroup {
  rows: number;
  chunks: Chunk[];
}

export interface Footer {
  columns: FileColumn[];
  rowGroups: RowGroup[];
  /** What the writer added, such as its own schema. */
  metadata: Metadata;
}

const textOf = (bytes: unknown): string => new TextDecoder().decode(bytes as Uint8Array);

function count(value: unknown): number {
  if (Number.isSafeInteger(value) && (value as number) >= 0) return value as number;
  throw new Error("A count in the footer is missing or negative.");
}

function encrypted(name: string): ScorewrightError {
  return new ScorewrightError(
    "data",
    `${name} is encrypted. Open it with its keys in Spark or pyarrow, and write it without encryption.`,
  );
}

/** The schema is a tree, listed depth first. */
function readColumns(elements: Struct[], bytes: Uint8Array): { columns: FileColumn[]; leaves: number } {
  const columns: FileColumn[] = [];
  let [next, leaves] = [1, 0];
  const isFlat = (element: Struct): boolean =>
    !element[5] && element[1] !== undefined && element[3] !== REPEATED;
  const entryOf = (element: Struct): Omit<Leaf, "index" | "physicalType"> => ({
    name: textOf(element[4]),
    repetition: count(element[3] ?? 0),
    element: bytes.slice(element.start, element.end),
  });
  while (columns.length < count(elements[0][5] ?? 0)) {
    const top = elements[next];
    const { name, repetition, element } = entryOf(top);
    const pair = top[5] === 2 && repetition !== REPEATED ? elements.slice(next + 1, next + 3) : [];
    const isInterval = pair.every(isFlat) && pair.map((end) => textOf(end[4])).join() === "left,right";
    const own = (isInterval ? pair : [top].filter(isFlat)).map((leaf, place) => ({
      ...entryOf(leaf),
      index: leaves + place,
      physicalType: count(leaf[1]),
    }));
    columns.push({ name, repetition, leaves: own, record: isInterval ? element : undefined });
    for (let pending = 1; pending > 0; next++) {
      const children = count(elements[next][5] ?? 0);
      if (children === 0 && elements[next][1] !== undefined) leaves++;
      pending += children - 1;
    }
  }
  if (next !== elements.length) throw new Error("The schema has entries to spare.");
  return { columns, leaves };
}

function readChunk(name: string, chunk: Struct, fileBytes: number): Chunk {
  if (chunk[8]) throw encrypted(name);
  if (chunk[1]) {
    const message = `${name} only describes other Parquet files. Read the folder that holds them.`;
    throw new ScorewrightError("data", message);
  }
  const metadata = chunk[3] as Struct;
  if (metadata[4] === LZO)
    throw new ScorewrightError("data", `${name} is compressed with LZO. Write it again with Snappy.`);
  // Some writers put 0 for a page that is absent.
  const pages = [metadata[9], metadata[11]].filter(Boolean).map(count);
  const [start, bytes] = [pages.length > 0 ? Math.min(...pages) : 0, count(metadata[7])];
  if (start + bytes > fileBytes) throw new Error("A column lies beyond the end of the file.");
  const encodings = (metadata[2] as number[]).map(count);
  return { start, bytes, unpackedBytes: count(metadata[6]), codec: count(metadata[4]), encodings };
}

function parseFooter(name: string, bytes: Uint8Array, fileBytes: number): Footer {
  const footer = readStruct(bytes);
  // A footer may be plain while the columns are not.
  if (footer[8]) throw encrypted(name);
  const { columns, leaves } = readColumns(footer[2] as Struct[], bytes);
  const rowGroups = (footer[4] as Struct[]).map((group) => {
    const chunks = (group[1] as Struct[]).map((chunk) => readChunk(name, chunk, fileBytes));
    if (chunks.length !== leaves) throw new Error("A row group does not fit the schema.");
    return { rows: count(group[3]), chunks };
  });
  const rows = rowGroups.reduce((sum, group) => sum + group.rows, 0);
  // A few writers leave the total at 0.
  if (footer[3] && footer[3] !== rows) throw new Error("The row groups do not add up.");
  const entries = (footer[5] ?? []) as Struct[];
  return {
    columns,
    rowGroups,
    metadata: new Map(entries.map((entry) => [textOf(entry[1]), textOf(entry[2])])),
  };
}

export async function readFooter(name: string, file: Ranges): Promise<Footer> {
  const end = file.size - TAIL_BYTES;
  const tail = end < MAGIC.length ? new Uint8Array(TAIL_BYTES) : await file.read(end, file.size);
  const magic = textOf(tail.subarray(4));
  // The first bytes still tell, if the file was cut short.
  if (magic !== MAGIC && [magic, textOf(await file.read(0, MAGIC.length))].includes(ENCRYPTED_MAGIC))
    throw encrypted(name);
  const length = magic === MAGIC ? new DataView(tail.buffer, tail.byteOffset).getUint32(0, true) : Infinity;
  if (length > end) throw damaged(name, "Parquet", new Error("The footer is missing."));
  if (length > MOST_FOOTER_MEGABYTES * 2 ** 20) {
    const message = `${name} has a footer of more than ${MOST_FOOTER_MEGABYTES} MB. Write it with larger row groups.`;
    throw new ScorewrightError("limit", message);
  }
  const bytes = await file.read(end - length, end);
  return decoding(name, "Parquet", () => parseFooter(name, bytes, end - length));
}
