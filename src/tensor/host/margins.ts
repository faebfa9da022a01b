import { ScorewrightError } from "../../model/errors.ts";
import type { LinearTerm, Platt } from "../../model/kinds/linear.ts";
import type { Block } from "../block.ts";
import type { BinnedTable } from "../tree-data.ts";
import { NODE_WORDS, type NodeTable } from "../trees/node-table.ts";
import { ROWS_PER_TASK, type Workspace } from "../workspace.ts";
import { Binner, MAX_EDGES } from "./binning.ts";
import { ColumnScanner, paddedRows } from "./column-scanner.ts";
import { loadBuckets } from "./column-steps.ts";
import type { CategoryValues, FeatureValues } from "./feature-values.ts";

const ROWS_PER_TREE_TASK = 2048;

/** The log-odds of a batch of rows, summed in the same order as the single-row scorer sums them. */
export class Margins {
  readonly values: Block<Float64Array>;
  readonly #workspace: Workspace;
  readonly #rows: number;

  constructor(workspace: Workspace, rows: number, base: number) {
    this.#workspace = workspace;
    this.#rows = rows;
    this.values = workspace.allocate(Float64Array, paddedRows(rows));
    this.values.view.fill(base);
  }

  addTerm(feature: FeatureValues, term: LinearTerm): void {
    if ("codes" in feature) this.#addLevels(feature, term);
    else if (term.edges) this.#addByEdges(feature.values, term.edges, term);
    else this.#addNumbers(feature.values, term);
  }

  /** For a category, or a number that is already cut at its term's edges. */
  addBinnedTerm(
    { columns, stride }: BinnedTable,
    feature: number,
    { coefficients, missing }: LinearTerm,
  ): void {
    const terms = this.#workspace.copy(Float64Array.of(missing, ...coefficients));
    const bins = columns.addressOf(feature * stride);
    this.#workspace.parallel("addBinnedTerm", this.#rows, ROWS_PER_TASK, bins, terms, this.values);
    this.#workspace.free(terms);
  }

  addTrees({ columns, stride }: BinnedTable, trees: NodeTable[]): void {
    const workspace = this.#workspace;
    const nodes = workspace.allocate(
      Uint32Array,
      NODE_WORDS * trees.reduce((sum, tree) => sum + tree.count, 0),
    );
    const list = workspace.allocate(Uint32Array, 3 * trees.length);
    const places = workspace.reserve(Uint8Array, stride);
    let offset = 0;
    trees.forEach(({ words, count, depth }, index) => {
      nodes.view.set(words, offset);
      list.view.set([nodes.addressOf(offset), count, depth], 3 * index);
      offset += words.length;
    });
    workspace.parallel(
      "predictTrees",
      this.#rows,
      ROWS_PER_TREE_TASK,
      list,
      trees.length,
      columns,
      stride,
      places,
      this.values,
    );
    workspace.free(nodes, list, places);
  }

  /** Ends the sum. */
  toProbabilities(platt?: Platt): Float64Array {
    if (platt)
      this.#workspace.parallel(
        "rescaleMargins",
        this.#rows,
        ROWS_PER_TASK,
        this.values,
        platt.slope,
        platt.offset,
      );
    this.#workspace.parallel("marginsToProbabilities", this.#rows, ROWS_PER_TASK, this.values);
    return this.values.read(0, this.#rows);
  }

  /** Ends a sum of probabilities. */
  toMeans(count: number): Float64Array {
    this.#workspace.parallel("divideAll", this.#rows, ROWS_PER_TASK, this.values, count);
    return this.values.read(0, this.#rows);
  }

  #addNumbers(values: Float64Array, { centre, coefficients, missing }: LinearTerm): void {
    const workspace = this.#workspace;
    const scanner = new ColumnScanner(workspace, this.#rows).loadNumbers(values);
    const pass = [this.#rows, ROWS_PER_TASK, scanner.numbers] as const;
    const [first, second, third] = coefficients;
    if (centre === undefined) workspace.parallel("addNumericTerm", ...pass, first, missing, this.values);
    else workspace.parallel("addQuadraticTerm", ...pass, centre, first, second, third, missing, this.values);
    scanner.close();
  }

  #addByEdges(values: Float64Array, edges: number[], term: LinearTerm): void {
    if (edges.length > MAX_EDGES) {
      const scanner = new ColumnScanner(this.#workspace, this.#rows).loadNumbers(values);
      loadBuckets(scanner, edges);
      this.#addCodes(scanner, Float64Array.from([term.missing, ...term.coefficients]));
      return;
    }
    const binner = new Binner(this.#workspace, this.#rows, 1);
    binner.addByEdges(values, Float64Array.from(edges));
    const table = binner.finish();
    this.addBinnedTerm(table, 0, term);
    this.#workspace.free(table.columns);
  }

  #addLevels({ codes, slots }: CategoryValues, { coefficients, missing }: LinearTerm): void {
    const scanner = new ColumnScanner(this.#workspace, this.#rows).loadCodes(codes);
    this.#addCodes(
      scanner,
      Float64Array.from(slots, (slot) => (slot ? coefficients[slot - 1] : missing)),
    );
  }

  /** Adds the entry of `table` at each loaded code + 1, and closes the scanner. */
  #addCodes(scanner: ColumnScanner, table: Float64Array): void {
    const workspace = this.#workspace;
    const terms = workspace.copy(table);
    workspace.parallel("addCategoryTerm", this.#rows, ROWS_PER_TASK, scanner.codes, terms, this.values);
    workspace.free(terms);
    scanner.close();
  }
}

export function toProbabilities(workspace: Workspace, margins: Float64Array, platt?: Platt): Float64Array {
  const sum = new Margins(workspace, margins.length, 0);
  sum.values.view.set(margins);
  const probabilities = sum.toProbabilities(platt);
  workspace.free(sum.values);
  return probabilities;
}

/** 1 where the probability is at least the cut-off. */
export function applyCutoff(workspace: Workspace, probabilities: Float64Array, cutoff: number): Uint8Array {
  const values = workspace.copy(probabilities);
  const predictions = workspace.allocate(Uint8Array, values.length);
  const failed = workspace.call("applyCutoff", values, values.length, cutoff, predictions);
  if (failed >= 0) throw new ScorewrightError("data", `Row ${failed + 1} has values too large to score.`);
  return predictions.read();
}
