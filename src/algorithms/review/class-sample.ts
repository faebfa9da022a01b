// Some goods and some bads of a table, in bins, for the checks that set a column against the outcome.
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { BAD, GOOD } from "../../features/label.ts";
import { MOST_LEVELS } from "../../model/types.ts";
import { Binner } from "../../tensor/host/binning.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import { crossCount, type Grouping } from "../../tensor/host/cross-counts.ts";
import type { BinnedFeature, BinnedTable } from "../../tensor/tree-data.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import { binCommonest } from "./distributions.ts";
import { copyRows, pick, spreadRows } from "./sample.ts";
import { GROUPS } from "./separation.ts";

const ROWS_PER_CLASS = 3000;
const MAX_BINS = 20;

export class ClassSample {
  /** The goods, and then the bads. */
  readonly table: DataFrame;
  readonly labels: Uint8Array;
  /** Rows by class. */
  readonly totals: number[];
  readonly #workspace: Workspace;
  readonly #binned: BinnedTable;
  readonly #groups: Grouping;

  /** `classes` has the table's good rows and its bad rows. Rows with the same `families` number share a half. */
  constructor(
    workspace: Workspace,
    table: DataFrame,
    classes: Uint32Array[],
    perClass = ROWS_PER_CLASS,
    families?: Uint32Array,
  ) {
    const [goods, bads] = classes.map((rows) => pick(rows, spreadRows(rows.length, perClass)));
    const rows = new Uint32Array(goods.length + bads.length);
    rows.set(goods);
    rows.set(bads, goods.length);
    this.table = copyRows(table, rows);
    this.labels = new Uint8Array(rows.length).fill(GOOD).fill(BAD, goods.length);
    this.totals = [goods.length, bads.length];
    this.#workspace = workspace;
    this.#groups = {
      ofRow: workspace.copy(
        this.labels.map((label, row) => 2 * ((families?.[rows[row]] ?? row) & 1) + label),
      ),
      count: GROUPS,
    };

    const bins = Math.max(4, Math.min(MAX_BINS, Math.min(...this.totals) >> 3));
    const binner = new Binner(workspace, rows.length, table.columnNames.length);
    const scanner = new ColumnScanner(workspace, rows.length);
    for (const name of table.columnNames) {
      const column = this.table.column(name);
      if (column.type === "text") binCommonest(binner, scanner, column, MOST_LEVELS - 1);
      else binner.addByQuantiles(column.values, bins);
    }
    scanner.close();
    this.#binned = binner.finish();
  }

  /** Cells x half x class, where a cell is a bin of one column or a pair of bins of two. */
  counts(first: string, second?: string): Int32Array {
    const pair = [this.#indexOf(first), second === undefined ? undefined : this.#indexOf(second)] as const;
    return crossCount(this.#workspace, this.#binned, pair, this.#groups);
  }

  /** As `counts` of two columns, with a number's bins joined in threes, so that a small gain shows through the noise. */
  widerCounts(first: string, second: string): Int32Array {
    const [outer, inner] = [first, second].map((name) => this.#binned.features[this.#indexOf(name)]);
    const join = (bin: number, { bins, categorical }: BinnedFeature): number =>
      categorical || bins < MAX_BINS / 2 ? bin : Math.ceil(bin / 3);
    const counts = this.counts(first, second);
    const joined = new Int32Array(counts.length);
    for (let cell = 0; cell < outer.bins * inner.bins; cell++) {
      const to = join(Math.floor(cell / inner.bins), outer) * inner.bins + join(cell % inner.bins, inner);
      for (let group = 0; group < GROUPS; group++)
        joined[GROUPS * to + group] += counts[GROUPS * cell + group];
    }
    return joined;
  }

  /** Each row's bin. 0 is for missing values. */
  bins(name: string): Uint8Array {
    const { columns, stride, rows } = this.#binned;
    const start = this.#indexOf(name) * stride;
    return columns.view.slice(start, start + rows);
  }

  /** Whether the column has few enough bins to be crossed with another. */
  isCoarse(name: string): boolean {
    return this.#binned.features[this.#indexOf(name)].bins <= MAX_BINS + 2;
  }

  #indexOf(name: string): number {
    return this.table.columnNames.indexOf(name);
  }
}
