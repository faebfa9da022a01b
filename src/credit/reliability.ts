// Whether a model's probabilities can be read as default rates.

import type { Model } from "../algorithms/model.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { labelFor } from "../evaluation/label-check.ts";
import { NORMAL_95, resolveDetail } from "../evaluation/measure.ts";
import { loadOutcomes, outcomesOf } from "../evaluation/outcomes.ts";
import type { Warning } from "../model/errors.ts";
import { Ledger, type SumTable } from "../tensor/host/ledger.ts";
import { withWorkspace } from "../tensor/workspace.ts";
import { type BadTotals, badTotals, MIN_RELATIVE_GAP } from "./expected-bads.ts";
import { checkCall, designEffectFor, scoreRows, type WeightedJobOptions } from "./scored-rows.ts";

export interface ReliabilityOptions extends WeightedJobOptions {
  /** How many bands of equal size; 10 by default. Ties can leave fewer. */
  bands?: number;
}

/** With weights, `rows` and `bads` are sums of them. */
export interface ReliabilityBand {
  lowest: number;
  highest: number;
  rows: number;
  bads: number;
  meanProbability: number;
  badRate: number;
  /** Wilson's 95% interval. A mean probability outside it is more than chance explains. */
  badRateInterval: { lower: number; upper: number };
}

export interface Reliability {
  meanProbability: number;
  badRate: number;
  /** The gap between mean probability and bad rate, averaged over the bands by their size. */
  calibrationError: number;
  /** The bads that were expected and those that came, among all rows and among the approved. */
  totals: BadTotals;
  /** Riskiest first. */
  bands: ReliabilityBand[];
  warnings: Warning[];
}

/** Chance puts three of ten bands outside their 95% intervals about once in a hundred. */
const MIN_STRAY_BANDS = 3;

export function isStray({ meanProbability, badRateInterval: { lower, upper } }: ReliabilityBand): boolean {
  return meanProbability < lower || meanProbability > upper;
}

export function isMiscalibrated({ totals, bands, calibrationError, badRate }: Reliability): boolean {
  if (totals.all.misstated || totals.approved.misstated) return true;
  const error = calibrationError / Math.min(badRate, 1 - badRate);
  return bands.filter(isStray).length >= Math.min(MIN_STRAY_BANDS, bands.length) && error > MIN_RELATIVE_GAP;
}

function wilsonInterval(rate: number, rows: number): ReliabilityBand["badRateInterval"] {
  const pull = (NORMAL_95 * NORMAL_95) / rows;
  const middle = (rate + pull / 2) / (1 + pull);
  const reach = Math.sqrt(pull * rate * (1 - rate) + (pull * pull) / 4) / (1 + pull);
  return { lower: rate > 0 ? middle - reach : 0, upper: rate < 1 ? middle + reach : 1 };
}

/** Sets the mean probability beside the bad rate, in each band of the rows by score. */
export async function reliability(
  model: Model,
  table: DataFrame,
  options: ReliabilityOptions = {},
): Promise<Reliability> {
  checkCall("reliability", model, table, options, ["bands", "weight"]);
  const detail = resolveDetail({ bands: options.bands });
  const { probability, warnings } = await scoreRows(model, table, options);
  const outcomes = outcomesOf(table, labelFor(model, table), options.weight);
  const designEffect = await designEffectFor(model, table, probability, outcomes);

  return withWorkspace({ threads: 1 }, (workspace) => {
    const { targets } = loadOutcomes(workspace, outcomes);
    const totals = badTotals(probability, model.cutoff, outcomes.labels, outcomes.weights, designEffect);
    const ledger = new Ledger(workspace, probability, targets);
    const { counts } = ledger;
    const expected = ledger.runningSums(workspace.copy(probability));
    const squaredWeights = targets.weights ? ledger.runningSums(targets.weights) : counts;

    function between(start: number, end: number, effect = 1): ReliabilityBand {
      const bothOf = (sums: SumTable): number =>
        sums.at(end).goods - sums.at(start).goods + (sums.at(end).bads - sums.at(start).bads);
      const rows = bothOf(counts);
      const bads = counts.at(end).bads - counts.at(start).bads;
      return {
        lowest: ledger.scoreOf(start),
        highest: ledger.scoreOf(end - 1),
        rows,
        bads,
        meanProbability: bothOf(expected) / rows,
        badRate: bads / rows,
        // Kish's effective number of rows, so that only the weights' ratios matter.
        badRateInterval: wilsonInterval(bads / rows, (rows * rows) / bothOf(squaredWeights) / effect),
      };
    }

    const lines = ledger.equalSteps(detail.bands);
    const edge = (line: number): number =>
      line < lines.length - 1 ? ledger.scoreOf(lines[Math.max(line, 0)]) : Number.POSITIVE_INFINITY;
    // A group that spans bands makes them stray together, so a band's design effect takes in its neighbours.
    const bands = lines
      .slice(1)
      .map((end, band) => between(lines[band], end, designEffect?.(edge(band - 1), edge(band + 2))));
    const { rows, meanProbability, badRate } = between(0, ledger.groups);
    const gaps = bands.reduce(
      (sum, band) => sum + band.rows * Math.abs(band.meanProbability - band.badRate),
      0,
    );
    return {
      meanProbability,
      badRate,
      calibrationError: gaps / rows,
      totals,
      bands: bands.reverse(),
      warnings,
    };
  });
}
