import { binAmong } from "../edges.ts";
import { type Field, number, optional, probability, rising, unread } from "../field.ts";
import { sigmoid } from "../sigmoid.ts";
import type { FeatureSpec } from "../types.ts";
import type { LearnerKind, RowFunction } from "./kind.ts";

/** margin = intercept + each feature's term, added in order. The probability is its sigmoid. */
export interface LinearSpec {
  kind: "linear";
  features: FeatureSpec[];
  intercept: number;
  /** One per feature. */
  terms: LinearTerm[];
  /** For a margin that is not log-odds. */
  platt?: Platt;
  /** For the intercept, then for each term its coefficients and its `missing`. Null where there is no test. */
  significance?: (WaldTest | null)[];
}

/** A number's term is a multiple of it, unless it has `edges` or a `centre`. */
export interface LinearTerm {
  /** Rising. They cut a number into bins, and a value on an edge goes in the bin below it. */
  edges?: number[];
  /** With u = value - centre, the term is c0 + u x (c1 + u x c2). */
  centre?: number;
  /** One per level or bin, three for a quadratic, or else the one that the number is multiplied by. */
  coefficients: number[];
  /** The whole term when the value is missing. */
  missing: number;
  /** The term's weighted mean over the training rows. Only reasons need it. */
  mean?: number;
}

/** log-odds = margin x slope + offset. */
export interface Platt {
  slope: number;
  offset: number;
}

/** Of whether a coefficient is 0. */
export interface WaldTest {
  standardError: number;
  z: number;
  /** Two-sided. */
  pValue: number;
}

function parseTerm(field: Field, { levels }: FeatureSpec): LinearTerm {
  const edges = field.get("edges").ifPresent(rising);
  const centre = field.get("centre").ifPresent(number);
  if ([levels, edges, centre].filter((form) => form !== undefined).length > 1)
    field.fail("may have only one of levels, edges and a centre");
  const count = levels?.length ?? (edges ? edges.length + 1 : centre === undefined ? 1 : 3);
  return field.shape<LinearTerm>({
    edges: () => edges,
    centre: () => centre,
    coefficients: (list) => list.list(number, count),
    missing: number,
    mean: optional(number),
  });
}

function parse(learner: Field, features: FeatureSpec[]): LinearSpec {
  const terms = learner.get("terms").list((term, index) => parseTerm(term, features[index]), features.length);
  return learner.shape<LinearSpec>({
    kind: () => "linear",
    features: () => features,
    intercept: number,
    terms: () => terms,
    platt: optional((field) => field.shape({ slope: number, offset: number })),
    significance: unread,
  });
}

/** Apart from the rest, since no score depends on it. */
export function parseSignificance(significance: Field, { terms }: LinearSpec): (WaldTest | null)[] {
  const tests = terms.reduce((count, term) => count + term.coefficients.length + 1, 1);
  const parseTest = (test: Field): WaldTest =>
    test.shape({ standardError: number, z: number, pValue: probability });
  return significance.list((test) => test.orNull(parseTest), tests);
}

function numberTerm({ edges, centre, coefficients }: LinearTerm, value: number): number {
  if (edges) return coefficients[binAmong(edges, value)];
  if (centre === undefined) return coefficients[0] * value;
  const distance = value - centre;
  return coefficients[0] + distance * (coefficients[1] + distance * coefficients[2]);
}

export function termOf(term: LinearTerm, isCategory: boolean, value: number): number {
  if (term.edges ? Number.isNaN(value) : !Number.isFinite(value)) return term.missing;
  return isCategory ? term.coefficients[value] : numberTerm(term, value);
}

function compile({ features, intercept, terms, platt }: LinearSpec): RowFunction {
  const isCategory = features.map((feature) => feature.levels !== undefined);
  return (values) => {
    let margin = intercept;
    for (let feature = 0; feature < terms.length; feature++) {
      margin += termOf(terms[feature], isCategory[feature], values[feature]);
    }
    return sigmoid(platt ? margin * platt.slope + platt.offset : margin);
  };
}

export const linear: LearnerKind<LinearSpec> = { parse, compile };
