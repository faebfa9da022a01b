// Chooses the columns of a PCA and standardises them. Whatever their units, f32 then loses only 6e-8 of a value.
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { type ColumnOptions, chooseColumns } from "../../features/column-choice.ts";
import { screenNumbers, screenOrigin } from "../../features/screening.ts";
import { quote, ScorewrightError, type Warning } from "../../model/errors.ts";
import type { DroppedColumn } from "../../model/types.ts";
import type { Block } from "../../tensor/block.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import { DesignEncoder } from "../../tensor/host/design-encoder.ts";
import type { Checkpoint } from "../../tensor/progress.ts";
import type { Workspace } from "../../tensor/workspace.ts";

export interface StandardColumn {
  name: string;
  mean: number;
  /** The sample standard deviation, with the mean in place of missing values. */
  deviation: number;
  /** (value - mean) / deviation, or 0 if it is missing. */
  values: Block<Float32Array>;
}

export interface StandardTable {
  columns: StandardColumn[];
  dropped: DroppedColumn[];
  warnings: Warning[];
}

export async function standardColumns(
  workspace: Workspace,
  table: DataFrame,
  options: ColumnOptions,
  checkpoint: Checkpoint,
): Promise<StandardTable> {
  const { farValueWarnings } = await import("./far-values.ts");
  const rows = table.rowCount;
  const scanner = new ColumnScanner(workspace, rows);
  const encoder = new DesignEncoder(workspace, rows, { labels: workspace.allocate(Uint8Array, 0) });
  const result: StandardTable = { columns: [], dropped: [], warnings: [] };

  /** The column, or the reason why it is left out. */
  function examine(name: string, named: boolean): StandardColumn | string {
    const column = table.column(name);
    if (column.type !== "number") {
      if (!named) return "not a number";
      throw new ScorewrightError(
        "column",
        `PCA takes numbers, and ${quote(name)} holds ${column.type} values. Leave it out.`,
      );
    }
    const reason = screenNumbers(name, column, scanner) ?? screenOrigin(table, name);
    if (reason && !(named && reason === "identifier")) return reason;
    const { middle, factor, mean, variance, missingShare } = encoder.loadNumbers(column.values);
    if (!(variance > 0)) return "constant";
    if (missingShare > 0) {
      const message = `${quote(name)} is missing in ${Math.round(missingShare * rows)} of ${rows} rows, which take its mean.`;
      result.warnings.push({ code: "imputed", column: name, message });
    }
    result.warnings.push(...farValueWarnings(name, column.values, scanner));
    const spread = Math.sqrt((variance * rows) / (rows - 1));
    const values = encoder.standardise({ middle, factor, shift: mean, gain: 1 / spread, fill: 0 });
    return { name, mean: middle + mean / factor + 0, deviation: spread / factor, values };
  }

  const candidates = chooseColumns(table.columnNames, undefined, options);
  for (const [done, { name, named, dropped }] of candidates.entries()) {
    await checkpoint("preparing", done, candidates.length);
    const outcome = dropped ? "dropped on request" : examine(name, named);
    if (typeof outcome !== "string") result.columns.push(outcome);
    else {
      result.dropped.push({ column: name, reason: outcome });
      const message = `${quote(name)} is ${outcome}, so it is left out.`;
      if (named && !dropped) result.warnings.push({ code: "unusable-feature", column: name, message });
    }
  }
  scanner.close();
  encoder.release();
  return result;
}
