// Values that few rows have, and that all but settle the outcome, as a flag that is set after a default does.
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { BAD, GOOD } from "../../features/label.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import { ClassSample } from "./class-sample.ts";
import { cellsOf } from "./separation.ts";

/** `ratio` is the region's share of its own class over its share of the other. */
const PURE = { minRows: 12, minRatio: 25, maxRivals: 0.03 };
/** Enough in the first sample to earn a count in a larger one. */
const HINT = { minRows: 4, minRatio: 3, maxRivals: 0.15 };
const RECOUNT_ROWS_PER_CLASS = 30_000;
/** Honest risk rises by degrees, so a column with other values this risky is only at its extreme. */
const MAX_RATIO_ELSEWHERE = 3;

interface Region {
  label: number;
  own: number;
  rivals: number;
}

function pureRegion(sample: ClassSample, name: string, limits: typeof PURE): Region | undefined {
  const cells = cellsOf(sample.counts(name));
  const sizes = cells.map(([goods, bads]) => goods + bads);
  const commonest = sizes.indexOf(Math.max(...sizes));
  // An amount that is mostly blank or 0 may have too few rows in any one of its other bins.
  const choices = [
    (cell: number) => cell !== commonest,
    (cell: number) => cell !== commonest && cell !== 0,
    ...cells.map((_, only) => (cell: number) => cell === only),
  ];
  for (const label of [BAD, GOOD]) {
    const ratio = (own: number, rivals: number): number =>
      (own * sample.totals[1 - label]) / sample.totals[label] / (rivals + 1);
    const isClean = (own: number, rivals: number): boolean => rivals <= limits.maxRivals * own;
    const isGraded = cells.some(
      ({ [label]: own, [1 - label]: rivals }) =>
        !isClean(own, rivals) && ratio(own - 2 * Math.sqrt(own), rivals) > MAX_RATIO_ELSEWHERE,
    );
    for (const isInside of choices) {
      const inside = cells.filter((_, cell) => isInside(cell));
      const [own, rivals] = [label, 1 - label].map((at) => inside.reduce((sum, cell) => sum + cell[at], 0));
      if (own < limits.minRows || !isClean(own, rivals) || ratio(own, rivals) < limits.minRatio) continue;
      if (!isGraded || inside.length > 1) return { label, own, rivals };
    }
  }
  return undefined;
}

/** The evidence against each of `names` that has such values. `sample` is of `table`. */
export function pureRegions(
  workspace: Workspace,
  table: DataFrame,
  classes: Uint32Array[],
  sample: ClassSample,
  names: string[],
): [string, string][] {
  const hinted = names.filter((name) => pureRegion(sample, name, HINT));
  if (hinted.length === 0) return [];
  const larger = new ClassSample(workspace, table.select(...hinted), classes, RECOUNT_ROWS_PER_CLASS);
  return hinted.flatMap((name): [string, string][] => {
    const region = pureRegion(larger, name, PURE);
    if (!region) return [];
    const { label, own, rivals } = region;
    const outcome = label === BAD ? "bad" : "good";
    return [[name, `of ${own + rivals} rows checked with some of its values, ${own} are ${outcome}`]];
  });
}
