import type { DataFrame } from "../../dataframe/data-frame.ts";
import type { InputSchema } from "../../model/contract.ts";
import { quote, ScorewrightError, type Warning } from "../../model/errors.ts";
import { matchNames } from "../../model/names.ts";
import { pruneSteps } from "../../model/stages/columns.ts";
import type { Step } from "../../model/stages/types.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import { checkpoints, type JobOptions } from "../../tensor/progress.ts";
import { withWorkspace } from "../../tensor/workspace.ts";
import { InputAudit } from "../input-audit.ts";
import { StagedColumns, withColumns } from "./apply.ts";

export interface TransformOptions extends JobOptions {
  /** Told of suspect values, such as categories that fitting did not see. */
  onWarning?: (warning: Warning) => void;
}

/** What fitted stages do to any table. */
export interface Transformation extends InputSchema {
  steps: Step[];
  /** The columns that are replaced by others, or dropped. */
  removed: string[];
}

export function transformTable(
  { inputs: schema, reading, steps, removed }: Transformation,
  table: DataFrame,
  options: TransformOptions,
): Promise<DataFrame> {
  const outputs = steps.map(({ output }) => output);
  const { needed } = pruneSteps(steps, outputs);
  const inputs = schema.filter(({ name }) => needed.has(name));
  const [present, known] = [new Set(table.columnNames), new Set(schema.map(({ name }) => name))];
  const clash = outputs.find((name) => present.has(name) && !known.has(name));
  if (clash !== undefined) {
    throw new ScorewrightError(
      "column",
      `The table already has a column ${quote(clash)}. Drop or rename it.`,
    );
  }

  const size = { threads: options.threads, cells: table.rowCount * steps.length };
  return withWorkspace(size, async (workspace) => {
    const audit = new InputAudit();
    const columns = new StagedColumns(
      { inputs, reading },
      table,
      new ColumnScanner(workspace, table.rowCount),
      audit,
    );
    await columns.apply(steps, checkpoints(options));
    audit.endBatch(table.rowCount);
    for (const warning of audit.warnings) options.onWarning?.(warning);
    const result = steps.length > 0 ? withColumns(table, columns.derived) : table;
    // An input that is spelt otherwise here must not stay beside the column that replaces it.
    const replaced = inputs
      .map(({ name }) => name)
      .filter((name) => columns.derived.has(name) && !present.has(name));
    const gone = new Set([...removed, ...matchNames(replaced, table.columnNames)]);
    return result.select(...result.columnNames.filter((name) => !gone.has(name)));
  });
}
