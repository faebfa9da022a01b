// What the Spark package asks of the engine. Tables come and go as Arrow. A job is planned once, on a table
// with no rows, so that bad settings fail before any task starts and tasks are sent only the columns they need.

import { type Scores, scoreTable } from "../../algorithms/batch-scorer.ts";
import type { Estimator } from "../../algorithms/estimator.ts";
import { LEARNERS } from "../../algorithms/learners.ts";
import { fileOf, Model } from "../../algorithms/model.ts";
import { DataFrame } from "../../dataframe/data-frame.ts";
import { readTable, readWhole } from "../../dataframe/read-table.ts";
import type { TableSource } from "../../dataframe/source.ts";
import { encodeTable } from "../../dataframe/write-table.ts";
import { findInputs } from "../../features/binding.ts";
import { chooseColumns } from "../../features/column-choice.ts";
import { checkFit } from "../../features/fit-options.ts";
import { InputAudit } from "../../features/input-audit.ts";
import { countLabels } from "../../features/label.ts";
import { contractsOf } from "../../model/contract.ts";
import { quote, ScorewrightError, type Warning } from "../../model/errors.ts";
import { matchNames } from "../../model/names.ts";
import type { ScoreOptions } from "../../model/scorer.ts";
import { serialiseModel } from "../../model/serialise.ts";
import type { ColumnType } from "../../model/types.ts";
import type { Peers } from "../../tensor/cluster/part.ts";
import { explanationColumns, reasonWarnings } from "../reason-columns.ts";
import { withSpecialCodes } from "../special-codes.ts";
import { fitPart, type PartOptions } from "./fit.ts";

const SPREADABLE = ["boosting", "logistic", "scorecard"] as const;

export interface FitRequest {
  learner: string;
  settings: Record<string, unknown>;
  options: PartOptions;
}

export interface ScoreRequest {
  /** The text of a model file. */
  model: string;
  options: ScoreOptions & { threads?: number };
}

export interface Plan {
  /** The columns that tasks need: each one's place in the table, and the name to give it. */
  inputs: { place: number; name: string }[];
  warnings: Warning[];
}

function createLearner({ learner, settings }: FitRequest): Estimator {
  const name = SPREADABLE.find((known) => known === learner);
  if (name) return LEARNERS[name].create(settings);
  const message = `${quote(learner)} cannot be trained on Spark. Use one of ${SPREADABLE.join(", ")}.`;
  throw new ScorewrightError("setting", message);
}

/** `names` include those of the columns that a table cannot hold. */
async function readSchema(
  schema: TableSource,
): Promise<{ table: DataFrame; names: string[]; warnings: Warning[] }> {
  const [names, warnings]: [string[], Warning[]] = [[], []];
  const table = await readWhole(
    schema,
    { onWarning: (warning) => warnings.push(warning) },
    { onNames: (all) => names.push(...all) },
  );
  return { table, names, warnings };
}

export async function planFit(
  request: FitRequest,
  schema: TableSource,
): Promise<Plan & { columns: string[] }> {
  const { special, ...options } = request.options;
  if (special !== undefined && !(Array.isArray(special) && special.every(Number.isFinite)))
    throw new ScorewrightError(
      "setting",
      `special must be a list of numbers, not ${JSON.stringify(special)}.`,
    );
  withSpecialCodes(createLearner(request), special);
  const { table, names, warnings } = await readSchema(schema);
  checkFit(table, options);
  if ((options.group ?? options.outOfTime) !== undefined)
    throw new ScorewrightError(
      "setting",
      "A fit over several tasks cannot hold out by group or outOfTime. Leave it out, and set earlyStopping to false.",
    );
  countLabels(table, options.label);
  if (options.weight !== undefined) table.typeOf(options.weight);
  const columns = table.columnNames;
  const offered = chooseColumns(columns, options.label, options).filter(({ dropped }) => !dropped);
  const needed = new Set([options.label, options.weight, ...offered.map(({ name }) => name)]);
  const inputs = names.flatMap((name, place) => (needed.has(name) ? [{ place, name }] : []));
  return { inputs, columns, warnings };
}

export async function fitTask(
  request: FitRequest & { columns: string[] },
  rows: TableSource,
  peers: Peers,
): Promise<{ model: string; warnings: Warning[] }> {
  const warnings: Warning[] = [];
  const table = await readTable(rows, { onWarning: (warning) => warnings.push(warning) });
  const model = await fitPart(
    { table, columns: request.columns, peers },
    createLearner(request),
    request.options,
  );
  return { model: serialiseModel(fileOf(model)), warnings: [...warnings, ...model.warnings] };
}

function toColumns(scores: Scores): DataFrame {
  const { probability, prediction, points } = scores;
  const numbers = { probability, prediction: Float64Array.from(prediction), ...(points && { points }) };
  return DataFrame.fromColumns(numbers).withColumns(new Map(explanationColumns(scores)));
}

/** Scores one batch after another. */
export class BatchScoring {
  readonly #model: Model;
  readonly #options: ScoreRequest["options"];
  readonly #audit: InputAudit;

  constructor({ model, options }: ScoreRequest) {
    this.#model = Model.fromJSON(model);
    this.#options = options;
    this.#audit = new InputAudit({ strict: options.strict, nameRow: () => "A row" });
  }

  /** Of the batches so far. */
  get warnings(): Warning[] {
    return this.#audit.warnings;
  }

  async plan(schema: TableSource): Promise<Plan & { outputs: { name: string; type: ColumnType }[] }> {
    const file = fileOf(this.#model);
    const { table, names } = await readSchema(schema);
    findInputs(file, table);
    const wanted = file.inputs.map(({ name }) => name);
    const found = matchNames(wanted, table.columnNames) as string[];
    const scores = toColumns(await this.#model.score(table, this.#options));
    const taken = new Set(names.map((name) => name.toLowerCase()));
    const clash = scores.columnNames.find((name) => taken.has(name.toLowerCase()));
    if (clash) {
      const message = `The table already has a column ${quote(clash)}, which scoring adds. Rename it.`;
      throw new ScorewrightError("column", message);
    }
    return {
      inputs: wanted.map((name, index) => ({ place: names.indexOf(found[index]), name })),
      outputs: scores.columnNames.map((name) => ({ name, type: scores.typeOf(name) })),
      warnings: reasonWarnings(file, this.#options),
    };
  }

  async score(batch: Uint8Array): Promise<Uint8Array> {
    const file = fileOf(this.#model);
    const table = await readWhole(batch, {}, { contracts: contractsOf(file) });
    return encodeTable(toColumns(await scoreTable(file, table, this.#options, this.#audit)), {
      format: "arrow",
    });
  }
}
