// A column that says little alone and yet carries the model, as interest received does beside the amount lent.
import { takeRows } from "../../dataframe/column.ts";
import { DataFrame, provenanceOf, withProvenance } from "../../dataframe/data-frame.ts";
import { vouchFor } from "../../dataframe/to-column.ts";
import { quote } from "../../model/errors.ts";
import { Random } from "../../tensor/random.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import type { Model } from "../model.ts";
import type { ClassSample } from "./class-sample.ts";
import { measured } from "./honest-scores.ts";
import { aucError, separation } from "./separation.ts";

/** Only the model's leading columns are shuffled, which bounds the work. */
const MAX_SHUFFLED = 5;
/** What a shuffle takes from the model's AUC: at least this, and this many times the column's own lead over 0.5. */
const LOSS = { min: 0.075, minMultiple: 2 };
const MIN_PAIR_GAIN = 0.025;
/**
 * A payment follows from the terms that it is set against. Independent columns may honestly matter only
 * together, unless they all but settle the outcome.
 */
const PARTNER = { minExplained: 0.08, orAuc: 0.9 };

/** The share of the variance of one column's bins that another's bins explain, beyond chance. */
function explainedShare(bins: Uint8Array, by: Uint8Array): number {
  const [sums, rows] = [new Float64Array(256), new Int32Array(256)];
  const mean = bins.reduce((sum, bin) => sum + bin, 0) / bins.length;
  let total = 0;
  for (const [row, bin] of bins.entries()) {
    sums[by[row]] += bin - mean;
    rows[by[row]]++;
    total += (bin - mean) ** 2;
  }
  return sums.reduce(
    (share, sum, at) => (rows[at] > 0 ? share + sum ** 2 / rows[at] / total - 1 / bins.length : share),
    0,
  );
}

/**
 * The column that gains most from being crossed with this one. Without one, the model has only memorised the
 * column, or set it against a near copy.
 */
function partnerOf(sample: ClassSample, name: string, aucs: Map<string, number>): string | undefined {
  let partner: string | undefined;
  let best = MIN_PAIR_GAIN;
  for (const [other, auc] of aucs) {
    if (other === name || !sample.isCoarse(other)) continue;
    const pair = separation(sample.widerCounts(name, other));
    const gain = pair.auc - Math.max(auc, aucs.get(name) ?? 0);
    if (gain <= best || gain <= 3 * aucError(pair)) continue;
    if (
      pair.auc >= PARTNER.orAuc ||
      explainedShare(sample.bins(name), sample.bins(other)) >= PARTNER.minExplained
    )
      [partner, best] = [other, gain];
  }
  return partner;
}

/** The evidence against the one column, if any, on which the model leans most. `aucs` has each column's AUC alone. */
export async function undueReliance(
  workspace: Workspace,
  sample: ClassSample,
  model: Model,
  aucs: Map<string, number>,
): Promise<[string, string][]> {
  const { table, labels } = sample;
  const neededLoss = (name: string): number =>
    Math.max(LOSS.min, LOSS.minMultiple * ((aucs.get(name) ?? 1) - 0.5));
  const suspects = model.importances.slice(0, MAX_SHUFFLED).flatMap(({ column }) => {
    const partner = neededLoss(column) < 0.5 && sample.isCoarse(column) && partnerOf(sample, column, aucs);
    return partner ? [{ column, partner }] : [];
  });
  if (suspects.length === 0) return [];

  const order = new Random(0, "reliance").shuffle(Uint32Array.from(labels.keys()));
  async function aucWithout(shuffled?: string): Promise<number> {
    const columns = model.inputs.map(({ name }) => {
      const column = table.column(name);
      return [name, vouchFor(name === shuffled ? takeRows(column, order) : column)] as const;
    });
    const rows = withProvenance(DataFrame.fromColumns(new Map(columns)), provenanceOf(table));
    const { probability } = await model.score(rows, { threads: 1 });
    return measured(workspace, probability, { labels }).auc?.value ?? 0.5;
  }
  const whole = await aucWithout();
  const losses: number[] = [];
  for (const { column } of suspects) losses.push(whole - (await aucWithout(column)));
  // Its partners lose much too, and are not to blame.
  const loss = Math.max(...losses);
  const { column, partner } = suspects[losses.indexOf(loss)];
  if (loss < neededLoss(column)) return [];
  const evidence =
    `alone it has an AUC of ${aucs.get(column)?.toFixed(2)}, yet beside ${quote(partner)} it carries the model, ` +
    `whose AUC falls by ${loss.toFixed(2)} when it is shuffled`;
  return [[column, evidence]];
}
