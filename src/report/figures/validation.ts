// Every figure of a model's report, as plain data. Nothing here knows how it will be drawn.
import { DecisionTree } from "../../algorithms/learners.ts";
import { fileOf, type Model } from "../../algorithms/model.ts";
import type { PointsTable } from "../../algorithms/scorecard/points-table.ts";
import { binColumns } from "../../credit/bin-columns.ts";
import type { Pricing } from "../../credit/pricing.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { freeName } from "../../dataframe/operations/arguments.ts";
import { type PermutationImportance, permutationImportance } from "../../evaluation/permutation.ts";
import type { BinTable } from "../../features/binning/table.ts";
import { encodeLabels, GOOD, SKIPPED } from "../../features/label.ts";
import { ScorewrightError, type Warning } from "../../model/errors.ts";
import { matchNames } from "../../model/names.ts";
import { serialiseModel } from "../../model/serialise.ts";
import { checkpoints, type JobOptions } from "../../tensor/progress.ts";
import type { Comparison } from "../../workflow/compare/types.ts";
import { profile } from "../../workflow/profile.ts";
import { fingerprintOf, sha256 } from "../../workflow/runs/fingerprint.ts";
import { type Components, gatherComponents } from "./components.ts";
import { type DataFigures, gatherData } from "./data.ts";
import { gatherPerformance, type Parts, type PerformanceFigures } from "./performance.ts";
import { balancedSample, MOST_DESCRIBED_ROWS, proportionalSample } from "./samples.ts";
import { type Branch, TOP_DEPTH, treeTop } from "./tree-top.ts";

/** Stands for a part that the data does not allow. */
export interface Unavailable {
  reason: string;
}

/** The reported model itself, a rival in the comparison, or one fitted only to describe the data. */
export type Source = "model" | "rival" | "sketch";

export interface ValidationFigures {
  model: Model;
  comparison: Comparison | null;
  performance: PerformanceFigures;
  shuffled: PermutationImportance[];
  evidence: { source: Source; columns: BinTable[] } | Unavailable;
  points: { source: Source; table: PointsTable } | null;
  tree: { source: Source; branches: Branch[] } | Unavailable;
  components: Components | Unavailable;
  data: DataFigures;
  /** As the run log has them. Null on a page that is not served securely, which cannot hash. */
  hashes: { model: string; data: string } | null;
  warnings: Warning[];
}

const SHUFFLED_ROWS_PER_CLASS = 2500;
const MOST_DISTRIBUTIONS = 12;
const LEAST_BRANCH_SHARE = 0.02;
const STEPS = 6;

/** A model can be fitted on data that a side view refuses, such as PCA on text alone. */
function orUnavailable<Part>(part: Promise<Part>): Promise<Part | Unavailable> {
  return part.catch((error) => {
    if (error instanceof ScorewrightError) return { reason: error.message };
    throw error;
  });
}

async function hashesOf({ model, train, test }: Parts): Promise<ValidationFigures["hashes"]> {
  if (!globalThis.crypto?.subtle) return null;
  const { hash } = await fingerprintOf({ train, test }, model.label);
  return { model: await sha256(serialiseModel(fileOf(model))), data: hash };
}

/** As the table spells them, most important first. */
function rankedInputs(model: Model, table: DataFrame): string[] {
  const inputs = model.inputs.map(({ name }) => name);
  const ranked = model.importances.map(({ column }) => column).filter((name) => inputs.includes(name));
  return matchNames([...new Set([...ranked, ...inputs])], table.columnNames).filter(
    (name) => name !== undefined,
  );
}

export async function gatherValidation(
  parts: Parts,
  comparison: Comparison | null,
  pricing: Pricing,
  options: JobOptions,
): Promise<ValidationFigures> {
  const { model, train } = parts;
  const { label } = model;
  const job = { signal: options.signal, threads: options.threads };
  const checkpoint = checkpoints(options);
  let done = 0;
  const step = async <Part>(gather: () => Promise<Part>): Promise<Part> => {
    await checkpoint("reporting", done++, STEPS);
    return gather();
  };
  const performance = await step(() => gatherPerformance(parts, pricing, job));

  const judged = parts.test ?? train;
  const inputs = rankedInputs(model, train);
  const sample = proportionalSample(train, label, MOST_DESCRIBED_ROWS);
  const outcome = freeName("outcome", new Set(inputs));
  const isBad = Array.from(encodeLabels(sample, label), (value) => value !== GOOD);
  const described = sample.select(...inputs).withColumns({ [outcome]: isBad });
  const fit = { label: outcome, features: inputs, ...job };
  const candidates = [model, ...(comparison?.models.map((rival) => rival.model) ?? [])];
  const sourceOf = (found: Model): Source => (found === model ? "model" : "rival");
  const card = candidates.find((candidate) => candidate.scorecard);
  const points = card?.scorecard ? { source: sourceOf(card), table: card.scorecard } : null;

  async function evidence(): Promise<ValidationFigures["evidence"]> {
    if (points) return { source: points.source, columns: points.table.columns };
    return { source: "sketch", columns: (await binColumns(described, fit)).columns };
  }
  async function tree(): Promise<ValidationFigures["tree"]> {
    const found = candidates.find((candidate) => fileOf(candidate).training?.algorithm === "tree");
    if (found) return { source: sourceOf(found), branches: treeTop(found) };
    const minInstancesPerNode = Math.ceil(LEAST_BRANCH_SHARE * sample.rowCount);
    const learner = new DecisionTree({ maxDepth: TOP_DEPTH, minInstancesPerNode });
    return { source: "sketch", branches: treeTop(await learner.fit(described, { ...fit, backend: "wasm" })) };
  }
  async function data(): Promise<DataFigures> {
    const labels = encodeLabels(train, label);
    const known = new Uint32Array(labels.length)
      .map((_, row) => row)
      .filter((row) => labels[row] !== SKIPPED);
    const rows = known.length < labels.length ? train.take(known) : train;
    return gatherData(await profile(rows.select(...inputs), job), rows, MOST_DISTRIBUTIONS, job, label);
  }
  const toShuffle = balancedSample(judged, label, SHUFFLED_ROWS_PER_CLASS);
  return {
    model,
    comparison,
    performance,
    points,
    shuffled: await step(() => permutationImportance(model, toShuffle, { repeats: 3, ...job })),
    evidence: await step(() => orUnavailable(evidence())),
    tree: await step(() => orUnavailable(tree())),
    components: await step(() => orUnavailable(gatherComponents(model, inputs, sample, judged, job))),
    data: await step(data),
    hashes: await hashesOf(parts),
    warnings: comparison?.warnings ?? [...model.warnings, ...performance.warnings],
  };
}
