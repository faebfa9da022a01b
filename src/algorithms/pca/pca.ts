import { type DataFrame, provenanceOf } from "../../dataframe/data-frame.ts";
import type { ColumnOptions } from "../../features/column-choice.ts";
import { checkTable } from "../../features/fit-options.ts";
import { either, oneOf, resolveSettings, type SettingTable, wholeNumber } from "../../features/settings.ts";
import { quote, ScorewrightError } from "../../model/errors.ts";
import { checkOptionNames } from "../../model/options.ts";
import { type BackendChoice, checkBackend, withBackend } from "../../tensor/choose-backend.ts";
import { covarianceMatrix } from "../../tensor/covariance.ts";
import { decompose } from "../../tensor/eigen.ts";
import { uploadDesign } from "../../tensor/host/rows.ts";
import { checkpoints, JOB_OPTIONS, type JobOptions } from "../../tensor/progress.ts";
import { withWorkspace } from "../../tensor/workspace.ts";
import { type StandardColumn, standardColumns } from "./columns.ts";
import { fittedPCA, PCA_FORMAT, type PCAModel } from "./pca-model.ts";

export interface PCASettings {
  /** How many components to keep. "all" by default. */
  k: number | "all";
  /** "correlation", the default, scales each column to a deviation of 1. "covariance" leaves its units. */
  matrix: "correlation" | "covariance";
}

export interface PCAOptions extends Omit<ColumnOptions, "weight">, JobOptions {
  backend?: BackendChoice;
}

/** The time of the eigen-decomposition grows with the cube of this. */
const MOST_COLUMNS = 2048;
/** In the covariance matrix, deviations are squared. */
const WIDEST_DEVIATION = 1e150;

export const PCA_SETTINGS: SettingTable<PCASettings> = {
  k: { rule: either(wholeNumber(1, MOST_COLUMNS), oneOf("all")), default: "all", help: "components to keep" },
  matrix: { rule: oneOf("correlation", "covariance"), default: "correlation", help: "what to decompose" },
};

function checkColumns(columns: StandardColumn[], { k, matrix }: PCASettings): void {
  const count = columns.length;
  if (count === 0)
    throw new ScorewrightError("column", "PCA needs a column of numbers that vary, and there is none.");
  if (count > MOST_COLUMNS) {
    throw new ScorewrightError(
      "limit",
      `PCA takes at most ${MOST_COLUMNS} columns, not ${count}. Drop some.`,
    );
  }
  if (k !== "all" && k > count) {
    throw new ScorewrightError(
      "setting",
      `k is ${k}, but there are only ${count} usable columns of numbers. Lower it.`,
    );
  }
  const widest = matrix === "covariance" ? WIDEST_DEVIATION : Number.MAX_VALUE;
  const odd = columns.find(({ deviation }) => !(deviation <= widest && deviation >= 1 / widest));
  if (odd)
    throw new ScorewrightError(
      "column",
      `Column ${quote(odd.name)} has values too large or too small for PCA. Rescale it.`,
    );
}

/** Principal component analysis of a table's columns of numbers. */
export class PCA {
  readonly #settings: PCASettings;

  constructor(settings: Partial<PCASettings> = {}) {
    this.#settings = resolveSettings("PCA", PCA_SETTINGS, settings);
  }

  /** Every setting, defaults included. */
  get settings(): PCASettings {
    return { ...this.#settings };
  }

  async fit(table: DataFrame, options: PCAOptions = {}): Promise<PCAModel> {
    checkTable(table, "fit");
    checkOptionNames("fit", options, ["features", "drop", "backend", ...JOB_OPTIONS]);
    const { backend: choice = "auto", threads } = options;
    checkBackend(choice);
    const rows = table.rowCount;
    if (rows < 2) throw new ScorewrightError("data", `PCA needs at least 2 rows, and the table has ${rows}.`);
    const checkpoint = checkpoints(options);

    return withWorkspace({ threads, cells: rows * table.columnNames.length }, async (workspace) => {
      const { columns, dropped, warnings } = await standardColumns(workspace, table, options, checkpoint);
      checkColumns(columns, this.#settings);
      const { k, matrix } = this.#settings;
      const size = columns.length;
      const scales = columns.map(({ deviation }) => (matrix === "correlation" ? deviation : 1));
      const units = columns.map(({ deviation }, j) => deviation / scales[j]);
      const design = { rows, numbers: columns.map(({ values }) => values), categories: [] };

      const outcome = await withBackend(choice, workspace, rows, async (backend) => {
        const matrices = backend.matrices();
        const stored = await covarianceMatrix(matrices, uploadDesign(workspace, matrices, design));
        // The diagonal is 1 but for rounding. Dividing by it makes it so.
        const factors = units.map((unit, j) => unit / Math.sqrt(stored[j * size + j]));
        const scaled = stored.map((cell, at) => cell * (factors[Math.floor(at / size)] * factors[at % size]));
        return decompose(matrices, scaled, size, (sweep) => checkpoint("training", sweep, null));
      });
      const vectors = outcome.result.vectors.slice(0, k === "all" ? size : k);
      const { reading } = provenanceOf(table);
      return fittedPCA(
        {
          format: PCA_FORMAT,
          version: 1,
          columns: columns.map(({ name }) => name),
          centres: columns.map(({ mean }) => mean),
          scales,
          loadings: columns.map((_, j) => vectors.map((vector) => vector[j])),
          // Rounding can leave a variance of nothing just below 0.
          variances: vectors.map((_, c) => Math.max(0, outcome.result.values[c])),
          totalVariance: units.reduce((sum, unit) => sum + unit * unit, 0),
          dropped,
          ...(reading && { reading }),
        },
        { backend: outcome.backend, warnings: [...warnings, ...outcome.warnings] },
      );
    });
  }
}
