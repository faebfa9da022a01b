// Weighing monitored rows as the baseline's were.
import { effectiveWeights } from "../algorithms/review/weighted-counts.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import type { Baseline } from "../model/baseline.ts";
import { quote, ScorewrightError, type Warning } from "../model/errors.ts";
import { matchNames } from "../model/names.ts";

const SHIFTS = ["score-drift", "feature-drift", "missing-shift", "bad-rate-shift", "performance-drop"];

/** In effective rows. Absent unless the baseline is weighted and the table has values in that column. */
export function weightsOf({ weight }: Baseline, table: DataFrame): Float64Array | undefined {
  const [name] = weight === undefined ? [] : matchNames([weight], table.columnNames);
  if (name === undefined) return undefined;
  const refuse = (problem: string): never => {
    const advice = "Mend the column, or remove it to count each row once.";
    throw new ScorewrightError("data", `Weight column ${quote(name)}: ${problem}. ${advice}`);
  };
  const column = table.column(name);
  if (column.type !== "number") return refuse(`it holds ${column.type} values, not numbers`);
  if (column.values.every(Number.isNaN)) return undefined;
  const odd = column.values.find((value) => !(Number.isFinite(value) && value >= 0));
  if (odd !== undefined) refuse(`a weight is ${Number.isNaN(odd) ? "missing" : odd}`);
  if (column.values.every((value) => value === 0)) refuse("every weight is 0");
  return effectiveWeights(column.values);
}

/** Rows without weights are taken for the population itself, which is worth saying only if they differ from it. */
export function unweightedWarnings(column: string, found: Warning[]): Warning[] {
  if (!found.some(({ code }) => SHIFTS.includes(code))) return [];
  const message =
    `Training was weighted by ${quote(column)}, which these rows lack, so each counts once. ` +
    "If they were sampled or aggregated as the training rows were, that may explain the shifts: add the column.";
  return [{ code: "unweighted-rows", column, message }];
}
