// Scoring a file of any length, a batch at a time.
import { files } from "#files";
import { scoreTable } from "../algorithms/batch-scorer.ts";
import { fileOf, type Model } from "../algorithms/model.ts";
import type { StoredType } from "../dataframe/batch.ts";
import type { Column } from "../dataframe/column.ts";
import { DataFrame } from "../dataframe/data-frame.ts";
import { readBatches } from "../dataframe/read-batches.ts";
import type { TableSource } from "../dataframe/source.ts";
import { encodeParts, formatFor, type TableFormat, type TableParts } from "../dataframe/write-table.ts";
import { InputAudit } from "../features/input-audit.ts";
import { contractsOf } from "../model/contract.ts";
import { quote, ScorewrightError } from "../model/errors.ts";
import type { ScoreOptions } from "../model/scorer.ts";
import { inputTypes, type Reading } from "./read-loans.ts";
import { explanationColumns, explanationNames, reasonWarnings } from "./reason-columns.ts";

export interface ScoreFileOptions extends Reading, ScoreOptions {
  /** Columns to copy to the output as they were typed. */
  keep?: readonly string[];
  /** Of the output. By default, what its extension says, or else CSV. */
  format?: TableFormat;
}

export interface ScoreCounts {
  rows: number;
  predictedBad: number;
}

const SCORE_COLUMNS = ["probability", "prediction", "points"] as const;

/** Writes one row per input row, in order. `out` is replaced only once every row is scored. */
export async function scoreFile(
  model: Model,
  source: TableSource,
  out: string,
  { keep = [], format, reasons, contributions, reasonBaseline, strict, ...reading }: ScoreFileOptions,
): Promise<ScoreCounts> {
  const file = fileOf(model);
  const hasPoints = file.learner.kind === "scorecard";
  const written = SCORE_COLUMNS.filter((name) => name !== "points" || hasPoints);
  const asked = { reasons, contributions, reasonBaseline };
  const clash = [...written, ...explanationNames(file, asked)].find((name) => keep.includes(name));
  if (clash) {
    const message = `Cannot keep ${quote(clash)}: the output has its own column of that name. Rename it.`;
    throw new ScorewrightError("column", message);
  }
  const { signal, threads, onWarning } = reading;
  const batches = readBatches(source, {
    ...reading,
    onWarning(warning) {
      if (strict && warning.code === "other-notation") throw new ScorewrightError("data", warning.message);
      onWarning?.(warning);
    },
    types: inputTypes(file, reading),
    verbatim: keep,
    contracts: contractsOf(file),
  });
  const counts = { rows: 0, predictedBad: 0 };
  const audit = new InputAudit({ strict, nameRow: (row) => `Data row ${row}` });

  async function* scored(): TableParts {
    for await (const { table, verbatim, storedTypes = [] } of batches) {
      const scores = await scoreTable(file, table, { signal, threads, ...asked }, audit);
      counts.rows += table.rowCount;
      counts.predictedBad += scores.prediction.reduce((sum, bad) => sum + bad, 0);

      const columns = new Map<string, Column>(keep.map((name) => [name, verbatim.column(name)]));
      for (const name of written)
        columns.set(name, { type: "number", values: new Float64Array(scores[name] ?? []) });
      for (const [name, column] of explanationColumns(scores)) columns.set(name, column);
      const types = new Map<string, StoredType>([...storedTypes, ["prediction", "integer"]]);
      yield { table: DataFrame.fromColumns(columns), storedTypes: types };
    }
  }

  await files.writeAtomically(out, encodeParts(scored(), formatFor(out, format)), { signal });
  for (const warning of [...audit.warnings, ...reasonWarnings(file, asked)]) onWarning?.(warning);
  return counts;
}
