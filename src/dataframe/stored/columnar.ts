// Reads a table that has a schema and is stored by column, as in Parquet and Arrow.
import { checkpoints } from "../../tensor/progress.ts";
import {
  type Batch,
  checkCells,
  checkWidth,
  chooseColumns,
  type ReadJob,
  type StoredType,
} from "../batch.ts";
import type { Column } from "../column.ts";
import { columnNames } from "../csv/header.ts";
import type { ReadOptions } from "../read-options.ts";
import { Remarks } from "../remarks.ts";
import type { TypingRules } from "../typing-rules.ts";
import { BATCH_CELLS, finishStored, rulesFor, supported } from "./batch.ts";
import { StoredColumn } from "./stored-column.ts";

/** What pandas and Dask call an index that has no name. These outlive the metadata that says so. */
const UNNAMED_INDEX = /^__(index_level_\d+|null_dask_index)__$/;

export interface Field {
  name: string;
  /** Absent where there is no schema to say, as for the value in a folder's name. */
  type?: StoredType;
  /** Whether its numbers have 32 bits. */
  isSingle?: boolean;
  /** Whether it is of the type that has only nulls. */
  isNull?: boolean;
  /** Whether the file says that it only labels the rows. */
  isRowIndex?: boolean;
  /** What it holds, if a table cannot. */
  unsupported?: string;
}

/** Some consecutive rows. */
export interface Piece {
  rows: number;
  /** By field. Each is decoded when asked for, and one that does not come is missing throughout. */
  columns: Iterable<[number, Column]> | AsyncIterable<[number, Column]>;
}

export interface ColumnarTable {
  name: string;
  fields: Field[];
  rowCount?: number;
  /** The bytes that have been read, and how many there are. */
  progress(): [done: number, total: number | null];
  /** With `batched`, a piece must not grow with the file. */
  pieces(fields: number[], batched: boolean): AsyncIterable<Piece>;
}

/** Gives at least one batch. */
export async function* readColumnar(
  table: ColumnarTable,
  options: ReadOptions,
  job: ReadJob,
): AsyncIterable<Batch> {
  const checkpoint = checkpoints(options);
  const { fields, rowCount = 0 } = table;
  const remarks = new Remarks(table.name, options.onWarning, "row");
  checkWidth(table.name, fields.length);
  const names = columnNames(
    fields.map(({ name }) => name.trim()),
    remarks,
  );
  job.onNames?.(names);
  const chosen = chooseColumns({ names, namedWidth: names.length }, options, job, table.name);
  const wanted = supported(chosen, (field) => fields[field].unsupported, remarks);
  const expectedRows = job.batched ? 0 : rowCount;
  checkCells(table.name, expectedRows, wanted.length);
  const storedTypes = new Map(
    wanted.flatMap(({ field, verbatim }) => verbatim.map((name) => [name, fields[field].type ?? "text"])),
  );

  const start = (): Map<number, StoredColumn> =>
    new Map(wanted.map(({ field, name }) => [field, new StoredColumn(name)]));
  let stored = start();
  let rules: TypingRules | undefined;
  let [rowsBefore, rows] = [0, 0];

  function finish(): Batch {
    const columns = wanted.map(({ field, name }) => {
      const { type, isSingle } = fields[field];
      const isRowIndex = fields[field].isRowIndex || UNNAMED_INDEX.test(fields[field].name);
      const layers = (stored.get(field) as StoredColumn).finish(rows);
      const lineOf = (row: number): number => rowsBefore + row + 1;
      return { ...layers, name, rows, isDeclared: type !== undefined, isSingle, isRowIndex, lineOf };
    });
    rules ??= rulesFor(columns, options, remarks);
    const batch = finishStored(columns, rows, wanted, rules, job.verbatim);
    [stored, rowsBefore, rows] = [start(), rowsBefore + rows, 0];
    return { ...batch, storedTypes };
  }

  for await (const piece of table.pieces([...stored.keys()], job.batched)) {
    checkCells(table.name, rows + piece.rows, wanted.length);
    for await (const [field, column] of piece.columns) {
      stored.get(field)?.setAll(rows, column, expectedRows);
      await checkpoint("reading", ...table.progress());
    }
    rows += piece.rows;
    if (job.batched && rows * Math.max(wanted.length, 1) >= BATCH_CELLS / 2) yield finish();
  }
  await checkpoint("reading", ...table.progress());
  if (rows > 0 || rowsBefore === 0) yield finish();
}
