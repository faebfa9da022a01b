// The arithmetic of a pipeline's steps on whole columns, with the same bits as src/model/stages gives a row.
import { listedNumber } from "../../model/stages/columns.ts";
import type { AffineStep, ClipStep, FillStep, IndicatorStep, LogStep } from "../../model/stages/types.ts";
import { ROWS_PER_TASK } from "../workspace.ts";
import { type ColumnScanner, paddedRows } from "./column-scanner.ts";

export type NumericStep = FillStep | IndicatorStep | ClipStep | AffineStep | LogStep;

/** Changes the scanner's loaded numbers in place, and returns a copy. */
export function applyNumeric({ workspace, rows, numbers }: ColumnScanner, step: NumericStep): Float64Array {
  if (step.kind === "log") workspace.parallel("takeLogarithms", rows, ROWS_PER_TASK, numbers);
  else if (step.kind === "affine") {
    workspace.parallel("rescaleNumbers", rows, ROWS_PER_TASK, numbers, step.centre, step.scale, Infinity);
  } else if (step.kind === "clip") {
    const [min, max] = [step.min ?? Number.NEGATIVE_INFINITY, step.max ?? Number.POSITIVE_INFINITY];
    workspace.parallel("clipNumbers", rows, ROWS_PER_TASK, numbers, min, max);
  } else {
    const list = workspace.copy(Float64Array.from(step.when, listedNumber));
    const [matched, keepsOthers] = step.kind === "fill" ? [step.value ?? Number.NaN, 1] : [1, 0];
    workspace.parallel(
      "replaceListed",
      rows,
      ROWS_PER_TASK,
      numbers,
      list,
      list.length,
      matched,
      keepsOthers,
    );
    workspace.free(list);
  }
  return numbers.read(0, rows);
}

export function weightedSum(
  scanner: ColumnScanner,
  columns: Float64Array[],
  weights: number[],
): Float64Array {
  const { workspace, rows } = scanner;
  const sums = workspace.allocate(Float64Array, paddedRows(rows));
  for (const [index, values] of columns.entries()) {
    const { numbers } = scanner.loadNumbers(values);
    workspace.parallel("addWeighted", rows, ROWS_PER_TASK, numbers, weights[index], sums);
  }
  const result = sums.read(0, rows);
  workspace.free(sums);
  return result;
}

/** Loads each loaded number's bucket as its code. A value on an edge goes in the bucket below it. */
export function loadBuckets({ workspace, rows, numbers, codes }: ColumnScanner, edges: number[]): void {
  const block = workspace.copy(Float64Array.from(edges));
  workspace.parallel("codeBuckets", rows, ROWS_PER_TASK, numbers, block, edges.length, codes);
  workspace.free(block);
}

/** The entry of `table` at each loaded code + 1. It is also left as the loaded numbers. */
export function lookUpNumbers(scanner: ColumnScanner, table: Float64Array): Float64Array {
  const { workspace, rows, numbers, codes } = scanner;
  const block = workspace.copy(table);
  workspace.parallel("codesToNumbers", rows, ROWS_PER_TASK, codes, block, numbers);
  workspace.free(block);
  return numbers.read(0, rows);
}

/** The entry of `table` at each loaded code + 1. It is also left as the loaded codes. */
export function lookUpCodes({ workspace, rows, codes }: ColumnScanner, table: Int32Array): Int32Array {
  const block = workspace.copy(table);
  workspace.parallel("codesToCodes", rows, ROWS_PER_TASK, codes, block);
  workspace.free(block);
  return codes.read();
}
