// What one more column adds to a model's scores, on a sample.
import { sigmoid } from "../../model/sigmoid.ts";
import { dot } from "../dot.ts";

const NEWTON_STEPS = 6;
/** A column of noise exceeds this once in a thousand. */
const MIN_CHI_SQUARE = 10.83;

/** Missing values take the mean. */
export function centred(values: Float64Array): Float64Array {
  const present = values.filter(Number.isFinite);
  const mean = present.reduce((sum, value) => sum + value, 0) / present.length;
  return values.map((value) => (Number.isFinite(value) ? value - mean : 0));
}

/** A spoilt model's scores can be as wild as its column. Their ranks are not. */
export function ranks(scores: Float64Array): Float64Array {
  const sorted = scores.toSorted();
  const middles = new Map<number, number>();
  for (const [at, score] of sorted.entries()) middles.set(score, (middles.get(score) ?? at - 0.5) + 0.5);
  return centred(scores.map((score) => middles.get(score) ?? 0));
}

/** The margins of a logistic regression on both, if `column` adds more than chance would. */
export function blend(
  scores: Float64Array,
  column: Float64Array,
  labels: Uint8Array,
): Float64Array | undefined {
  const margins = new Float64Array(labels.length);
  let [coefficient, information] = [0, 0];
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const probability = margins.map(sigmoid);
    const curvature = probability.map((p) => p * (1 - p));
    const residuals = probability.map((p, at) => labels[at] - p);
    // Directions that are orthogonal under the curvature can each take their own Newton step.
    const earlier: { direction: Float64Array; weighted: Float64Array }[] = [];
    for (const values of [margins.map(() => 1), scores, column]) {
      let direction = values;
      for (const other of earlier) {
        const overlap = dot(direction, other.weighted) / dot(other.direction, other.weighted) || 0;
        direction = direction.map((value, at) => value - overlap * other.direction[at]);
      }
      const weighted = direction.map((value, at) => value * curvature[at]);
      information = dot(direction, weighted);
      const move = dot(direction, residuals) / information || 0;
      for (let at = 0; at < margins.length; at++) margins[at] += move * direction[at];
      if (values === column) coefficient += move;
      earlier.push({ direction, weighted });
    }
  }
  return coefficient * coefficient * information > MIN_CHI_SQUARE ? margins : undefined;
}
