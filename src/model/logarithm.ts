// Math.log differs in its last bit between JavaScript engines. This one uses only exactly rounded
// operations, and kernels/asm/lib/logarithm.ts repeats them, so a score is the same everywhere.

import { LN2_HIGH, LN2_LOW } from "./sigmoid.ts";

export const LAST_DIVISOR = 23;
export const LEAST_NORMAL = 2.2250738585072014e-308;
export const TWO_TO_54 = 18014398509481984;

const bits = new DataView(new ArrayBuffer(8));

/** The natural logarithm; NaN unless x is finite and above 0. */
export function logarithm(x: number): number {
  if (!(x > 0 && x < Infinity)) return NaN;
  const isTiny = x < LEAST_NORMAL;
  bits.setFloat64(0, isTiny ? x * TWO_TO_54 : x);
  const high = bits.getUint32(0);
  bits.setUint32(0, (high & 0xfffff) | 0x3ff00000);
  const isHalved = bits.getFloat64(0) > Math.SQRT2;
  const twos = (high >> 20) - (isTiny ? 1077 : 1023) + Number(isHalved);
  const rest = bits.getFloat64(0) * (isHalved ? 0.5 : 1);
  // ln(rest) = 2 artanh(ratio), whose series falls fast since the ratio is under 0.18.
  const ratio = (rest - 1) / (rest + 1);
  let series = 0;
  for (let n = LAST_DIVISOR; n > 1; n -= 2) series = (series + 2 / n) * (ratio * ratio);
  return twos * LN2_HIGH + (2 * ratio + (ratio * series + twos * LN2_LOW));
}
