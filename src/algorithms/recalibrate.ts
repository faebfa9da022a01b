// Changing a model's probabilities without changing its decisions.

import type { Distribution } from "../model/baseline.ts";
import { type Calibration, calibrated } from "../model/calibration.ts";
import { ScorewrightError } from "../model/errors.ts";
import type { ModelFile } from "../model/types.ts";
import { moveCardCutoff, rescaleCard } from "./scorecard/rescale.ts";

/** The least probability of the learner's that the model refuses. Undefined if it refuses none. */
export function learnerCutoff({ calibration, cutoff }: ModelFile): number | undefined {
  if (!calibration) return cutoff;
  const refuses = (probability: number): boolean => calibrated(calibration, probability) >= cutoff;
  if (refuses(0)) return 0;
  if (!refuses(1)) return undefined;
  let [low, high] = [0, 1];
  for (let middle = 0.5; middle > low && middle < high; middle = (low + high) / 2) {
    if (refuses(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** The parts of a file that make its probabilities anew, and where that takes a cut-off. */
interface Change {
  parts: Partial<ModelFile>;
  move(cutoff: number): number;
}

function changeFor(file: ModelFile, calibration: Calibration): Change {
  const { learner, reasons } = file;
  if (learner.kind !== "scorecard") {
    const move = (cutoff: number): number => {
      const boundary = learnerCutoff({ ...file, cutoff });
      return boundary === undefined ? 1 : calibrated(calibration, boundary);
    };
    return { parts: { calibration }, move };
  }
  if (calibration.kind === "isotonic") {
    const message =
      'Isotonic calibration would part a scorecard\'s probability from its points. Use "platt".';
    throw new ScorewrightError("setting", message);
  }
  const card = rescaleCard(learner, calibration);
  const move = (cutoff: number): number => moveCardCutoff(learner, card, cutoff);
  // The bands of reasons go by the learner's own probability, which only a scorecard's calibration changes.
  const bands = reasons?.bands?.map((band) => ({ ...band, top: move(band.top) }));
  return { parts: { learner: card, ...(bands && { reasons: { ...reasons, bands } }) }, move };
}

/** Bins that come to share an edge are joined. */
function moveBins(distribution: Distribution, move: Change["move"]): Distribution {
  if (!("edges" in distribution)) return distribution;
  const [missing, ...old] = distribution.counts;
  const edges: number[] = [];
  const counts = [missing];
  for (const [bin, edge] of distribution.edges.entries()) {
    // A score on an edge is below it, so the edge acts as a cut-off that is a shade higher.
    const moved = move(Math.min(edge * (1 + 1e-13) + Number.MIN_VALUE, 1));
    if (moved <= edges[edges.length - 1]) counts[counts.length - 1] += old[bin];
    else {
      edges.push(moved);
      counts.push(old[bin]);
    }
  }
  return { edges, counts: [...counts, old[old.length - 1]] };
}

/** Replaces any calibration that the file has. The cut-off and the bins that monitor the score move to match. */
export function recalibrate(file: ModelFile, calibration: Calibration): ModelFile {
  const { parts, move } = changeFor(file, calibration);
  const { baseline } = file;
  return {
    ...file,
    ...parts,
    cutoff: move(file.cutoff),
    ...(baseline && { baseline: { ...baseline, score: moveBins(baseline.score, move) } }),
  };
}

/** For a fit with `correctOdds`, in which the odds of bad were `inflation` times those of the data. */
export function correctOdds(file: ModelFile, inflation: number): ModelFile {
  if (inflation === 1 || !file.training?.settings?.correctOdds) return file;
  const earlier = file.calibration?.kind === "prior" ? file.calibration.factor : 1;
  return recalibrate(file, { kind: "prior", factor: earlier / inflation });
}
