// Values so far from the rest of a column that, once it is standardised, the rest all look alike.
import { quote } from "../model/errors.ts";
import type { DistinctValues } from "../tensor/host/column-scanner.ts";
import type { Span } from "../tensor/host/span.ts";

/** Null leaves that side open. */
export interface Bounds {
  min: number | null;
  max: number | null;
}

export interface FarValues {
  /** Far-off values that repeat, commonest first, and their share of the rows with a value. */
  codes: number[];
  share: number;
  /** What is still far off without the codes: its furthest value, and the bounds that tame it. */
  tail?: Bounds & { furthest: number };
}

const MIN_CODE_ROWS = 3;
const MAX_CODES = 8;
/** In lengths of the shortest half: how far beyond it a code lies, and how far from any ordinary value. */
const CODE_DISTANCE = { fromBulk: 2, fromNeighbour: 0.5 };
/** Tukey's "far out", in interquartile ranges. */
const TAIL_REACH = 3;

interface Tally {
  value: number;
  count: number;
}

const rowsIn = (tallies: Tally[]): number => tallies.reduce((sum, { count }) => sum + count, 0);

/** The values in order, with repeats thinned until none is over a fifth, so that no spike can pass for the bulk. */
function thinned(tallies: Tally[]): number[] {
  const rowsUnder = (cap: number): number =>
    tallies.reduce((sum, { count }) => sum + Math.min(count, cap), 0);
  let cap = Math.ceil(rowsIn(tallies) / 20);
  while (cap > 1 && 5 * cap > rowsUnder(cap)) cap >>= 1;
  const sorted: number[] = [];
  for (const { value, count } of tallies)
    for (let left = Math.min(count, cap); left > 0; left--) sorted.push(value);
  return sorted;
}

function shortestHalf(sorted: number[]): [number, number] {
  const half = Math.floor(sorted.length / 2);
  let best = 0;
  for (let from = 1; from + half < sorted.length; from++)
    if (sorted[from + half] - sorted[from] < sorted[best + half] - sorted[best]) best = from;
  return [sorted[best], sorted[best + half]];
}

/** `inwards` starts at one end. A round amount in a long tail repeats too, but has many values beyond or beside it. */
function codesFrom(inwards: Tally[], isFar: (value: number) => boolean, gap: number): Tally[] {
  const codes: Tally[] = [];
  let [run, ordinaryRows] = [[] as Tally[], 0];
  for (const tally of inwards) {
    const last = run.at(-1);
    if (last && Math.abs(last.value - tally.value) >= gap) codes.push(...run.splice(0));
    if (!isFar(tally.value)) break;
    if (tally.count >= Math.max(MIN_CODE_ROWS, 2 * ordinaryRows)) run.push(tally);
    // A code's rarer neighbours, such as 97 between 96 and 98, are codes too.
    else if (run.length > 0 && run.length < MAX_CODES) run.push(tally);
    else [run, ordinaryRows] = [[], ordinaryRows + tally.count + rowsIn(run)];
  }
  return codes;
}

function variance(tallies: Tally[]): number {
  const rows = rowsIn(tallies);
  const mean = tallies.reduce((sum, { value, count }) => sum + value * (count / rows), 0);
  return tallies.reduce((sum, { value, count }) => sum + (value - mean) * (value - mean) * (count / rows), 0);
}

export function clipped(value: number, { min, max }: Bounds): number {
  return Math.min(Math.max(value, min ?? value), max ?? value);
}

function tailOf(tallies: Tally[], minInflation: number): FarValues["tail"] {
  const sorted = thinned(tallies.filter(({ count }) => count >= 1));
  const [lower, upper] = [0.25, 0.75].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
  const reach = TAIL_REACH * (upper - lower);
  if (!(reach > 0)) return undefined;
  const rounded = (bound: number, digits = 2): number => {
    const near = Number(bound.toPrecision(digits));
    return Math.abs(near - bound) <= reach / 10 || digits > 16 ? near : rounded(bound, digits + 1);
  };
  const [least, greatest] = [tallies[0].value, tallies[tallies.length - 1].value];
  const [min, max] = [rounded(lower - reach), rounded(upper + reach)];
  const bounds = { min: least < min ? min : null, max: greatest > max ? max : null };
  const tamed = tallies.map(({ value, count }) => ({ value: clipped(value, bounds), count }));
  if (!(variance(tallies) > minInflation * variance(tamed))) return undefined;
  return { ...bounds, furthest: greatest - upper > lower - least ? greatest : least };
}

/**
 * Finds what multiplies a column's variance by more than `minInflation`. If the values are a sample, `whole` has
 * the span of all the rows and the share of them that was sampled, since one wild row may be enough.
 */
export function findFarValues(
  { values, counts }: DistinctValues,
  minInflation: number,
  whole?: { span: Span; sampled: number },
): FarValues | undefined {
  if (values.length < 3) return undefined;
  const tallies = Array.from(values, (value, at) => ({ value, count: counts[at] }));
  const [low, high] = shortestHalf(thinned(tallies));
  const [reach, gap] = [CODE_DISTANCE.fromBulk * (high - low), CODE_DISTANCE.fromNeighbour * (high - low)];
  let codes = [
    ...codesFrom(tallies, (value) => value < low - reach, gap),
    ...codesFrom(tallies.toReversed(), (value) => value > high + reach, gap),
  ];
  if (codes.length > MAX_CODES) codes = [];
  let rest = codes.length > 0 ? tallies.filter((tally) => !codes.includes(tally)) : tallies;
  if (!(variance(tallies) > minInflation * variance(rest))) [codes, rest] = [[], tallies];

  const unsampled = (value: number): Tally[] => (whole ? [{ value, count: whole.sampled }] : []);
  const { least = values[0], greatest = values[0] } = whole?.span ?? {};
  const tail = tailOf(
    [
      ...(least < values[0] ? unsampled(least) : []),
      ...rest,
      ...(greatest > values[values.length - 1] ? unsampled(greatest) : []),
    ],
    minInflation,
  );
  if (codes.length === 0 && !tail) return undefined;
  const share = rowsIn(codes) / rowsIn(tallies);
  return { codes: codes.sort((a, b) => b.count - a.count).map(({ value }) => value), share, tail };
}

export function describeFarValues(column: string, { codes, share, tail }: FarValues): string {
  const findings = [
    ...(codes.length > 0
      ? [`is ${codes.join(" or ")} in ${Number((100 * share).toPrecision(2))}% of rows`]
      : []),
    ...(tail ? [`has a tail that reaches ${Number(tail.furthest.toPrecision(10))}`] : []),
  ];
  return `${quote(column)} ${findings.join(" and ")}, far from its other values`;
}
