// How much worse a model does when one of its inputs is shuffled.

import type { Model } from "../algorithms/model.ts";
import { takeRows } from "../dataframe/column.ts";
import { DataFrame, provenanceOf, withProvenance } from "../dataframe/data-frame.ts";
import { vouchFor } from "../dataframe/to-column.ts";
import { checkTable } from "../features/fit-options.ts";
import { oneOf, resolveSettings, type SettingTable, wholeNumber } from "../features/settings.ts";
import { checkOptionNames } from "../model/options.ts";
import { mean } from "../model/sum.ts";
import { Ranking } from "../tensor/host/ranking.ts";
import { checkpoints, JOB_OPTIONS, type JobOptions } from "../tensor/progress.ts";
import { checkSeed, DEFAULT_SEED, Random } from "../tensor/random.ts";
import { withWorkspace } from "../tensor/workspace.ts";
import { checkModel } from "./evaluate.ts";
import { labelledRows } from "./folds.ts";
import { labelFor } from "./label-check.ts";
import { loadOutcomes, outcomesOf } from "./outcomes.ts";

interface Settings {
  /** "auc" by default. */
  metric: "auc" | "logLoss";
  /** How often each column is shuffled. 5 by default. */
  repeats: number;
}

export interface PermutationOptions extends Partial<Settings>, JobOptions {
  seed?: number;
  /** A column of row weights for the metric. */
  weight?: string;
}

export interface PermutationImportance {
  column: string;
  /** The mean fall in AUC, or rise in log loss. Near 0, on either side, for a column that does not help. */
  importance: number;
  /** Over the repeats, divided by their number as in scikit-learn. */
  standardDeviation: number;
}

const SETTINGS: SettingTable<Settings> = {
  metric: { rule: oneOf("auc", "logLoss"), default: "auc", help: "what a shuffle should worsen" },
  repeats: { rule: wholeNumber(1, 1000), default: 5, help: "how often each column is shuffled" },
};

/** One entry for each of the model's inputs, most important first. Use rows that the model has not seen. */
export async function permutationImportance(
  model: Model,
  table: DataFrame,
  options: PermutationOptions = {},
): Promise<PermutationImportance[]> {
  const owner = "permutationImportance";
  checkModel(model, owner);
  checkTable(table, owner);
  checkOptionNames(owner, options, ["seed", "weight", ...Object.keys(SETTINGS), ...JOB_OPTIONS]);
  const { seed = DEFAULT_SEED, weight, signal, threads } = options;
  const { metric, repeats } = resolveSettings(owner, SETTINGS, {
    metric: options.metric,
    repeats: options.repeats,
  });
  checkSeed(seed);
  const checkpoint = checkpoints(options);

  return withWorkspace({ threads: 1 }, async (workspace) => {
    // A skipped row must not lend its values to the others.
    const { labels } = loadOutcomes(workspace, outcomesOf(table, labelFor(model, table), weight)).targets;
    const counted = table.take(labelledRows(labels.view));
    const { targets } = loadOutcomes(workspace, outcomesOf(counted, labelFor(model, counted), weight));
    const columns = new Map(model.inputs.map(({ name }) => [name, vouchFor(counted.column(name))]));

    async function lossOn(inputs: typeof columns): Promise<number> {
      const rows = withProvenance(DataFrame.fromColumns(inputs), provenanceOf(table));
      const { probability } = await model.score(rows, { signal, threads });
      const summary = await workspace.scoped(async () =>
        new Ranking(workspace, probability, targets).summary(),
      );
      return metric === "auc" ? -summary.auc : summary.logLoss;
    }

    const baseline = await lossOn(columns);
    const results: PermutationImportance[] = [];
    for (const [name, column] of columns) {
      const random = new Random(seed, `permutation of ${name}`);
      const order = new Uint32Array(counted.rowCount).map((_, row) => row);
      const changes: number[] = [];
      while (changes.length < repeats) {
        await checkpoint("shuffling", results.length * repeats + changes.length, columns.size * repeats);
        const shuffled = vouchFor(takeRows(column, random.shuffle(order)));
        changes.push((await lossOn(new Map(columns).set(name, shuffled))) - baseline);
      }
      const importance = mean(changes);
      const variance = mean(changes.map((change) => (change - importance) * (change - importance)));
      results.push({ column: name, importance, standardDeviation: Math.sqrt(variance) });
    }
    return results.sort((a, b) => b.importance - a.importance);
  });
}
