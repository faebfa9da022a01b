// WoE and IV tables, without a model.
import type { DataFrame } from "../dataframe/data-frame.ts";
import { fitBins } from "../features/binning/fit-bins.ts";
import { BINNING_SETTINGS, type BinningSettings } from "../features/binning/settings.ts";
import { type BinTable, binTable } from "../features/binning/table.ts";
import { binWarnings } from "../features/binning/warnings.ts";
import type { ColumnOptions } from "../features/column-choice.ts";
import { checkTable, FIT_OPTIONS } from "../features/fit-options.ts";
import type { LabelOptions } from "../features/label.ts";
import { prepareTraining } from "../features/prepare.ts";
import { REASON_CHOICES } from "../features/reason-codes.ts";
import { resolveSettings } from "../features/settings.ts";
import type { Warning } from "../model/errors.ts";
import { checkOptionNames } from "../model/options.ts";
import type { DroppedColumn } from "../model/types.ts";
import { withBackend } from "../tensor/choose-backend.ts";
import { checkpoints, type JobOptions } from "../tensor/progress.ts";
import { withWorkspace } from "../tensor/workspace.ts";

export interface BinningOptions extends LabelOptions, ColumnOptions, JobOptions, Partial<BinningSettings> {}

export interface Binning {
  /** By falling IV. */
  columns: BinTable[];
  /** Identifiers, constants and the like, as a fit would leave them out. */
  dropped: DroppedColumn[];
  warnings: Warning[];
}

const SETTING_NAMES = Object.keys(BINNING_SETTINGS);
const OPTION_NAMES = FIT_OPTIONS.filter(
  (name) => !["seed", "backend", "group", "outOfTime", ...REASON_CHOICES].includes(name),
);

/** Bins each column against the outcome, as `Scorecard` and `WoEEncoder` do. */
export async function binColumns(table: DataFrame, options: BinningOptions): Promise<Binning> {
  checkTable(table, "binColumns");
  checkOptionNames("binColumns", options, [...OPTION_NAMES, ...SETTING_NAMES]);
  const given = Object.fromEntries(Object.entries(options).filter(([name]) => SETTING_NAMES.includes(name)));
  const settings = resolveSettings<BinningSettings>("binColumns", BINNING_SETTINGS, given);
  const checkpoint = checkpoints(options);
  const size = { threads: options.threads, cells: table.rowCount * table.columnNames.length };

  return withWorkspace(size, async (workspace) => {
    const { data, inputs, dropped, warnings } = await prepareTraining(workspace, table, options, checkpoint);
    const { result: fitted } = await withBackend("wasm", workspace, data.rows, (backend) =>
      fitBins(data, settings, { workspace, backend, checkpoint }),
    );
    const specs = data.features.map(({ spec }) => spec);
    return {
      columns: fitted
        .map(({ bins, record }, index) => binTable(bins, specs[index], inputs[index].type, record))
        .sort((a, b) => b.iv - a.iv),
      dropped,
      warnings: [...warnings, ...fitted.flatMap((bins, index) => binWarnings(bins, specs[index]))],
    };
  });
}
