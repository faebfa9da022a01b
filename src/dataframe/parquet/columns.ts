// How to read each column of a Parquet file, by its own type and by what the writer added to the footer.
import { type DataType, Dictionary, type Field, Int, Struct, tableFromIPC } from "apache-arrow";
import { type ArrowField, type ArrowType, TYPE } from "../arrow/layout.ts";
import { type ColumnReader, columnReaders } from "../arrow/logical-types.ts";
import { checkedFields } from "../arrow/messages.ts";
import { writerNotes } from "../arrow/metadata.ts";
import { fromInt96, isLegacyCalendar, rebased } from "./calendar.ts";
import { emptyExcerpt, INT96, type Selected } from "./excerpt.ts";
import type { Footer } from "./footer.ts";
import type { Library } from "./library.ts";

export interface ParquetColumn extends Selected {
  reader: ColumnReader;
}

const NESTED_TYPE: ArrowType = { typeId: TYPE.struct };
/** Parquet's own interval has months beside its days, which the library would drop. */
const CALENDAR_INTERVAL: ArrowType = { typeId: TYPE.interval };

/** The fields of the Arrow schema that some writers add. The file can be read without it. */
function writerFields({ metadata }: Footer): Field[] {
  try {
    const bytes = atob(metadata.get("ARROW:schema") ?? "");
    return checkedFields(Uint8Array.from(bytes, (char) => char.charCodeAt(0)));
  } catch {
    return [];
  }
}

/** Parquet has no durations, so only the writer's type tells one from an integer. */
function withDurations(stored: DataType, written?: DataType): DataType {
  if (stored instanceof Struct) {
    const typeOf = (field: Field, index: number): DataType =>
      withDurations(field.type, written?.children?.[index]?.type);
    return new Struct(stored.children.map((field, index) => field.clone({ type: typeOf(field, index) })));
  }
  const values: DataType | undefined = written instanceof Dictionary ? written.dictionary : written;
  return values?.typeId === TYPE.duration && stored instanceof Int && stored.bitWidth === 64
    ? values
    : stored;
}

export function describeColumns(footer: Footer, library: Library): ParquetColumn[] {
  const { columns, metadata } = footer;
  const readable = columns.filter(({ leaves }) => leaves.length > 0);
  const found =
    readable.length > 0
      ? tableFromIPC(library.readSchema(emptyExcerpt(readable)).intoIPCStream()).schema.fields
      : [];
  const stored = new Map(readable.map((column, index) => [column, found[index].type as DataType]));
  const written = writerFields(footer);
  const byName = new Map(written.map((field) => [field.name, field]));
  const hints: (DataType | undefined)[] = [];
  const fields = columns.map((column, index): ArrowField => {
    const { name } = column;
    const field = written[index]?.name === name ? written[index] : byName.get(name);
    const type = stored.get(column);
    hints[index] = type && withDurations(type, field?.type);
    if (type?.typeId === TYPE.interval) return { name, type: CALENDAR_INTERVAL };
    return { name, type: hints[index] ?? NESTED_TYPE, metadata: field?.metadata };
  });
  const notes = writerNotes(metadata);

  return columnReaders({ fields, metadata }).map((reader, index) => {
    const column = columns[index];
    const isInt96 = !column.record && column.leaves[0]?.physicalType === INT96;
    if (isInt96) Object.assign(reader, { type: "date", convert: fromInt96 });
    if (isLegacyCalendar(metadata, isInt96) && notes.get(column.name)?.sparkType !== "timestamp_ntz")
      reader.convert = rebased(reader.convert);
    return { ...column, hint: hints[index], reader };
  });
}
