// The rows and columns that the first stage is given.
import { type DataFrame, withProvenance } from "../../dataframe/data-frame.ts";
import { ScorewrightError, type Warning } from "../../model/errors.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import { spanOf } from "../../tensor/host/span.ts";
import type { Checkpoint } from "../../tensor/progress.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import { chooseColumns } from "../column-choice.ts";
import { holdOutColumns } from "../hold-outs.ts";
import { resolveLabel } from "../label.ts";
import { byFrequency, scanLevels } from "../levels.ts";
import { labelRows } from "../prepare.ts";
import { screenNumbers, screenOrigin, screenText } from "../screening.ts";
import { withColumns } from "./apply.ts";
import type { StageFitOptions } from "./definition.ts";
import { Draft } from "./draft.ts";

/**
 * Leaves out the rows that a learner would skip, and judges the columns as it would. That cannot wait until
 * after the stages: repeated rows, for one, make an identifier look like a category.
 */
export async function startDraft(
  workspace: Workspace,
  whole: DataFrame,
  options: StageFitOptions,
  checkpoint: Checkpoint,
  warnings: Warning[],
): Promise<Draft> {
  const { label: column, weight } = options;
  const label =
    column === undefined
      ? undefined
      : resolveLabel(whole, { ...options, label: column }, (warning) => warnings.push(warning));
  if (whole.rowCount === 0) throw new ScorewrightError("data", "The table has no rows to fit on.");
  // A misspelt weight would leave the real one open to the stages.
  if (weight !== undefined) whole.typeOf(weight);
  const kept = label && labelRows(workspace, whole, label, weight).kept;
  const table = kept && kept.length < whole.rowCount ? whole.take(kept) : whole;

  // The reading options describe the user's cells, so a learner must not apply them to what stages make.
  const draft = new Draft(withProvenance(table, undefined), label, weight);
  const candidates = chooseColumns(table.columnNames, column, options);
  const offered = new Set([...candidates.map(({ name }) => name), ...draft.reserved]);
  for (const name of table.columnNames) if (!offered.has(name)) draft.excluded.set(name, null);

  const scanner = new ColumnScanner(workspace, table.rowCount);
  for (const [index, { name, named, dropped }] of candidates.entries()) {
    await checkpoint("screening", index, candidates.length);
    if (dropped) draft.excluded.set(name, "dropped on request");
    if (dropped || named) continue;
    const values = table.column(name);
    const reason =
      values.type === "text"
        ? screenText(name, byFrequency(scanLevels(scanner, values)), table.rowCount)
        : screenNumbers(name, values, scanner, spanOf(values.values));
    const unfit = reason ?? screenOrigin(table, name);
    if (unfit) draft.unfit.set(name, unfit);
  }
  const hidden = holdOutColumns(table, options);
  if (hidden.size > 0) draft.table = withColumns(draft.table, hidden);
  return draft;
}
