// Whether far-off values have cost a model anything. Each suspect column is tamed and offered to the fitted scores:
// if they then rank better, the learner could not see what the column had to say.
import {
  type Bounds,
  clipped,
  describeFarValues,
  type FarValues,
  findFarValues,
} from "../../features/far-values.ts";
import { StagedColumns } from "../../features/stages/apply.ts";
import type { Warning } from "../../model/errors.ts";
import { Lineage } from "../../model/stages/lineage.ts";
import type { Step } from "../../model/stages/types.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import type { NumericValues } from "../../tensor/host/feature-values.ts";
import { checkpoints } from "../../tensor/progress.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import { dot } from "../dot.ts";
import { fileOf } from "../model.ts";
import { blend, centred, ranks } from "./blend.ts";
import { type Fitted, measured } from "./honest-scores.ts";
import { spreadRows, takeLabelled } from "./sample.ts";

const SAMPLE_ROWS = 8192;
/** Values that do not double a column's variance leave the rest of it in view. */
const MIN_INFLATION = 2;
/** The AUC that a column must win back to be named, and that all of them must. */
const MIN_AUC_GAIN = { each: 0.002, all: 0.01 };

export interface Harm extends FarValues {
  column: string;
}

/** As `--special` and `--clip`. */
export interface Remedy {
  special: number[];
  clip: Record<string, Bounds>;
}

type Subject = Pick<Fitted, "model" | "table" | "labels" | "spans">;

/** Trees, scorecards and binned naive Bayes go by the order of values alone. */
export function usesDistances(
  algorithm: string | undefined,
  settings: { modelType?: unknown } = {},
): boolean {
  return algorithm === "naive-bayes"
    ? settings.modelType === "gaussian"
    : ["logistic", "svm", "mlp"].includes(algorithm ?? "");
}

/** The raw columns whose far values reach the learner, each with its sampled values tamed. */
async function suspectsIn(
  workspace: Workspace,
  { model, table, spans }: Subject,
  sampled: number,
): Promise<{ harm: Harm; tamed: Float64Array }[]> {
  const file = fileOf(model);
  const { stages = [], inputs, learner } = file;
  const scanner = new ColumnScanner(workspace, table.rowCount);
  async function after(steps: Step[]): Promise<(name: string) => [Float64Array, FarValues | undefined]> {
    const columns = new StagedColumns({ ...file, infinities: [] }, table, scanner);
    await columns.apply(steps, checkpoints({}));
    return (name) => {
      const { values } = columns.feature({ name }) as NumericValues;
      const span = columns.derived.has(name) ? undefined : spans?.get(name);
      return [
        values,
        findFarValues(scanner.loadNumbers(values).distinct(), MIN_INFLATION, span && { span, sampled }),
      ];
    };
  }
  const asLearnt = await after(stages);
  const lineage = new Lineage(stages);
  const reaching = learner.features
    .filter(({ name, levels }) => !levels && asLearnt(name)[1])
    .map(({ name }) => lineage.nameFor(name));
  // The user knows the values as they were before any scaling, and has dealt with the codes that are blanked.
  const numbers = inputs
    .filter(({ name, type }) => type === "number" && reaching.includes(name))
    .map(({ name }) => name);
  const asGiven = await after(
    stages.filter((step) => step.kind === "fill" && step.value === null && numbers.includes(step.input)),
  );
  return numbers.flatMap((column) => {
    const [values, far] = asGiven(column);
    if (!far) return [];
    const tamed = values.map((value) =>
      far.codes.includes(value) ? Number.NaN : far.tail ? clipped(value, far.tail) : value,
    );
    return { harm: { column, ...far }, tamed: centred(tamed) };
  });
}

/** The most harmful first. */
export async function findHarms(workspace: Workspace, subject: Subject): Promise<Harm[]> {
  const { model } = subject;
  const { algorithm, settings } = fileOf(model).training ?? {};
  if (!usesDistances(algorithm, settings)) return [];
  const { table, labels } = takeLabelled(subject, spreadRows(subject.labels.length, SAMPLE_ROWS));
  const suspects = await suspectsIn(workspace, { ...subject, table }, labels.length / subject.labels.length);
  if (suspects.length === 0) return [];

  const outcomes = centred(Float64Array.from(labels));
  const aucOf = (scores: Float64Array): number =>
    measured(
      workspace,
      ranks(scores).map((rank) => 0.5 + rank / labels.length),
      { labels },
    ).auc?.value ?? 0;
  let scores = ranks((await model.score(table, { threads: 1 })).probability);
  const first = aucOf(scores);
  const strength = ({ tamed }: { tamed: Float64Array }): number =>
    Math.abs(dot(tamed, outcomes)) / Math.sqrt(dot(tamed, tamed)) || 0;
  let auc = first;
  const harms: Harm[] = [];
  for (const { harm, tamed } of suspects.sort((a, b) => strength(b) - strength(a))) {
    const better = blend(scores, tamed, labels);
    const reached = better ? aucOf(better) : auc;
    if (!better || reached - auc < MIN_AUC_GAIN.each) continue;
    [scores, auc] = [better, reached];
    harms.push(harm);
  }
  return auc - first >= MIN_AUC_GAIN.all ? harms : [];
}

export function remedyFor(harms: Harm[]): Remedy {
  return {
    special: [...new Set(harms.flatMap(({ codes }) => codes))],
    clip: Object.fromEntries(
      harms.flatMap(({ column, tail }) => (tail ? [[column, { min: tail.min, max: tail.max }]] : [])),
    ),
  };
}

/** As they would be typed in a shell. */
export function flagsFor({ special, clip }: Remedy): string {
  const word = (text: string): string =>
    /^[\w.:=+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
  return [
    ...(special.length > 0 ? [`--special=${special.join()}`] : []),
    ...Object.entries(clip).map(
      ([column, { min, max }]) => `--clip ${word(`${column}=${min ?? ""}:${max ?? ""}`)}`,
    ),
  ].join(" ");
}

export async function farValueWarnings(workspace: Workspace, subject: Subject): Promise<Warning[]> {
  return (await findHarms(workspace, subject)).map((harm) => {
    const message =
      `${describeFarValues(harm.column, harm)}, which this learner then cannot tell apart. ` +
      `Add ${flagsFor(remedyFor([harm]))}, or use a scorecard or trees.`;
    return { code: "far-values", column: harm.column, message };
  });
}
