// Supervised binning. One pass counts the goods and bads in fine pre-bins, and the rest works on those counts.
import type { TrainingSet } from "../training-set.ts";
import type { BinningContext } from "./count-prebins.ts";
import type { FittedBins } from "./merge-bins.ts";
import { type BinningSettings, checkNamedColumns } from "./settings.ts";

/** One result per feature. */
export async function fitBins(
  data: TrainingSet,
  settings: BinningSettings,
  context: BinningContext,
): Promise<FittedBins[]> {
  const specs = data.features.map(({ spec }) => spec);
  checkNamedColumns(settings, specs);
  const { countPrebins } = await import("./count-prebins.ts");
  const { mergeBins } = await import("./merge-bins.ts");
  const { columns, rowWeights } = await countPrebins(data, settings, context);
  const fitted: FittedBins[] = [];
  for (const [index, prebins] of columns.entries()) {
    await context.checkpoint("merging bins", index, specs.length);
    fitted.push(mergeBins(prebins, specs[index], rowWeights, settings));
  }
  return fitted;
}
