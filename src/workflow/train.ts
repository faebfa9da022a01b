// The whole training job, as the command line runs it: split, fit, and measure on both parts.

import type { FitOptions } from "../algorithms/estimator.ts";
import { Scorecard } from "../algorithms/learners.ts";
import { fileOf, type Model } from "../algorithms/model.ts";
import type { ApplicantSource } from "../algorithms/review/applicants.ts";
import { screenCandidates } from "../algorithms/review/candidate-schema.ts";
import { byPriority } from "../algorithms/review/priority.ts";
import { checkApplicants, withFindings } from "../algorithms/review/with-applicants.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { explained } from "../dataframe/file-layout.ts";
import { heldOutWarnings } from "../evaluation/evaluate.ts";
import { type FoldOptions, holdOut } from "../evaluation/folds.ts";
import { type TestSplit, testSplitOf } from "../evaluation/test-split.ts";
import { BAD, encodeLabels, GOOD, SKIPPED } from "../features/label.ts";
import { isLabelWarning } from "../features/label-warnings.ts";
import { quote, ScorewrightError, type Warning } from "../model/errors.ts";
import type { CountedValue } from "../model/types.ts";
import {
  checkPricing,
  fitForLending,
  type LendingFigures,
  type LendingOptions,
  measureLending,
  withoutPrices,
} from "./fit-for-lending.ts";
import { type MeasuredParts, measureParts } from "./measure-parts.ts";
import type { Schema } from "./read-loans.ts";
import type { Learner } from "./search/fold-tasks.ts";
import { settleForParts } from "./settle.ts";
import { timed } from "./timed.ts";

export const DEFAULT_TEST_FRACTION = 0.25;

export interface TrainingOptions extends FitOptions, FoldOptions, LendingOptions {
  /**
   * The share of the rows to hold out, 0 for none; or a source of separate test rows, which is asked for
   * them before the fit of any learner but a scorecard, so that a fault in them costs no time.
   */
  test?: number | TestSource;
  applicants?: ApplicantSource;
}

export interface TrainingResult extends MeasuredParts, LendingFigures {
  model: Model;
  /** The rows of each part. */
  tables: { train: DataFrame; test: DataFrame | null };
  /** `read` and `skipped` count the training table, and not separate test rows. */
  rows: { read: number; train: number; test: number; skipped: number };
  /** Of the training table, held-out and skipped rows included. */
  labelValues: CountedValue[];
  split: TestSplit;
  seconds: { fit: number };
  warnings: Warning[];
}

type TestSource = (schema: Schema) => Promise<DataFrame>;

/** Before the fit. */
export async function readTestRows(
  read: TestSource,
  trainRows: DataFrame,
  options: FitOptions,
): Promise<DataFrame> {
  return readBothClasses(read, (await screenCandidates(trainRows, options)).schema);
}

async function readBothClasses(read: TestSource, schema: Schema): Promise<DataFrame> {
  const { label } = schema;
  const rows = await read(schema);
  const labels = encodeLabels(rows, label);
  if (labels.includes(GOOD) && labels.includes(BAD)) return rows;
  const absent = labels.includes(BAD) ? "good" : "bad";
  const message = `Label ${quote(label.column)}: no test row is ${absent}. Testing needs both classes.`;
  throw explained(rows, new ScorewrightError("label", message));
}

export async function trainModel(
  learner: Learner,
  table: DataFrame,
  options: TrainingOptions,
): Promise<TrainingResult> {
  const {
    test: testSource = DEFAULT_TEST_FRACTION,
    stratify,
    calibration,
    pricing,
    applicants,
    ...fitOptions
  } = options;
  const { seed, group, outOfTime, signal, onProgress, threads } = fitOptions;
  const job = { signal, onProgress, threads };

  const settled = settleForParts(table, fitOptions);
  const labels = encodeLabels(table, settled.label);
  const skipped = labels.reduce((sum, outcome) => sum + Number(outcome === SKIPPED), 0);
  if (pricing) await checkPricing(table, labels, pricing);
  const isSplit = typeof testSource === "number" && testSource !== 0;
  const parts = isSplit ? holdOut(table, labels, testSource, { seed, stratify, group, outOfTime }) : null;
  const [trainRows, heldOut] = parts ? [table.take(parts.train), table.take(parts.test)] : [table];

  const fitting = withoutPrices(settled.options, pricing);
  const lending = { calibration, pricing };
  const { weight } = fitOptions;
  const read = typeof testSource === "function" && ((schema: Schema) => testSource({ ...schema, weight }));
  // A scorecard chooses its columns as it fits, and the test rows need no others.
  const early =
    read && !(learner instanceof Scorecard) ? await readTestRows(read, trainRows, fitting) : heldOut;
  const findings = await checkApplicants(applicants, trainRows, fitting);
  const [fitted, fit] = await timed(() => fitForLending(learner, trainRows, fitting, lending, stratify));
  const model = withFindings(fitted, findings);
  const testRows = read && !early ? await readBothClasses(read, fileOf(model)) : early;
  const tables = { train: trainRows, test: testRows ?? null };
  const { warnings: ofSplit, ...measured } = await measureParts(model, tables, job);
  const { train, test } = measured;
  const fitWarnings = model.warnings.filter((warning) => !isLabelWarning(warning));
  const ofTest = heldOut ? heldOutWarnings(test) : (test?.warnings ?? []);
  return {
    model,
    tables,
    split: testSplitOf(tables, isSplit, options),
    rows: { read: table.rowCount, train: train.rows, test: test?.rows ?? 0, skipped },
    labelValues: settled.labelValues,
    ...measured,
    ...(await measureLending(model, testRows ?? trainRows, lending, { ...job, weight })),
    seconds: { fit },
    warnings: byPriority([...settled.warnings, ...fitWarnings, ...ofSplit, ...ofTest]),
  };
}
