// What the reader of any format is asked for, and what it gives.
import { quote, ScorewrightError } from "../model/errors.ts";
import { matchNames } from "../model/names.ts";
import { suggest } from "../model/suggest.ts";
import type { ColumnType } from "../model/types.ts";
import type { Column } from "./column.ts";
import { DataFrame, withProvenance } from "./data-frame.ts";
import { readingSpec } from "./provenance.ts";
import type { ReadOptions } from "./read-options.ts";
import { vouchFor } from "./to-column.ts";
import type { TypingRules } from "./typing-rules.ts";

export const MOST_COLUMNS = 50_000;
/** Three times the whole Lending Club file. */
const MOST_CELLS = 1e9;

export interface ReadJob {
  verbatim: readonly string[];
  /** Whether to give the rows a batch at a time, and not all in one. */
  batched: boolean;
  /** Hears the names of all the file's columns before any is chosen or parsed. */
  onNames?: (names: string[]) => void;
  /** For CSV. The result does not depend on it. */
  sliceBytes?: number;
}

/** A column to read, and what to make of it. */
export interface Wanted {
  name: string;
  field: number;
  /** Absent if the column is only wanted verbatim. */
  type?: ColumnType | "guess";
  /** The names under which to give it as typed. */
  verbatim: string[];
  /** Whether to leave it out if it is empty, as one made by a trailing delimiter is. */
  optional: boolean;
  /** Whether it was asked for by name. */
  isNamed: boolean;
}

/** A column's type in a file with a schema. An integer has at most 64 bits, and a sign. */
export type StoredType = ColumnType | "integer";

export interface Batch {
  table: DataFrame;
  verbatim: DataFrame;
  /** The types that the verbatim columns have in the file, if it has a schema. */
  storedTypes?: ReadonlyMap<string, StoredType>;
}

/** The columns from `namedWidth` on have no name in the file. */
export function chooseColumns(
  { names, namedWidth }: { names: string[]; namedWidth: number },
  options: ReadOptions,
  job: ReadJob,
  file: string,
): Wanted[] {
  const { columns = () => true } = options;
  const typed = new Set(typeof columns === "function" ? names.filter((name) => columns(name)) : columns);
  const types = new Map(Object.entries(options.types ?? {}));
  const fields = new Map(names.map((name, field) => [name, field]));
  const fieldsOf = (asked: readonly string[]): number[] =>
    matchNames(asked, names).map((found, index) => {
      if (found !== undefined) return fields.get(found) as number;
      const name = asked[index];
      throw new ScorewrightError("column", `${file} has no column ${quote(name)}. ${suggest(name, names)}`);
    });

  const typedFields = fieldsOf([...typed, ...types.keys()]);
  const wanted = new Map<number, Wanted>();
  for (const [index, name] of [...typed].entries()) {
    const field = typedFields[index];
    const isNamed = typeof columns !== "function" || types.has(name);
    const optional = !isNamed && field >= namedWidth;
    wanted.set(field, { name, field, type: types.get(name) ?? "guess", verbatim: [], optional, isNamed });
  }
  // A column may be wanted both ways, and under two spellings of its name.
  for (const [index, field] of fieldsOf(job.verbatim).entries()) {
    const name = job.verbatim[index];
    if (!wanted.has(field)) wanted.set(field, { name, field, verbatim: [], optional: false, isNamed: true });
    wanted.get(field)?.verbatim.push(name);
  }
  return [...wanted.values()];
}

export function checkWidth(file: string, columns: number): void {
  if (columns <= MOST_COLUMNS) return;
  throw new ScorewrightError("limit", `${file} has more than ${MOST_COLUMNS} columns. Save fewer of them.`);
}

export function checkCells(file: string, rows: number, columns: number): void {
  if (rows * Math.max(columns, 1) <= MOST_CELLS) return;
  const message = `${file} has more than a billion cells to load. Load fewer columns or rows.`;
  throw new ScorewrightError("limit", message);
}

function toFrame(columns: ReadonlyMap<string, Column>, rowCount: number): DataFrame {
  for (const column of columns.values()) vouchFor(column);
  if (columns.size > 0) return DataFrame.fromColumns(columns);
  // Rows are counted even when no column is wanted.
  return DataFrame.fromColumns({ rows: { type: "number", values: new Float64Array(rowCount) } }).select();
}

export function toBatch(
  typed: ReadonlyMap<string, Column>,
  verbatim: ReadonlyMap<string, Column>,
  rowCount: number,
  { given, origins }: TypingRules,
  verbatimOrder: readonly string[],
): Batch {
  return {
    table: withProvenance(toFrame(typed, rowCount), { reading: readingSpec(given), columns: origins }),
    verbatim: toFrame(verbatim, rowCount).select(...verbatimOrder),
  };
}
