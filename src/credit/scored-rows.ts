// The first step of every job on a model's probabilities.

import { fileOf, type Model } from "../algorithms/model.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { checkModel } from "../evaluation/evaluate.ts";
import type { Outcomes } from "../evaluation/outcomes.ts";
import { checkTable } from "../features/fit-options.ts";
import type { Warning } from "../model/errors.ts";
import { checkOptionNames } from "../model/options.ts";
import { JOB_OPTIONS, type JobOptions } from "../tensor/progress.ts";
import type { DesignEffect } from "./design-effects.ts";

export interface WeightedJobOptions extends JobOptions {
  /** A column of row weights. Without it every row counts once, whatever weights training used. */
  weight?: string;
}

/** `known` are the options that `method` takes beside a job's. */
export function checkCall(
  method: string,
  model: Model,
  table: DataFrame,
  options: object,
  known: readonly string[],
): void {
  checkModel(model, method);
  checkTable(table, method);
  checkOptionNames(method, options, [...known, ...JOB_OPTIONS]);
}

/** By the column that grouped the model's training rows, if the table has it. */
export async function designEffectFor(
  model: Model,
  table: DataFrame,
  probability: Float64Array,
  outcomes: Pick<Outcomes, "labels" | "weights">,
): Promise<DesignEffect | undefined> {
  const group = fileOf(model).training?.group;
  if (group === undefined) return undefined;
  return (await import("./design-effects.ts")).designEffectOf(table, group, probability, outcomes);
}

export async function scoreRows(
  model: Model,
  table: DataFrame,
  { signal, onProgress, threads }: JobOptions,
): Promise<{ probability: Float64Array; warnings: Warning[] }> {
  const { probability, warnings } = await model.score(table, { signal, onProgress, threads });
  return { probability, warnings };
}
