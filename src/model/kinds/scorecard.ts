import { binAmong } from "../edges.ts";
import { amount, type Field, number, rising } from "../field.ts";
import { logarithm } from "../logarithm.ts";
import { sigmoid } from "../sigmoid.ts";
import type { FeatureSpec } from "../types.ts";
import type { LearnerKind, RowFunction } from "./kind.ts";
import type { Platt } from "./linear.ts";

/** points = intercept + the points of one bin of each feature. More points are safer. */
export interface ScorecardSpec {
  kind: "scorecard";
  features: FeatureSpec[];
  scale: PointsScale;
  /** The whole number of points that every row starts with. */
  intercept: number;
  /** One per feature. */
  terms: ScorecardTerm[];
}

/** `basePoints` stand for `baseOdds` goods to one bad, and every `pdo` more points double those odds. */
export interface PointsScale {
  basePoints: number;
  baseOdds: number;
  pdo: number;
}

/** A number's bins are its intervals, then one for each special code, then one for missing values. */
export interface NumberBins {
  /** Rising. A value on an edge goes in the bin below it. */
  edges: number[];
  special: number[];
}

/** A category's bins are its groups of levels, then one for missing values. */
export interface CategoryBins {
  /** The bin of each level. */
  groups: number[];
}

export type Bins = NumberBins | CategoryBins;

/** The training rows in each bin. Weights are scaled to a mean of 1. */
export interface BinCounts {
  goods: number[];
  bads: number[];
}

/** Scoring needs only the bins and the points. The rest says where those came from. */
export type ScorecardTerm = Bins &
  BinCounts & {
    /** A whole number for each bin. */
    points: number[];
    /** What the regression multiplies the weight of evidence by, for the log-odds of good. */
    coefficient: number;
  };

/** Totals stay exact in a double. */
const MOST_POINTS = 1e12;

export function binCount(bins: Bins): number {
  return "groups" in bins ? Math.max(-1, ...bins.groups) + 2 : bins.edges.length + bins.special.length + 2;
}

/** `value` is a number or a level's index, and NaN if it is missing. */
export function binOf(bins: Bins, value: number): number {
  if (Number.isNaN(value)) return binCount(bins) - 1;
  if ("groups" in bins) return bins.groups[value];
  const { edges, special } = bins;
  if (special.includes(value)) return edges.length + 1 + special.indexOf(value);
  return binAmong(edges, value);
}

/** The log-odds of bad are points x slope + offset. */
export function pointsToLogOdds({ basePoints, baseOdds, pdo }: PointsScale): Platt {
  const slope = -Math.LN2 / pdo;
  return { slope, offset: -basePoints * slope - logarithm(baseOdds) };
}

export function compilePoints({ intercept, terms }: ScorecardSpec): RowFunction {
  return (values) =>
    terms.reduce((total, term, feature) => total + term.points[binOf(term, values[feature])], intercept);
}

const wholePoints = (field: Field): number => field.whole(-MOST_POINTS, MOST_POINTS);

function parseTerm(term: Field, { levels }: FeatureSpec): ScorecardTerm {
  const bins: Bins = levels
    ? { groups: term.get("groups").list((bin) => bin.whole(0, levels.length - 1), levels.length) }
    : { edges: rising(term.get("edges")), special: term.get("special").distinct(number) };
  const count = binCount(bins);
  const fields = term.fields(...Object.keys(bins), "points", "coefficient", "goods", "bads");
  const [goods, bads] = [fields.goods, fields.bads].map((field) => {
    const amounts = field.list(amount, count);
    return amounts.some(Boolean) ? amounts : field.fail("is all 0");
  });
  const points = fields.points.list(wholePoints, count);
  return { ...bins, points, coefficient: amount(fields.coefficient), goods, bads };
}

function parse(learner: Field, features: FeatureSpec[]): ScorecardSpec {
  const from = (min: number) => (field: Field) => field.between(min, 1e6);
  return learner.shape<ScorecardSpec>({
    kind: () => "scorecard",
    features: () => features,
    scale: (field) => field.shape({ basePoints: from(-1e6), baseOdds: from(1e-6), pdo: from(1) }),
    intercept: wholePoints,
    terms: (field) => field.list((term, index) => parseTerm(term, features[index]), features.length),
  });
}

function compile(spec: ScorecardSpec): RowFunction {
  const pointsOf = compilePoints(spec);
  const { slope, offset } = pointsToLogOdds(spec.scale);
  return (values) => sigmoid(pointsOf(values) * slope + offset);
}

export const scorecard: LearnerKind<ScorecardSpec> = { parse, compile };
