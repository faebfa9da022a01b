import type { DataFrame } from "../../dataframe/data-frame.ts";
import { recordInputs, withRanges } from "../../features/input-records.ts";
import { prepareTraining } from "../../features/prepare.ts";
import type { InputSchema } from "../../model/contract.ts";
import type { ModelFile } from "../../model/types.ts";
import { checkpoints } from "../../tensor/progress.ts";
import { withWorkspace } from "../../tensor/workspace.ts";
import type { FitOptions } from "../fit-session.ts";
import { BASELINE_ROWS } from "./review.ts";
import { spreadRows } from "./sample.ts";

export type CandidateSchema = InputSchema & Pick<ModelFile, "label">;

/** The columns that a fit would be offered, which only screening can tell, and a sample of its rows. */
export async function screenCandidates(
  rows: DataFrame,
  options: FitOptions,
): Promise<{ schema: CandidateSchema; sample: DataFrame }> {
  const { label, inputs, data, table } = await withWorkspace({ threads: 1 }, (workspace) =>
    prepareTraining(workspace, rows, options, checkpoints({ signal: options.signal })),
  );
  const features = data.features.map(({ spec }) => spec);
  const schema = recordInputs(table, inputs, features);
  const sample = table.take(spreadRows(table.rowCount, BASELINE_ROWS));
  return { schema: { label, ...schema, inputs: withRanges(schema, table, sample) }, sample };
}
