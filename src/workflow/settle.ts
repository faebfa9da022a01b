import type { FitOptions } from "../algorithms/estimator.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { labelValuesOf, resolveLabel } from "../features/label.ts";
import type { Warning } from "../model/errors.ts";
import type { CountedValue, LabelSpec } from "../model/types.ts";

export interface Settled {
  label: LabelSpec;
  labelValues: CountedValue[];
  options: FitOptions;
  /** About the label. Those of a part's fit would mislead. */
  warnings: Warning[];
}

/**
 * The options for fitting a part of `table`, split by the columns `splitBy` if any. The label is settled on
 * the whole table, since a rare value may fall wholly among the test rows.
 */
export function settleForParts(
  table: DataFrame,
  options: FitOptions,
  splitBy: string | readonly string[] = [],
): Settled {
  const warnings: Warning[] = [];
  const label = resolveLabel(table, options, (warning) => warnings.push(warning));
  // Test rows have none of the training rows' values in such a column, so there is nothing to learn from it.
  const unnamed = [splitBy].flat().filter((name) => !options.features?.includes(name));
  const drop = [...[options.drop ?? []].flat(), ...unnamed];
  return {
    label,
    labelValues: labelValuesOf(table, label),
    options: { ...options, bad: label.bad, good: label.good ?? undefined, drop },
    warnings,
  };
}
