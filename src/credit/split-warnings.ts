// The warnings of a training job that need its test rows.
import { fileOf, type Model } from "../algorithms/model.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { labelFor } from "../evaluation/label-check.ts";
import type { Metrics } from "../evaluation/measure.ts";
import { outcomesOf } from "../evaluation/outcomes.ts";
import type { Baseline } from "../model/baseline.ts";
import type { Warning } from "../model/errors.ts";
import type { JobOptions } from "../tensor/progress.ts";
import { withWorkspace } from "../tensor/workspace.ts";
import { badTotals, describeBads } from "./expected-bads.ts";
import { fallsShort } from "./performance.ts";
import { sameApplicantWarnings } from "./same-applicants.ts";
import { designEffectFor } from "./scored-rows.ts";

export interface MeasuredPart {
  table: DataFrame;
  metrics: Metrics;
}

/** Some gap is usual on rows that a model has seen, and none on rows that were held out of it. */
const LEAST_GAP = { seen: 0.1, heldOut: 0.05 };
const ENOUGH_TEST_ROWS = 30;

function gapWarnings(train: Metrics, test: Metrics, baseline: Baseline | undefined): Warning[] {
  const warning = (earlier: number, rest: string): Warning[] => {
    const message = `The AUC is ${test.auc.toFixed(3)} on test rows but ${earlier.toFixed(3)} on ${rest}`;
    return [{ code: "train-test-gap", column: null, message }];
  };
  if (baseline?.heldOut && baseline.auc && fallsShort(test, baseline.auc, LEAST_GAP.heldOut)) {
    return warning(
      baseline.auc.value,
      "held-out training rows, so the test rows differ from the training rows. Run monitor on them to see how.",
    );
  }
  const seen = { value: train.auc, standardError: train.aucInterval?.standardError ?? 0 };
  if (!fallsShort(test, seen, LEAST_GAP.seen)) return [];
  return warning(
    train.auc,
    "training rows. Quote only the test figure, and try a simpler model: less depth, larger leaves or a higher regParam.",
  );
}

function scarcityWarnings({ rows, bads }: Metrics): Warning[] {
  const [rarer, count] = 2 * bads <= rows ? ["bad", bads] : ["good", rows - bads];
  if (count >= ENOUGH_TEST_ROWS) return [];
  const message =
    `Only ${count} test ${count === 1 ? "row is" : "rows are"} ${rarer}, so the test figures are rough. ` +
    "Hold out more rows, or judge the model by cross-validation.";
  return [{ code: `few-test-${rarer}s`, column: null, message }];
}

async function riskWarnings(model: Model, test: DataFrame, job: JobOptions): Promise<Warning[]> {
  const { weight = null, calibratedOn } = fileOf(model).training ?? {};
  // Probabilities that were fitted under weights say nothing of the rows without them.
  if (weight !== null && !test.columnNames.includes(weight)) return [];
  const { labels, weights } = outcomesOf(test, labelFor(model, test), weight ?? undefined);
  const { probability } = await model.score(test, { signal: job.signal, threads: job.threads });
  const designEffect = await designEffectFor(model, test, probability, { labels, weights });
  const { all, approved } = badTotals(probability, model.cutoff, labels, weights, designEffect);
  if (!all.misstated && !approved.misstated) return [];
  const direction = (all.misstated ? all : approved).z > 0 ? "understate" : "overstate";
  const findings = [
    ...(all.misstated ? [`the test rows have ${describeBads(all)}`] : []),
    ...(approved.misstated ? [`the approved test rows have ${describeBads(approved)}`] : []),
  ];
  // A linear model's log-odds are already the best straight line, so what is left is a bend.
  const method = fileOf(model).learner.kind === "linear" && !all.misstated ? " isotonic" : "";
  const advice =
    calibratedOn && (!method || calibratedOn.method === "isotonic")
      ? "They are calibrated already, so run monitor on the test rows to see how those differ."
      : `Add --calibrate${method} before using them for prices or provisions.`;
  const message = `The ${weights ? "weighted " : ""}probabilities ${direction} the risk: ${findings.join(", and ")}. ${advice}`;
  return [{ code: "misstated-risk", column: null, message }];
}

/** `model` was fitted on `train`. */
export async function splitWarnings(
  model: Model,
  train: MeasuredPart,
  test: MeasuredPart,
  job: JobOptions,
): Promise<Warning[]> {
  const file = fileOf(model);
  const ofRisk = await riskWarnings(model, test.table, job);
  return withWorkspace({ threads: 1 }, (workspace) => [
    ...sameApplicantWarnings(workspace, file, train.table, test.table),
    ...gapWarnings(train.metrics, test.metrics, file.baseline),
    ...ofRisk,
    ...scarcityWarnings(test.metrics),
  ]);
}
