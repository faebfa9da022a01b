// A new table's label, against the one that a model was trained on.
import { fileOf, type Model } from "../algorithms/model.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { canonical, labelValuesOf, MAX_LABEL_VALUES } from "../features/label.ts";
import { isUnfinished, labelWarnings, looksBad, unseenLabelWarnings } from "../features/label-warnings.ts";
import type { Warning } from "../model/errors.ts";
import type { CountedValue, LabelSpec, ModelFile } from "../model/types.ts";

export interface LabelCheck {
  /** The model's, but that it skips what is left out. */
  label: LabelSpec;
  labelValues: CountedValue[];
  /** Whether rows that are probably bad are not counted so, which makes the bad rate too low. */
  missesBads: boolean;
  warnings: Warning[];
}

/** A new status that sounds unfinished or bad is left out, where it would be good only as "any other value". */
export function checkLabel({ label, training }: ModelFile, table: DataFrame): LabelCheck {
  const values = labelValuesOf(table, label);
  const trained = training?.labelValues ?? [];
  const seen = new Set(trained.map(({ value }) => canonical(value)));
  const isComplete = trained.length > 0 && trained.length < MAX_LABEL_VALUES;
  const unseen = isComplete ? values.filter(({ value }) => !seen.has(canonical(value))) : [];
  const leftOut = label.good
    ? []
    : unseen.filter(
        (counted) => counted.outcome === "good" && (isUnfinished(counted) || looksBad(label, counted)),
      );
  return {
    label: { ...label, missing: [...(label.missing ?? []), ...leftOut.map(({ value }) => value)] },
    labelValues: values.map((counted) =>
      leftOut.includes(counted) ? { ...counted, outcome: "skipped" } : counted,
    ),
    missesBads: unseen.some((counted) => looksBad(label, counted)),
    warnings: [
      ...unseenLabelWarnings(label, unseen, leftOut),
      ...labelWarnings(
        label,
        values.filter((counted) => !unseen.includes(counted)),
      ),
    ],
  };
}

/** How a model's label divides the rows of a table. */
export function labelFor(model: Model, table: DataFrame): LabelSpec {
  return checkLabel(fileOf(model), table).label;
}
