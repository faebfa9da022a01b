import { quote, type Warning } from "../../model/errors.ts";
import type { FeatureSpec } from "../../model/types.ts";
import type { FittedBins } from "./merge-bins.ts";
import { USUAL_BIN_SHARE } from "./settings.ts";
import { type BinRow, binTable } from "./table.ts";

/** A WoE this far from 0 is easily chance in so few rows. */
const FEW_ROWS = 30;
const LARGE_WOE = 1;

/** Codes and missing values that a column simply does not have are no news. */
export function binWarnings(fitted: FittedBins, feature: FeatureSpec): Warning[] {
  const { name: column, edges, bins } = binTable(fitted.bins, feature, undefined, fitted.record);
  function warn(code: string, found: BinRow[], what: (row: BinRow) => string, advice: string): Warning[] {
    const list = found.map((row) => `${what(row)} in ${quote(row.bin)}`).join(", and ");
    return list ? [{ code, column, message: `Column ${quote(column)} has ${list}. ${advice}` }] : [];
  }
  const isFewGaps = ({ kind, goods, bads }: BinRow): boolean =>
    ["special", "missing"].includes(kind) && goods + bads < FEW_ROWS;
  const isProven = ({ kind, share }: BinRow): boolean =>
    fitted.smallBinsAreProven && ["interval", "levels"].includes(kind) && share < USUAL_BIN_SHARE;
  const isPure = (row: BinRow): boolean =>
    (row.goods === 0) !== (row.bads === 0) &&
    !isProven(row) &&
    !(isFewGaps(row) && row.woe !== row.observedWoe);
  return [
    ...warn(
      "empty-bin",
      bins.filter(({ kind, share }) => edges?.length && kind === "interval" && share === 0),
      () => "no rows",
      "An empty bin has a WoE of 0. Check the splits.",
    ),
    ...warn(
      "one-class-bin",
      bins.filter(isPure),
      ({ bads }) => (bads === 0 ? "no bads" : "no goods"),
      "Its WoE is smoothed to stay finite. A small bin may be chance, and a large one may leak the outcome.",
    ),
    ...warn(
      "small-bin",
      bins.filter((row) => isFewGaps(row) && !isPure(row) && Math.abs(row.observedWoe) > LARGE_WOE),
      ({ goods, bads }) => `only ${Math.ceil(goods + bads)} rows`,
      "Its bad rate may be chance, and is shrunk unless shrinkage is off. Consider missingPolicy, or imputing those values.",
    ),
  ];
}
