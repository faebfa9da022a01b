// A folder of Parquet files as one table. This module is loaded only for one.
import { quote, ScorewrightError } from "../../model/errors.ts";
import type { Batch, ReadJob } from "../batch.ts";
import type { Column } from "../column.ts";
import type { ReadOptions } from "../read-options.ts";
import { Remarks } from "../remarks.ts";
import { type Field, type Piece, readColumnar } from "../stored/columnar.ts";
import { ParquetFile } from "./file.ts";
import { listParts, type Part } from "./parts.ts";

/** A column of the whole table, and how many of the parts have it. */
interface Merged extends Field {
  parts: number;
  /** The first part that gave it its type. */
  path: string;
  /** The types that parts give it, where they cannot be one. */
  clash?: string;
}

/** Names that a file repeats are told apart by how often they have come. */
function keysOf(fields: Field[]): string[] {
  const seen = new Map<string, number>();
  return fields.map(({ name }) => {
    seen.set(name, (seen.get(name) ?? 0) + 1);
    return `${seen.get(name)} ${name}`;
  });
}

const partitionKey = (name: string): string => `1 ${name}`;

function merge(known: Merged, field: Field, path: string): void {
  known.parts++;
  known.unsupported ??= field.unsupported;
  known.isRowIndex ||= field.isRowIndex;
  if (field.isNull || known.type === field.type) return;
  if (known.isNull) Object.assign(known, { type: field.type, isSingle: field.isSingle, isNull: false, path });
  else if ([known.type, field.type].every((type) => type === "number" || type === "integer"))
    known.type = "number";
  else
    known.clash ??= `${known.type ?? "a folder's name"} in ${known.path} but ${field.type ?? "a folder's name"} in ${path}`;
}

/** Every footer is read before any row, and again when its turn comes, so that none need be kept. */
async function survey(
  parts: Part[],
  signal?: AbortSignal,
): Promise<{ merged: Map<string, Merged>; rowCount: number }> {
  const merged = new Map<string, Merged>();
  let rowCount = 0;
  for (const { path, ranges, partition } of parts) {
    signal?.throwIfAborted();
    const file = await ParquetFile.open(path, ranges);
    rowCount += file.rowCount;
    const outside = [...partition.keys()].filter((name) => !file.fields.some((field) => field.name === name));
    const fields = [...file.fields, ...outside.map((name) => ({ name }))];
    for (const [index, key] of keysOf(fields).entries()) {
      const known = merged.get(key);
      if (known) merge(known, fields[index], path);
      else merged.set(key, { ...fields[index], parts: 1, path });
    }
  }
  return { merged, rowCount };
}

export async function* readFolder(folder: string, options: ReadOptions, job: ReadJob): AsyncIterable<Batch> {
  const remarks = new Remarks(folder, options.onWarning);
  const parts = await listParts(folder, remarks);
  const { merged, rowCount } = await survey(parts, options.signal);
  const [keys, fields] = [[...merged.keys()], [...merged.values()]];
  const totalBytes = parts.reduce((sum, { ranges }) => sum + ranges.size, 0);
  let bytesBefore = 0;
  let current: ParquetFile | undefined;

  function check({ name, clash, parts: found }: Merged): void {
    if (clash)
      throw new ScorewrightError(
        "data",
        `Column ${quote(name)} is ${clash}. Write the files with one schema.`,
      );
    if (found === parts.length) return;
    const message = `column ${quote(name)} is in only ${found} of the ${parts.length} files, and is missing in the rest.`;
    remarks.warn("absent-column", name, message);
  }

  async function* partPieces(
    { path, ranges, partition }: Part,
    wanted: number[],
    batched: boolean,
  ): AsyncIterable<Piece> {
    current = await ParquetFile.open(path, ranges);
    const fieldOf = new Map(wanted.map((field) => [keys[field], field]));
    const inFile = keysOf(current.fields).map((key) => fieldOf.get(key));
    const inNames = Array.from(partition, ([name, value]) => ({
      field: fieldOf.get(partitionKey(name)),
      value,
    }));
    const { fields: own } = current;
    // A column of nulls has no type to give, unless it is one in every part.
    const stored = [...inFile.keys()].filter((index) => {
      const field = inFile[index];
      return field !== undefined && (!own[index].isNull || fields[field].isNull);
    });

    async function* columns(piece: Piece): AsyncIterable<[number, Column]> {
      for await (const [index, column] of piece.columns) yield [inFile[index] as number, column];
      for (const { field, value } of inNames) {
        if (field === undefined || value === null || inFile.includes(field)) continue;
        yield [field, { type: "text", codes: new Int32Array(piece.rows), levels: [value] }];
      }
    }
    for await (const piece of current.pieces(stored, batched))
      yield { rows: piece.rows, columns: columns(piece) };
    [bytesBefore, current] = [bytesBefore + ranges.size, undefined];
  }

  async function* pieces(wanted: number[], batched: boolean): AsyncIterable<Piece> {
    for (const field of wanted) check(fields[field]);
    for (const part of parts) yield* partPieces(part, wanted, batched);
  }

  const progress = (): [number, number] => [bytesBefore + Math.round(current?.bytesDone ?? 0), totalBytes];
  yield* readColumnar({ name: folder, fields, rowCount, progress, pieces }, options, job);
}
