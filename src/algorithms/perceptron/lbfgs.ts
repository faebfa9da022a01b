// L-BFGS. The device sums the loss and its gradient over all the rows, with one read-back for each point
// tried. The host keeps the history, in f64.

import { dot } from "../dot.ts";
import { isWeights, meanLoss } from "./network.ts";
import type { Iterate, Problem, Solver } from "./solver.ts";

interface Point extends Iterate {
  at: Float64Array;
  objective: number;
  gradient: Float64Array;
}

/** A step, and the change in the gradient over it. */
interface Pair {
  step: Float64Array;
  change: Float64Array;
  curvature: number;
}

const HISTORY = 10;
const MOST_TRIALS = 20;
// The weak Wolfe conditions, which unlike the strong ones can be met at a ReLU's kink.
const SUFFICIENT_DECREASE = 1e-4;
const SUFFICIENT_FLATTENING = 0.9;
/** A plateau gives a small gain or two before the descent picks up again. */
const SMALL_GAINS_TO_STOP = 3;

function addMultiple(to: Float64Array, factor: number, from: Float64Array): Float64Array {
  for (let i = 0; i < to.length; i++) to[i] += factor * from[i];
  return to;
}

function flatten(arrays: Float32Array[]): Float64Array {
  const flat = new Float64Array(arrays.reduce((length, array) => length + array.length, 0));
  let offset = 0;
  for (const array of arrays) {
    flat.set(array, offset);
    offset += array.length;
  }
  return flat;
}

/** The objective, at parameters laid end to end. They are rounded to f32 first. */
export function objectiveOf(problem: Problem): (at: Float64Array) => Promise<Point> {
  const { network, training, heldOut, regParam, start, pause } = problem;
  const { matrices } = network;
  const parameters = network.parameters();
  const losses = network.lossTable(training);
  const pass = network.wholePass(parameters, training, losses);
  const heldOutLosses = network.lossTable(heldOut ?? training);
  const penalties = flatten(start.map((values, i) => values.map(() => Number(isWeights(i))))).map(
    (x) => x * regParam,
  );

  return async (wanted) => {
    await pause();
    let offset = 0;
    const values = start.map(({ length }) => {
      offset += length;
      return new Float32Array(wanted.subarray(offset - length, offset));
    });
    for (const [i, cells] of values.entries()) matrices.write(parameters[i], cells);
    pass.run();
    if (heldOut) network.measure(parameters, heldOut, { losses: heldOutLosses });
    const [ofTraining, ofHeldOut, ...slopes] = await matrices.read(
      losses,
      heldOutLosses,
      ...pass.parts.flat(),
    );
    const sum = new Float64Array(wanted.length);
    while (slopes.length > 0) addMultiple(sum, 1, flatten(slopes.splice(0, start.length)));
    const at = flatten(values);
    const pull = at.map((value, i) => value * penalties[i]);
    return {
      at,
      values,
      objective: meanLoss(ofTraining, training) + dot(pull, at) / 2,
      gradient: addMultiple(pull, 1 / training.weight, sum),
      heldOutLoss: heldOut ? meanLoss(ofHeldOut, heldOut) : Number.NaN,
    };
  };
}

/** The two-loop recursion. With no history, a step of length 1 down the gradient. */
function directionFrom(gradient: Float64Array, history: Pair[]): Float64Array {
  const rest = gradient.map((slope) => -slope);
  const shares = history.toReversed().map(({ step, change, curvature }) => {
    const share = dot(step, rest) / curvature;
    addMultiple(rest, -share, change);
    return share;
  });
  const last = history.at(-1);
  const scale = last ? last.curvature / dot(last.change, last.change) : 1 / Math.sqrt(dot(rest, rest));
  const direction = rest.map((value) => value * scale);
  for (const [i, { step, change, curvature }] of history.entries()) {
    addMultiple(direction, shares[history.length - 1 - i] - dot(change, direction) / curvature, step);
  }
  return direction;
}

/** Doubles and bisects the step. Failing both conditions, it settles for a lower objective, or for nothing. */
async function searchLine(
  evaluate: (at: Float64Array) => Promise<Point>,
  from: Point,
  direction: Float64Array,
): Promise<Point | undefined> {
  const slope = dot(from.gradient, direction);
  let lower: Point | undefined;
  let [least, most] = [0, Number.POSITIVE_INFINITY];
  for (let trial = 0, length = 1; trial < MOST_TRIALS && slope < 0; trial++) {
    const point = await evaluate(addMultiple(from.at.slice(), length, direction));
    if (point.objective < from.objective + SUFFICIENT_DECREASE * length * slope) {
      if (dot(point.gradient, direction) >= SUFFICIENT_FLATTENING * slope) return point;
      [lower, least] = [point, length];
    } else most = length;
    length = Number.isFinite(most) ? (least + most) / 2 : 2 * length;
  }
  return lower;
}

export async function* lbfgs(problem: Problem, tol: number): Solver {
  const evaluate = objectiveOf(problem);
  let point = await evaluate(flatten(problem.start));
  let history: Pair[] = [];
  for (let smallGains = 0; smallGains < SMALL_GAINS_TO_STOP; ) {
    const next = await searchLine(evaluate, point, directionFrom(point.gradient, history));
    if (!next) {
      if (history.length === 0) return;
      history = [];
      continue;
    }
    const step = addMultiple(next.at.slice(), -1, point.at);
    const change = addMultiple(next.gradient.slice(), -1, point.gradient);
    const curvature = dot(step, change);
    if (curvature > 0) history = [...history.slice(1 - HISTORY), { step, change, curvature }];
    smallGains = point.objective - next.objective < tol * point.objective ? smallGains + 1 : 0;
    point = next;
    yield point;
  }
}
