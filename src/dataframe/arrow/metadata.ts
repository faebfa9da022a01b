// What pandas and Spark say of a table's columns in the metadata of its schema.
import type { Metadata } from "./layout.ts";

const SPARK_SCHEMA = "org.apache.spark.sql.parquet.row.metadata";

/** What the writers know of one column. */
export interface WriterNotes {
  /** Such as `period[M]` or `timedelta64[ns]`. */
  pandasType?: string;
  /** Such as `interval day to second`. */
  sparkType?: string;
  isRowIndex?: boolean;
}

/** Text that is not a JSON object says nothing. */
export function jsonObject(text = ""): Record<string, unknown> {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/** By the name of the column. Other tools copy such notes unchanged, so a column may have changed its type since. */
export function writerNotes(metadata?: Metadata): ReadonlyMap<string, WriterNotes> {
  const notes = new Map<string, WriterNotes>();
  const note = (name: unknown, more: WriterNotes): void => {
    if (typeof name === "string") notes.set(name, { ...notes.get(name), ...more });
  };
  const pandas = jsonObject(metadata?.get("pandas"));
  for (const { field_name, name, numpy_type } of listOf(pandas.columns).map(Object)) {
    if (typeof numpy_type === "string") note(field_name ?? name, { pandasType: numpy_type });
  }
  // A range of row numbers is described by an object here, and has no column.
  for (const name of listOf(pandas.index_columns)) note(name, { isRowIndex: true });
  for (const { name, type } of listOf(jsonObject(metadata?.get(SPARK_SCHEMA)).fields).map(Object)) {
    if (typeof type === "string") note(name, { sparkType: type });
  }
  return notes;
}
