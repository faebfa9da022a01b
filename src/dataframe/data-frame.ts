import { checkOptionNames } from "../model/options.ts";
import type { ColumnType } from "../model/types.ts";
import type { Cell, Column, Value } from "./column.ts";
import { fromColumns, fromRows } from "./from-data.ts";
import { type Aggregation, aggregate } from "./operations/aggregate.ts";
import { type ByName, badArgument, type Names } from "./operations/arguments.ts";
import { type BandOptions, band } from "./operations/band.ts";
import { type CastOptions, cast } from "./operations/cast.ts";
import { type ConcatOptions, concat } from "./operations/concat.ts";
import { type CorrelationOptions, correlation } from "./operations/correlation.ts";
import { derive } from "./operations/derive.ts";
import { describe } from "./operations/describe.ts";
import { distinct } from "./operations/distinct.ts";
import { elapsed, type TimeUnit } from "./operations/elapsed.ts";
import { type ExtractOptions, extractNumber } from "./operations/extract-number.ts";
import { filter } from "./operations/filter.ts";
import { type JoinKeys, type JoinOptions, join } from "./operations/join.ts";
import { dropNulls, fillNulls } from "./operations/nulls.ts";
import { type PivotOptions, pivot } from "./operations/pivot.ts";
import { type PrintOptions, print } from "./operations/print.ts";
import { attachProvenance, gatherProvenance } from "./operations/reading.ts";
import { type RecodeOptions, type Recoding, recode } from "./operations/recode.ts";
import { rename } from "./operations/rename.ts";
import type { RowFunction, RowOptions } from "./operations/row-function.ts";
import { rowAt, take } from "./operations/rows.ts";
import { head, type SampleOptions, sample } from "./operations/sample.ts";
import { type SortKey, sort } from "./operations/sort.ts";
import { withColumns } from "./operations/with-columns.ts";
import type { Provenance } from "./provenance.ts";
import { SPLIT_OPTIONS, type SplitOptions, splitTable } from "./split.ts";
import { columnOf, selectColumns, type Table, viewOf } from "./table.ts";
import type { ColumnData } from "./to-column.ts";

export let provenanceOf: (table: DataFrame) => Provenance;
export let withProvenance: (table: DataFrame, provenance: Provenance | undefined) => DataFrame;

export interface GroupedRows {
  /** A row for each group, in order of first appearance: its keys, and then the named aggregations. */
  aggregate(aggregations: ByName<Aggregation>): DataFrame;
}

/** An immutable table of typed columns. Whatever an operation leaves unchanged shares its parent's storage. */
export class DataFrame {
  readonly rowCount: number;
  readonly #table: Table;
  #provenance?: Provenance;

  static {
    provenanceOf = (frame) => (frame.#provenance ??= gatherProvenance(frame.#table));
    withProvenance = (frame, provenance) => new DataFrame(attachProvenance(frame.#table, provenance));
    // Node's console.log looks for this.
    Object.defineProperty(DataFrame.prototype, Symbol.for("nodejs.util.inspect.custom"), {
      value(this: DataFrame): string {
        return this.toString();
      },
    });
  }

  private constructor(table: Table) {
    this.#table = table;
    this.rowCount = table.rowCount;
  }

  static fromColumns(columns: ByName<ColumnData>): DataFrame {
    return new DataFrame(fromColumns(columns));
  }

  /** One object per row. A property that a row lacks is missing there. */
  static fromRows(rows: readonly object[]): DataFrame {
    return new DataFrame(fromRows(rows));
  }

  get columnNames(): string[] {
    return [...this.#table.views.keys()];
  }

  typeOf(name: string): ColumnType {
    return viewOf(this.#table, name).stored.type;
  }

  /** The column's arrays, which must not be changed. For a subset of rows, each call gathers them anew. */
  column(name: string): Column {
    return columnOf(this.#table, name);
  }

  /** One row as a plain object, with null for a missing value. */
  row(index: number): Record<string, Cell> {
    return rowAt(this.#table, index);
  }

  /** Every row as a plain object. It is meant for small tables. */
  toRows(): Record<string, Cell>[] {
    return Array.from({ length: this.rowCount }, (_, index) => this.row(index));
  }

  /** The first and last rows, in aligned columns. */
  toString(options: PrintOptions = {}): string {
    return print(this.#table, options);
  }

  /** The named columns, in the given order. */
  select(...names: string[]): DataFrame {
    return new DataFrame(selectColumns(this.#table, names));
  }

  /** All but the named columns. */
  drop(...names: string[]): DataFrame {
    const dropped = selectColumns(this.#table, names).views;
    return this.select(...this.columnNames.filter((name) => !dropped.has(name)));
  }

  /** From old names to new ones. */
  rename(names: ByName<string>): DataFrame {
    return new DataFrame(rename(this.#table, names));
  }

  /**
   * Adds or replaces a column, from the values of others. Where one is missing, so is the result.
   * @example loans.derive("remain", ["amount", "paid"], (amount, paid) => amount - paid)
   */
  derive<Values extends Cell[] = number[]>(
    name: string,
    from: Names,
    compute: RowFunction<Values, Cell | undefined>,
    options: RowOptions = {},
  ): DataFrame {
    return new DataFrame(derive(this.#table, name, from, compute, options));
  }

  /** Adds or replaces columns, from values that are in the order of the rows. */
  withColumns(columns: ByName<ColumnData>): DataFrame {
    return new DataFrame(withColumns(this.#table, columns));
  }

  /** Gives columns other types. Text is read as a file's cells are. */
  cast(types: ByName<ColumnType>, options: CastOptions = {}): DataFrame {
    return new DataFrame(cast(this.#table, types, options));
  }

  /** Replaces the listed values of a column. Null makes one missing. */
  recode(name: string, recoding: Recoding, options: RecodeOptions = {}): DataFrame {
    return new DataFrame(recode(this.#table, name, recoding, options));
  }

  /** Replaces each named column's missing values with a constant. */
  fillNulls(values: ByName<Value>): DataFrame {
    return new DataFrame(fillNulls(this.#table, values));
  }

  /** Adds or replaces a column with the first number in a text: 36 for "36 months". */
  extractNumber(name: string, from: string, options: ExtractOptions = {}): DataFrame {
    return new DataFrame(extractNumber(this.#table, name, from, options));
  }

  /** Adds or replaces a column with the whole days, months or years between two date columns or fixed dates. */
  elapsed(name: string, from: string | Date, to: string | Date, unit: TimeUnit): DataFrame {
    return new DataFrame(elapsed(this.#table, name, from, to, unit));
  }

  /** Adds or replaces a text column with a number's band. A value on an edge goes in the band below it. */
  band(name: string, from: string, edges: readonly number[], options: BandOptions = {}): DataFrame {
    return new DataFrame(band(this.#table, name, from, edges, options));
  }

  /**
   * The rows whose values pass a test. A row that lacks one of them is left out.
   * @example loans.filter("status", (status: string) => status !== "Current")
   */
  filter<Values extends Cell[] = number[]>(
    names: Names,
    test: RowFunction<Values, boolean>,
    options: RowOptions = {},
  ): DataFrame {
    return new DataFrame(filter(this.#table, names, test, options));
  }

  /** The rows that have a value in each named column, or else in every column. */
  dropNulls(...names: string[]): DataFrame {
    return new DataFrame(dropNulls(this.#table, names));
  }

  /** The first row with each combination of values in the named columns, or else in all columns. */
  distinct(...names: string[]): DataFrame {
    return new DataFrame(distinct(this.#table, names));
  }

  /**
   * A stable sort, with missing values last.
   * @example loans.sort("grade", ["amount", "descending"])
   */
  sort(...keys: SortKey[]): DataFrame {
    return new DataFrame(sort(this.#table, keys));
  }

  head(rows = 10): DataFrame {
    return new DataFrame(head(this.#table, rows));
  }

  /** The given rows, in the given order. */
  take(rows: ArrayLike<number>): DataFrame {
    return new DataFrame(take(this.#table, rows));
  }

  /** Rows drawn at random, in their original order. */
  sample(options: SampleOptions): DataFrame {
    return new DataFrame(sample(this.#table, options));
  }

  /** Divides the rows, at random by default, in fractions that add up to 1. Each part keeps the order of its rows. */
  split(fractions: readonly number[], options: SplitOptions = {}): DataFrame[] {
    checkOptionNames("split", options, SPLIT_OPTIONS);
    return splitTable(this, fractions, options).map((rows) => this.take(rows));
  }

  /** These rows, and then those of the others. Columns are matched by name. */
  concat(others: DataFrame | readonly DataFrame[], options: ConcatOptions = {}): DataFrame {
    const tables = [this, others].flat().map((frame) => DataFrame.#tableOf("concat", frame));
    return new DataFrame(concat(tables, options));
  }

  /** Each row beside the other table's rows with the same keys, in this table's order. A missing key matches nothing. */
  join(other: DataFrame, on: JoinKeys, options: JoinOptions = {}): DataFrame {
    return new DataFrame(join(this.#table, DataFrame.#tableOf("join", other), on, options));
  }

  /**
   * With no keys, all the rows are one group.
   * @example loans.groupBy("grade").aggregate({ loans: ["count"], owed: ["sum", "amount"] })
   */
  groupBy(...keys: string[]): GroupedRows {
    selectColumns(this.#table, keys);
    return { aggregate: (aggregations) => new DataFrame(aggregate(this.#table, keys, aggregations)) };
  }

  /** An aggregation by some keys down and by one column's values across, both sorted. */
  pivot(options: PivotOptions): DataFrame {
    return new DataFrame(pivot(this.#table, options));
  }

  /** A pivot of counts. */
  crossTab(rows: Names, columns: string): DataFrame {
    return this.pivot({ rows, columns, values: ["count"] });
  }

  /** A row of summary statistics for each number and boolean column. */
  describe(): DataFrame {
    return new DataFrame(describe(this.#table));
  }

  /** The matrix of the number and boolean columns. Each pair uses the rows that both have. */
  async correlation(options: CorrelationOptions = {}): Promise<DataFrame> {
    return new DataFrame(await correlation(this.#table, options));
  }

  static #tableOf(operation: string, frame: DataFrame): Table {
    if (frame instanceof DataFrame) return frame.#table;
    throw badArgument(`${operation} needs a DataFrame. If it comes from readTable, await it.`);
  }
}
