// Arrow's objects by their shape and not their class, so that any copy or version of apache-arrow will do.

export interface ArrowType {
  typeId: number;
  bitWidth?: number;
  isSigned?: boolean;
  /** Of a float: 0, 1 and 2 are 16, 32 and 64 bits. */
  precision?: number;
  scale?: number;
  unit?: number;
  byteWidth?: number;
  indices?: ArrowType;
  dictionary?: ArrowType;
  children?: readonly ArrowField[] | null;
}

export type Metadata = ReadonlyMap<string, string>;

export interface ArrowField {
  name: string;
  type: ArrowType;
  metadata?: Metadata;
}

/** A run of one column. Bitmaps start at `offset`; the other arrays have already been cut to the run. */
export interface ArrowData {
  type: ArrowType;
  length: number;
  offset: number;
  nullCount: number;
  nullBitmap?: Uint8Array;
  values?: ArrayBufferView;
  valueOffsets?: ArrayLike<number | bigint>;
  variadicBuffers?: readonly Uint8Array[];
  dictionary?: { data: readonly ArrowData[] };
  children?: readonly ArrowData[];
}

export interface ArrowSchema {
  fields: readonly ArrowField[];
  metadata?: Metadata;
}

export interface ArrowBatch {
  schema: ArrowSchema;
  numRows: number;
  data: { children: readonly ArrowData[] };
}

/** The numbers that the format gives its types. */
export const TYPE = {
  dictionary: -1,
  null: 1,
  int: 2,
  float: 3,
  binary: 4,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  interval: 11,
  struct: 13,
  fixedSizeBinary: 15,
  duration: 18,
  largeBinary: 19,
  largeUtf8: 20,
  binaryView: 23,
  utf8View: 24,
} as const;

/** The keys in a field's metadata that make its type an extension. */
export const EXTENSION_NAME = "ARROW:extension:name";
export const EXTENSION_METADATA = "ARROW:extension:metadata";
/** The extensions that stand in for integers too wide for apache-arrow. They are never written. */
export const INT128 = "scorewright.int128";
export const UINT128 = "scorewright.uint128";

/** A Table, a RecordBatch or an opened RecordBatchReader of apache-arrow. */
export interface ArrowSource {
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
}

export function isArrow(source: unknown): source is ArrowSource {
  return Array.isArray((source as ArrowSource | undefined)?.schema?.fields);
}

/** The library's runs work out `nullCount` in a getter, which a spread would lose. */
export function withType(data: ArrowData, type: ArrowType): ArrowData {
  return { ...data, nullCount: data.nullCount, type };
}

export function bitAt(bitmap: Uint8Array, index: number): number {
  return (bitmap[index >> 3] >> (index & 7)) & 1;
}

/** The values as `count` items of an array type, whatever type this version of the library keeps them in. */
export function viewOf<View>(
  { values = new Uint8Array(0) }: ArrowData,
  View: { new (buffer: ArrayBuffer, start: number, count: number): View; BYTES_PER_ELEMENT: number },
  count: number,
): View {
  const bytes = count * View.BYTES_PER_ELEMENT;
  if (values.byteLength < bytes) throw new Error("A buffer is shorter than its column.");
  const { buffer, byteOffset } = values as ArrayBufferView<ArrayBuffer>;
  if (byteOffset % View.BYTES_PER_ELEMENT === 0) return new View(buffer, byteOffset, count);
  return new View(buffer.slice(byteOffset, byteOffset + bytes), 0, count);
}

/** Undefined if no row is null. */
export function nullTest(data: ArrowData): ((row: number) => boolean) | undefined {
  const { nullBitmap, offset, length } = data;
  if (data.nullCount === 0) return undefined;
  if (!nullBitmap || nullBitmap.length * 8 < offset + length) throw new Error("A bitmap is too short.");
  return (row) => bitAt(nullBitmap, offset + row) === 0;
}
