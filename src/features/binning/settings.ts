import { quote, ScorewrightError } from "../../model/errors.ts";
import { suggest } from "../../model/suggest.ts";
import type { FeatureSpec } from "../../model/types.ts";
import {
  between,
  either,
  flag,
  nonNegative,
  oneOf,
  orAuto,
  type Rule,
  type SettingTable,
  wholeNumber,
} from "../settings.ts";
import { SHAPES, type Shape } from "./merging.ts";

/** Of the bad rate, as a number rises. "auto" is the better of ascending and descending. */
export type Trend = Shape | "auto";

export type MissingPolicy = "evidence" | "neutral" | "worst";

type Numbers = number | readonly number[];

/** Codes such as -9 that are not amounts: for every column of numbers, or by column. */
export type SpecialCodeList = Numbers | Record<string, Numbers>;

export interface BinningSettings {
  /** "optimal" gives the greatest IV that the constraints allow; "chi-square" merges neighbours that are alike. */
  method: "optimal" | "chi-square";
  /** Not counting the bins for special codes and missing values. */
  maxBins: number;
  /**
   * Of the weight of all rows. It does not bind the bins for special codes and missing values.
   * "auto" is 5%, or less for a bin whose evidence is strong.
   */
  minBinShare: number | "auto";
  /** A number is first cut into this many equal parts, and at `minBinShare` from each end. Its edges are among those. */
  maxPrebins: number;
  trend: Trend;
  /** A column's own trend. As in boosting, 1 is ascending, -1 is descending and 0 is none. */
  monotone: Record<string, Trend | 1 | -1 | 0>;
  /** A column's own rising edges, which are used as they are. */
  splits: Record<string, Numbers>;
  /** Each code gets a bin of its own. */
  special: SpecialCodeList;
  /** Categories with less than this share of the weight stay together. "auto" parts those that truly differ. */
  minCategoryShare: number | "auto";
  /** For "chi-square": neighbours merge while their statistic is below this. */
  minChiSquare: number;
  /** The WoE of missing values and unseen categories: their own, 0, or the column's lowest. Also by column. */
  missingPolicy: MissingPolicy | Record<string, MissingPolicy>;
  /** Whether a WoE that rests on few rows is shrunk toward 0. */
  shrinkage: boolean;
  /** Whether categories such as "< 1 year" to "10+ years" are binned in that order, and not by risk. */
  keepOrder: boolean;
}

/** The customary least share of the rows in a bin. */
export const USUAL_BIN_SHARE = 0.05;

/** With two edges for each code, these fit the 254 edges of a one-byte bin. */
export const MOST_PREBINS = 200;
const MOST_CODES = 25;
const NUMBERED_TRENDS = ["descending", "none", "ascending"] as const;

function numbers(expected: string, holds: (list: number[]) => boolean): Rule<Numbers> {
  return {
    expected,
    accepts(value): value is Numbers {
      const list = Array.isArray(value) ? [...value] : [value];
      return list.every(Number.isFinite) && holds(list);
    },
  };
}

function byColumn<T>({ expected, accepts }: Rule<T>): Rule<Record<string, T>> {
  return {
    expected: `columns, each with ${expected}`,
    accepts: (value): value is Record<string, T> =>
      value instanceof Object &&
      Object.getPrototypeOf(value) === Object.prototype &&
      Object.values(value).every(accepts),
  };
}

const trend = oneOf<Trend>("auto", ...SHAPES);
const policy = oneOf<MissingPolicy>("evidence", "neutral", "worst");
const codes = numbers(`up to ${MOST_CODES} numbers`, (list) => list.length <= MOST_CODES);
const edges = numbers(
  `fewer than ${MOST_PREBINS} rising numbers`,
  (list) => list.length < MOST_PREBINS && list.every((edge, index) => index === 0 || edge > list[index - 1]),
);

export const BINNING_SETTINGS: SettingTable<BinningSettings> = {
  method: { rule: oneOf("optimal", "chi-square"), default: "optimal", help: "or chi-square" },
  maxBins: { rule: wholeNumber(2, MOST_PREBINS), default: 8, help: "most bins, beside special and missing" },
  minBinShare: {
    rule: orAuto(between(0, 0.5)),
    default: "auto",
    help: "least share in a bin; auto is 5%, or less if proven",
  },
  maxPrebins: { rule: wholeNumber(2, MOST_PREBINS), default: 64, help: "quantiles to choose edges among" },
  trend: { rule: trend, default: "auto", help: `of the bad rate: ${SHAPES.join(", ")}` },
  monotone: {
    rule: byColumn(either(wholeNumber(-1, 1) as Rule<1 | -1 | 0>, trend)),
    default: {},
    help: "trends by column, as in dti:1,age:valley",
  },
  splits: { rule: byColumn(edges), default: {}, help: "your own edges, as in age:25/35/50" },
  special: { rule: either(codes, byColumn(codes)), default: {}, help: "codes by column, as in months:-9/-8" },
  minCategoryShare: { rule: orAuto(between(0, 1)), default: "auto", help: "rarer categories stay together" },
  minChiSquare: { rule: nonNegative, default: 3.841, help: "chi-square merges neighbours below this" },
  missingPolicy: {
    rule: either(policy, byColumn(policy)),
    default: "evidence",
    help: "or neutral, or worst",
  },
  shrinkage: { rule: flag, default: true, help: "shrink the WoE of thin bins toward 0" },
  keepOrder: { rule: flag, default: true, help: "bin plainly ordered categories in their order" },
};

function entryOf<T>(record: Record<string, T>, column: string): T | undefined {
  return Object.hasOwn(record, column) ? record[column] : undefined;
}

/** A model file cannot tell -0 from 0. */
const listed = (given: Numbers): number[] => [...new Set([given].flat().map((value) => value + 0))];

const isByColumn = (special: SpecialCodeList): special is Record<string, Numbers> =>
  typeof special === "object" && !Array.isArray(special);

export function codesFor(special: SpecialCodeList, column: string): number[] {
  return listed(isByColumn(special) ? (entryOf(special, column) ?? []) : special);
}

export function splitsFor({ splits }: BinningSettings, column: string): number[] | undefined {
  const given = entryOf(splits, column);
  return given === undefined ? undefined : listed(given);
}

export function trendFor({ monotone, trend }: BinningSettings, column: string): Trend {
  const given = entryOf(monotone, column) ?? trend;
  return typeof given === "number" ? NUMBERED_TRENDS[given + 1] : given;
}

export function missingPolicyFor({ missingPolicy }: BinningSettings, column: string): MissingPolicy {
  return typeof missingPolicy === "string" ? missingPolicy : (entryOf(missingPolicy, column) ?? "evidence");
}

/** A misspelt column would otherwise be binned as if nothing had been asked. */
export function checkNamedColumns(
  { monotone = {}, splits = {}, special = [], missingPolicy = {} }: Partial<BinningSettings>,
  features: readonly FeatureSpec[],
): void {
  const names = features.map(({ name }) => name);
  const records = {
    monotone,
    splits,
    special: isByColumn(special) ? special : {},
    missingPolicy: typeof missingPolicy === "string" ? {} : missingPolicy,
  };
  for (const [setting, record] of Object.entries(records)) {
    for (const name of Object.keys(record)) {
      const feature = features[names.indexOf(name)];
      if (feature && (!feature.levels || setting === "missingPolicy")) continue;
      const problem = feature
        ? "holds categories, which it does not apply to. Take it out."
        : `is not a feature. ${suggest(name, names)}`;
      throw new ScorewrightError("setting", `${quote(name)}, given in ${setting}, ${problem}`);
    }
  }
}
