// The population stability index, and how much of it sampling alone explains.
import { RARE_Z } from "../evaluation/chance.ts";
import { logarithm } from "../model/logarithm.ts";

/** "inconclusive": the index is past the first limit, but chance could put it there with so few rows. */
export type StabilityBand = "stable" | "moderate" | "major" | "inconclusive";

export interface Stability {
  psi: number;
  /** What chance alone exceeds about once in a thousand, with these numbers of rows and bins. */
  noise: number;
  band: StabilityBand;
}

const LIMITS = { moderate: 0.1, major: 0.25 };

export function total(counts: readonly number[]): number {
  return counts.reduce((sum, count) => sum + count, 0);
}

/** Wilson and Hilferty's approximation. */
function rareChiSquare(freedom: number): number {
  const variance = 2 / (9 * freedom);
  const root = 1 - variance + RARE_Z * Math.sqrt(variance);
  return freedom * root * root * root;
}

function bandOf(psi: number, noise: number, usualNoise: number): StabilityBand {
  if (psi < LIMITS.moderate) return "stable";
  if (psi <= noise) return "inconclusive";
  if (psi - usualNoise < LIMITS.moderate) return "stable";
  return psi - usualNoise < LIMITS.major ? "moderate" : "major";
}

/** What each bin adds to the index. Both have a count for each bin, and some rows. */
export function psiTerms(expected: readonly number[], actual: readonly number[]): number[] {
  const [before, now] = [total(expected), total(actual)];
  return expected.map((count, bin) => {
    if (count === 0 && actual[bin] === 0) return 0;
    // An empty bin counts as half a row, unless even that is more than the other side leads one to expect.
    const then = count / before || Math.min(0.5 / before, actual[bin] / now);
    const share = actual[bin] / now || Math.min(0.5 / now, then);
    return (share - then) * logarithm(share / then);
  });
}

export function stability(expected: readonly number[], actual: readonly number[]): Stability {
  const [before, now] = [total(expected), total(actual)];
  const psi = total(psiTerms(expected, actual));
  const bins = expected.filter((count, bin) => count + actual[bin] > 0).length;
  // Between two samples of one population, the index is this times a chi-square variable.
  const scale = 1 / before + 1 / now;
  // Its tail is heavier when bins hold few rows, by a factor that was found by simulation.
  const noise = bins > 1 ? scale * rareChiSquare(bins - 1) * (1 + 2 * bins * scale) : 0;
  return { psi, noise, band: bandOf(psi, noise, scale * (bins - 1)) };
}
