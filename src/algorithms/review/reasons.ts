// What the review of a fit adds for reasons.
import type { DataFrame } from "../../dataframe/data-frame.ts";
import type { ReasonChoices } from "../../features/reason-codes.ts";
import type { Peers } from "../../tensor/cluster/part.ts";
import type { JobOptions } from "../../tensor/progress.ts";
import { fileOf, fittedModel, type Model } from "../model.ts";
import { uncodedWarnings, withBaseline, withCodes } from "../reasons/choices.ts";
import { measureBands } from "../reasons/score-bands.ts";
import { protectedTraitWarnings } from "./protected-traits.ts";

/** `sample` has some raw training rows, and `columns` are all those of the user's table. */
export async function reviewReasons(
  model: Model,
  { sample, columns, peers }: { sample: DataFrame; columns: string[]; peers?: Peers },
  { reasonBaseline = "all", reasonCodes = [], signal }: ReasonChoices & JobOptions,
): Promise<Model> {
  const fitted = fileOf(model);
  const reasons = await measureBands(fitted, sample, { signal, threads: 1 }, peers);
  const file = withCodes(withBaseline({ ...fitted, reasons }, reasonBaseline), reasonCodes, columns);
  const warnings = [...model.warnings, ...protectedTraitWarnings(model), ...uncodedWarnings(file)];
  return fittedModel(file, { backend: model.backend, warnings });
}
