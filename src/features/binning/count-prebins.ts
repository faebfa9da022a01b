// The one pass over the rows that binning takes.

import { type BinCounts, type Bins, binCount } from "../../model/kinds/scorecard.ts";
import type { Backend } from "../../tensor/backend.ts";
import type { ClassColumns } from "../../tensor/class-sums.ts";
import { Binner } from "../../tensor/host/binning.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import { edgesAround, FINITE } from "../../tensor/host/span.ts";
import type { Checkpoint } from "../../tensor/progress.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import { prebinSamples } from "../cluster/bins.ts";
import { nominalWeight, type TrainingSet } from "../training-set.ts";
import type { RowWeights } from "./credibility.ts";
import { fenceSpecial } from "./look-up.ts";
import type { Prebins } from "./merge-bins.ts";
import { prebinEdges } from "./prebins.ts";
import { type BinningSettings, codesFor, splitsFor } from "./settings.ts";
import { type IntegerRange, integerRange, sumWeights, wholeSurvey } from "./survey.ts";

export interface BinningContext {
  workspace: Workspace;
  backend: Backend;
  checkpoint: Checkpoint;
}

/** Adds each part's goods and bads to those of its owner among `bins`. */
function regroup<B extends Bins>(bins: B, parts: BinCounts, owners: readonly number[]): B & BinCounts {
  const [goods, bads] = [parts.goods, parts.bads].map((amounts) => {
    const totals = new Array<number>(binCount(bins)).fill(0);
    for (const [part, amount] of amounts.entries()) totals[owners[part]] += amount;
    return totals;
  });
  return { ...bins, goods, bads };
}

/** Each number in its pre-bins, and each category with a bin for each level. */
export async function countPrebins(
  data: TrainingSet,
  settings: BinningSettings,
  { workspace, backend, checkpoint }: BinningContext,
): Promise<{ columns: Prebins[]; rowWeights?: RowWeights }> {
  const { rows, features, targets } = data;
  const scanner = new ColumnScanner(workspace, rows);
  const layouts: { bins: Bins; owners: number[] }[] = [];
  const ranges: (IntegerRange | null)[] = features.map(() => null);
  const wholes = targets.part && (await prebinSamples(workspace, features, targets.part, settings));

  async function* columns(): ClassColumns {
    for (const [index, { spec, values, span = FINITE }] of features.entries()) {
      await checkpoint("binning", index, features.length);
      const column = values();
      const binner = new Binner(workspace, rows, 1);
      if ("codes" in column) {
        const groups = [...(spec.levels ?? []).keys()];
        binner.addCategory(column, groups.length);
        layouts.push({ bins: { groups }, owners: groups });
      } else {
        const special = codesFor(settings.special, spec.name);
        const edges =
          splitsFor(settings, spec.name) ??
          edgesAround(span, Infinity, () =>
            prebinEdges(wholes?.[index] ?? scanner.loadNumbers(column.values), special, settings),
          );
        ranges[index] = integerRange(column.values, special);
        const fenced = fenceSpecial({ edges, special });
        binner.addByEdges(column.values, Float64Array.from(fenced.edges));
        layouts.push({ bins: { edges, special }, owners: fenced.owners });
      }
      const table = binner.finish();
      yield { table, feature: 0 };
      workspace.free(table.columns);
    }
  }

  const weights = targets.weights && workspace.allocate(Float64Array, rows);
  if (weights) workspace.call("normaliseWeights", rows, targets.weights, nominalWeight(data), weights);
  const sums = await backend.sumByClass(columns(), { labels: targets.labels, weights });
  scanner.close();
  const weightSums = weights && sumWeights(targets.labels.read(0, rows), weights.read(0, rows));
  workspace.free(weights);
  const { integers, rowWeights } = await wholeSurvey({ ranges, weightSums }, targets.part);
  const counted = layouts.map(({ bins, owners }, index) => {
    const [goods, bads] = sums[index];
    // The kernels put missing values first.
    const prebins = regroup(bins, { goods: [...goods], bads: [...bads] }, [binCount(bins) - 1, ...owners]);
    return { ...prebins, integers: integers[index] };
  });
  return { columns: counted, rowWeights };
}
