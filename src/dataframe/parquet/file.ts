// One Parquet file, decoded a row group at a time.
import { type DataType, tableFromIPC } from "apache-arrow";
import { ScorewrightError } from "../../model/errors.ts";
import { emptyData } from "../arrow/columns.ts";
import type { ArrowData } from "../arrow/layout.ts";
import { checkWidth } from "../batch.ts";
import type { Column } from "../column.ts";
import { decoding } from "../damaged.ts";
import type { Ranges } from "../source.ts";
import type { Field, Piece } from "../stored/columnar.ts";
import { describeColumns, type ParquetColumn } from "./columns.ts";
import { excerpt } from "./excerpt.ts";
import { type Footer, type RowGroup, readFooter } from "./footer.ts";
import { type Library, loadLibrary } from "./library.ts";

/** How many cells are decoded at once, and about how many bytes they may unpack to. */
const DECODED_CELLS = 2 ** 22;
const DECODED_BYTES = 2 ** 26;
/** The library has 4 GB in all, and holds the stored bytes besides what it makes of them. */
const MOST_EXCERPT_GIGABYTES = 1;

export class ParquetFile {
  readonly fields: Field[];
  readonly rowCount: number;
  /** How many bytes' worth of the row groups has been decoded. */
  bytesDone = 0;
  readonly #name: string;
  readonly #file: Ranges;
  readonly #library: Library;
  readonly #rowGroups: RowGroup[];
  readonly #columns: ParquetColumn[];

  static async open(name: string, file: Ranges): Promise<ParquetFile> {
    const footer = await readFooter(name, file);
    checkWidth(name, footer.columns.length);
    const library = await loadLibrary();
    return decoding(name, "Parquet", () => new ParquetFile(name, file, footer, library));
  }

  private constructor(name: string, file: Ranges, footer: Footer, library: Library) {
    this.#name = name;
    this.#file = file;
    this.#library = library;
    this.#rowGroups = footer.rowGroups.filter(({ rows }) => rows > 0);
    this.rowCount = this.#rowGroups.reduce((sum, { rows }) => sum + rows, 0);
    this.#columns = describeColumns(footer, library);
    this.fields = this.#columns.map(({ reader }) => reader);
  }

  async *pieces(wanted: number[], batched: boolean): AsyncIterable<Piece> {
    const fields = wanted.toSorted((a, b) => a - b);
    if (this.rowCount === 0) {
      const empty = (field: number): Column =>
        this.#convert(field, emptyData(this.#columns[field].hint as DataType));
      yield { rows: 0, columns: fields.map((field) => [field, empty(field)]) };
    }
    for (const group of this.#rowGroups) {
      // A whole table is decoded a few columns at a time, and a batch a few rows at a time.
      const bundles = batched ? [fields] : this.#bundles(group, fields);
      const step = Math.min(group.rows, ...bundles.map((bundle) => this.#rowsAtOnce(group, bundle)));
      const excerpts = new Map<number[], Uint8Array>();
      for (let offset = 0; offset < group.rows; offset += step) {
        const rows = Math.min(step, group.rows - offset);
        this.bytesDone += (this.#file.size * rows) / this.rowCount;
        yield { rows, columns: this.#decodeAll(group, bundles, excerpts, offset, rows) };
      }
    }
  }

  #sizeOf(group: RowGroup, fields: number[], size: "bytes" | "unpackedBytes"): number {
    const leaves = fields.flatMap((field) => this.#columns[field].leaves);
    return leaves.reduce((sum, { index }) => sum + group.chunks[index][size], 0);
  }

  #rowsAtOnce(group: RowGroup, fields: number[]): number {
    const byBytes = (group.rows * DECODED_BYTES) / (this.#sizeOf(group, fields, "unpackedBytes") || 1);
    return Math.ceil(Math.min(DECODED_CELLS / Math.max(fields.length, 1), byBytes));
  }

  #bundles(group: RowGroup, fields: number[]): number[][] {
    const bundles: number[][] = [];
    let [cells, bytes] = [Infinity, 0];
    for (const field of fields) {
      const size = this.#sizeOf(group, [field], "unpackedBytes");
      if (cells + group.rows > DECODED_CELLS || bytes + size > DECODED_BYTES) {
        bundles.push([]);
        [cells, bytes] = [0, 0];
      }
      bundles[bundles.length - 1].push(field);
      [cells, bytes] = [cells + group.rows, bytes + size];
    }
    return bundles;
  }

  /** `excerpts` keeps what has been read for the later rows of the same group. */
  async *#decodeAll(
    group: RowGroup,
    bundles: number[][],
    excerpts: Map<number[], Uint8Array>,
    offset: number,
    rows: number,
  ): AsyncIterable<[number, Column]> {
    for (const fields of bundles.filter(({ length }) => length > 0)) {
      const bytes = excerpts.get(fields) ?? (await this.#excerpt(group, fields));
      if (offset + rows < group.rows) excerpts.set(fields, bytes);
      const runs = decoding(this.#name, "Parquet", () => {
        const table = this.#library.readParquet(bytes, { offset, limit: rows, batchSize: rows });
        const [batch] = tableFromIPC(table.intoIPCStream()).batches;
        if (batch.numRows !== rows) throw new Error("A column has fewer rows than its group.");
        return batch.data.children;
      });
      for (const [index, field] of fields.entries()) yield [field, this.#convert(field, runs[index])];
    }
  }

  #excerpt(group: RowGroup, fields: number[]): Promise<Uint8Array> {
    if (this.#sizeOf(group, fields, "bytes") > MOST_EXCERPT_GIGABYTES * 2 ** 30) {
      const message = `${this.#name} has a row group of more than ${MOST_EXCERPT_GIGABYTES} GB. Write it with smaller ones.`;
      throw new ScorewrightError("limit", message);
    }
    return excerpt(
      this.#file,
      group,
      fields.map((field) => this.#columns[field]),
    );
  }

  #convert(field: number, data: ArrowData): Column {
    return decoding(this.#name, "Parquet", () => this.#columns[field].reader.convert(data));
  }
}
