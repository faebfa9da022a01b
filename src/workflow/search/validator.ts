// The work of cross-validation, which is loaded only when it is asked for.
import type { FitOptions } from "../../algorithms/estimator.ts";
import { pick } from "../../algorithms/review/sample.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import type { Classes } from "../../dataframe/split-classes.ts";
import { withClusteredInterval } from "../../evaluation/clustered-auc.ts";
import { type Fold, foldsOf } from "../../evaluation/folds.ts";
import { groupsOf } from "../../evaluation/groups.ts";
import { type Detail, type Metrics, measure, resolveDetail } from "../../evaluation/measure.ts";
import { ifBothClasses, type Outcomes, outcomesOf } from "../../evaluation/outcomes.ts";
import { chooseColumns } from "../../features/column-choice.ts";
import { checkFit } from "../../features/fit-options.ts";
import { randomHoldOutWarning } from "../../features/hold-outs.ts";
import { SKIPPED } from "../../features/label.ts";
import { isLabelWarning } from "../../features/label-warnings.ts";
import { ScorewrightError, type Warning } from "../../model/errors.ts";
import { mean } from "../../model/sum.ts";
import { checkpoints } from "../../tensor/progress.ts";
import { checkThreads, defaultThreads } from "../../tensor/workspace.ts";
import { settleForParts } from "../settle.ts";
import {
  type CrossValidation,
  type CrossValidationOptions,
  DIRECTIONS,
  distinctWarnings,
  type FoldFigures,
  type MetricName,
} from "./cross-validate.ts";
import { foldTasks, type Learner } from "./fold-tasks.ts";
import type { ScoredTrial } from "./trial.ts";
import { runTasks } from "./trial-pool.ts";

/** Up to here a fit is too short to share out by rows, so each thread takes whole fits. */
const MOST_SMALL_CELLS = 3_000_000;
const MOST_SMALL_ROWS = 100_000;
/** Candidates are taken in batches whose out-of-fold scores fit in 256 MB. */
const MOST_SCORES_HELD = 2 ** 25;

function standardDeviation(values: number[]): number {
  const middle = mean(values);
  return Math.sqrt(
    (mean(values.map((value) => (value - middle) * (value - middle))) * values.length) / (values.length - 1),
  );
}

function overFolds(folds: Metrics[], summarise: (values: number[]) => number): Record<MetricName, number> {
  const names = Object.keys(DIRECTIONS) as MetricName[];
  const entries = names.map((name) => [name, summarise(folds.map((fold) => fold[name] ?? Number.NaN))]);
  return Object.fromEntries(entries);
}

/** One table dealt into folds, on which any number of candidates can be compared. */
export class Validator {
  /** For a final fit on the whole table. */
  readonly fitOptions: FitOptions;
  /** Rows that no fold tests are SKIPPED. */
  readonly outcomes: Outcomes;
  /** Absent if the rows are independent. */
  readonly groups?: Classes;
  /** About the folds. */
  readonly warnings: Warning[];
  readonly #table: DataFrame;
  readonly #folds: Fold[];
  readonly #detail: Detail;
  readonly #labelWarnings: Warning[];

  constructor(table: DataFrame, options: CrossValidationOptions) {
    const { folds = 5, stratify, bands, ...fitOptions } = options;
    const { seed, group, outOfTime } = options;
    checkFit(table, fitOptions);
    checkThreads(options.threads);
    const settled = settleForParts(table, fitOptions);
    this.fitOptions = settled.options;
    this.#table = table;
    this.#detail = resolveDetail({ bands });
    const outcomes = outcomesOf(table, settled.label, options.weight);
    const asked = foldsOf(table, outcomes.labels, folds, { seed, stratify, group, outOfTime });
    this.#folds = asked.length > 0 ? asked : foldsOf(table, outcomes.labels, folds, { seed, stratify });
    this.warnings = asked.length > 0 ? [] : [randomHoldOutWarning(options)];
    const labels = new Uint8Array(table.rowCount).fill(SKIPPED);
    for (const { test } of this.#folds) for (const row of test) labels[row] = outcomes.labels[row];
    this.outcomes = { ...outcomes, labels };
    this.groups = groupsOf(table, group);
    this.#labelWarnings = settled.warnings;
  }

  get foldCount(): number {
    return this.#folds.length;
  }

  /**
   * Hands over each candidate's result, in their order. A candidate that cannot fit some fold stops the run,
   * unless there is an `onRefusal` to hand it to.
   */
  async run(
    candidates: Learner[],
    onResult: (result: CrossValidation, place: number) => void,
    onRefusal?: (error: ScorewrightError, place: number) => void,
  ): Promise<void> {
    const { signal, threads = defaultThreads() } = this.fitOptions;
    const sharesFits = this.#isSmall();
    const job = { signal, threads: sharesFits ? 1 : threads, onProgress: undefined };
    const checkpoint = checkpoints(this.fitOptions);
    const total = candidates.length * this.#folds.length;
    let done = 0;
    await checkpoint("cross-validating", done, total);

    const batchSize = Math.ceil(MOST_SCORES_HELD / this.#table.rowCount);
    for (let first = 0; first < candidates.length; first += batchSize) {
      const batch = candidates.slice(first, first + batchSize);
      const results = batch.map((): (ScoredTrial | ScorewrightError)[] => []);
      const tasks = foldTasks(
        batch,
        this.#table,
        this.#folds,
        { ...this.fitOptions, ...job },
        (place, fold, result) => {
          const trial = "code" in result ? new ScorewrightError(result.code, result.message) : result;
          if (trial instanceof ScorewrightError && !onRefusal) throw trial;
          results[place][fold] = trial;
          return checkpoint("cross-validating", ++done, total);
        },
      );
      await runTasks(tasks, sharesFits ? threads - 1 : 0, job);
      for (const [place, trials] of results.entries()) {
        const refusal = trials.find((trial) => trial instanceof ScorewrightError);
        if (refusal) onRefusal?.(refusal, first + place);
        else onResult(await this.#summarise(trials as ScoredTrial[]), first + place);
      }
    }
  }

  #isSmall(): boolean {
    const { columnNames, rowCount } = this.#table;
    const { label, backend } = this.fitOptions;
    const columns = chooseColumns(columnNames, label, this.fitOptions).filter(({ dropped }) => !dropped);
    return (
      backend !== "webgpu" && rowCount <= MOST_SMALL_ROWS && rowCount * columns.length <= MOST_SMALL_CELLS
    );
  }

  async #measure(trials: ScoredTrial[], probability: Float64Array, outcomes: Outcomes): Promise<FoldFigures> {
    const { labels, weights, names } = outcomes;
    const folds: Metrics[] = [];
    for (const [index, { test }] of this.#folds.entries()) {
      const tested = { labels: pick(labels, test), weights: weights && pick(weights, test), names };
      const { probability: scores, cutoff } = trials[index];
      const groups = this.groups && { ...this.groups, ofRow: pick(this.groups.ofRow, test) };
      folds.push(
        withClusteredInterval(await measure(scores, tested, this.#detail, cutoff), scores, tested, groups),
      );
    }
    const pooled = await measure(
      probability,
      outcomes,
      this.#detail,
      mean(trials.map(({ cutoff }) => cutoff)),
    );
    return {
      folds,
      mean: overFolds(folds, mean),
      standardDeviation: overFolds(folds, standardDeviation),
      pooled: withClusteredInterval(pooled, probability, outcomes, this.groups),
    };
  }

  async #summarise(trials: ScoredTrial[]): Promise<CrossValidation> {
    const { outcomes } = this;
    const probability = new Float64Array(this.#table.rowCount).fill(Number.NaN);
    for (const [index, { test }] of this.#folds.entries())
      for (let at = 0; at < test.length; at++) probability[test[at]] = trials[index].probability[at];
    const weighted = outcomes.weights && (await ifBothClasses(this.#measure(trials, probability, outcomes)));
    const ofFits = trials.flatMap(({ warnings }) => warnings).filter((warning) => !isLabelWarning(warning));
    return {
      ...(await this.#measure(trials, probability, { ...outcomes, weights: undefined })),
      ...(weighted && { weighted }),
      warnings: distinctWarnings([...this.#labelWarnings, ...this.warnings, ...ofFits]),
      probability,
    };
  }
}
