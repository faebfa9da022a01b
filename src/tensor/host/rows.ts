// Puts a design on a device as row-major tables, a piece at a time, so that the host never holds a second copy.
import type { Targets } from "../backend.ts";
import type { Block } from "../block.ts";
import type { Design } from "../linear-data.ts";
import type { Matrices, Matrix } from "../matrices.ts";
import { designTable } from "../wasm/linear-data.ts";
import type { Workspace } from "../workspace.ts";
import { dealtFolds, isInTime } from "./families.ts";

/** Rows that batches are gathered from. */
export interface Examples {
  /** The numbers, then a column for each category, as `Matrices.gather` takes them. */
  table: Matrix;
  categories: number;
  /** Each row's weight, under good or under bad. */
  targets: Matrix;
  /** Their sum. */
  weight: number;
}

const CELLS_PER_PIECE = 2 ** 20;
const ROWS_PER_TASK = 256;

/** order: the rows to take; all of them if absent. Numbers are kept within -limit and limit. */
export function uploadDesign(
  workspace: Workspace,
  matrices: Matrices,
  design: Design,
  limit = Number.POSITIVE_INFINITY,
  order?: Block<Int32Array>,
): Matrix {
  const rows = order?.length ?? design.rows;
  const columns = design.numbers.length + design.categories.length;
  const table = matrices.zeros(rows, columns);
  const step = Math.min(rows, Math.ceil(CELLS_PER_PIECE / columns));
  const layout = workspace.copy(designTable(design));
  const piece = workspace.allocate(Float32Array, step * columns);
  for (let first = 0; first < rows; first += step) {
    const count = Math.min(step, rows - first);
    workspace.parallel("packRows", count, ROWS_PER_TASK, layout, order, first, limit, piece);
    matrices.write(matrices.slice(table, first, first + count), piece.view.subarray(0, count * columns));
  }
  workspace.free(layout, piece);
  return table;
}

/** Holds out one row in `folds` of each class, or none if `folds` is 1. Out of time, `all` has both parts. */
export function uploadExamples(
  workspace: Workspace,
  matrices: Matrices,
  { design, targets: { labels, weights, families } }: { design: Design; targets: Targets },
  { limit, folds, key }: { limit: number; folds: number; key: number },
): { training: Examples; heldOut?: Examples; all?: Examples } {
  const { rows } = design;
  const order = workspace.allocate(Int32Array, rows);
  const dealt = dealtFolds(workspace, families, folds, key);
  const trainingRows = workspace.call(
    "holdOutRows",
    rows,
    labels,
    families?.numbers,
    dealt,
    folds,
    key,
    order,
  );
  const table = uploadDesign(workspace, matrices, design, limit, order);

  function part(start: number, end: number): Examples {
    const packed = workspace.allocate(Float32Array, 2 * (end - start));
    const weight = workspace.call(
      "packClassWeights",
      end - start,
      order.addressOf(start),
      labels,
      weights,
      packed,
    );
    const targets = matrices.zeros(end - start, 2);
    matrices.write(targets, packed.view);
    workspace.free(packed);
    return {
      table: matrices.slice(table, start, end),
      categories: design.categories.length,
      targets,
      weight,
    };
  }

  const parts = {
    training: part(0, trainingRows),
    heldOut: trainingRows < rows ? part(trainingRows, rows) : undefined,
    all: dealt && isInTime({ families }) ? part(0, rows) : undefined,
  };
  workspace.free(order);
  return parts;
}
