// Reasons for a table, by the rules of src/model/reasons/reasons.ts.
import type { Column } from "../../dataframe/column.ts";
import { DataFrame } from "../../dataframe/data-frame.ts";
import { vouchFor } from "../../dataframe/to-column.ts";
import { groupsOf, type ReasonBaseline } from "../../model/reasons/policy.ts";
import {
  type Contributions,
  type Measure,
  measureFrom,
  NEGLIGIBLE,
  type ReasonOptions,
  sharesOf,
  tooLarge,
} from "../../model/reasons/reasons.ts";
import { withoutProjections } from "../../model/reasons/terms.ts";
import type { FeatureSpec, ModelFile } from "../../model/types.ts";
import { InputTotals } from "../../tensor/host/contributions.ts";
import { sliceRows } from "../../tensor/host/feature-values.ts";
import { checkpoints, type JobOptions } from "../../tensor/progress.ts";
import { withWorkspace } from "../../tensor/workspace.ts";
import type { Batch } from "../batch.ts";
import { type Contributor, contributorOf } from "./contributors.ts";
import { type InputReader, reasonColumns, reasonTable } from "./reason-table.ts";

export interface Explanations {
  /**
   * If asked for: `reason_1`... name the inputs that hurt most, and `contribution_1`... say by how much.
   * With reason codes, `reason_code_1`..., `reason_text_1`... and `reason_value_1`... follow.
   */
  reasons?: DataFrame;
  /** If asked for. Its table has a column for each input. */
  contributions?: Contributions<DataFrame>;
}

interface Method extends Contributor, Pick<Measure, "base" | "unit" | "offsets"> {
  features: FeatureSpec[];
  shares: ReturnType<typeof sharesOf>;
}

/** Between checkpoints, on each thread: about a tenth of a second. */
const MULTIPLICATIONS_PER_STEP = 1e8;
const MOST_CELLS_PER_STEP = 2 ** 19;
/** So many take about as long as scoring a cell. */
const MULTIPLICATIONS_PER_CELL = 100;
const LEAST_THREAD_ROWS = 64;

/** A file is scored in many batches. */
const methods = new WeakMap<ModelFile, Map<ReasonBaseline | undefined, Method>>();

function methodOf(saved: ModelFile, baseline?: ReasonBaseline): Method {
  const known = methods.get(saved) ?? new Map<ReasonBaseline | undefined, Method>();
  let method = known.get(baseline);
  if (!method) {
    const file = withoutProjections(saved);
    const { learner } = file;
    const { base, unit, offsets, isBest } = measureFrom(file, baseline);
    method = {
      base,
      unit,
      offsets,
      features: learner.features,
      shares: sharesOf(file),
      ...contributorOf(learner, isBest),
    };
    methods.set(saved, known.set(baseline, method));
  }
  return method;
}

function tableOf(names: string[], columns: Column[]): DataFrame {
  return DataFrame.fromColumns(new Map(names.map((name, index) => [name, vouchFor(columns[index])])));
}

const numberColumn = (values: Float64Array): Column => ({ type: "number", values });

/** It has a workspace of its own, since a few rows through a forest are worth threads that scoring is not. */
export async function explainTable(
  file: ModelFile,
  { rows, read, readInput }: Pick<Batch, "rows" | "read"> & { readInput: InputReader },
  options: ReasonOptions & JobOptions,
): Promise<Explanations> {
  const { reasons = 0, contributions = false, threads } = options;
  const checkpoint = checkpoints(options);
  const { base, unit, offsets, cost, load, features, shares } = methodOf(file, options.reasonBaseline);
  const groups = file.reasons?.codes && groupsOf(file).map(([, members]) => members);
  const names = file.inputs.map(({ name }) => name);
  const columns = features.map((feature) => read(feature));
  const codes = Array.from({ length: reasons }, () => new Int32Array(rows));
  const sizes = codes.map(() => new Float64Array(rows));
  const values = contributions ? names.map(() => new Float64Array(rows)) : [];

  await withWorkspace({ threads, cells: (rows * cost) / MULTIPLICATIONS_PER_CELL }, async (workspace) => {
    const contribute = load(workspace);
    const affordable = Math.min(
      (workspace.threads * MULTIPLICATIONS_PER_STEP) / cost,
      MOST_CELLS_PER_STEP / (columns.length + names.length + reasons),
    );
    const round = workspace.threads * LEAST_THREAD_ROWS;
    const step = round * Math.ceil(Math.min(affordable, rows) / round);
    for (let start = 0; start < rows; start += step) {
      await checkpoint("explaining", start, rows);
      const end = Math.min(start + step, rows);
      await workspace.scoped(async () => {
        const amounts = contribute(
          columns.map((column) => sliceRows(column, start, end)),
          end - start,
        );
        const totals = new InputTotals(workspace, end - start, offsets);
        for (const share of shares) totals.add(amounts, ...share);
        const ranked = (groups ? totals.grouped(groups) : totals).rank(reasons, NEGLIGIBLE);
        if (typeof ranked === "number") throw tooLarge(`Row ${start + ranked + 1}`);
        for (const [place, found] of ranked.entries()) {
          codes[place].set(groups ? totals.pickLargest(found.codes, groups) : found.codes, start);
          sizes[place].set(found.sizes, start);
        }
        for (const [input, column] of values.entries()) column.set(totals.of(input), start);
      });
    }
  });

  const listed = reasonTable(file, { inputs: codes, sizes }, readInput);
  return {
    ...(reasons > 0 && { reasons: tableOf(reasonColumns(file, reasons), listed) }),
    ...(contributions && { contributions: { base, unit, values: tableOf(names, values.map(numberColumn)) } }),
  };
}
