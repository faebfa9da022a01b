// What the batch forms of reasons share: the shape of a pass over some rows, and the ranking of its results.
import type { Block } from "../block.ts";
import { ROWS_PER_TASK, type Workspace } from "../workspace.ts";
import { paddedRows } from "./column-scanner.ts";
import type { FeatureValues } from "./feature-values.ts";

/** Gives features x paddedRows(rows) contributions. The caller frees all that it allocates. */
export type Contribute = (columns: FeatureValues[], rows: number) => Block<Float64Array>;

/** The contributions of some rows, totalled by input column. */
export class InputTotals {
  readonly #workspace: Workspace;
  readonly #rows: number;
  readonly #stride: number;
  readonly #inputs: number;
  readonly #totals: Block<Float64Array>;

  /** `starts` has each input's total before anything is added. */
  constructor(workspace: Workspace, rows: number, starts: number[]) {
    this.#workspace = workspace;
    this.#rows = rows;
    this.#stride = paddedRows(rows);
    this.#inputs = starts.length;
    this.#totals = workspace.allocate(Float64Array, starts.length * this.#stride);
    for (const [input, start] of starts.entries())
      if (start) this.#totals.view.fill(start, input * this.#stride, (input + 1) * this.#stride);
  }

  add(amounts: Block<Float64Array>, feature: number, input: number, share: number): void {
    const from = amounts.addressOf(feature * this.#stride);
    const to = this.#totals.addressOf(input * this.#stride);
    this.#workspace.parallel("addNumericTerm", this.#rows, ROWS_PER_TASK, from, share, Number.NaN, to);
  }

  /** The totals of groups of inputs. */
  grouped(groups: number[][]): InputTotals {
    const sums = new InputTotals(
      this.#workspace,
      this.#rows,
      groups.map(() => 0),
    );
    for (const [group, members] of groups.entries())
      for (const input of members) sums.add(this.#totals, input, group, 1);
    return sums;
  }

  /** Turns each row's group into the member with the largest total, the first of equals. */
  pickLargest(codes: Int32Array, groups: number[][]): Int32Array {
    const totals = this.#totals.view;
    const stride = this.#stride;
    return codes.map((group, row) =>
      group < 0
        ? group
        : groups[group].reduce((a, b) => (totals[b * stride + row] > totals[a * stride + row] ? b : a)),
    );
  }

  of(input: number): Float64Array {
    return this.#column(this.#totals, input);
  }

  /** For each place, every row's input and its total; or else the first row with a total that is not finite. */
  rank(places: number, least: number): { codes: Int32Array; sizes: Float64Array }[] | number {
    const codes = this.#workspace.allocate(Int32Array, places * this.#stride);
    const sizes = this.#workspace.allocate(Float64Array, places * this.#stride);
    const table = [this.#rows, this.#stride, this.#totals, this.#inputs] as const;
    const failed = this.#workspace.call("rankReasons", ...table, least, places, codes, sizes);
    if (failed >= 0) return failed;
    return Array.from({ length: places }, (_, place) => ({
      codes: this.#column(codes, place),
      sizes: this.#column(sizes, place),
    }));
  }

  #column<T extends Int32Array | Float64Array>(block: Block<T>, index: number): T {
    return block.read(index * this.#stride, index * this.#stride + this.#rows);
  }
}
