// The values by which a category's levels are found, for the exports to write out.
import { levelsByValue } from "../model/levels.ts";
import type { CellFormat } from "../model/types.ts";

/** For each type, `levelsByValue`. All are empty if the levels are words. */
export type LevelValues = Record<"number" | "boolean" | "date", Map<number, number>>;

/** A regular expression for texts such as 1,500, which have no value since the comma could be either mark. */
export const AMBIGUOUS_COMMA = "[-+]?[1-9][0-9]{0,2},[0-9]{3}([eE].*)?";

/** Only a step tells a missing value from an unseen one, so only `forStep` do listed values count by themselves. */
export function levelValues(levels: string[], format: CellFormat, forStep: boolean): LevelValues {
  const of = (type: keyof LevelValues): Map<number, number> => {
    const entries = [...levelsByValue(type, levels, format)].filter(([value]) => Number.isFinite(value));
    return new Map(forStep || entries.some(([, index]) => index >= 0) ? entries : []);
  };
  return { number: of("number"), boolean: of("boolean"), date: of("date") };
}
