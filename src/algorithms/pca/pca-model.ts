import { DataFrame } from "../../dataframe/data-frame.ts";
import { bindNumbers, findInputs } from "../../features/binding.ts";
import { checkTable } from "../../features/fit-options.ts";
import { parseReading } from "../../model/contract.ts";
import { ScorewrightError, type Warning } from "../../model/errors.ts";
import { Field } from "../../model/field.ts";
import { checkOptionNames } from "../../model/options.ts";
import { parseJson } from "../../model/scoring-file.ts";
import type { DroppedColumn, ReadingSpec } from "../../model/types.ts";
import { parseDropped } from "../../model/validate.ts";
import type { BackendName } from "../../tensor/backend.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import { forward } from "../../tensor/host/forward.ts";
import { checkpoints, JOB_OPTIONS, type JobOptions } from "../../tensor/progress.ts";
import { withWorkspace } from "../../tensor/workspace.ts";
import type { FitReport } from "../model.ts";

export const PCA_FORMAT = "scorewright-pca";

/** Component c of a row is the sum over columns j of (value - centres[j]) / scales[j] x loadings[j][c]. A missing value adds 0. */
export interface PCAFile {
  format: typeof PCA_FORMAT;
  version: 1;
  columns: string[];
  centres: number[];
  scales: number[];
  loadings: number[][];
  /** Of each component, largest first. */
  variances: number[];
  /** Of all the scaled columns together. */
  totalVariance: number;
  dropped: DroppedColumn[];
  /** As in a model file. */
  reading?: ReadingSpec;
}

function parse(json: string | object): PCAFile {
  const source = "The PCA";
  const root = new Field(typeof json === "string" ? parseJson(json, source) : json, source);
  const format = root.get("format").oneOf(PCA_FORMAT);
  if (root.get("version").whole(1) > 1) root.failUnknown("version");
  const fields = root.fields(
    "format",
    "version",
    "columns",
    "centres",
    "scales",
    "loadings",
    "variances",
    "totalVariance",
    "dropped",
    "reading",
  );
  const number = (field: Field): number => field.number();
  const positive = (field: Field): number => field.between(Number.MIN_VALUE, Number.MAX_VALUE);
  const columns = fields.columns.distinct((name) => name.text());
  const variances = fields.variances.list((variance) => variance.between(0, Number.MAX_VALUE));
  if (variances.length < 1 || variances.length > columns.length) {
    fields.variances.fail("must have at least one entry, and no more than there are columns");
  }
  return {
    format,
    version: 1,
    columns,
    centres: fields.centres.list(number, columns.length),
    scales: fields.scales.list(positive, columns.length),
    loadings: fields.loadings.list((row) => row.list(number, variances.length), columns.length),
    variances,
    totalVariance: positive(fields.totalVariance),
    dropped: fields.dropped.list(parseDropped),
    ...fields.reading.ifPresent((field) => ({ reading: parseReading(field) })),
  };
}

export let fittedPCA: (file: PCAFile, report: FitReport) => PCAModel;

/** Fitted principal components. It is immutable, and holds nothing that needs freeing. */
export class PCAModel {
  /** The back end that fitted it; null for a loaded one. */
  readonly backend: BackendName | null;
  /** From the fit; none for a loaded one. */
  readonly warnings: readonly Warning[];
  readonly #file: PCAFile;

  static {
    fittedPCA = (file, report) => new PCAModel(file, report);
  }

  private constructor(file: PCAFile, report: FitReport = { backend: null, warnings: [] }) {
    this.#file = file;
    this.backend = report.backend;
    this.warnings = report.warnings;
  }

  /** Checks and opens what `JSON.stringify` saved, given as text or already parsed. */
  static fromJSON(json: string | object): PCAModel {
    return new PCAModel(parse(json));
  }

  /** The columns that a table must have. */
  get columns(): string[] {
    return [...this.#file.columns];
  }

  /** The columns that were left out, and why. */
  get dropped(): DroppedColumn[] {
    return structuredClone(this.#file.dropped);
  }

  /** By column, its weight in each component. A component's weights have a length of 1. */
  get loadings(): Record<string, number[]> {
    return Object.fromEntries(this.#file.columns.map((name, j) => [name, [...this.#file.loadings[j]]]));
  }

  /** The sample variance of each component. */
  get variances(): number[] {
    return [...this.#file.variances];
  }

  /** Each component's share of the total variance, as in Spark. */
  get explainedVariance(): number[] {
    return this.#file.variances.map((variance) => variance / this.#file.totalVariance);
  }

  /** Each row's components, as the columns pc1, pc2, ... Columns are found by name, and others are ignored. */
  async transform(table: DataFrame, options: JobOptions = {}): Promise<DataFrame> {
    checkTable(table, "transform");
    checkOptionNames("transform", options, JOB_OPTIONS);
    const { columns, centres, scales, loadings, variances, reading = {} } = this.#file;
    const specs = columns.map((name) => ({ name, type: "number" as const }));
    const columnOf = findInputs({ version: 1, inputs: specs, reading }, table);
    const checkpoint = checkpoints(options);
    const rows = table.rowCount;
    return withWorkspace({ threads: options.threads, cells: rows * columns.length }, async (workspace) => {
      const scanner = new ColumnScanner(workspace, rows);
      const inputs = specs.map((spec, j) => ({
        column: { values: bindNumbers(columnOf(spec.name), scanner) },
        scaling: { centre: centres[j], scale: scales[j], limit: Number.POSITIVE_INFINITY },
        first: j,
        missing: columns.length,
      }));
      const zeros = variances.map(() => 0);
      const layers = [{ biases: zeros, weights: [...loadings, zeros] }];
      const components = await forward(workspace, rows, { inputs, layers }, (done) =>
        checkpoint("scoring", done, rows),
      );
      for (const values of components) {
        // An overflow would otherwise pass for a missing value.
        const row = values.findIndex((value) => !Number.isFinite(value));
        if (row >= 0) throw new ScorewrightError("data", `Row ${row + 1} has values too large to project.`);
      }
      return DataFrame.fromColumns(new Map(components.map((values, c) => [`pc${c + 1}`, values])));
    });
  }

  toJSON(): PCAFile {
    return structuredClone(this.#file);
  }
}
