// Columns that are blank, or 0, until something happens, and whose filled rows tie them to a known leak.
import { BAD, GOOD } from "../../features/label.ts";
import { quote } from "../../model/errors.ts";
import type { ClassSample } from "./class-sample.ts";

/** Nearly all of a column's filled rows are among the leak's, and by far more than chance would put there. */
const TOGETHER = { minShare: 0.95, minZ: 6, minRows: 8 };
/** An amount that is filled far more often for bads, and whose goods a leak tells from the other goods. */
const FOLLOWS = { minValues: 20, minRatio: 3, minAuc: 0.66, minGoods: 50 };

/** The rows outside the commonest bin, if that holds most of the goods. A missing value is never filled. */
function filledRows(sample: ClassSample, name: string): number[] {
  const bins = sample.bins(name);
  const goods = new Int32Array(256);
  for (let row = 0; row < sample.totals[GOOD]; row++) goods[bins[row]]++;
  const blank = goods.findIndex((count) => count > 0.7 * sample.totals[GOOD]);
  return blank < 0 ? [] : [...bins.keys()].filter((row) => bins[row] !== blank && bins[row] !== 0);
}

function liesWithin(rows: number[], ofLeak: Set<number>, all: number): boolean {
  const shared = rows.filter((row) => ofLeak.has(row)).length;
  if (shared < TOGETHER.minRows || shared < TOGETHER.minShare * rows.length) return false;
  const chance = ofLeak.size / all;
  return shared - chance * rows.length > TOGETHER.minZ * Math.sqrt(rows.length * chance * (1 - chance));
}

/** How well a number's bins tell some of the goods from all of them, in either direction. */
function aucAmongGoods(sample: ClassSample, name: string, some: number[]): number {
  const bins = sample.bins(name).subarray(0, sample.totals[GOOD]);
  const counts = new Int32Array(256);
  for (const bin of bins) counts[bin]++;
  let below = 0;
  const ranks = Array.from(counts, (count) => {
    below += count;
    return (below - count / 2) / bins.length;
  });
  const auc = some.reduce((sum, row) => sum + ranks[bins[row]], 0) / some.length;
  return Math.max(auc, 1 - auc);
}

/** The evidence against each of `names` that keeps company with one of `leaks`. */
export function companions(sample: ClassSample, names: string[], leaks: string[]): [string, string][] {
  if (leaks.length === 0) return [];
  const filled = leaks.map((leak) => new Set(filledRows(sample, leak)));
  const amounts = leaks.filter((leak) => sample.table.typeOf(leak) === "number");
  return names.flatMap((name): [string, string][] => {
    const rows = filledRows(sample, name);
    const twin = leaks.find((_, at) => liesWithin(rows, filled[at], sample.labels.length));
    if (twin !== undefined) return [[name, `it is filled only where ${quote(twin)} is`]];

    const goods = rows.filter((row) => sample.labels[row] === GOOD);
    const ratio = ((rows.length - goods.length) / sample.totals[BAD] / goods.length) * sample.totals[GOOD];
    if (goods.length < FOLLOWS.minGoods || ratio < FOLLOWS.minRatio) return [];
    const column = sample.table.column(name);
    // Flags and counts of past trouble move with a later score too, and are honest.
    if (column.type !== "number" || new Set(column.values).size < FOLLOWS.minValues) return [];
    const leader = amounts.find((leak) => aucAmongGoods(sample, leak, goods) >= FOLLOWS.minAuc);
    if (leader === undefined) return [];
    return [
      [name, `it is filled ${Math.round(ratio)} times as often for bads, and moves with ${quote(leader)}`],
    ];
  });
}
