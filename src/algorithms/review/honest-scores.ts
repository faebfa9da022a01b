// Which scores stand for those that new applicants will get. The model's own scores of its training rows do,
// unless it has memorised them: then they are more extreme than any it will give again.
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { dealerOf, holdOutColumns } from "../../features/hold-outs.ts";
import type { Baseline } from "../../model/baseline.ts";
import { ScorewrightError } from "../../model/errors.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import type { Dealer } from "../../tensor/host/families.ts";
import { Ranking } from "../../tensor/host/ranking.ts";
import type { Span } from "../../tensor/host/span.ts";
import type { JobOptions } from "../../tensor/progress.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import { fileOf, type Model, trainingOf } from "../model.ts";
import { describeNumbers } from "./distributions.ts";
import { type LabelledTable, pick, spreadRows, takeLabelled } from "./sample.ts";

/** A learner may have held out only a tenth of these. */
export const HELD_OUT_SAMPLE_ROWS = 40_000;
/** An AUC this much higher on seen rows shows memorising. */
const LEAST_FLATTERY = 0.02;
/** A second fit is worth its time only where the first may have memorised much: at a high AUC, or on few rows. */
const REHEARSAL = { leastAuc: 0.85, leastRows: 200, mostRows: 50_000, heldOutShare: 0.2 };

export interface Fitted extends LabelledTable {
  model: Model;
  /** The raw columns that were fit to be features, whether or not the model came to use them. */
  candidates: string[];
  /** Of the raw columns of numbers, if the fit has measured them. */
  spans?: ReadonlyMap<string, Span | undefined>;
  /** For each row, a probability from a model that had not seen it, or NaN. Absent if the fit made none. */
  heldOut?: Float64Array;
  /** The same fit on other rows. */
  refit(table: DataFrame): Promise<Model>;
}

export interface Scored {
  scores: Float64Array;
  auc: Baseline["auc"];
}

export function measured(workspace: Workspace, scores: Float64Array, labels: Uint8Array): Scored {
  const ranking = new Ranking(workspace, scores, { labels: workspace.copy(labels) });
  const { auc, bads, goods } = ranking.summary();
  if (bads < 2 || goods < 2) return { scores, auc: null };
  const { badVariance, goodVariance } = ranking.curveSummary(auc);
  const standardError = Math.sqrt(badVariance / (bads - 1) + goodVariance / (goods - 1));
  return { scores, auc: { value: auc, standardError } };
}

function scoresOf(model: Model, table: DataFrame, job: JobOptions): Promise<Float64Array> {
  return model.score(table, job).then(({ probability }) => probability);
}

function sparedRows(rows: number, dealer?: Dealer): Uint32Array {
  if (!dealer) return spreadRows(rows, Math.floor(rows * REHEARSAL.heldOutShare));
  const folds = dealer.deal(Math.round(1 / REHEARSAL.heldOutShare), 0);
  return Uint32Array.from(folds.keys()).filter((row) => folds[row] === 0);
}

/** Fits again without some rows, and scores those. */
async function rehearse(workspace: Workspace, fitted: Fitted, job: JobOptions): Promise<Scored | undefined> {
  const { table, labels } = takeLabelled(fitted, spreadRows(fitted.labels.length, REHEARSAL.mostRows));
  if (labels.length < REHEARSAL.leastRows) return undefined;
  const columns = holdOutColumns(table, trainingOf(fitted.model));
  const dealer = dealerOf(columns, labels);
  if (columns.size > 0 && !dealer) return undefined;
  const spared = sparedRows(labels.length, dealer);
  const isSpared = new Set(spared);
  try {
    const model = await fitted.refit(table.take([...labels.keys()].filter((row) => !isSpared.has(row))));
    return measured(workspace, await scoresOf(model, table.take(spared), job), pick(labels, spared));
  } catch (error) {
    // Fewer rows may lack a class or a category, which is no fault of the fit that was asked for.
    if (error instanceof ScorewrightError) return undefined;
    throw error;
  }
}

async function unseenScores(
  workspace: Workspace,
  fitted: Fitted,
  ownAuc: number,
  job: JobOptions,
): Promise<Scored | undefined> {
  const { model, labels, heldOut } = fitted;
  if (heldOut) {
    const rows = spreadRows(labels.length, HELD_OUT_SAMPLE_ROWS);
    return measured(workspace, pick(heldOut, rows), pick(labels, rows));
  }
  const { kind } = fileOf(model).learner;
  const { group, outOfTime } = trainingOf(model);
  // Rows that share a borrower or a period can be memorised at any AUC.
  const isSuspect = ownAuc >= REHEARSAL.leastAuc || (group ?? outOfTime) !== undefined;
  const mayMemorise = kind === "forest" || (kind !== "linear" && kind !== "scorecard" && isSuspect);
  return mayMemorise && labels.length <= REHEARSAL.mostRows ? rehearse(workspace, fitted, job) : undefined;
}

/** Where many rows share each score, new rows get those very scores, and another model's would fall between them. */
function singlesOutRows(workspace: Workspace, { scores, auc }: Scored): boolean {
  const { values } = new ColumnScanner(workspace, scores.length).loadNumbers(scores).distinct();
  return values.length > scores.length / 4 || (auc?.value ?? 0) > 0.99;
}

/** The third argument is a sample of the fitted rows. */
export async function scoreBaseline(
  workspace: Workspace,
  fitted: Fitted,
  { table, labels }: LabelledTable,
  job: JobOptions,
): Promise<Pick<Baseline, "auc" | "heldOut" | "score">> {
  const own = measured(workspace, await scoresOf(fitted.model, table, job), labels);
  const ownAuc = own.auc?.value ?? 0;
  const unseen = await unseenScores(workspace, fitted, ownAuc, job);
  // An out-of-bag score ranks well enough, but as a mean of a third of the trees it is coarser than a real one.
  const isCoarse = fitted.heldOut && fitted.model.outOfBag && ownAuc >= REHEARSAL.leastAuc;
  return chooseScores(workspace, own, unseen, isCoarse ? () => rehearse(workspace, fitted, job) : undefined);
}

/** `finer` may give better scores of unseen rows, at a cost. */
export async function chooseScores(
  workspace: Workspace,
  own: Scored,
  unseen: Scored | undefined,
  finer?: () => Promise<Scored | undefined>,
): Promise<Pick<Baseline, "auc" | "heldOut" | "score">> {
  if (!unseen?.auc) return { auc: own.auc, heldOut: false, score: describeNumbers(workspace, own.scores) };

  const memorises =
    (own.auc?.value ?? 0) - unseen.auc.value > LEAST_FLATTERY && singlesOutRows(workspace, own);
  const rehearsed = memorises ? await finer?.() : undefined;
  const scores = memorises
    ? (rehearsed ?? unseen).scores.filter((score) => !Number.isNaN(score))
    : own.scores;
  return { auc: unseen.auc, heldOut: true, score: describeNumbers(workspace, scores) };
}
