// A layer is a list of terms, an input with its row of weights, so one-hot inputs and idle units cost nothing.
import { addressOf, get } from "./memory";
import { sigmoid } from "./sigmoid";

// As in ACTIVATIONS of src/tensor/matrices.ts. The third is tanh.
const SIGMOID = 0;
const RELU = 1;

/** Seven f64, as src/tensor/host/forward.ts writes them. */
@unmanaged
export class Input {
  /** The address of f64 values, or of i32 codes. */
  column: f64;
  /** For a category, the address of the slot at each code + 1, u8. Otherwise 0. */
  slots: f64;
  /** Rows of the first layer's weights. */
  first: f64;
  missing: f64;
  centre: f64;
  scale: f64;
  limit: f64;
}

/** A term is 16 bytes: the input, and the address of its weights. Returns where the next one goes. */
export function addTerm(term: usize, input: f64, weights: usize): usize {
  store<f64>(term, input);
  store<usize>(term, weights, 8);
  return term + ((<usize>(input != 0)) << 4);
}

/** A layer is its biases, then a row of weights for each input, all padded to `width`, a multiple of 8. */
export function weightsOf(layer: usize, width: i32, input: i32): usize {
  return addressOf<f64>(layer, (1 + input) * width);
}

export function listInputs(
  inputs: usize,
  count: i32,
  row: i32,
  layer: usize,
  width: i32,
  terms: usize,
): usize {
  for (let index = 0; index < count; index++) {
    const input = changetype<Input>(inputs + <usize>index * offsetof<Input>());
    let line = <i32>input.missing;
    let factor: f64 = 1;
    if (input.slots != 0) {
      const slot = <i32>get<u32>(<usize>input.slots, get<i32>(<usize>input.column, row) + 1);
      if (slot > 0) line = <i32>input.first + slot - 1;
    } else {
      const value = get<f64>(<usize>input.column, row);
      if (isFinite(value)) {
        line = <i32>input.first;
        factor = min(max((value - input.centre) / input.scale, -input.limit), input.limit);
      }
    }
    terms = addTerm(terms, factor, weightsOf(layer, width, line));
  }
  return terms;
}

export function sumTerms(terms: usize, end: usize, biases: usize, width: i32, sums: usize): void {
  for (let byte: usize = 0; byte < <usize>width * 8; byte += 64) {
    let sum0 = v128.load(biases + byte);
    let sum1 = v128.load(biases + byte, 16);
    let sum2 = v128.load(biases + byte, 32);
    let sum3 = v128.load(biases + byte, 48);
    for (let term = terms; term < end; term += 16) {
      const input = v128.load64_splat(term);
      const weights = load<usize>(term, 8) + byte;
      sum0 = f64x2.add(sum0, f64x2.mul(input, v128.load(weights)));
      sum1 = f64x2.add(sum1, f64x2.mul(input, v128.load(weights, 16)));
      sum2 = f64x2.add(sum2, f64x2.mul(input, v128.load(weights, 32)));
      sum3 = f64x2.add(sum3, f64x2.mul(input, v128.load(weights, 48)));
    }
    v128.store(sums + byte, sum0);
    v128.store(sums + byte, sum1, 16);
    v128.store(sums + byte, sum2, 32);
    v128.store(sums + byte, sum3, 48);
  }
}

export function activatePair(kind: i32, x: v128): v128 {
  if (kind == RELU) return f64x2.pmax(x, f64x2.splat(0));
  if (kind == SIGMOID) return sigmoid(x);
  const half = sigmoid(f64x2.add(x, x));
  return f64x2.sub(f64x2.add(half, half), f64x2.splat(1));
}
