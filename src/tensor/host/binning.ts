import type { BinnedFeature, BinnedTable } from "../tree-data.ts";
import { ROWS_PER_TASK, type Workspace } from "../workspace.ts";
import { ColumnScanner, type DistinctValues, paddedRows } from "./column-scanner.ts";
import type { CategoryValues } from "./feature-values.ts";
import { edgesAround, type Span, spanOf } from "./span.ts";

/** With missing values and those above them all, as many as a byte can tell apart. */
export const MAX_EDGES = 254;
/** About 250 rows to each of 255 bins, which places an edge to within a few percent of a bin. */
export const QUANTILE_SAMPLE_ROWS = 65_536;
/** Fine enough that few edges share a cell, and small enough for L1. */
const MOST_GRID_CELLS = 8192;

/** At most maxBins - 1 edges, each between two of the values, that give bins of about equal count. */
export function quantileEdges(workspace: Workspace, sample: DistinctValues, maxBins: number): Float64Array {
  const distinct = workspace.copy(sample.values);
  const counts = workspace.copy(sample.counts);
  const found = workspace.allocate(Float64Array, maxBins);
  const edges = found.read(
    0,
    workspace.call("quantileEdges", distinct, counts, distinct.length, maxBins, found),
  );
  workspace.free(distinct, counts, found);
  return edges;
}

/** As `quantileEdges`, with a bin for each infinity that the whole column has. */
export function columnEdges(
  workspace: Workspace,
  sample: DistinctValues,
  span: Span,
  maxBins: number,
): Float64Array {
  return Float64Array.from(edgesAround(span, maxBins, (bins) => quantileEdges(workspace, sample, bins)));
}

/** Fills a table of one-byte bins, a column at a time. */
export class Binner {
  readonly #workspace: Workspace;
  readonly #scanner: ColumnScanner;
  readonly #table: BinnedTable;

  constructor(workspace: Workspace, rows: number, featureCount: number) {
    const stride = paddedRows(rows);
    this.#workspace = workspace;
    this.#table = {
      rows,
      stride,
      features: [],
      columns: workspace.allocate(Uint8Array, featureCount * stride),
    };
    this.#scanner = new ColumnScanner(workspace, rows);
  }

  /** Bins by quantiles, and returns the edges. */
  addByQuantiles(values: Float64Array, maxBins: number, span = spanOf(values)): Float64Array {
    const sample = this.#scanner.loadNumbers(values).distinct(QUANTILE_SAMPLE_ROWS);
    const edges = columnEdges(this.#workspace, sample, span, maxBins);
    this.#binLoaded(edges);
    return edges;
  }

  /** At most `MAX_EDGES` rising edges. A value on an edge goes in the bin below it. */
  addByEdges(values: Float64Array, edges: Float64Array): void {
    this.#scanner.loadNumbers(values);
    this.#binLoaded(edges);
  }

  addCategory({ codes, slots }: CategoryValues, levels: number): void {
    const lookUp = this.#workspace.copy(slots);
    const column = this.#nextColumn({ bins: levels + 1, categorical: true });
    this.#scanner.loadCodes(codes);
    this.#workspace.parallel(
      "binCategories",
      this.#table.rows,
      ROWS_PER_TASK,
      this.#scanner.codes,
      lookUp,
      column,
    );
    this.#workspace.free(lookUp);
  }

  finish(): BinnedTable {
    this.#scanner.close();
    return this.#table;
  }

  #binLoaded(edges: Float64Array): void {
    const workspace = this.#workspace;
    const { rows } = this.#table;
    const padded = workspace.reserve(Float64Array, edges.length + 256);
    padded.view.fill(Number.POSITIVE_INFINITY).set(edges);
    const cells = Math.min(MOST_GRID_CELLS, rows + 1);
    const origin = edges[0] ?? 0;
    const scale = (cells - 1) / (edges[edges.length - 1] - origin);
    const grid = [origin, scale < Infinity ? scale : 0, cells, workspace.reserve(Uint8Array, cells)] as const;
    const span = workspace.call("gridEdges", padded, edges.length, ...grid);
    const column = this.#nextColumn({ bins: edges.length + 2, categorical: false });
    workspace.parallel(
      "binNumbers",
      rows,
      ROWS_PER_TASK,
      this.#scanner.numbers,
      padded,
      ...grid,
      span,
      column,
    );
    workspace.free(padded, grid[3]);
  }

  #nextColumn(feature: BinnedFeature): number {
    const { columns, stride, features } = this.#table;
    return columns.addressOf((features.push(feature) - 1) * stride);
  }
}
