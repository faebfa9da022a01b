import type { DataFrame } from "../dataframe/data-frame.ts";
import { quote, ScorewrightError, type Warning } from "../model/errors.ts";
import type { DroppedColumn, InputSpec, LabelSpec } from "../model/types.ts";
import { ColumnScanner } from "../tensor/host/column-scanner.ts";
import { type Span, spanOf } from "../tensor/host/span.ts";
import { type ClassWeights, type LabelledRows, loadTargets } from "../tensor/host/targets.ts";
import type { Checkpoint } from "../tensor/progress.ts";
import type { Workspace } from "../tensor/workspace.ts";
import { categoryValues } from "./binding.ts";
import { type Candidate, type ColumnOptions, chooseColumns } from "./column-choice.ts";
import { familiesOf, type HoldOutColumns } from "./hold-outs.ts";
import { encodeLabels, type LabelOptions, resolveLabel } from "./label.ts";
import { byFrequency, type Level, scanLevels } from "./levels.ts";
import { type DropReason, MOST_LEVELS, screenNumbers, screenOrigin, screenText } from "./screening.ts";
import type { Feature, TrainingSet } from "./training-set.ts";

export interface Prepared {
  data: TrainingSet;
  /** The raw rows of `data`. */
  table: DataFrame;
  label: LabelSpec;
  bads: number;
  inputs: InputSpec[];
  dropped: DroppedColumn[];
  warnings: Warning[];
}

function weightError(weight: string | undefined, problem: string): ScorewrightError {
  return new ScorewrightError("data", `Weight column ${quote(weight ?? "")}: ${problem}`);
}

export function checkClassWeights(weight: string | undefined, { badWeight, goodWeight }: ClassWeights): void {
  if (badWeight === 0 || goodWeight === 0) throw weightError(weight, "one class has no weight at all.");
  if (!(badWeight + goodWeight < 1e100))
    throw weightError(weight, "the weights are too large. Scale them down.");
}

export function labelRows(
  workspace: Workspace,
  table: DataFrame,
  label: LabelSpec,
  weight: string | undefined,
): LabelledRows {
  const labelled = labelSomeRows(workspace, table, label, weight);
  checkClassWeights(weight, labelled);
  return labelled;
}

/** For rows that need not have both classes. */
export function labelSomeRows(
  workspace: Workspace,
  table: DataFrame,
  label: LabelSpec,
  weight: string | undefined,
): LabelledRows {
  const fail = (problem: string): never => {
    throw weightError(weight, problem);
  };
  const column = weight === undefined ? undefined : table.column(weight);
  if (column && column.type !== "number") return fail(`it holds ${column.type} values, not numbers.`);
  const weights = column?.values;
  return loadTargets(workspace, encodeLabels(table, label), weights, (row) =>
    fail(
      `a weight is ${Number.isNaN(weights?.[row]) ? "missing" : weights?.[row]}. Each must be a number, 0 or more.`,
    ),
  );
}

/** Why a column is unfit, if it is, and a category's levels by falling frequency. */
export interface Screened {
  reason?: DropReason;
  levels?: Level[];
  span?: Span;
}

function screen(table: DataFrame, name: string, scanner: ColumnScanner): Screened {
  const column = table.column(name);
  if (column.type !== "text") {
    const span = column.type === "number" ? spanOf(column.values) : undefined;
    return { span, reason: screenNumbers(name, column, scanner, span) };
  }
  const levels = byFrequency(scanLevels(scanner, column));
  return { levels, reason: screenText(name, levels, table.rowCount) };
}

/** The feature that a column makes, or the reason why it makes none. */
function examine(
  table: DataFrame,
  { name, named }: Candidate,
  { reason, levels, span }: Screened,
  warnings: Warning[],
): Feature | string {
  if (reason && named && (reason === "empty" || reason === "constant")) {
    warnings.push({
      code: "unusable-feature",
      column: name,
      message: `${quote(name)} is ${reason}, so it is left out.`,
    });
    return reason;
  }
  const unfit = reason ?? screenOrigin(table, name);
  if (unfit && !named) return unfit;

  if (levels && levels.length > MOST_LEVELS) {
    const message = `${quote(name)} has ${levels.length} categories. All but the ${MOST_LEVELS} most frequent count as missing.`;
    warnings.push({ code: "many-categories", column: name, message });
  }
  const kept = levels?.slice(0, MOST_LEVELS).map(({ text }) => text);
  return {
    spec: kept ? { name, levels: kept } : { name },
    span,
    values() {
      const fetched = table.column(name);
      return fetched.type === "text" ? categoryValues(fetched, kept ?? []) : { values: fetched.values };
    },
  };
}

export function builtOnce(workspace: Workspace): TrainingSet["once"] {
  const built = new Map<string, Promise<unknown>>();
  return <T>(key: string, build: (workspace: Workspace) => Promise<T>) => {
    if (!built.has(key)) built.set(key, build(workspace));
    return built.get(key) as Promise<T>;
  };
}

export function noFeatures(dropped: DroppedColumn[]): ScorewrightError {
  const reasons = dropped.slice(0, 5).map(({ column, reason }) => `${quote(column)} (${reason})`);
  const detail = reasons.length > 0 ? ` Left out: ${reasons.join(", ")}.` : "";
  const canKeep = dropped.some(({ reason }) => ["date", "identifier", "free text"].includes(reason));
  const advice = canKeep ? "Name a column in --features to keep it." : "Give it a column that varies.";
  return new ScorewrightError("data", `There is no column to learn from.${detail} ${advice}`);
}

/** Trees keep a weight to about one part in this many of the heaviest, and no learner does well beyond it. */
const WIDEST_WEIGHT_RATIO = 1e6;

export function weightWarnings(
  column: string | undefined,
  rows: number,
  { bads, ...sums }: ClassWeights & { bads: number },
): Warning[] {
  const { badWeight, goodWeight, largestWeight } = sums;
  const lighterMean = Math.min(badWeight / bads, goodWeight / (rows - bads));
  if (column === undefined || largestWeight <= WIDEST_WEIGHT_RATIO * lighterMean) return [];
  const message = `In ${quote(column)}, the heaviest row outweighs a class's average row more than a million times, so the model may mean little. Cap the weights.`;
  return [{ code: "extreme-weights", column, message }];
}

export async function chooseFeatures(
  table: DataFrame,
  candidates: Candidate[],
  screenOne: (name: string) => Screened,
  warnings: Warning[],
  checkpoint: Checkpoint,
): Promise<Pick<Prepared, "inputs" | "dropped"> & { features: Feature[] }> {
  const features: Feature[] = [];
  const dropped: DroppedColumn[] = [];
  for (const [index, candidate] of candidates.entries()) {
    await checkpoint("screening", index, candidates.length);
    const outcome = candidate.dropped
      ? "dropped on request"
      : examine(table, candidate, screenOne(candidate.name), warnings);
    if (typeof outcome === "string") dropped.push({ column: candidate.name, reason: outcome });
    else features.push(outcome);
  }
  if (features.length === 0) throw noFeatures(dropped);
  const inputs = features.map(({ spec }) => ({ name: spec.name, type: table.typeOf(spec.name) }));
  return { features, inputs, dropped };
}

/** From a raw table to what a learner needs: labelled rows, and the columns that are fit to be features. */
export async function prepareTraining(
  workspace: Workspace,
  whole: DataFrame,
  options: LabelOptions & ColumnOptions & HoldOutColumns,
  checkpoint: Checkpoint,
): Promise<Prepared> {
  const warnings: Warning[] = [];
  const label = resolveLabel(whole, options, (warning) => warnings.push(warning));
  const candidates = chooseColumns(whole.columnNames, label.column, options);
  const rows = labelRows(workspace, whole, label, options.weight);
  warnings.push(...weightWarnings(options.weight, rows.kept.length, rows));
  const { kept, bads, ...labelled } = rows;
  const table = kept.length < whole.rowCount ? whole.take(kept) : whole;
  labelled.targets.families = familiesOf(workspace, table, labelled.targets.labels.read(), options);

  const scanner = new ColumnScanner(workspace, table.rowCount);
  const screenOne = (name: string): Screened => screen(table, name, scanner);
  const { features, inputs, dropped } = await chooseFeatures(
    table,
    candidates,
    screenOne,
    warnings,
    checkpoint,
  );
  scanner.close();
  return {
    data: { rows: table.rowCount, features, ...labelled, once: builtOnce(workspace) },
    table,
    label,
    bads,
    inputs,
    dropped,
    warnings,
  };
}
