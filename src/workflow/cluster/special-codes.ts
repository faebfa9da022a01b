// The stage `SpecialCodes` over several tasks. All that it learns is which codes occur, which takes one round.

import type { FitOptions } from "../../algorithms/estimator.ts";
import { missingColumn } from "../../dataframe/column.ts";
import { recordInputs } from "../../features/input-records.ts";
import { isLabelWarning } from "../../features/label-warnings.ts";
import type { Prepared } from "../../features/prepare.ts";
import { resolveSettings } from "../../features/settings.ts";
import { schemaOf, withColumns } from "../../features/stages/apply.ts";
import { Draft } from "../../features/stages/draft.ts";
import { advance, type Preparation } from "../../features/stages/fit-stages.ts";
import { flagCodes, specialCodes } from "../../features/stages/special-codes.ts";
import type { Part } from "../../tensor/cluster/part.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import { checkpoints } from "../../tensor/progress.ts";
import type { Workspace } from "../../tensor/workspace.ts";

/** The columns as `preparePart` judged them. One that was dropped unread keeps its name, for the record. */
function draftOf({ table, label, inputs, dropped }: Prepared, columns: string[], weight?: string): Draft {
  const blank = missingColumn("number", table.rowCount);
  const unread = columns.filter((name) => !table.columnNames.includes(name));
  const named = withColumns(table, new Map(unread.map((name) => [name, blank]))).select(...columns);
  const draft = new Draft(named, label, weight);
  const used = new Set([...inputs.map(({ name }) => name), ...draft.reserved]);
  const reasons = new Map(dropped.map(({ column, reason }) => [column, reason]));
  for (const name of columns) if (!used.has(name)) draft.excluded.set(name, reasons.get(name) ?? null);
  return draft;
}

export async function flagWholeCodes(
  workspace: Workspace,
  raw: Prepared & { part: Part },
  columns: string[],
  special: readonly number[],
  options: FitOptions,
): Promise<Preparation> {
  const { table, part, bads } = raw;
  const draft = draftOf(raw, columns, options.weight);
  const candidates = draft.features;
  const numbers = candidates.filter((name) => table.typeOf(name) === "number");
  const found = await part.peers.gather(
    numbers.map((name) => {
      const values = draft.numbers(name);
      return special.filter((code) => values.includes(code));
    }),
  );

  const { name: stage } = specialCodes;
  const settings = resolveSettings(stage, specialCodes.settings, { special });
  draft.begin(stage);
  const outcome = flagCodes(settings, draft, (input, codes) =>
    codes.filter((code) => found.some((task) => task[numbers.indexOf(input)].includes(code))),
  );
  const scanner = new ColumnScanner(workspace, table.rowCount);
  await advance(outcome, { draft, scanner, checkpoint: checkpoints(options) });
  scanner.close();
  return {
    draft,
    transformation: {
      ...recordInputs(table, schemaOf(table), []),
      steps: outcome.steps ?? [],
      removed: [],
    },
    candidates,
    outcomes: [outcome],
    records: [{ stage, settings, rows: part.allRows, bads }],
    // The learner's own preparation repeats the others.
    warnings: raw.warnings.filter(({ code }) => isLabelWarning({ code }) || code === "unusable-feature"),
  };
}
