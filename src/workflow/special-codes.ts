import type { Estimator } from "../algorithms/estimator.ts";
import { Scorecard } from "../algorithms/learners.ts";
import type { Bounds } from "../features/far-values.ts";
import { OutlierClipper, SpecialCodes } from "../features/stages/classes.ts";
import { ScorewrightError } from "../model/errors.ts";
import { Pipeline } from "./pipeline.ts";

/** By column, the bounds that its values are brought within. */
export type Clips = Readonly<Record<string, Partial<Bounds>>>;

function withSpecialBins(card: Scorecard, special: readonly number[]): Scorecard {
  if (Object.keys(card.settings.special).length > 0 || typeof card.settings.special === "number")
    throw new ScorewrightError(
      "setting",
      "Special codes are given twice. Use --special or --set special, not both.",
    );
  return new Scorecard({ ...card.settings, special });
}

function clippersFor(clip: Clips): OutlierClipper[] {
  const isRange = (bounds: Partial<Bounds>): boolean => (bounds?.min ?? bounds?.max ?? null) !== null;
  if (typeof clip !== "object" || clip === null || !Object.values(clip).every(isRange))
    throw new ScorewrightError(
      "setting",
      "clip must give each column a min or a max, as in { income: { max: 250000 } }.",
    );
  return Object.entries(clip).map(
    ([column, bounds]) => new OutlierClipper({ ...bounds, inputCols: [column] }),
  );
}

/**
 * A scorecard gives each code a bin, and its outer bins already hold the tails. Any other learner sees a missing
 * value and a flag that says which code, and then the clipped values.
 */
export function withSpecialCodes(
  learner: Estimator,
  special: readonly number[] = [],
  clip: Clips = {},
): Estimator | Pipeline {
  const clippers = clippersFor(clip);
  if (learner instanceof Scorecard) return special.length > 0 ? withSpecialBins(learner, special) : learner;
  const stages = [...(special.length > 0 ? [new SpecialCodes({ special })] : []), ...clippers];
  return stages.length > 0 ? new Pipeline([...stages, learner]) : learner;
}
