// The last part of a user's fit: the inputs' ranges, the baseline for monitoring, and the warnings that need no test rows.
// It works on raw columns and on samples. The fits inside a search or a stage do without it.
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { withRanges } from "../../features/input-records.ts";
import { BAD, GOOD, labelValuesOf } from "../../features/label.ts";
import type { ReasonChoices } from "../../features/reason-codes.ts";
import { StagedColumns } from "../../features/stages/apply.ts";
import type { Distribution } from "../../model/baseline.ts";
import type { Warning } from "../../model/errors.ts";
import { sum } from "../../model/sum.ts";
import type { ModelFile } from "../../model/types.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import type { NumericValues } from "../../tensor/host/feature-values.ts";
import type { JobOptions } from "../../tensor/progress.ts";
import { type Workspace, withWorkspace } from "../../tensor/workspace.ts";
import { fileOf, fittedModel, type Model } from "../model.ts";
import { describeCategories, describeNumbers } from "./distributions.ts";
import { type Fitted, scoreBaseline } from "./honest-scores.ts";
import { byPriority } from "./priority.ts";
import { copiesIn, redundancyWarnings } from "./redundancy.ts";
import { copyRows, pick, rowsByClass, spreadRows } from "./sample.ts";
import { effectiveWeights, weighColumn, weightedRate, withCounts } from "./weighted-counts.ts";

/** A sample of this size adds about 0.001 to a PSI over ten bins. */
export const BASELINE_ROWS = 8192;
const ENOUGH = { rows: 100, perInput: 5 };

function describeInputs(
  workspace: Workspace,
  file: ModelFile,
  sample: DataFrame,
  given?: Float64Array,
): Distribution[] {
  const scanner = new ColumnScanner(workspace, sample.rowCount);
  const columns = new StagedColumns({ ...file, infinities: [] }, sample, scanner);
  const counted = file.inputs.map(({ name, type }) => {
    const column = type === "text" ? sample.column(name) : undefined;
    if (column?.type === "text") return describeCategories(scanner, column);
    return describeNumbers(workspace, (columns.feature({ name }) as NumericValues).values);
  });
  if (!given) return counted;
  const weights = effectiveWeights(given);
  return counted.map((bins, at) =>
    withCounts(bins, weighColumn(scanner, sample, file.inputs[at].name, bins, weights)),
  );
}

export function scarcityWarnings(goods: number, bads: number, inputs: number): Warning[] {
  const [rarer, rows] = bads <= goods ? ["bad", bads] : ["good", goods];
  const wanted = Math.max(ENOUGH.rows, ENOUGH.perInput * inputs);
  if (rows >= wanted) return [];
  const message =
    `Only ${rows} training ${rows === 1 ? "row is" : "rows are"} ${rarer}, and a model of ${inputs} ` +
    `${inputs === 1 ? "column" : "columns"} needs about ${wanted} to be stable. ` +
    "Add rows, or keep to a few columns and a simple model, and judge it by cross-validation.";
  return [{ code: `few-${rarer}s`, column: null, message }];
}

export function review(fitted: Fitted, options: JobOptions & ReasonChoices): Promise<Model> {
  const { signal } = options;
  const { model, table, labels, weights, candidates } = fitted;
  const file = fileOf(model);
  const job = { signal, threads: 1 };
  return withWorkspace(job, async (workspace) => {
    const classes = rowsByClass(workspace, labels);
    const rows = spreadRows(labels.length, BASELINE_ROWS);
    // A column that the model passed over would take the place of a leak that the user then drops.
    const checked = [...new Set([...candidates, ...file.inputs.map(({ name }) => name)])];
    const sample = copyRows(table.select(...checked), rows);
    const sampled = { table: sample, labels: pick(labels, rows), weights: weights && pick(weights, rows) };
    const baseline = {
      ...(weights && { weight: file.training?.weight ?? undefined }),
      badRate: weights
        ? weightedRate(sum(pick(weights, classes[BAD])), sum(weights))
        : classes[BAD].length / labels.length,
      ...(await scoreBaseline(workspace, fitted, sampled, job)),
      inputs: describeInputs(workspace, file, sample, sampled.weights),
    };
    const { outcomeWarnings } = await import("./leaks.ts");
    const { farValueWarnings } = await import("./far-values.ts");
    const warnings = [
      ...model.warnings,
      ...redundancyWarnings(model, table, checked, copiesIn(table, sample)),
      ...(await outcomeWarnings(workspace, model, table, checked, classes)),
      ...(await farValueWarnings(workspace, fitted)),
      ...scarcityWarnings(classes[GOOD].length, classes[BAD].length, file.inputs.length),
    ];
    const training = { ...file.training, labelValues: labelValuesOf(table, file.label) };
    const reviewed = fittedModel(
      { ...file, inputs: withRanges(file, table, sample, fitted.spans), training, baseline },
      { backend: model.backend, warnings: byPriority(warnings) },
    );
    const { reviewReasons } = await import("./reasons.ts");
    return reviewReasons(reviewed, { sample: table.take(rows), columns: table.columnNames }, options);
  });
}
