// Arrow's numbers and times as doubles. What a null's slot holds is arbitrary, and is dealt with by the caller.
import { type ArrowData, viewOf } from "./layout.ts";

export const DAY = 86_400_000;
/** In a second, by time unit. */
const TICKS = [1, 1e3, 1e6, 1e9];
/** Parsed, since `**` need not be exact. These are the powers of ten that a double holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const SMALL_INTEGERS = {
  8: [Uint8Array, Int8Array],
  16: [Uint16Array, Int16Array],
  32: [Uint32Array, Int32Array],
};

/** Integers of any width: each as a double, exact if it is a safe integer, and as a bigint on request. */
export interface Integers {
  values: Float64Array;
  exact(row: number): bigint;
}

export function integers(data: ArrowData, bits: number, isSigned = true): Integers {
  const { length } = data;
  if (bits <= 32) {
    const View = SMALL_INTEGERS[bits as 8 | 16 | 32][Number(isSigned)] as Int32ArrayConstructor;
    const values = new Float64Array(viewOf(data, View, length));
    return { values, exact: (row) => BigInt(values[row]) };
  }
  const width = bits / 32;
  const words = viewOf(data, Uint32Array, length * width);
  const values = new Float64Array(length);
  for (let row = 0; row < length; row++) {
    let at = (row + 1) * width - 1;
    let value = isSigned ? words[at] | 0 : words[at];
    while (at > row * width) value = value * 2 ** 32 + words[--at];
    values[row] = value;
  }
  const exact = (row: number): bigint => {
    const run = words.subarray(row * width, (row + 1) * width);
    const unsigned = run.reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n);
    return isSigned ? BigInt.asIntN(bits, unsigned) : unsigned;
  };
  return { values, exact };
}

/** Each is the double that its digits would give in a CSV file. */
export function decimals(data: ArrowData): Float64Array {
  const { bitWidth = 128, scale = 0 } = data.type;
  const { values, exact } = integers(data, bitWidth);
  const divisor: number | undefined = POWERS_OF_TEN[scale];
  return values.map((digits, row) =>
    divisor && Number.isSafeInteger(digits) ? digits / divisor : Number(`${exact(row)}e${-scale}`),
  );
}

function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const special = fraction === 0 ? Number.POSITIVE_INFINITY : Number.NaN;
  const units = exponent === 0 ? fraction : (1024 + fraction) * (1 << (exponent - 1));
  return (bits >> 15 ? -1 : 1) * (exponent === 31 ? special : units / (1 << 24));
}

/** Doubles are not copied. */
export function floats(data: ArrowData): Float64Array {
  const { length, type } = data;
  if (type.precision === 0) return Float64Array.from(viewOf(data, Uint16Array, length), fromHalf);
  if (type.precision === 1) return new Float64Array(viewOf(data, Float32Array, length));
  return viewOf(data, Float64Array, length);
}

/** Ticks of the type's unit as whole milliseconds, rounded down as the further digits of a CSV cell are. */
export function milliseconds(data: ArrowData, bits = 64): Float64Array {
  const { values, exact } = integers(data, bits);
  const perSecond = TICKS[data.type.unit ?? 1];
  if (perSecond <= 1e3) return values.map((ticks) => ticks * (1e3 / perSecond));
  const divisor = perSecond / 1e3;
  const bigDivisor = BigInt(divisor);
  return values.map((ticks, row) => {
    if (Number.isSafeInteger(ticks)) return Math.floor(ticks / divisor);
    const whole = exact(row);
    return Number((whole < 0n ? whole - bigDivisor + 1n : whole) / bigDivisor);
  });
}

/** The month counts from 0, and may run over into other years. `Date.UTC` would take the year 1 for 1901. */
export const firstOfMonth = (year: number, month: number): number =>
  new Date(0).setUTCFullYear(year, month, 1);

/** An interval of whole days and of milliseconds, as days. */
export function daysAndTimes(data: ArrowData): Float64Array {
  const words = viewOf(data, Int32Array, data.length * 2);
  return new Float64Array(data.length).map((_, row) => (words[row * 2] * DAY + words[row * 2 + 1]) / DAY);
}

export function dates(data: ArrowData): Float64Array {
  return data.type.unit === 0 ? integers(data, 32).values.map((days) => days * DAY) : milliseconds(data);
}
