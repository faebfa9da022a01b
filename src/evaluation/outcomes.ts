// The known outcomes that scores are measured against.
import type { DataFrame } from "../dataframe/data-frame.ts";
import { encodeLabels } from "../features/label.ts";
import { quote, ScorewrightError } from "../model/errors.ts";
import type { LabelSpec } from "../model/types.ts";
import type { Targets } from "../tensor/backend.ts";
import { type ClassCount, countClasses } from "../tensor/host/ranking.ts";
import type { Workspace } from "../tensor/workspace.ts";

export interface Outcomes {
  /** GOOD, BAD or SKIPPED for each row. */
  labels: Uint8Array;
  weights?: Float64Array;
  /** What errors call the two. */
  names: { labels: string; weights: string };
}

export interface LoadedOutcomes {
  /** Rows that weigh 0 are SKIPPED here. */
  targets: Targets;
  good: ClassCount;
  bad: ClassCount;
}

/** Beyond this, or its inverse, products of weights would leave the range of a double. */
const MOST_CLASS_WEIGHT = 1e100;

export function outcomesOf(table: DataFrame, label: LabelSpec, weight?: string): Outcomes {
  const column = weight === undefined ? undefined : table.column(weight);
  const names = {
    labels: `Label ${quote(label.column)} (bad is ${label.bad.map(quote).join(" or ")})`,
    weights: `Weight column ${quote(weight ?? "")}`,
  };
  if (column && column.type !== "number")
    throw new ScorewrightError("data", `${names.weights}: it holds ${column.type} values, not numbers.`);
  return { labels: encodeLabels(table, label), weights: column?.values, names };
}

/** Undefined if the measure failed for want of a class, as it does when all of one's rows weigh 0. */
export function ifBothClasses<Result>(measured: Promise<Result>): Promise<Result | undefined> {
  return measured.catch((error) => {
    if (error instanceof ScorewrightError && error.code === "label") return undefined;
    throw error;
  });
}

/** Checks the weights, and that both classes are there. */
export function loadOutcomes(
  workspace: Workspace,
  { labels, weights, names }: Outcomes,
  job = "Evaluation",
): LoadedOutcomes {
  const weightError = (problem: string): Error =>
    new ScorewrightError("data", `${names.weights}: ${problem}`);
  const targets = { labels: workspace.copy(labels), weights: weights && workspace.copy(weights) };
  if (weights) {
    const row = workspace.call("skipWeightless", targets.labels, targets.weights, labels.length);
    const shown = Number.isNaN(weights[row]) ? "missing" : weights[row];
    if (row >= 0) throw weightError(`a weight is ${shown}. Each must be a number, 0 or more.`);
  }
  const [good, bad] = countClasses(workspace, targets);
  if (good.rows === 0 || bad.rows === 0) {
    const counts = `${bad.rows} bad and ${good.rows} good rows${weights ? " with any weight" : ""}`;
    throw new ScorewrightError("label", `${names.labels}: there are ${counts}. ${job} needs both classes.`);
  }
  if ([good, bad].some(({ weight }) => weight > MOST_CLASS_WEIGHT || weight < 1 / MOST_CLASS_WEIGHT))
    throw weightError("the weights are too large or too small. Scale them toward 1.");
  return { targets, good, bad };
}
