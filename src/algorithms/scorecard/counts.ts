// A table of counts has a row for each combination of values and outcome, and its loans in the weight. Only the
// ratios of weights matter to a fit, so it takes such a table for a handful of loans.
import type { FittedBins } from "../../features/binning/merge-bins.ts";
import type { TrainingSet } from "../../features/training-set.ts";
import type { Warning } from "../../model/errors.ts";
import { allRows } from "../../tensor/cluster/part.ts";
import type { ScorecardSettings } from "./scorecard.ts";

const MIN_MEAN_COUNT = 2;
const MAX_VALUES = 40;
/** Not every combination occurs. */
const MAX_COMBINATIONS_PER_ROW = 10;

function looksLikeCounts({ targets, badWeight, goodWeight }: TrainingSet, columns: FittedBins[]): boolean {
  const rows = allRows(targets);
  const combinations = columns.reduce((product, { filledPrebins }) => product * filledPrebins, 1);
  return (
    badWeight + goodWeight >= MIN_MEAN_COUNT * rows &&
    columns.every(({ filledPrebins }) => filledPrebins <= MAX_VALUES) &&
    rows <= 2 * combinations &&
    combinations <= MAX_COMBINATIONS_PER_ROW * rows
  );
}

export function countsWarnings(
  data: TrainingSet,
  columns: FittedBins[],
  settings: ScorecardSettings,
): Warning[] {
  const remedies = [
    ...(settings.shrinkage ? ["shrinkage=false"] : []),
    ...(["minBinShare", "minCategoryShare", "regParam"] as const)
      .filter((name) => settings[name] === "auto")
      .map((name) => `${name}=0`),
  ];
  if (remedies.length === 0 || !looksLikeCounts(data, columns)) return [];
  const message = `The weights look like counts of loans, but the evidence is judged as that of ${allRows(data.targets)} loans, which merges bins and shrinks points. If they are counts, set ${remedies.join(", ")}, or give one row for each loan.`;
  return [{ code: "table-of-counts", column: null, message }];
}
