// Searches and functions of doubles. A runtime's own Sigmoid and Log differ from ours in the last bits, which
// could move a row across a threshold or the cut-off, so these repeat src/model's arithmetic step for step.
import { LAST_DIVISOR, LEAST_NORMAL, TWO_TO_54 } from "../../model/logarithm.ts";
import { LARGEST_MARGIN, LN2_HIGH, LN2_LOW, TAYLOR_DEGREE } from "../../model/sigmoid.ts";
import type { Graph, Operand, Wire } from "./graph.ts";

/** The exponents of normal doubles. */
const [LEAST_EXPONENT, MOST_EXPONENT] = [-1022, 1023];

/** first, first x factor, and so on. */
function progression(first: number, factor: number, length: number): number[] {
  const terms = [first];
  while (terms.length < length) terms.push(terms[terms.length - 1] * factor);
  return terms;
}

/** NaN in place of an infinity. */
export function finite(graph: Graph, x: Wire): Wire {
  return graph.where(graph.less(graph.op("Abs", [x]), Number.POSITIVE_INFINITY), x, Number.NaN);
}

/** NaN stays NaN. */
export function clip(graph: Graph, x: Wire, min: Operand | null, max: Operand | null): Wire {
  const raised = min === null ? x : graph.where(graph.less(x, min), min, x);
  return max === null ? raised : graph.where(graph.less(max, raised), max, raised);
}

/** NaN stands for missing. */
export function isAmong(graph: Graph, x: Wire, values: number[]): Wire {
  if (values.length === 0) return graph.less(x, x);
  return graph.any(values.map((value) => (Number.isNaN(value) ? graph.isMissing(x) : graph.equal(x, value))));
}

/** How many of the rising edges are below `x`, by binary search. 0 for NaN. */
export function countBelow(graph: Graph, x: Wire, edges: number[]): Wire {
  if (edges.length === 0) return graph.repeat(0n);
  const size = 1 << (32 - Math.clz32(edges.length));
  const fromOne = Array.from({ length: size }, (_, count) => edges[count - 1] ?? Number.POSITIVE_INFINITY);
  let count = graph.where(graph.less(fromOne[size / 2], x), BigInt(size / 2), 0n);
  for (let step = size >> 2; step > 0; step >>= 1) {
    const further = graph.add(count, BigInt(step));
    count = graph.where(graph.less(graph.lookUp(fromOne, further), x), further, count);
  }
  return count;
}

/** The bin between the edges, or the one after the last if `x` is missing. */
export function binOf(graph: Graph, x: Wire, edges: number[]): Wire {
  return graph.where(graph.isMissing(x), BigInt(edges.length + 1), countBelow(graph, x, edges));
}

/** e^x for x in [-700, 0]. */
function exponential(graph: Graph, x: Wire): Wire {
  const { add, sub, mul, less, toDouble, toInteger } = graph;
  // Older runtimes have no Floor of doubles.
  const unrounded = add(mul(x, Math.LOG2E), 0.5);
  const whole = toDouble(toInteger(unrounded));
  const twos = sub(whole, toDouble(less(unrounded, whole)));
  const rest = sub(sub(x, mul(twos, LN2_HIGH)), mul(twos, LN2_LOW));
  let series = add(1, mul(rest, 1 / TAYLOR_DEGREE));
  for (let n = TAYLOR_DEGREE - 1; n > 0; n--) series = add(1, mul(series, mul(rest, 1 / n)));
  const halvings = progression(1, 0.5, Math.ceil(LARGEST_MARGIN * Math.LOG2E) + 1);
  return mul(series, graph.lookUp(halvings, toInteger(graph.op("Neg", [twos]))));
}

/** Of a tensor of any shape. NaN stays NaN. */
export function sigmoid(graph: Graph, margin: Wire): Wire {
  const { add, div, less, where } = graph;
  const size = graph.op("Abs", [margin]);
  const odds = exponential(graph, graph.op("Neg", [where(less(size, LARGEST_MARGIN), size, LARGEST_MARGIN)]));
  return where(graph.isMissing(margin), margin, div(where(less(margin, 0), odds, 1), add(1, odds)));
}

/** NaN unless `x` is above 0. It means nothing for Infinity. */
export function logarithm(graph: Graph, x: Wire): Wire {
  const { add, sub, mul, div, less, where } = graph;
  const isTiny = less(x, LEAST_NORMAL);
  const normal = where(isTiny, mul(x, TWO_TO_54), x);
  const exponents = MOST_EXPONENT - LEAST_EXPONENT + 1;
  const octave = countBelow(graph, normal, progression(Math.SQRT2 * LEAST_NORMAL, 2, exponents));
  const twos = add(graph.toDouble(octave), where(isTiny, LEAST_EXPONENT - 54, LEAST_EXPONENT));
  const rest = mul(normal, graph.lookUp(progression(1 / LEAST_NORMAL, 0.5, exponents + 1), octave));
  const ratio = div(sub(rest, 1), add(rest, 1));
  const square = mul(ratio, ratio);
  let series = mul(2 / LAST_DIVISOR, square);
  for (let n = LAST_DIVISOR - 2; n > 1; n -= 2) series = mul(add(series, 2 / n), square);
  const small = add(mul(2, ratio), add(mul(ratio, series), mul(twos, LN2_LOW)));
  return where(less(0, x), add(mul(twos, LN2_HIGH), small), Number.NaN);
}
