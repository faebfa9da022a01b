// Some columns of one row group, as a Parquet file of their own.
//
// parquet-wasm can read parts of a file itself, but only asynchronously, where damaged data ends the process
// with an uncaught trap. Its synchronous reader throws, but wants a whole file. So it is given a small one.
import {
  Binary,
  type DataType,
  Dictionary,
  Field,
  Int32,
  Null,
  Schema,
  Table,
  tableToIPC,
  Utf8,
} from "apache-arrow";
import type { Ranges } from "../source.ts";
import { type Chunk, type FileColumn, type Leaf, MAGIC, type RowGroup } from "./footer.ts";
import { copiedStruct, type Encoded, int32, int64, list, struct, text } from "./thrift.ts";

export const INT96 = 3;
export const INT96_BYTES = 12;
const BYTE_ARRAY = 6;
const FIXED_LENGTH_BYTE_ARRAY = 7;
const DICTIONARY_ENCODINGS = [2, 8];
/** Reading through a gap this small costs less than asking again. */
const SMALL_GAP = 2 ** 14;

/** A column to decode, and the type to decode it as where Parquet's own says too little. */
export interface Selected extends FileColumn {
  hint?: DataType;
}

/** The library would turn INT96 into nanoseconds, which overflow at a date like 9999-12-31. As bytes it is safe. */
const physicalType = ({ physicalType }: Leaf): number =>
  physicalType === INT96 ? FIXED_LENGTH_BYTE_ARRAY : physicalType;

const leavesOf = (columns: FileColumn[]): Leaf[] => columns.flatMap(({ leaves }) => leaves);

function leafElement(leaf: Leaf): Encoded {
  if (leaf.physicalType !== INT96) return copiedStruct(leaf.element);
  const { repetition, name } = leaf;
  return struct({
    1: int32(physicalType(leaf)),
    2: int32(INT96_BYTES),
    3: int32(repetition),
    4: text(name),
  });
}

function schemaElements({ record, leaves }: FileColumn): Encoded[] {
  return [...(record ? [copiedStruct(record)] : []), ...leaves.map(leafElement)];
}

/** Text that is stored as a dictionary is asked for as one, so that each distinct text is decoded once. */
function hintFor({ leaves: [{ physicalType }], hint }: Selected, chunk?: Chunk): DataType {
  const isText = physicalType === BYTE_ARRAY && (hint instanceof Utf8 || hint instanceof Binary);
  const isCoded = chunk?.encodings.some((encoding) => DICTIONARY_ENCODINGS.includes(encoding));
  // A hint that does not fit is ignored.
  return isText && isCoded ? new Dictionary(hint, new Int32()) : (hint ?? new Null());
}

function hints(columns: Selected[], chunks: Chunk[]): Encoded {
  const chunkOf = new Map(leavesOf(columns).map((leaf, index) => [leaf, chunks[index]]));
  const fields = columns.map(
    (column) => new Field(column.name, hintFor(column, chunkOf.get(column.leaves[0])), column.repetition > 0),
  );
  const bytes = tableToIPC(new Table(new Schema(fields)));
  const encoded = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return list([struct({ 1: text("ARROW:schema"), 2: text(encoded) })]);
}

/** The chunks follow the magic in order. */
function footerBytes(columns: Selected[], chunks: Chunk[], rows: number): number[] {
  const leaves = leavesOf(columns);
  let end = MAGIC.length;
  const entries = chunks.map(({ bytes, unpackedBytes, codec }, index) => {
    const metadata = struct({
      1: int32(physicalType(leaves[index])),
      2: list([int32(0)]),
      3: list([text(leaves[index].name)]),
      4: int32(codec),
      5: int64(rows),
      6: int64(unpackedBytes),
      7: int64(bytes),
      9: int64(end),
    });
    end += bytes;
    return struct({ 2: int64(0), 3: metadata });
  });
  const root = struct({ 4: text("schema"), 5: int32(columns.length) });
  return struct({
    1: int32(1),
    2: list([root, ...columns.flatMap(schemaElements)]),
    3: int64(rows),
    4: list([struct({ 1: list(entries), 2: int64(end), 3: int64(rows) })]),
    5: columns.some(({ hint }) => hint) ? hints(columns, chunks) : undefined,
  }).bytes;
}

/** A file with room for the chunks, which are left as zeros. */
function frame(columns: Selected[], chunks: Chunk[], rows: number): Uint8Array {
  const footer = footerBytes(columns, chunks, rows);
  const end = chunks.reduce((sum, { bytes }) => sum + bytes, MAGIC.length);
  const bytes = new Uint8Array(end + footer.length + 4 + MAGIC.length);
  const magic = new TextEncoder().encode(MAGIC);
  bytes.set(magic);
  bytes.set(footer, end);
  new DataView(bytes.buffer).setUint32(end + footer.length, footer.length, true);
  bytes.set(magic, bytes.length - magic.length);
  return bytes;
}

/** Enough for the library to give the columns' types. */
export function emptyExcerpt(columns: Selected[]): Uint8Array {
  const nothing = { start: 0, bytes: 0, unpackedBytes: 0, codec: 0, encodings: [] };
  return frame(
    columns,
    leavesOf(columns).map(() => nothing),
    0,
  );
}

/** The columns must have leaves, be at least one, and are best in the file's order. */
export async function excerpt(file: Ranges, group: RowGroup, columns: Selected[]): Promise<Uint8Array> {
  const chunks = leavesOf(columns).map(({ index }) => group.chunks[index]);
  const bytes = frame(columns, chunks, group.rows);
  const endOf = (index: number): number => chunks[index].start + chunks[index].bytes;
  const follows = (index: number): boolean => {
    const gap = chunks[index].start - endOf(index - 1);
    return gap >= 0 && gap <= SMALL_GAP;
  };
  for (let first = 0, at = MAGIC.length; first < chunks.length; ) {
    let last = first;
    while (last + 1 < chunks.length && follows(last + 1)) last++;
    const { start } = chunks[first];
    const run = await file.read(start, endOf(last));
    for (; first <= last; at += chunks[first++].bytes)
      bytes.set(run.subarray(chunks[first].start - start, endOf(first) - start), at);
  }
  return bytes;
}
