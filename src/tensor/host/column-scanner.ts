import type { Block } from "../block.ts";
import { ROWS_PER_TASK, type Workspace } from "../workspace.ts";

/** Of the finite values. */
export interface NumberSummary {
  present: number;
  least: number;
  greatest: number;
  whole: boolean;
}

/** Rising values, with how often each was seen. */
export interface DistinctValues {
  values: Float64Array;
  counts: Int32Array;
}

export const SORT_SCRATCH_WORDS = 2048;
const GLANCED_ROWS = 16_384;

/** The rows, rounded up so that a vector loop needs no tail. */
export function paddedRows(rows: number): number {
  return Math.ceil(rows / 64) * 64;
}

/** Brings columns of one length into the workspace, one at a time, and answers questions about them. */
export class ColumnScanner {
  readonly workspace: Workspace;
  readonly rows: number;
  /** The column last loaded of each kind. */
  readonly numbers: Block<Float64Array>;
  readonly codes: Block<Int32Array>;

  constructor(workspace: Workspace, rows: number) {
    this.workspace = workspace;
    this.rows = rows;
    this.numbers = workspace.allocate(Float64Array, paddedRows(rows));
    this.codes = workspace.allocate(Int32Array, rows);
  }

  loadNumbers(values: Float64Array): this {
    this.numbers.view.set(values);
    return this;
  }

  loadCodes(codes: Int32Array): this {
    this.codes.view.set(codes);
    return this;
  }

  summarise(): NumberSummary {
    const out = this.workspace.allocate(Float64Array, 4);
    this.workspace.call("summariseNumbers", this.numbers, this.rows, out);
    const [present, least, greatest, whole] = out.view;
    this.workspace.free(out);
    return { present, least, greatest, whole: whole === 1 };
  }

  /** The finite values of at most `mostRows` rows, spread evenly over the column. */
  distinct(mostRows = this.rows): DistinctValues {
    const { workspace } = this;
    const size = Math.min(mostRows, this.rows);
    const keys = workspace.allocate(BigInt64Array, 2 * size);
    const scratch = workspace.allocate(Int32Array, SORT_SCRATCH_WORDS);
    const values = workspace.allocate(Float64Array, size);
    const counts = workspace.allocate(Int32Array, size);
    const found = workspace.call(
      "countDistinct",
      this.numbers,
      this.rows,
      size,
      keys,
      scratch,
      values,
      counts,
    );
    const result = { values: values.read(0, found), counts: counts.read(0, found) };
    workspace.free(keys, scratch, values, counts);
    return result;
  }

  /**
   * Loads the numbers as codes, and returns the rising values that the codes stand for.
   * Infinities are missing unless asked for, and then come last.
   */
  codeNumbers(withInfinities = false): Float64Array {
    const finite = this.#codeFinite();
    if (!withInfinities) return finite;
    const [numbers, codes] = [this.numbers.view.subarray(0, this.rows), this.codes.view];
    const found = [-Infinity, Infinity].filter((infinity) => numbers.includes(infinity));
    for (const [at, infinity] of found.entries())
      for (let row = 0; row < numbers.length; row++)
        if (numbers[row] === infinity) codes[row] = finite.length + at;
    return Float64Array.from([...finite, ...found]);
  }

  #codeFinite(): Float64Array {
    // A sample holds all of a label's few values, as a rule, and spares a sort of the whole column.
    const sampled = this.distinct(GLANCED_ROWS).values;
    if (this.#codeBy(sampled)) return sampled;
    const { values } = this.distinct();
    this.#codeBy(values);
    return values;
  }

  /** Whether every number was among the values. */
  #codeBy(values: Float64Array): boolean {
    const { workspace } = this;
    const [distinct, strays] = [workspace.copy(values), workspace.allocate(Int32Array, 1)];
    const operands = [this.numbers, distinct, values.length, this.codes, strays] as const;
    workspace.parallel("codeNumbers", this.rows, ROWS_PER_TASK, ...operands);
    const isWhole = strays.view[0] === 0;
    workspace.free(distinct, strays);
    return isWhole;
  }

  /** How often each code occurs, at code + 1. */
  countCodes(levels: number): Int32Array {
    const counts = this.workspace.allocate(Int32Array, levels + 1);
    this.workspace.call("countCodes", this.codes, this.rows, counts);
    const result = counts.read();
    this.workspace.free(counts);
    return result;
  }

  /** Each row's entry in `table`, at code + 1. */
  mapCodes(table: Uint8Array): Uint8Array {
    const lookUp = this.workspace.copy(table);
    const mapped = this.workspace.allocate(Uint8Array, this.rows);
    this.workspace.call("binCategories", 0, this.rows, this.codes, lookUp, mapped);
    const result = mapped.read();
    this.workspace.free(lookUp, mapped);
    return result;
  }

  close(): void {
    this.workspace.free(this.numbers, this.codes);
  }
}
