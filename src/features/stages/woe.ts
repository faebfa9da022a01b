// The stage that replaces each value with the weight of evidence of its bin.

import type { Column } from "../../dataframe/column.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import type { Step } from "../../model/stages/types.ts";
import type { DroppedColumn } from "../../model/types.ts";
import { withBackend } from "../../tensor/choose-backend.ts";
import { fitBins } from "../binning/fit-bins.ts";
import { lookUpTerm } from "../binning/look-up.ts";
import { BINNING_SETTINGS, type BinningSettings } from "../binning/settings.ts";
import { binWarnings } from "../binning/warnings.ts";
import { isLabelWarning } from "../label-warnings.ts";
import { scanLevels } from "../levels.ts";
import { prepareTraining } from "../prepare.ts";
import { nonNegative } from "../settings.ts";
import { withColumns } from "./apply.ts";
import { COLUMN_SETTINGS, type ColumnSettings } from "./column-settings.ts";
import type { StageContext, StageDefinition } from "./definition.ts";
import { ANY_COLUMNS } from "./select.ts";

export interface WoEEncoderSettings extends ColumnSettings, BinningSettings {
  /** A column with less IV is dropped. */
  minIv: number;
}

/** An index has no order, so it is grouped by risk like the category that it stands for. */
function withIndicesAsText({ draft, scanner }: StageContext, names: string[]): DataFrame {
  const columns = names
    .filter((name) => draft.indexed.has(name))
    .map((name): [string, Column] => {
      const levels = scanLevels(scanner, draft.table.column(name)).map(({ text }) => text);
      return [name, { type: "text", codes: scanner.codes.read(), levels }];
    });
  return withColumns(draft.table, new Map(columns));
}

export const woeEncoder: StageDefinition<WoEEncoderSettings> = {
  name: "WoEEncoder",
  settings: {
    ...COLUMN_SETTINGS,
    ...BINNING_SETTINGS,
    minIv: { rule: nonNegative, default: 0, help: "the least information value of a column" },
  },
  async fit(settings, context) {
    const { draft, checkpoint, warn } = context;
    const { workspace } = context.scanner;
    const { column: label, bad, good } = draft.needLabel();
    const outputs = new Map(draft.pair(settings, ANY_COLUMNS).map(({ input, output }) => [input, output]));
    if (outputs.size === 0) return {};
    const options = {
      label,
      bad,
      good: good ?? undefined,
      weight: draft.weight,
      features: [...outputs.keys()],
    };
    const table = withIndicesAsText(context, [...outputs.keys()]);
    const { data, warnings } = await prepareTraining(workspace, table, options, checkpoint);
    const { result: fitted } = await withBackend("wasm", workspace, data.rows, (backend) =>
      fitBins(data, settings, { workspace, backend, checkpoint }),
    );

    const steps: Step[] = [];
    const dropped: DroppedColumn[] = [];
    for (const [index, column] of fitted.entries()) {
      const { spec } = data.features[index];
      const input = spec.name;
      const levels = draft.indexed.has(input) ? spec.levels?.map(Number) : spec.levels;
      if (column.iv < settings.minIv) {
        dropped.push({ column: input, reason: column.explainWeakness(settings.minIv) });
        continue;
      }
      const { edges = [], coefficients: values, missing } = lookUpTerm(column.bins, column.record.woes);
      const step = { input, output: outputs.get(input) ?? input, values, missing };
      steps.push(
        levels ? { kind: "recode", ...step, levels, unseen: missing } : { kind: "buckets", ...step, edges },
      );
      warnings.push(...binWarnings(column, spec));
    }
    // The label was checked before the first stage.
    for (const { code, column, message } of warnings)
      if (!isLabelWarning({ code })) warn(code, column, message);
    return { steps, dropped };
  },
};
