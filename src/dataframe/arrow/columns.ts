// From a run of an Arrow column to one of ours.
import type { StoredType } from "../batch.ts";
import type { Column, NumericColumn, TextColumn } from "../column.ts";
import type { Field } from "../stored/columnar.ts";
import { spell } from "../stored/retype.ts";
import { StoredColumn } from "../stored/stored-column.ts";
import { type ArrowData, type ArrowType, bitAt, nullTest, TYPE, viewOf } from "./layout.ts";
import { DAY, dates, daysAndTimes, decimals, floats, integers, milliseconds } from "./numbers.ts";
import { clockText, TEXT_READERS, type TextAt } from "./texts.ts";

export const NESTED = "lists or nested records";
/** The units of an interval. The third has months and days together, which make no one number. */
const [YEAR_MONTH, DAY_TIME] = [0, 1];

export type Convert = (data: ArrowData) => Column;

function storedType(type: ArrowType): StoredType | undefined {
  switch (type.typeId) {
    case TYPE.int:
      return (type.bitWidth ?? 0) > (type.isSigned ? 64 : 32) ? "text" : "integer";
    case TYPE.decimal:
      if (type.scale !== 0) return "number";
      return (type.precision ?? 0) <= 18 ? "integer" : "text";
    case TYPE.null:
    case TYPE.float:
    case TYPE.duration:
      return "number";
    case TYPE.interval:
      return type.unit === YEAR_MONTH ? "integer" : type.unit === DAY_TIME ? "number" : undefined;
    case TYPE.bool:
      return "boolean";
    case TYPE.date:
    case TYPE.timestamp:
      return "date";
    default:
      return type.typeId === TYPE.time || TEXT_READERS.has(type.typeId) ? "text" : undefined;
  }
}

export function describeType(values: ArrowType): Omit<Field, "name"> {
  const type = storedType(values);
  const isSingle = values.typeId === TYPE.float && values.precision === 1;
  if (type) return { type, isSingle, isNull: values.typeId === TYPE.null };
  return { unsupported: values.typeId === TYPE.interval ? "calendar intervals" : NESTED };
}

/** `values` may be the table's own, so it is copied unless its nulls are NaN already. */
export function numeric(data: ArrowData, type: NumericColumn["type"], values: Float64Array): NumericColumn {
  const isNull = nullTest(data);
  if (!isNull || values.every((value, row) => Number.isNaN(value) || !isNull(row))) return { type, values };
  return { type, values: values.map((value, row) => (isNull(row) ? Number.NaN : value)) };
}

/** A level for each row. They are made distinct as the column is gathered. */
function text(data: ArrowData, textAt: TextAt): TextColumn {
  const isNull = nullTest(data);
  const levels: string[] = [];
  const codes = new Int32Array(data.length);
  for (let row = 0; row < codes.length; row++) codes[row] = isNull?.(row) ? -1 : levels.push(textAt(row)) - 1;
  return { type: "text", codes, levels };
}

/** As in CSV, an integer that a double would round is an identifier, and makes its column text. */
function wholeNumbers(data: ArrowData): Column {
  const { bitWidth = 128, isSigned = true } = data.type;
  const { values, exact } = integers(data, bitWidth, isSigned);
  const column = numeric(data, "number", values);
  const isRounded = (value: number): boolean => Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return bitWidth > 32 && column.values.some(isRounded) ? text(data, (row) => String(exact(row))) : column;
}

function booleans(data: ArrowData): Float64Array {
  const bits = viewOf(data, Uint8Array, Math.ceil((data.offset + data.length) / 8));
  return new Float64Array(data.length).map((_, row) => bitAt(bits, data.offset + row));
}

function decodeDictionary({ dictionary, type }: ArrowData, convert: Convert): Column {
  const { data: runs = [] } = dictionary ?? {};
  const entries = new StoredColumn("dictionary");
  let rows = 0;
  for (const run of runs.length > 0 ? runs : [emptyData(type.dictionary as ArrowType)]) {
    entries.setAll(rows, convert(run));
    rows += run.length;
  }
  const layers = entries.finish(rows);
  return layers.text ? spell({ ...layers, name: "dictionary", rows }) : layers.numeric[0];
}

function lookUp(data: ArrowData, entries: Column): Column {
  const { bitWidth = 32, isSigned } = data.type.indices ?? {};
  const indices = integers(data, bitWidth, isSigned).values;
  const isNull = nullTest(data);
  function gather<Values extends Int32Array | Float64Array>(
    from: Values,
    to: Values,
    missing: number,
  ): Values {
    for (let row = 0; row < to.length; row++) {
      const value = isNull?.(row) ? missing : from[indices[row]];
      if (value === undefined) throw new Error("An index is outside its dictionary.");
      to[row] = value;
    }
    return to;
  }
  return entries.type === "text"
    ? { ...entries, codes: gather(entries.codes, new Int32Array(data.length), -1) }
    : { ...entries, values: gather(entries.values, new Float64Array(data.length), Number.NaN) };
}

/** Lets `convert` take a column whose values are in a dictionary, too. */
export function throughDictionary(convert: Convert): Convert {
  // Batches share their dictionary, and decoding it once is enough.
  const decoded = new WeakMap<object, Column>();
  return (data) => {
    if (data.type.typeId !== TYPE.dictionary) return convert(data);
    const { dictionary = data } = data;
    const entries = decoded.get(dictionary) ?? decodeDictionary(data, convert);
    decoded.set(dictionary, entries);
    return lookUp(data, entries);
  };
}

/** No rows, which still gives a column its type. */
export function emptyData(type: ArrowType): ArrowData {
  return { type, length: 0, offset: 0, nullCount: 0 };
}

/** The type must be supported. A text column's levels may repeat, and a number column may share the run's array. */
export function fromArrow(data: ArrowData): Column {
  const { type } = data;
  switch (type.typeId) {
    case TYPE.null:
      return { type: "number", values: new Float64Array(data.length).fill(Number.NaN) };
    case TYPE.int:
      return wholeNumbers(data);
    case TYPE.decimal:
      return type.scale === 0 ? wholeNumbers(data) : numeric(data, "number", decimals(data));
    case TYPE.float:
      return numeric(data, "number", floats(data));
    case TYPE.bool:
      return numeric(data, "boolean", booleans(data));
    case TYPE.date:
      return numeric(data, "date", dates(data));
    case TYPE.timestamp:
      return numeric(data, "date", milliseconds(data));
    case TYPE.duration:
      return numeric(
        data,
        "number",
        milliseconds(data).map((time) => time / DAY),
      );
    case TYPE.interval:
      return numeric(
        data,
        "number",
        type.unit === YEAR_MONTH ? integers(data, 32).values : daysAndTimes(data),
      );
    case TYPE.time: {
      const times = milliseconds(data, type.bitWidth);
      return text(data, (row) => clockText(times[row]));
    }
    default:
      return text(data, (TEXT_READERS.get(type.typeId) as (data: ArrowData) => TextAt)(data));
  }
}
