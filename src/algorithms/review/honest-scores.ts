// Which scores stand for those that new applicants will get. The model's own scores of its training rows do,
// unless it has memorised them: then they are more extreme than any it will give again.
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { dealerOf, holdOutColumns } from "../../features/hold-outs.ts";
import type { Baseline, Distribution } from "../../model/baseline.ts";
import { ScorewrightError } from "../../model/errors.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import type { Dealer } from "../../tensor/host/families.ts";
import { countClasses, Ranking } from "../../tensor/host/ranking.ts";
import type { Span } from "../../tensor/host/span.ts";
import type { JobOptions } from "../../tensor/progress.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import { fileOf, type Model, trainingOf } from "../model.ts";
import { describeNumbers } from "./distributions.ts";
import { type LabelledTable, pick, spreadRows, takeLabelled } from "./sample.ts";
import { effectiveWeights, weighNumbers, withCounts } from "./weighted-counts.ts";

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
  /** In effective rows. */
  weights?: Float64Array;
  auc: Baseline["auc"];
}

/** A row whose score is NaN is left out. */
export function measured(
  workspace: Workspace,
  all: Float64Array,
  { labels: allLabels, weights: given }: Omit<LabelledTable, "table">,
): Scored {
  const rows = Uint32Array.from(all.keys()).filter((row) => !Number.isNaN(all[row]));
  const [scores, labels] = [pick(all, rows), pick(allLabels, rows)];
  const weights = given && effectiveWeights(pick(given, rows));
  const targets = { labels: workspace.copy(labels), weights: weights && workspace.copy(weights) };
  // Kish's effective number of rows, which without weights is their count.
  const [goods, bads] = countClasses(workspace, targets).map(
    ({ weight, squaredWeight }) => (weight * weight) / squaredWeight,
  );
  if (!(bads >= 2 && goods >= 2)) return { scores, weights, auc: null };
  const ranking = new Ranking(workspace, scores, targets);
  const { auc } = ranking.summary();
  const { badVariance, goodVariance } = ranking.curveSummary(auc);
  const standardError = Math.sqrt(badVariance / (bads - 1) + goodVariance / (goods - 1));
  return { scores, weights, auc: { value: auc, standardError } };
}

function describeScores(workspace: Workspace, { scores, weights }: Scored): Distribution {
  const counted = describeNumbers(workspace, scores);
  return weights && "edges" in counted
    ? withCounts(counted, weighNumbers(counted.edges, scores, weights))
    : counted;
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
  const sample = takeLabelled(fitted, spreadRows(fitted.labels.length, REHEARSAL.mostRows));
  const { table, labels } = sample;
  if (labels.length < REHEARSAL.leastRows) return undefined;
  const columns = holdOutColumns(table, trainingOf(fitted.model));
  const dealer = dealerOf(columns, labels);
  if (columns.size > 0 && !dealer) return undefined;
  const spared = sparedRows(labels.length, dealer);
  const isSpared = new Set(spared);
  try {
    const model = await fitted.refit(table.take([...labels.keys()].filter((row) => !isSpared.has(row))));
    const unseen = takeLabelled(sample, spared);
    return measured(workspace, await scoresOf(model, unseen.table, job), unseen);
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
    return measured(workspace, pick(heldOut, rows), takeLabelled(fitted, rows));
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
  sample: LabelledTable,
  job: JobOptions,
): Promise<Pick<Baseline, "auc" | "heldOut" | "score">> {
  const own = measured(workspace, await scoresOf(fitted.model, sample.table, job), sample);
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
  if (!unseen?.auc) return { auc: own.auc, heldOut: false, score: describeScores(workspace, own) };

  const memorises =
    (own.auc?.value ?? 0) - unseen.auc.value > LEAST_FLATTERY && singlesOutRows(workspace, own);
  const rehearsed = memorises ? await finer?.() : undefined;
  const scored = memorises ? (rehearsed ?? unseen) : own;
  return { auc: unseen.auc, heldOut: true, score: describeScores(workspace, scored) };
}
