// Statistics of the numbers loaded in a scanner. Missing values and infinities are left out.
import type { Block } from "../block.ts";
import { ROWS_PER_TASK } from "../workspace.ts";
import { type ColumnScanner, paddedRows } from "./column-scanner.ts";

/** With the sample standard deviation. The mean of no values is NaN, and either may overflow. */
export function meanAndDeviation({ workspace, rows, numbers }: ColumnScanner): {
  mean: number;
  deviation: number;
} {
  const out = workspace.allocate(Float64Array, 2);
  workspace.call("meanAndDeviation", numbers, rows, out);
  const [mean, deviation] = out.view;
  workspace.free(out);
  return { mean, deviation };
}

/** Exact, and interpolated between neighbouring rows. The shares must rise. NaN if there are no values. */
export function quantiles(
  scanner: ColumnScanner,
  shares: number[],
  { values, counts } = scanner.distinct(),
): number[] {
  const { workspace } = scanner;
  if (values.length === 0) return shares.map(() => Number.NaN);
  const blocks = [workspace.copy(values), workspace.copy(counts)] as const;
  const out = workspace.copy(Float64Array.from(shares));
  workspace.call("interpolateQuantiles", ...blocks, values.length, out, shares.length);
  const result = [...out.view];
  workspace.free(...blocks, out);
  return result;
}

/** The least of the most frequent values. NaN if there are none. */
export function mode(scanner: ColumnScanner): number {
  const { workspace } = scanner;
  const { values, counts } = scanner.distinct();
  const block = workspace.copy(counts);
  const index = workspace.call("firstLargest", block, counts.length);
  workspace.free(block);
  return values[index] ?? Number.NaN;
}

/** Brings the loaded numbers to a mean of 0 and, if they vary, a standard deviation of 1. Infinities become missing. */
export function standardise(scanner: ColumnScanner): void {
  const { workspace, rows, numbers } = scanner;
  const { mean, deviation } = meanAndDeviation(scanner);
  workspace.parallel("rescaleNumbers", rows, ROWS_PER_TASK, numbers, mean, deviation || 1, Number.MAX_VALUE);
}

/** A growing set of columns, with which others are compared. */
export class Correlator {
  readonly #scanner: ColumnScanner;
  readonly #kept: Block<Float64Array>[] = [];

  constructor(scanner: ColumnScanner) {
    this.#scanner = scanner;
  }

  /** Pearson's correlation with each kept column, over the rows that both have; 0 if either does not vary. */
  compare(values: Float64Array): Float64Array {
    const { workspace, rows, numbers } = this.#scanner;
    standardise(this.#scanner.loadNumbers(values));
    numbers.view.fill(Number.NaN, rows);
    const others = workspace.copy(Uint32Array.from(this.#kept, ({ address }) => address));
    const out = workspace.allocate(Float64Array, others.length);
    workspace.parallel(
      "correlateWith",
      others.length,
      Math.ceil(ROWS_PER_TASK / (rows + 1)),
      numbers,
      others,
      rows,
      out,
    );
    const result = out.read();
    workspace.free(others, out);
    return result;
  }

  /** Keeps the column that was last compared. */
  keep(): void {
    const { workspace, rows, numbers } = this.#scanner;
    const block = workspace.allocate(Float64Array, paddedRows(rows));
    block.view.set(numbers.view);
    this.#kept.push(block);
  }
}
