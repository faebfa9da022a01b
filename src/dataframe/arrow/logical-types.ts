// What a column means, where its Arrow type only says how it is stored.
import { quote } from "../../model/errors.ts";
import type { Field } from "../stored/columnar.ts";
import { type Convert, describeType, fromArrow, numeric, throughDictionary } from "./columns.ts";
import { intervalTexts } from "./intervals.ts";
import {
  type ArrowField,
  type ArrowSchema,
  type ArrowType,
  EXTENSION_METADATA,
  EXTENSION_NAME,
  INT128,
  TYPE,
  UINT128,
  withType,
} from "./layout.ts";
import { jsonObject, type WriterNotes, writerNotes } from "./metadata.ts";
import { integers } from "./numbers.ts";
import { periodStarts } from "./periods.ts";

/** A column's description, and how to decode a run of it. */
export interface ColumnReader extends Field {
  convert: Convert;
}
type Reading = Omit<ColumnReader, "name">;

const TIME_UNITS = ["s", "ms", "us", "ns"];
const MICROSECONDS = 2;

const asStored = (type: ArrowType): Reading => ({ ...describeType(type), convert: fromArrow });
const leftOut = (unsupported: string): Reading => ({ unsupported, convert: fromArrow });
const isInt64 = ({ typeId, bitWidth }: ArrowType): boolean => typeId === TYPE.int && bitWidth === 64;

/** The same bytes as another type. */
function reinterpreted(type: ArrowType): Reading {
  return { ...describeType(type), convert: (data) => fromArrow(withType(data, type)) };
}

const duration = (unit: number): Reading => reinterpreted({ typeId: TYPE.duration, unit });

function period(storage: ArrowType, frequency: unknown): Reading | undefined {
  if (!isInt64(storage)) return undefined;
  const starts = periodStarts(String(frequency));
  if (!starts) return leftOut(`periods of the unknown frequency ${quote(String(frequency))}`);
  return { type: "date", convert: (data) => numeric(data, "date", starts(data)) };
}

function interval({ typeId, children }: ArrowType, closed: unknown): Reading | undefined {
  const isPair = children?.length === 2 && children.every(({ type }) => describeType(type).type);
  if (typeId !== TYPE.struct || !isPair) return undefined;
  return { type: "text", convert: (data) => intervalTexts(data, String(closed)) };
}

function int128({ byteWidth }: ArrowType, isSigned: boolean): Reading | undefined {
  return byteWidth === 16 ? reinterpreted({ typeId: TYPE.int, bitWidth: 128, isSigned }) : undefined;
}

function bool8({ typeId, bitWidth }: ArrowType): Reading | undefined {
  if (typeId !== TYPE.int || bitWidth !== 8) return undefined;
  const convert: Convert = (data) => {
    const flags = integers(data, 8).values.map((byte) => Number(byte !== 0));
    return numeric(data, "boolean", flags);
  };
  return { type: "boolean", convert };
}

/** A database's own type. Where its driver has spelled the values out, they can be read as text. */
function opaque(storage: ArrowType, vendor: unknown, name: unknown): Reading | undefined {
  if (vendor === "DuckDB" && (name === "hugeint" || name === "uhugeint"))
    return int128(storage, name === "hugeint");
  return storage.typeId === TYPE.utf8 ? asStored(storage) : undefined;
}

/** Undefined if the extension is unknown, or is not stored as it should be. */
function extension(name: string, storage: ArrowType, about: Record<string, unknown>): Reading | undefined {
  switch (name) {
    case "arrow.uuid":
    case "arrow.json":
    case "google:sqlType:datetime":
    case "google:sqlType:json":
      return asStored(storage);
    case "arrow.bool8":
      return bool8(storage);
    case "arrow.opaque":
      return opaque(storage, about.vendor_name, about.type_name);
    case INT128:
    case UINT128:
      return int128(storage, name === INT128);
    case "pandas.period":
      return period(storage, about.freq);
    case "pandas.interval":
      return interval(storage, about.closed);
    default:
      return undefined;
  }
}

function byNotes(storage: ArrowType, { pandasType = "", sparkType = "" }: WriterNotes): Reading | undefined {
  // Spark counts microseconds whatever the interval's range. One of years and months is a plain count of months.
  if (/^interval (day|hour|minute|second)/.test(sparkType) && isInt64(storage)) return duration(MICROSECONDS);
  const [, kind, detail] = /^(\w+)\[(.*)\]$/.exec(pandasType) ?? [];
  if (kind === "period") return period(storage, detail);
  if (kind === "interval") return interval(storage, detail.split(", ").at(-1));
  const unit = kind === "timedelta64" ? TIME_UNITS.indexOf(detail) : -1;
  if (unit < 0) return undefined;
  if (isInt64(storage)) return duration(unit);
  if (storage.typeId !== TYPE.time || storage.bitWidth !== 64) return undefined;
  // fastparquet stores a duration as a time of day in microseconds, but does not convert coarser units to those.
  return unit < MICROSECONDS ? leftOut("durations of an uncertain unit") : duration(storage.unit ?? unit);
}

function readingOf({ type, metadata }: ArrowField, notes: WriterNotes): Reading {
  const storage = type.dictionary ?? type;
  const name = metadata?.get(EXTENSION_NAME);
  if (!name) return byNotes(storage, notes) ?? asStored(storage);
  const known = extension(name, storage, jsonObject(metadata?.get(EXTENSION_METADATA)));
  return known ?? leftOut(`values of the extension type ${quote(name)}`);
}

export function columnReaders({ fields, metadata }: ArrowSchema): ColumnReader[] {
  const notes = writerNotes(metadata);
  return fields.map((field) => {
    const name = field.name ?? "";
    const own = notes.get(name) ?? {};
    const reading = readingOf(field, own);
    return { ...reading, name, isRowIndex: own.isRowIndex, convert: throughDictionary(reading.convert) };
  });
}
