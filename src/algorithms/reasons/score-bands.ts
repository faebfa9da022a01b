// The mean contributions of training rows by band of score, from which any cut-off finds those who just pass it.
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { StagedColumns } from "../../features/stages/apply.ts";
import { numbersOf } from "../../features/stages/draft.ts";
import { calibrated } from "../../model/calibration.ts";
import type { ReasonPolicy } from "../../model/reasons/policy.ts";
import { sharesOf } from "../../model/reasons/reasons.ts";
import type { ModelFile } from "../../model/types.ts";
import type { Peers } from "../../tensor/cluster/part.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import { checkpoints, type JobOptions } from "../../tensor/progress.ts";
import { withWorkspace } from "../../tensor/workspace.ts";
import { scoreTable } from "../batch-scorer.ts";
import { pathContributions } from "./path-contributions.ts";

/** A band starts at every `step` of the rows, so neighbours overlap. Fewer rows would tell of single applicants. */
const BAND = { share: 0.04, step: 0.025, minRows: 40, minStep: 20 };
/** With more nodes in all than this, TreeSHAP of the sample would take a noticeable part of the fit. */
const MAX_EXACT_NODES = 1000;
/** Sums of whole multiples of 1 / this do not depend on the order of the rows, or on how tasks share them. */
const FIXED_POINT = 2 ** 24;
const DIGITS = 5;

type Stretch = [bottom: number, top: number];

/** For each input, an amount for each row, measured from the learner's own mean. */
async function contributionsOf(file: ModelFile, sample: DataFrame, job: JobOptions): Promise<Float64Array[]> {
  const { learner, inputs, stages = [] } = file;
  if (
    !("trees" in learner) ||
    learner.trees.reduce((sum, { left }) => sum + left.length, 0) <= MAX_EXACT_NODES
  ) {
    const { contributions } = await scoreTable(file, sample, {
      ...job,
      contributions: true,
      reasonBaseline: "all",
    });
    return inputs.map(({ name }) => numbersOf(contributions?.values as DataFrame, name));
  }
  const amounts = await withWorkspace(job, async (workspace) => {
    const columns = new StagedColumns(file, sample, new ColumnScanner(workspace, sample.rowCount));
    await columns.apply(stages, checkpoints(job));
    return pathContributions(
      learner,
      learner.features.map((feature) => columns.feature(feature)),
    );
  });
  const totals = inputs.map(() => new Float64Array(sample.rowCount));
  for (const [feature, input, share] of sharesOf(file))
    for (let row = 0; row < sample.rowCount; row++) totals[input][row] += amounts[feature][row] * share;
  return totals;
}

/** Riskiest first. One ends exactly at the model's cut-off, and rows of equal score are never parted. */
function stretchesOf(sorted: Float64Array, { calibration, cutoff }: ModelFile): Stretch[] {
  const size = Math.max(BAND.minRows, Math.round(BAND.share * sorted.length));
  const step = Math.max(BAND.minStep, Math.ceil(BAND.step * sorted.length));
  const approved = sorted.filter((score) => calibrated(calibration, score) < cutoff).length;
  const stretches: Stretch[] = [];
  for (let end = sorted.length - ((sorted.length - approved) % step); end >= BAND.minStep; end -= step)
    if (sorted[end - 1] !== stretches.at(-1)?.[1])
      stretches.push([sorted[Math.max(0, end - size)], sorted[end - 1]]);
  return stretches;
}

/** Whether class weights or sampling made the learner's means those of other rows than the applicants. */
function sawAnotherMix({ training = {} }: ModelFile): boolean {
  const { settings, stages = [], rows } = training;
  return (settings?.classWeight ?? 1) !== 1 || stages.some((stage) => stage.rows !== rows);
}

/** `sample` is this task's share of a sample of the raw training rows. Only scores, weights and sums are gathered. */
export async function measureBands(
  file: ModelFile,
  sample: DataFrame,
  job: JobOptions,
  peers: Pick<Peers, "gather"> = { gather: async (message) => [message] },
): Promise<Pick<ReasonPolicy, "means" | "bands">> {
  const { probability: scores } = await scoreTable({ ...file, calibration: undefined }, sample, job);
  const weight = file.training?.weight ?? undefined;
  const weights = weight === undefined ? scores.map(() => 1) : numbersOf(sample, weight);
  const amounts = [...(await contributionsOf(file, sample, job)), scores.map(() => 1)];
  const parts = await peers.gather({ scores, heaviest: Math.max(0, ...weights) });
  const heaviest = Math.max(...parts.map((part) => part.heaviest));
  const stretches = stretchesOf(Float64Array.from(parts.flatMap((part) => [...part.scores])).sort(), file);

  const own = [[0, 1], ...stretches].map(([bottom, top]) => {
    const rows: number[] = [];
    for (let row = 0; row < scores.length; row++)
      if (scores[row] >= bottom && scores[row] <= top) rows.push(row);
    return amounts.map((column) => {
      let sum = 0;
      for (const row of rows) sum += Math.round(column[row] * (weights[row] / heaviest) * FIXED_POINT);
      return sum;
    });
  });
  const sums = await peers.gather(own);
  const [means, ...ofBands] = own.map((_, band) => {
    const total = (column: number): number => sums.reduce((sum, part) => sum + part[band][column], 0);
    return file.inputs.map(
      (_, input) => Number((total(input) / total(file.inputs.length)).toPrecision(DIGITS)) + 0,
    );
  });
  const bands = stretches.map(([, top], band) => ({ top, means: ofBands[band] }));
  return {
    ...(sawAnotherMix(file) && means.every(Number.isFinite) && { means }),
    bands: bands.filter((band) => band.means.every(Number.isFinite)),
  };
}
