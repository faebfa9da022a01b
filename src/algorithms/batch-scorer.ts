import type { DataFrame } from "../dataframe/data-frame.ts";
import { InputAudit } from "../features/input-audit.ts";
import { StagedColumns } from "../features/stages/apply.ts";
import type { Warning } from "../model/errors.ts";
import type { LearnerSpec } from "../model/kinds/index.ts";
import type { ScoreOptions } from "../model/scorer.ts";
import type { FeatureSpec, ModelFile } from "../model/types.ts";
import { applyCalibration } from "../tensor/host/calibration.ts";
import { ColumnScanner } from "../tensor/host/column-scanner.ts";
import type { FeatureValues } from "../tensor/host/feature-values.ts";
import { applyCutoff } from "../tensor/host/margins.ts";
import { checkpoints, type JobOptions } from "../tensor/progress.ts";
import { withWorkspace } from "../tensor/workspace.ts";
import type { BatchScorer } from "./batch.ts";
import { scoreLinear } from "./linear/batch.ts";
import { scorePerceptron } from "./perceptron/batch.ts";
import type { Explanations } from "./reasons/explain-table.ts";
import type { InputReader } from "./reasons/reason-table.ts";
import { scoreCard } from "./scorecard/batch.ts";
import { scoreTrees } from "./trees/batch.ts";

export interface Scores extends Explanations {
  /** Of bad, for each row. */
  probability: Float64Array;
  /** 1 where the probability is at least the model's cut-off, else 0. */
  prediction: Uint8Array;
  /** A scorecard's totals, which are whole numbers. */
  points?: Float64Array;
  /** The columns with categories that the model does not know. They are missing, unless a stage has a rule. */
  unseen: { column: string; rows: number }[];
  /** One for each column and kind of suspect value, unknown categories included. */
  warnings: Warning[];
}

const SCORERS: { [Spec in LearnerSpec as Spec["kind"]]: BatchScorer<Spec> } = {
  trees: scoreTrees,
  forest: scoreTrees,
  linear: scoreLinear,
  perceptron: scorePerceptron,
  scorecard: scoreCard,
};

/** Scores a table on the CPU kernels, with the same bits as the single-row scorer gives. An `audit` may span batches. */
export async function scoreTable(
  file: ModelFile,
  table: DataFrame,
  options: JobOptions & ScoreOptions,
  audit = new InputAudit(options),
): Promise<Scores> {
  const checkpoint = checkpoints(options);
  const rows = table.rowCount;

  return withWorkspace({ threads: options.threads, cells: rows * file.inputs.length }, async (workspace) => {
    const columns = new StagedColumns(file, table, new ColumnScanner(workspace, rows), audit);
    await columns.apply(file.stages ?? [], checkpoint);
    const read = (feature: FeatureSpec): FeatureValues => columns.feature(feature);

    const score = SCORERS[file.learner.kind] as BatchScorer<LearnerSpec>;
    let points: Float64Array | undefined;
    const onPoints = (totals: Float64Array): void => {
      points = totals;
    };
    const learned = await score(file.learner, { workspace, rows, read, checkpoint, onPoints });
    const probability = applyCalibration(workspace, learned, file.calibration);
    const explaining =
      options.reasons || options.contributions ? await import("./reasons/explain-table.ts") : undefined;
    const readInput: InputReader = (name) => columns.input(name);
    const explanations = await explaining?.explainTable(file, { rows, read, readInput }, options);
    audit.endBatch(rows);
    return {
      probability,
      prediction: applyCutoff(workspace, probability, file.cutoff),
      ...(points && { points }),
      ...explanations,
      unseen: audit.unseen,
      warnings: audit.warnings,
    };
  });
}
