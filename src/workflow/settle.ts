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
 * The options for fitting a part of `table`. The label is settled on the whole table, since a rare value
 * may fall wholly among the test rows.
 */
export function settleForParts(table: DataFrame, options: FitOptions): Settled {
  const warnings: Warning[] = [];
  const label = resolveLabel(table, options, (warning) => warnings.push(warning));
  return {
    label,
    labelValues: labelValuesOf(table, label),
    options: { ...options, bad: label.bad, good: label.good ?? undefined },
    warnings,
  };
}
