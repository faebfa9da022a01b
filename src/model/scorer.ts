import { calibrated } from "./calibration.ts";
import { contractsOf, inputSpecs } from "./contract.ts";
import { ScorewrightError } from "./errors.ts";
import { compileLearner } from "./kinds/index.ts";
import { compilePoints } from "./kinds/scorecard.ts";
import { type InputWarning, type Oddity, oddityWarning, strictError } from "./oddities.ts";
import { refuseUnknown } from "./options.ts";
import {
  checkReasonOptions,
  compileReasons,
  type Explanation,
  type ReasonOptions,
} from "./reasons/reasons.ts";
import { rowReader } from "./row.ts";
import { compileSteps } from "./stages/row.ts";
import type { InputSpec, ScoringFile } from "./types.ts";

export interface Score extends Explanation {
  /** The probability of bad. */
  probability: number;
  /** 1 for bad, when the probability is at least the cut-off; else 0. */
  prediction: 0 | 1;
  /** A scorecard's total, from which its probability follows. */
  points?: number;
  /** Present only if some value is suspect, such as an unknown category or a number far outside training. */
  warnings?: InputWarning[];
}

export interface ScoreOptions extends ReasonOptions {
  /** Whether a suspect value is an error, and not a warning. */
  strict?: boolean;
}

export interface Scorer {
  /** The keys that a row must have. */
  readonly inputs: readonly Readonly<InputSpec>[];
  readonly cutoff: number;
  /**
   * Scores one row of raw values: numbers, booleans, Dates, or text, which is read as training read it.
   * Null, undefined, NaN and unseen categories are missing. Other keys are ignored.
   * Keys and categories may differ from training in case and padding.
   */
  scoreOne(row: object, options?: ScoreOptions): Score;
}

export const SCORE_OPTIONS = ["reasons", "contributions", "reasonBaseline", "strict"];

/** `known` are the options that their `owner` takes. */
export function checkScoreOptions(owner: string, options: ScoreOptions, known = SCORE_OPTIONS): void {
  refuseUnknown(owner, options, known);
  checkReasonOptions(options);
  for (const name of ["contributions", "strict"] as const)
    if (typeof (options[name] ?? false) !== "boolean")
      throw new ScorewrightError("setting", `${name} must be true or false.`);
}

/** `file` must have passed `parseScoringFile`, or come straight from a learner. */
export function createScorer(file: ScoringFile, strictByDefault = false): Scorer {
  const { stages = [], learner, calibration, cutoff } = file;
  const contracts = contractsOf(file);
  const contractFor = ({ column }: Oddity) => contracts.find(({ name }) => name === column);
  const oddities: Oddity[] = [];
  // Several steps may find the same category unseen.
  const report = (oddity: Oddity): void => {
    if (!oddities.some(({ code, column }) => code === oddity.code && column === oddity.column))
      oddities.push(oddity);
  };
  const read = rowReader(contracts, report);
  const featuresOf = compileSteps(contracts, stages, learner.features, report, file.infinities);
  const probabilityOf = compileLearner(learner);
  const pointsOf = learner.kind === "scorecard" ? compilePoints(learner) : undefined;
  const explainers: Record<string, ReturnType<typeof compileReasons>> = {};
  return {
    inputs: inputSpecs(file),
    cutoff,
    scoreOne(row, given) {
      // `rows.map(scorer.scoreOne)` passes an index.
      const options = given && typeof given !== "number" ? given : undefined;
      if (options) checkScoreOptions("scoreOne", options);
      if (oddities.length > 0) oddities.length = 0;
      const values = featuresOf(read(row));
      if (oddities.length > 0 && (options?.strict ?? strictByDefault))
        throw strictError(oddities[0], contractFor(oddities[0]));
      const probability = calibrated(calibration, probabilityOf(values));
      if (Number.isNaN(probability))
        throw new ScorewrightError("data", "The row's numbers are too large to score. Check their units.");
      const score: Score = { probability, prediction: probability >= cutoff ? 1 : 0 };
      if (pointsOf) score.points = pointsOf(values);
      if (oddities.length > 0)
        score.warnings = oddities.map((oddity) => oddityWarning(oddity, contractFor(oddity)));
      if (!options?.reasons && !options?.contributions) return score;
      const key = String(options.reasonBaseline);
      explainers[key] ??= compileReasons(file, options.reasonBaseline);
      return { ...score, ...explainers[key](read(row), options) };
    },
  };
}
