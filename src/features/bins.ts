import { Binner } from "../tensor/host/binning.ts";
import type { Checkpoint } from "../tensor/progress.ts";
import type { BinnedTable } from "../tensor/tree-data.ts";
import type { Workspace } from "../tensor/workspace.ts";
import { binPart } from "./cluster/bins.ts";
import type { TrainingSet } from "./training-set.ts";

export interface Binned {
  table: BinnedTable;
  /** Per feature: the upper edge of each bin from bin 1, but for the last. Null for a category. */
  edges: (Float64Array | null)[];
}

async function makeBins(
  workspace: Workspace,
  { rows, features }: TrainingSet,
  maxBins: number,
  checkpoint: Checkpoint,
): Promise<Binned> {
  const binner = new Binner(workspace, rows, features.length);
  const edges: Binned["edges"] = [];
  for (const feature of features) {
    await checkpoint("preparing", edges.length, features.length);
    const column = feature.values();
    if ("codes" in column) binner.addCategory(column, feature.spec.levels?.length ?? 0);
    edges.push("values" in column ? binner.addByQuantiles(column.values, maxBins, feature.span) : null);
  }
  return { table: binner.finish(), edges };
}

export function binFeatures(data: TrainingSet, maxBins: number, checkpoint: Checkpoint): Promise<Binned> {
  const { part } = data.targets;
  return data.once(`${maxBins} bins`, (workspace) =>
    part ? binPart(workspace, data, part, maxBins) : makeBins(workspace, data, maxBins, checkpoint),
  );
}
