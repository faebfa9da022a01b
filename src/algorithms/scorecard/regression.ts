// Logistic regression on weights of evidence, keeping only columns that add something in the right direction.

import type { NumberEncoding, PreparedDesign } from "../../features/design.ts";
import { quote } from "../../model/errors.ts";
import { allRows } from "../../tensor/cluster/part.ts";
import type { Design, LinearData } from "../../tensor/linear-data.ts";
import type { FitContext } from "../algorithm.ts";
import { minimise, type Objective } from "../linear/newton.ts";

export interface RegressionSettings {
  /** Of two columns whose WoE is more correlated than this, the one with less IV is left out. */
  maxCorrelation: number;
  /** The most columns to keep, by IV. */
  maxFeatures: number;
  /** The ridge penalty on standardised coefficients, as in `LogisticRegression`. 0 is plain maximum likelihood. */
  regParam: number | "auto";
}

export interface Regression {
  /** The log-odds of good where every WoE is 0. */
  intercept: number;
  /** By feature, for the log-odds of good. Above 0 for those that are kept, and otherwise 0. */
  coefficients: number[];
  /** Why a feature is not kept. */
  reasons: Map<number, string>;
  regParam: number;
  converged: boolean;
}

/** A feature whose WoE varies. */
interface Column {
  feature: number;
  name: string;
  mean: number;
  gain: number;
  /** Its coefficient's place in the whole design. */
  index: number;
}

const STOPPING = { maxIter: 100, tol: 1e-6 };
/** So that at a limit of 1, rounding does not decide whether a repeated column stays. */
const CORRELATION_SLACK = 1e-6;

async function withRows<T>(
  { design, targets }: PreparedDesign,
  columns: Column[],
  { backend }: FitContext,
  job: (rows: LinearData) => Promise<T>,
): Promise<T> {
  const part: Design = { ...design, numbers: columns.map(({ index }) => design.numbers[index - 1]) };
  const rows = await backend.loadDesign(part, targets);
  try {
    return await job(rows);
  } finally {
    rows.release();
  }
}

/** `columns` are by falling IV. */
async function selectColumns(
  rows: LinearData,
  columns: Column[],
  { maxCorrelation, maxFeatures }: RegressionSettings,
  reasons: Regression["reasons"],
): Promise<Column[]> {
  // At 0 every row has the same curvature, so the Hessian of centred columns is their covariance, scaled.
  const size = columns.length + 1;
  const { hessian } = await rows.logLoss(new Float64Array(size), 0);
  const cell = (a: number, b: number): number => hessian[(a + 1) * size + b + 1];
  const correlation = (a: number, b: number): number => cell(a, b) / Math.sqrt(cell(a, a) * cell(b, b));
  const kept: number[] = [];
  for (const [at, { feature }] of columns.entries()) {
    const rival = kept.find((other) => Math.abs(correlation(at, other)) > maxCorrelation + CORRELATION_SLACK);
    if (rival !== undefined)
      reasons.set(feature, `correlated with ${quote(columns[rival].name)} (maxCorrelation)`);
    else if (kept.length === maxFeatures)
      reasons.set(feature, `not among the best ${maxFeatures} (maxFeatures)`);
    else kept.push(at);
  }
  return kept.map((at) => columns[at]);
}

/** Refits without the worst offender until more evidence of good means less risk in every column. */
async function fitRightSigns(
  rows: LinearData,
  start: Float64Array,
  regParam: number,
  totalWeight: number,
  { workspace, checkpoint }: FitContext,
): Promise<{ coefficients: Float64Array; converged: boolean }> {
  const l2 = start.map((_, index) => (index > 0 ? regParam : 0));
  let free = [...start.keys()];
  for (let from = start; ; ) {
    const objective: Objective = {
      sums: (at) => rows.logLoss(at, 0),
      totalWeight,
      precision: rows.precision,
      penalty: { l1: new Float64Array(start.length), l2, free },
      workspace,
    };
    const position = { coefficients: from, sums: await objective.sums(from) };
    const { coefficients, converged } = await minimise(objective, position, STOPPING, checkpoint);
    const largest = Math.max(...free.slice(1).map((index) => coefficients[index]));
    if (largest <= 0) return { coefficients, converged };
    const worst = coefficients.indexOf(largest, 1);
    free = free.filter((index) => index !== worst);
    from = coefficients.with(worst, 0);
  }
}

/** The design has each feature's WoE, by falling IV. `baseMargin` is the log-odds of bad over all rows. */
export async function regress(
  prepared: PreparedDesign,
  baseMargin: number,
  settings: RegressionSettings,
  context: FitContext,
): Promise<Regression> {
  const { encodings } = prepared;
  const rowCount = allRows(prepared.targets);
  const varying = encodings.flatMap((encoding, feature): Column[] => {
    const { mean, value } = encoding as NumberEncoding;
    return value
      ? [{ feature, name: encoding.spec.name, mean, gain: value.gain, index: value.coefficient }]
      : [];
  });
  const reasons: Regression["reasons"] = new Map();
  const kept = await withRows(prepared, varying, context, (rows) =>
    selectColumns(rows, varying, settings, reasons),
  );
  const regParam = settings.regParam === "auto" ? Math.max(1, kept.length) / rowCount : settings.regParam;
  const start = new Float64Array(kept.length + 1).with(0, baseMargin);
  const fit = await withRows(prepared, kept, context, (rows) =>
    fitRightSigns(rows, start, regParam, rowCount, context),
  );

  let intercept = -fit.coefficients[0];
  const coefficients = encodings.map(() => 0);
  for (const [at, { feature, mean, gain }] of kept.entries()) {
    coefficients[feature] = Math.abs(fit.coefficients[at + 1] * gain);
    intercept -= coefficients[feature] * mean;
    if (coefficients[feature] === 0) reasons.set(feature, "wrong sign beside the others");
  }
  return { intercept, coefficients, reasons, regParam, converged: fit.converged };
}
