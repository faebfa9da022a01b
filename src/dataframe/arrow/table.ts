// Arrow's record batches as a table. Nothing here loads apache-arrow.
import { ScorewrightError } from "../../model/errors.ts";
import type { Batch, ReadJob } from "../batch.ts";
import type { Column } from "../column.ts";
import { decoding } from "../damaged.ts";
import type { ReadOptions } from "../read-options.ts";
import { type ColumnarTable, type Piece, readColumnar } from "../stored/columnar.ts";
import { emptyData } from "./columns.ts";
import type { ArrowBatch, ArrowData, ArrowSchema, ArrowSource } from "./layout.ts";
import { columnReaders } from "./logical-types.ts";

type Batches = Iterable<ArrowBatch> | AsyncIterable<ArrowBatch>;

export function arrowTable(
  name: string,
  schema: ArrowSchema,
  batches: Batches,
  progress: ColumnarTable["progress"],
): ColumnarTable {
  const readers = columnReaders(schema);

  function* columns(runs: readonly ArrowData[], rows: number, fields: number[]): Iterable<[number, Column]> {
    for (const field of fields) {
      yield decoding(name, "Arrow", () => {
        if (runs[field].length !== rows) throw new Error("A column is not as long as its batch.");
        return [field, readers[field].convert(runs[field])];
      });
    }
  }

  async function* pieces(fields: number[]): AsyncIterable<Piece> {
    let isEmpty = true;
    for await (const { numRows: rows, data } of batches) {
      if (rows === 0) continue;
      isEmpty = false;
      yield { rows, columns: columns(data.children, rows, fields) };
    }
    if (!isEmpty) return;
    const runs = schema.fields.map(({ type }) => emptyData(type));
    yield { rows: 0, columns: columns(runs, 0, fields) };
  }

  return { name, fields: readers, progress, pieces };
}

function batchesOf(source: ArrowSource): Batches {
  if ("batches" in source && Array.isArray(source.batches)) return source.batches;
  if (Array.isArray((source as ArrowBatch).data?.children)) return [source as ArrowBatch];
  if ("readAll" in source) return source as unknown as Batches;
  const message = "The Arrow table is not laid out as those of apache-arrow are. Pass its IPC bytes instead.";
  throw new ScorewrightError("setting", message);
}

export function readArrowObject(
  source: ArrowSource,
  options: ReadOptions,
  job: ReadJob,
): AsyncIterable<Batch> {
  const table = arrowTable("The Arrow table", source.schema as ArrowSchema, batchesOf(source), () => [
    0,
    null,
  ]);
  return readColumnar({ ...table, rowCount: (source as ArrowBatch).numRows }, options, job);
}
