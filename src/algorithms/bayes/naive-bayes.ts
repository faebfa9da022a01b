import { between, flag, oneOf, orAuto, wholeNumber } from "../../features/settings.ts";
import type { TrainingSet } from "../../features/training-set.ts";
import { quote, ScorewrightError, type Warning } from "../../model/errors.ts";
import type { LinearSpec } from "../../model/kinds/linear.ts";
import { MOST_LEVELS } from "../../model/types.ts";
import type { ClassSums } from "../../tensor/class-sums.ts";
import { Margins, toProbabilities } from "../../tensor/host/margins.ts";
import { countClasses, Ranking } from "../../tensor/host/ranking.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import type { Algorithm, FitContext, Trained } from "../algorithm.ts";
import { COMMON_SETTINGS, type CommonSettings } from "../common-settings.ts";
import { withFiniteFeatures } from "../finite-features.ts";
import { fitPlatt } from "../linear/platt.ts";
import { type Distribution, fitDistribution } from "./distributions.ts";
import { binEvidence, type Likelihoods, logRatio, signalShare } from "./evidence.ts";
import { tally } from "./tally.ts";

export interface NaiveBayesSettings extends CommonSettings {
  /** "binned", the default, takes any column and learns from missing values. The other three are Spark's. */
  modelType: "binned" | Distribution;
  /** What is added to each count. Default 1. The Gaussian type has no counts. */
  smoothing: number;
  /** For "binned", the most bins for a number. "auto" is the cube root of the rarer class's rows, up to 32. */
  maxBins: number | "auto";
  /** For "binned", whether to shrink each feature's evidence by the share that chance would explain. Default true. */
  shrink: boolean;
  /**
   * Whether to turn margins into probabilities by Platt scaling. "auto" does so for "binned", and for the
   * other types only when their own probabilities are too extreme to cut.
   */
  calibrate: boolean | "auto";
}

const MOST_AUTOMATIC_BINS = 32;
const LEAST_SQUARES = 1e-300;
/** A loss of AUC that is worth a warning. */
const NOTABLE_LOSS = 0.005;

/** The cube root balances a histogram's coarseness against the noise in its bins. */
function automaticBins(rarerRows: number): number {
  let bins = 2;
  while (bins < MOST_AUTOMATIC_BINS && bins * bins * bins < rarerRows) bins++;
  return bins;
}

async function fitBins(
  { smoothing, maxBins: asked, shrink }: NaiveBayesSettings,
  data: TrainingSet,
  context: FitContext,
): Promise<Likelihoods> {
  const classes = countClasses(context.workspace, data.targets);
  // Kish's effective sample size, unless the weights are too small to square.
  const worth = classes.map(({ rows, weight, squaredWeight }) =>
    squaredWeight > LEAST_SQUARES ? (weight * weight) / squaredWeight : rows,
  );
  const rarerRows = Math.min(...classes.map(({ rows }) => rows));
  const maxBins = asked === "auto" ? automaticBins(rarerRows) : asked;
  const tallies = await tally(data, { maxBins }, context);
  const features = (tallies.features as { bins: ClassSums }[]).map(({ bins }, index) =>
    binEvidence(
      bins,
      tallies.binned.edges[index],
      smoothing / rarerRows,
      shrink ? signalShare(bins, worth) : 1,
    ),
  );
  return { prior: logRatio(data.badWeight, data.goodWeight), features, tallies, warnings: [], maxBins };
}

function checkFinite({ features }: TrainingSet, likelihoods: Likelihoods): void {
  const index = likelihoods.features.findIndex(
    ({ term }) => ![term.missing, ...term.coefficients].every(Number.isFinite),
  );
  if (index < 0) return;
  throw new ScorewrightError(
    "setting",
    `Column ${quote(features[index].spec.name)} has a value that one class never takes, so its evidence is infinite. Raise smoothing.`,
  );
}

async function trainingMargins(
  data: TrainingSet,
  { prior, features, tallies }: Likelihoods,
  { workspace, checkpoint }: FitContext,
): Promise<Float64Array> {
  const margins = new Margins(workspace, data.rows, prior);
  let binned = 0;
  for (const [index, { term }] of features.entries()) {
    await checkpoint("scoring", index, features.length);
    if ("bins" in tallies.features[index]) margins.addBinnedTerm(tallies.binned.table, binned++, term);
    else margins.addTerm(data.features[index].values(), term);
  }
  return margins.values.read(0, data.rows);
}

/** What is lost where margins that differ round to one probability: all those above 37 give 1. */
function saturation(
  workspace: Workspace,
  { targets }: TrainingSet,
  margins: Float64Array,
): Promise<{ lostAuc: number; losesCutoff: boolean }> {
  return workspace.scoped(async () => {
    const [exact, rounded] = [margins, toProbabilities(workspace, margins)].map((scores) =>
      new Ranking(workspace, scores, targets).summary(),
    );
    return { lostAuc: exact.auc - rounded.auc, losesCutoff: rounded.ks < exact.ks / 2 };
  });
}

async function chooseCalibration(
  { calibrate, modelType }: NaiveBayesSettings,
  data: TrainingSet,
  margins: Float64Array,
  workspace: Workspace,
): Promise<{ calibrate: boolean; warnings: Warning[] }> {
  if (calibrate === true || (calibrate === "auto" && modelType === "binned"))
    return { calibrate: true, warnings: [] };
  const { lostAuc, losesCutoff } = await saturation(workspace, data, margins);
  const rescues = losesCutoff && calibrate === "auto";
  if (!losesCutoff && lostAuc < NOTABLE_LOSS) return { calibrate: false, warnings: [] };
  const outcome = rescues
    ? "no cut-off could part them, so Platt scaling is applied. Set calibrate to false to keep them."
    : `their ties cost ${lostAuc.toFixed(3)} of AUC in training. Set calibrate to true.`;
  const message = `So many probabilities round to 0 or 1 that ${outcome}`;
  return { calibrate: rescues, warnings: [{ code: "saturated", column: null, message }] };
}

async function train(data: TrainingSet, settings: NaiveBayesSettings, context: FitContext): Promise<Trained> {
  const { workspace } = context;
  const { modelType, smoothing } = settings;
  const likelihoods =
    modelType === "binned"
      ? await fitBins(settings, data, context)
      : await fitDistribution(modelType, smoothing, data, context);
  checkFinite(data, likelihoods);

  const margins = await trainingMargins(data, likelihoods, context);
  const { calibrate, warnings } = await chooseCalibration(settings, data, margins, workspace);
  const badShare = data.badWeight / (data.badWeight + data.goodWeight);
  const learner: LinearSpec = {
    kind: "linear",
    features: data.features.map(({ spec }) => spec),
    intercept: likelihoods.prior,
    terms: likelihoods.features.map(({ term, ofGoods, gap }) => ({
      ...term,
      mean: ofGoods + badShare * gap,
    })),
    ...(calibrate && { platt: await fitPlatt(margins, data, context) }),
  };
  return {
    learner,
    importances: likelihoods.features.map(({ gap }) => Math.abs(gap)),
    probabilities: toProbabilities(workspace, margins, learner.platt),
    chosenSettings: { calibrate, maxBins: likelihoods.maxBins ?? settings.maxBins },
    warnings: [...likelihoods.warnings, ...warnings],
  };
}

export const naiveBayes: Algorithm<NaiveBayesSettings> = {
  name: "naive-bayes",
  settings: {
    modelType: {
      rule: oneOf("binned", "multinomial", "bernoulli", "gaussian"),
      default: "binned",
      help: "binned, multinomial, bernoulli or gaussian",
    },
    smoothing: { rule: between(0, 1e12), default: 1, help: "what is added to each count" },
    maxBins: {
      rule: orAuto(wholeNumber(2, MOST_LEVELS)),
      default: "auto",
      help: "the most bins for a number",
    },
    shrink: { rule: flag, default: true, help: "discount the evidence that chance would explain" },
    calibrate: { rule: orAuto(flag), default: "auto", help: "whether to apply Platt scaling" },
    ...COMMON_SETTINGS,
  },
  train: (data, settings, context) =>
    (settings.modelType === "binned" ? train : withFiniteFeatures(train, "missing"))(data, settings, context),
};
