// Infinities for the learners and stages that multiply numbers, and so need finite ones.
//
// An infinity that training saw often enough gets a 0/1 flag, and counts as the median in its own column. The
// flag's effect is then all its own: at the extreme, it would mostly be cancelling the column's slope.
// Any other infinity counts as the extreme on its side.
import type { IndicatorStep, StandIn } from "../model/stages/types.ts";
import type { DistinctValues } from "../tensor/host/column-scanner.ts";
import type { Span } from "../tensor/host/span.ts";

/** From fewer rows a flag would learn chance, and might make the worst ratio look the safest. */
const MIN_FLAGGED_ROWS = 10;
export const MEDIAN_SAMPLE_ROWS = 16_384;

export const SIDES = { negative: "-inf", positive: "inf" } as const;
export type Side = keyof typeof SIDES;

export function flaggedSides(span: Span): Side[] {
  return (["negative", "positive"] as const).filter((side) => span[side] >= MIN_FLAGGED_ROWS);
}

/** Undefined if the sample is empty. */
export function medianOf({ values, counts }: DistinctValues): number | undefined {
  let left = counts.reduce((sum, count) => sum + count, 0) / 2;
  return values.find((_, at) => {
    left -= counts[at];
    return left <= 0;
  });
}

/** `whenFlagged` stands in on the flagged sides: by default the least value, and if null, a missing one. */
export function standInFor(column: string, span: Span, whenFlagged?: number | null): StandIn {
  // JSON has no -0.
  const [least, greatest] = span.least <= span.greatest ? [span.least + 0, span.greatest + 0] : [0, 0];
  const standIn: StandIn = { column, negative: least, positive: greatest };
  for (const side of flaggedSides(span))
    standIn[side] = whenFlagged === null ? null : (whenFlagged ?? least) + 0;
  return standIn;
}

export function flagSteps(input: string, span: Span, freshName: (wanted: string) => string): IndicatorStep[] {
  return flaggedSides(span).map((side) => ({
    kind: "indicator",
    input,
    output: freshName(`${input}=${SIDES[side]}`),
    when: [SIDES[side]],
  }));
}

/** The same array if there is nothing to replace. */
export function replaceInfinities(values: Float64Array, standIn: StandIn | undefined): Float64Array {
  if (!standIn) return values;
  let result = values;
  for (let row = 0; row < values.length; row++) {
    if (Math.abs(values[row]) !== Infinity) continue;
    if (result === values) result = values.slice();
    result[row] = (values[row] < 0 ? standIn.negative : standIn.positive) ?? Number.NaN;
  }
  return result;
}
