// Bounded samples. They depend on the rows alone, so the seed does not change what a check finds.
import { DataFrame, provenanceOf, withProvenance } from "../../dataframe/data-frame.ts";
import { vouchFor } from "../../dataframe/to-column.ts";
import { BAD, GOOD } from "../../features/label.ts";
import { labelRows } from "../../features/prepare.ts";
import type { LabelSpec } from "../../model/types.ts";
import { rowsMarked } from "../../tensor/host/resample.ts";
import { Random } from "../../tensor/random.ts";
import { type Workspace, withWorkspace } from "../../tensor/workspace.ts";

/** Raw rows, each of them GOOD or BAD. */
export interface LabelledTable {
  table: DataFrame;
  labels: Uint8Array;
  /** Each above 0. */
  weights?: Float64Array;
}

/** The rows that a fit would learn from. */
export function labelledTable(table: DataFrame, label: LabelSpec, weight?: string): Promise<LabelledTable> {
  return withWorkspace({ threads: 1 }, (workspace) => {
    const { kept, targets } = labelRows(workspace, table, label, weight);
    return {
      table: kept.length < table.rowCount ? table.take(kept) : table,
      labels: targets.labels.read(),
      weights: targets.weights?.read(),
    };
  });
}

/** One row from each of at most `most` equal stretches, so that neither a sorted nor a periodic table misleads. */
export function spreadRows(rows: number, most: number): Uint32Array {
  const random = new Random(0, "spread");
  const size = Math.min(rows, most);
  const startOf = (stretch: number): number => Math.floor((stretch * rows) / size);
  return new Uint32Array(size).map((_, at) => startOf(at) + random.below(startOf(at + 1) - startOf(at)));
}

export function pick<Values extends Uint8Array | Uint32Array | Float64Array>(
  values: Values,
  rows: Uint32Array,
): Values {
  const picked = new (values.constructor as new (length: number) => Values)(rows.length);
  for (let at = 0; at < rows.length; at++) picked[at] = values[rows[at]];
  return picked;
}

/** Of `rows`, the last of each group. */
export function lastOfEach(rows: Uint32Array, groupOfRow: Uint32Array): Uint32Array {
  const last = new Uint32Array(groupOfRow.length);
  for (const row of rows) last[groupOfRow[row]] = row;
  return rows.filter((row) => last[groupOfRow[row]] === row);
}

export function takeLabelled({ table, labels, weights }: LabelledTable, rows: Uint32Array): LabelledTable {
  return { table: table.take(rows), labels: pick(labels, rows), weights: weights && pick(weights, rows) };
}

/** For a sample that is read several times: a view would fetch its scattered rows anew each time. */
export function copyRows(table: DataFrame, rows: Uint32Array): DataFrame {
  const view = table.take(rows);
  const columns = view.columnNames.map((name) => [name, vouchFor(view.column(name))] as const);
  return columns.length > 0
    ? withProvenance(DataFrame.fromColumns(new Map(columns)), provenanceOf(view))
    : view;
}

/** The rows of each class, at GOOD and at BAD. */
export function rowsByClass(workspace: Workspace, labels: Uint8Array): Uint32Array[] {
  const marks = workspace.copy(labels);
  return [GOOD, BAD].map((label) => rowsMarked(workspace, marks, label));
}
