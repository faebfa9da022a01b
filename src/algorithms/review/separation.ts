// How well the cells of a table tell bads from goods. The rows are in two halves, and each half is measured
// by what the other says of a cell, so that having many cells earns nothing.
// Counts are cells x half x class.
import { BAD, GOOD } from "../../features/label.ts";

export const GROUPS = 4;
const RISK_STEPS = 128;
/** A cell belongs to a one-sided region if it holds this many times more of one class's rows than of the other's. */
const LEAST_CELL_RATIO = 20;

export interface Separation {
  auc: number;
  /** The rows of the rarer class. */
  rows: number;
}

/** Rows by class. */
function totalsOf(counts: Int32Array): number[] {
  const totals = [0, 0];
  for (let at = 0; at < counts.length; at++) totals[at & 1] += counts[at];
  return totals;
}

export function separation(counts: Int32Array): Separation {
  const [goods, bads] = totalsOf(counts);
  const rows = Math.min(goods, bads);
  if (rows === 0) return { auc: 0.5, rows };
  const prior = 1 / (goods + bads);
  const byRisk = new Int32Array(2 * RISK_STEPS);
  for (let at = 0; at < counts.length; at += 2) {
    const other = at ^ 2;
    const bad = counts[other + BAD] / bads + prior;
    const step = 2 * Math.floor((RISK_STEPS * bad) / (bad + counts[other + GOOD] / goods + prior));
    byRisk[step + GOOD] += counts[at + GOOD];
    byRisk[step + BAD] += counts[at + BAD];
  }
  let [goodsBelow, ordered] = [0, 0];
  for (let step = 0; step < byRisk.length; step += 2) {
    ordered += byRisk[step + BAD] * (goodsBelow + byRisk[step + GOOD] / 2);
    goodsBelow += byRisk[step + GOOD];
  }
  return { auc: ordered / goods / bads, rows };
}

/**
 * The cells that hold almost only rows of class `label`: their share of that class, and how many times their
 * share of the other it is. One row is added to the other, so that few rows cannot give a large ratio.
 */
export function oneSidedRegion(counts: Int32Array, label: number): { share: number; ratio: number } {
  const totals = totalsOf(counts);
  const rival = 1 - label;
  let [own, rivals] = [0, 1];
  for (let at = 0; at < counts.length; at += 2) {
    const other = at ^ 2;
    if (counts[other + label] * totals[rival] <= LEAST_CELL_RATIO * counts[other + rival] * totals[label])
      continue;
    own += counts[at + label];
    rivals += counts[at + rival];
  }
  const share = own / totals[label];
  return { share, ratio: (share * totals[rival]) / rivals };
}

/** An AUC's standard error is at most about this, for a column that has no great strength. */
export function aucError({ rows }: Separation): number {
  return Math.sqrt(0.15 / rows);
}

/** Each cell's rows by class, with the halves together. */
export function cellsOf(counts: Int32Array): number[][] {
  return Array.from({ length: counts.length / GROUPS }, (_, cell) =>
    [GOOD, BAD].map((label) => counts[GROUPS * cell + label] + counts[GROUPS * cell + 2 + label]),
  );
}
