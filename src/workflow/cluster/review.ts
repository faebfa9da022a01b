// The baseline and the warnings of a fit over several tasks, in one round, or two with weights. No row leaves
// its task: the baseline's sample travels as counts of values, and as scores with their labels and weights.
import type { Fit } from "../../algorithms/fit-session.ts";
import { fileOf, fittedModel, type Model } from "../../algorithms/model.ts";
import { describeLevels, describeNumbers } from "../../algorithms/review/distributions.ts";
import { farValueWarnings } from "../../algorithms/review/far-values.ts";
import {
  chooseScores,
  HELD_OUT_SAMPLE_ROWS,
  measured,
  type Scored,
} from "../../algorithms/review/honest-scores.ts";
import { outcomeWarnings } from "../../algorithms/review/leaks.ts";
import { byPriority } from "../../algorithms/review/priority.ts";
import { copiesIn, redundancyWarnings } from "../../algorithms/review/redundancy.ts";
import { BASELINE_ROWS, scarcityWarnings } from "../../algorithms/review/review.ts";
import { pick, rowsByClass, spreadRows } from "../../algorithms/review/sample.ts";
import { weighColumn, weightedRate, withCounts } from "../../algorithms/review/weighted-counts.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { levelsAt, mergeLevels } from "../../features/cluster/screening.ts";
import { withRange } from "../../features/input-records.ts";
import { countedValues, countLabels } from "../../features/label.ts";
import type { Level } from "../../features/levels.ts";
import type { Prepared } from "../../features/prepare.ts";
import { numbersOf } from "../../features/stages/draft.ts";
import type { Distribution } from "../../model/baseline.ts";
import type { Warning } from "../../model/errors.ts";
import type { InputRecord } from "../../model/types.ts";
import { distinctAt, mergeDistinct } from "../../tensor/cluster/distinct.ts";
import type { Part } from "../../tensor/cluster/part.ts";
import { ColumnScanner, type DistinctValues } from "../../tensor/host/column-scanner.ts";
import { mergeSpans, type Span, spanOf } from "../../tensor/host/span.ts";
import type { JobOptions } from "../../tensor/progress.ts";
import type { Workspace } from "../../tensor/workspace.ts";

interface Outcomes {
  scores: Float64Array;
  labels: Uint8Array;
  weights?: Float64Array;
}

interface NumberSummary {
  /** Of the sample. */
  distinct: DistinctValues;
  span: Span;
  /** Of all the rows. */
  wholeSpan: Span;
}

type Summary = Level[] | NumberSummary;

const UNCHECKED: Warning = {
  code: "unchecked-leaks",
  column: null,
  message:
    "No task held both bad and good rows, so no column was checked for leaks. Do not order the rows by their label.",
};

/** Those of a part's `rows` that are in the whole table's sample. */
export function ownShare({ allRows, firstRow }: Part, rows: number, most: number): Uint32Array {
  return spreadRows(allRows, most)
    .filter((row) => row >= firstRow && row < firstRow + rows)
    .map((row) => row - firstRow);
}

function measureAll(workspace: Workspace, parts: Outcomes[]): Scored {
  const scores = Float64Array.from(parts.flatMap((part) => [...part.scores]));
  const labels = Uint8Array.from(parts.flatMap((part) => [...part.labels]));
  const weights = parts[0].weights && Float64Array.from(parts.flatMap((part) => [...(part.weights ?? [])]));
  return measured(workspace, scores, { labels, weights });
}

/** The values of the whole table's sample, in no order that means anything. */
function mergeSample(workspace: Workspace, parts: NumberSummary[], rows: number): Float64Array {
  const { values, counts } = mergeDistinct(
    workspace,
    parts.map(({ distinct }) => distinct),
  );
  const { negative, positive } = mergeSpans(parts.map(({ span }) => span));
  const sample = new Float64Array(rows).fill(Number.NaN);
  for (let at = 0, filled = 0; at < values.length; filled += counts[at++])
    sample.fill(values[at], filled, filled + counts[at]);
  return sample.fill(-Infinity, rows - negative - positive).fill(Infinity, rows - positive);
}

/** `parts` has each task's summary of the input. */
function describe(
  workspace: Workspace,
  input: InputRecord,
  parts: Summary[],
  rows: number,
): [InputRecord, Distribution] {
  if (input.type === "text") return [input, describeLevels(mergeLevels(parts as Level[][]), rows)];
  const numbers = parts as NumberSummary[];
  const sample = mergeSample(workspace, numbers, rows);
  const span = mergeSpans(numbers.map(({ wholeSpan }) => wholeSpan));
  return [withRange(input, span, sample, false), describeNumbers(workspace, sample)];
}

/** Columns are copies if they have the same original in every task. */
function commonCopies(names: string[], found: Map<string, string>[]): Map<string, string> {
  const originals = names.map((name) => JSON.stringify(found.map((copies) => copies.get(name) ?? name)));
  const pairs = names.map((name, index) => [name, names[originals.indexOf(originals[index])]] as const);
  return new Map(pairs.filter(([name, original]) => name !== original));
}

/** `weights` are those of the whole table's sample, of which this task has the rows in `sample`. */
async function weighInputs(
  workspace: Workspace,
  { peers, allRows, firstRow }: Part,
  sample: DataFrame,
  described: [InputRecord, Distribution][],
  weights: Float64Array,
): Promise<Distribution[]> {
  const first = spreadRows(allRows, BASELINE_ROWS).filter((row) => row < firstRow).length;
  const own = weights.slice(first, first + sample.rowCount);
  const scanner = new ColumnScanner(workspace, sample.rowCount);
  const parts = await peers.gather(
    described.map(([{ name }, bins]) => weighColumn(scanner, sample, name, bins, own)),
  );
  return described.map(([, bins], input) =>
    withCounts(
      bins,
      bins.counts.map((_, bin) => parts.reduce((sum, part) => sum + part[input][bin], 0)),
    ),
  );
}

export async function reviewPart(
  workspace: Workspace,
  { table, data, inputs, bads, part }: Prepared & { part: Part },
  { model, heldOut }: Fit,
  { threads }: JobOptions,
): Promise<Model> {
  const file = fileOf(model);
  const labels = data.targets.labels.read();
  const weights = data.targets.weights?.read();
  const outcomesAt = (rows: Uint32Array): Omit<Outcomes, "scores"> => ({
    labels: pick(labels, rows),
    ...(weights && { weights: pick(weights, rows) }),
  });
  const rows = ownShare(part, labels.length, BASELINE_ROWS);
  const heldRows = ownShare(part, labels.length, HELD_OUT_SAMPLE_ROWS);
  const sample = table.take(rows);
  const checked = inputs.map(({ name }) => name);
  const classes = rowsByClass(workspace, labels);
  const rarerRows = Math.min(...classes.map(({ length }) => length));

  const messages = await part.peers.gather({
    own: { scores: (await model.score(sample, { threads })).probability, ...outcomesAt(rows) },
    unseen: heldOut && { scores: pick(heldOut, heldRows), ...outcomesAt(heldRows) },
    inputs: file.inputs.map(({ name, type }): Summary => {
      if (type === "text") return levelsAt(workspace, table, name, rows);
      const values = numbersOf(table, name);
      return {
        distinct: distinctAt(workspace, values, rows),
        span: spanOf(pick(values, rows)),
        wholeSpan: spanOf(values),
      };
    }),
    copies: copiesIn(table, table.select(...checked).take(rows)),
    labelLevels: countLabels(table, file.label.column),
    rarerRows,
    leaks: rarerRows > 0 ? await outcomeWarnings(workspace, model, table, checked, classes) : [UNCHECKED],
    far: rarerRows > 0 ? await farValueWarnings(workspace, { model, table, labels }) : [],
  });

  const own = measureAll(
    workspace,
    messages.map((message) => message.own),
  );
  const unseen =
    heldOut &&
    measureAll(
      workspace,
      messages.flatMap((message) => message.unseen ?? []),
    );
  const described = file.inputs.map((input, index) =>
    describe(
      workspace,
      input,
      messages.map(({ inputs }) => inputs[index]),
      own.scores.length,
    ),
  );
  const baseline = {
    ...(weights && { weight: file.training?.weight ?? undefined }),
    badRate: weights ? weightedRate(data.badWeight, data.badWeight + data.goodWeight) : bads / part.allRows,
    ...(await chooseScores(workspace, own, unseen)),
    inputs: own.weights
      ? await weighInputs(workspace, part, sample, described, own.weights)
      : described.map(([, distribution]) => distribution),
  };
  const copies = commonCopies(
    checked,
    messages.map((message) => message.copies),
  );
  // The search for leaks needs whole rows, so the task with the most to go on speaks for all.
  const { far, leaks } = messages.reduce((best, message) =>
    message.rarerRows > best.rarerRows ? message : best,
  );
  const warnings = [
    ...model.warnings,
    ...redundancyWarnings(model, table, checked, copies),
    ...leaks,
    ...far,
    ...scarcityWarnings(part.allRows - bads, bads, file.inputs.length),
  ];
  const labelLevels = mergeLevels(messages.map((message) => message.labelLevels));
  const training = { ...file.training, labelValues: countedValues(file.label, labelLevels) };
  return fittedModel(
    { ...file, inputs: described.map(([input]) => input), training, baseline },
    { backend: model.backend, warnings: byPriority(warnings) },
  );
}
