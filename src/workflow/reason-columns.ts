// What reasons add to a file of scores.
import { uncodedWarnings } from "../algorithms/reasons/choices.ts";
import type { Explanations } from "../algorithms/reasons/explain-table.ts";
import { reasonColumns } from "../algorithms/reasons/reason-table.ts";
import type { Column } from "../dataframe/column.ts";
import { quote, type Warning } from "../model/errors.ts";
import type { ReasonOptions } from "../model/reasons/reasons.ts";
import { withoutProjections } from "../model/reasons/terms.ts";
import { Lineage } from "../model/stages/lineage.ts";
import type { ModelFile } from "../model/types.ts";

const BASE = "base_value";
const contributionOf = (input: string): string => `contribution_of_${input}`;

export function explanationNames(file: ModelFile, { reasons = 0, contributions }: ReasonOptions): string[] {
  const all = contributions ? [BASE, ...file.inputs.map(({ name }) => contributionOf(name))] : [];
  return [...reasonColumns(file, reasons), ...all];
}

export function* explanationColumns({ reasons, contributions }: Explanations): Iterable<[string, Column]> {
  if (reasons) for (const name of reasons.columnNames) yield [name, reasons.column(name)];
  if (!contributions) return;
  const { base, values } = contributions;
  yield [BASE, { type: "number", values: new Float64Array(values.rowCount).fill(base) }];
  for (const name of values.columnNames) yield [contributionOf(name), values.column(name)];
}

function projectionWarnings(file: ModelFile, options: ReasonOptions): Warning[] {
  const { stages, learner } = withoutProjections(file);
  const lineage = new Lineage(stages);
  const mixed = learner.features.find(({ name }) => lineage.of(name).size > 1);
  if (!mixed || !(options.reasons || options.contributions)) return [];
  return [
    {
      code: "projected-reasons",
      column: mixed.name,
      message: `${quote(mixed.name)} mixes several columns, which share its contribution in fixed parts, so a reason may not be the applicant's own. For exact reasons, train without the projection.`,
    },
  ];
}

export function reasonWarnings(file: ModelFile, options: ReasonOptions): Warning[] {
  return [...projectionWarnings(file, options), ...(options.reasons ? uncodedWarnings(file) : [])];
}
