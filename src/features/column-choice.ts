import { quote, ScorewrightError } from "../model/errors.ts";
import { suggest } from "../model/suggest.ts";
import type { HoldOutColumns } from "./hold-outs.ts";
import { hasWildcard, matchesWildcard } from "./wildcard.ts";

export interface ColumnOptions {
  /**
   * The columns to learn from; `*` is a wildcard. By default, all but the label and the weight.
   * A column named in full is used even if it looks like an identifier, a date or free text.
   */
  features?: readonly string[];
  /** Columns not to learn from; `*` is a wildcard. */
  drop?: readonly string[];
  /** A column of row weights, 0 or more. Only their ratios matter. */
  weight?: string;
}

export interface Candidate {
  name: string;
  /** Asked for by its full name. */
  named: boolean;
  dropped: boolean;
}

export function expandColumns(option: string, patterns: readonly string[], columns: string[]): Set<string> {
  if (!Array.isArray(patterns) || patterns.some((pattern) => typeof pattern !== "string")) {
    throw new ScorewrightError("setting", `${option} must be a list of column names.`);
  }
  return new Set(
    patterns.flatMap((pattern) => {
      const found = columns.includes(pattern)
        ? [pattern]
        : columns.filter((name) => matchesWildcard(pattern, name));
      if (found.length > 0) return found;
      const problem = hasWildcard(pattern) ? "No column matches" : "There is no column";
      throw new ScorewrightError(
        "column",
        `${problem} ${quote(pattern)}, given in ${option}. ${suggest(pattern, columns)}`,
      );
    }),
  );
}

/** The columns that the options put forward, in the table's order. */
export function chooseColumns(
  columns: string[],
  label: string | undefined,
  { features, drop = [], weight, group, outOfTime }: ColumnOptions & HoldOutColumns,
): Candidate[] {
  const asked = features ? expandColumns("features", features, columns) : new Set(columns);
  const dropped = expandColumns("drop", drop, columns);
  // Held-out rows have none of the other rows' values in such a column, so there is nothing to learn from it.
  for (const name of [group, outOfTime])
    if (name !== undefined && !features?.includes(name)) dropped.add(name);
  if (label !== undefined && features?.includes(label)) {
    throw new ScorewrightError("column", `${quote(label)} is the label, so it cannot be a feature too.`);
  }
  return columns
    .map((name) => ({ name, named: features?.includes(name) ?? false, dropped: dropped.has(name) }))
    .filter(({ name, named }) => asked.has(name) && name !== label && (named || name !== weight));
}
