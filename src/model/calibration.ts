// The map from a learner's probability to the model's. kernels/asm/calibration.ts repeats its arithmetic.
import { quote } from "./errors.ts";
import { type Field, number, probability, text } from "./field.ts";
import { logarithm } from "./logarithm.ts";
import { sigmoid } from "./sigmoid.ts";

/** None of them falls anywhere, so a calibration keeps the learner's order of applicants. */
export type Calibration = PriorCalibration | PlattCalibration | IsotonicCalibration;

/** The odds of bad are multiplied by `factor`. */
export interface PriorCalibration {
  kind: "prior";
  factor: number;
}

/** log-odds x slope + offset, of the probability held at least `floor` away from 0 and from 1. */
export interface PlattCalibration {
  kind: "platt";
  slope: number;
  offset: number;
  floor: number;
}

/** Straight lines between the points (from[n], to[n]). `from` rises from 0 to 1. */
export interface IsotonicCalibration {
  kind: "isotonic";
  from: number[];
  to: number[];
}

/** The least distance below 1 that a double can hold. */
export const LEAST_FLOOR = Number.EPSILON / 2;

const positive = (field: Field): number => field.between(1e-100, 1e100);

function parseIsotonic(calibration: Field): IsotonicCalibration {
  const fields = calibration.fields("kind", "from", "to");
  const from = fields.from.list(probability);
  const to = fields.to.list(probability, from.length);
  if (from[0] !== 0 || from.at(-1) !== 1 || from.some((x, n) => x <= from[n - 1]))
    fields.from.fail("must rise from 0 to 1");
  if (to.some((y, n) => y < to[n - 1])) fields.to.fail("must not fall");
  return { kind: "isotonic", from, to };
}

export function parseCalibration(calibration: Field): Calibration {
  const kind = calibration.get("kind").text();
  if (kind === "isotonic") return parseIsotonic(calibration);
  if (kind === "prior") return calibration.shape({ kind: text, factor: positive }) as PriorCalibration;
  if (kind !== "platt") calibration.failUnknown(`kind ${quote(kind)}`);
  const floor = (field: Field): number => field.between(LEAST_FLOOR, 0.5);
  return calibration.shape({ kind: text, slope: positive, offset: number, floor }) as PlattCalibration;
}

function interpolate({ from, to }: IsotonicCalibration, p: number): number {
  let [low, high] = [0, from.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (from[middle] <= p) low = middle;
    else high = middle;
  }
  const along = (p - from[low]) / (from[high] - from[low]);
  return Math.min(to[low] + along * (to[high] - to[low]), to[high]);
}

/** NaN stays NaN. */
export function calibrated(calibration: Calibration | undefined, p: number): number {
  if (!calibration) return p;
  if (calibration.kind === "isotonic") return interpolate(calibration, p);
  if (calibration.kind === "prior") return (p * calibration.factor) / (p * calibration.factor + (1 - p));
  const { slope, offset, floor } = calibration;
  const held = Math.min(Math.max(p, floor), 1 - floor);
  return sigmoid(logarithm(held / (1 - held)) * slope + offset);
}
