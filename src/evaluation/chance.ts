import { logarithm } from "../model/logarithm.ts";

/** A normal variable exceeds this once in a thousand. Alarms are strict, as each column or group is one more test. */
export const RARE_Z = 3.09;

/**
 * Whether two shares, each of so many rows, differ by more than chance. It is the likelihood-ratio test, since
 * the normal one takes a single rare row in a small sample for a change.
 */
export function sharesDiffer(first: number, firstRows: number, second: number, secondRows: number): boolean {
  const pooled = (first * firstRows + second * secondRows) / (firstRows + secondRows);
  const surplus = (first - pooled) * firstRows;
  // Half a row is allowed, since counts are whole.
  if (!(Math.abs(surplus) > 0.5)) return false;
  const moved = surplus - Math.sign(surplus) / 2;
  const cell = (expected: number, gap: number): number => (expected + gap) * logarithm(1 + gap / expected);
  const side = (rows: number, gap: number): number =>
    cell(pooled * rows, gap) + cell((1 - pooled) * rows, -gap);
  return 2 * (side(firstRows, moved) + side(secondRows, -moved)) > RARE_Z * RARE_Z;
}
