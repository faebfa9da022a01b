// A fitted model on its training and test rows: with every row counted once, and by the weights of its fit.
import { fileOf, type Model } from "../algorithms/model.ts";
import { splitWarnings } from "../credit/split-warnings.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { type EvaluateOptions, type Evaluation, evaluate } from "../evaluation/evaluate.ts";
import { labelFor } from "../evaluation/label-check.ts";
import { ifBothClasses, outcomesOf } from "../evaluation/outcomes.ts";
import type { Warning } from "../model/errors.ts";

export interface WeightedParts {
  /** The column of weights. */
  column: string;
  train: Evaluation;
  /** Null if there are no test rows, or if they have no weights. */
  test: Evaluation | null;
}

export interface MeasuredParts {
  train: Evaluation;
  /** Null when nothing was held out. */
  test: Evaluation | null;
  /** Only if the fit had weights. */
  weighted?: WeightedParts;
}

/** The figures to judge a model by: the weighted ones, where it has them. */
export function judgedParts({ train, test, weighted }: MeasuredParts): Omit<MeasuredParts, "weighted"> {
  return { train: weighted?.train ?? train, test: weighted?.test ?? test };
}

/** The warnings are those that set one part against the other. */
export async function measureParts(
  model: Model,
  tables: { train: DataFrame; test: DataFrame | null },
  options: Omit<EvaluateOptions, "weight" | "by">,
): Promise<MeasuredParts & { warnings: Warning[] }> {
  const column = fileOf(model).training?.weight ?? undefined;
  const group = fileOf(model).training?.group;
  async function measure(table: DataFrame, weight?: string): Promise<Evaluation> {
    const evaluation = await evaluate(model, table, { ...options, weight });
    const groups =
      group === undefined ? undefined : (await import("../evaluation/groups.ts")).groupsOf(table, group);
    if (!groups) return evaluation;
    const { withClusteredInterval } = await import("../evaluation/clustered-auc.ts");
    const { probability } = await model.score(table, { signal: options.signal, threads: options.threads });
    return withClusteredInterval(
      evaluation,
      probability,
      outcomesOf(table, labelFor(model, table), weight),
      groups,
    );
  }
  async function weigh(table: DataFrame | null): Promise<Evaluation | null> {
    if (column === undefined || !table?.columnNames.includes(column)) return null;
    return (await ifBothClasses(measure(table, column))) ?? null;
  }
  const test = tables.test && (await measure(tables.test));
  const parts: MeasuredParts = { train: await measure(tables.train), test };
  const train = await weigh(tables.train);
  if (column !== undefined && train) parts.weighted = { column, train, test: await weigh(tables.test) };

  const judged = judgedParts(parts);
  if (!tables.test || !judged.test) return { ...parts, warnings: [] };
  const warnings = await splitWarnings(
    model,
    { table: tables.train, metrics: judged.train },
    { table: tables.test, metrics: judged.test },
    options,
  );
  return { ...parts, warnings };
}
