// Reading no more of a file than a job needs.
import type { Column } from "../dataframe/column.ts";
import { DataFrame, provenanceOf, withProvenance } from "../dataframe/data-frame.ts";
import type { ReadOptions } from "../dataframe/read-options.ts";
import { readWhole } from "../dataframe/read-table.ts";
import type { TableSource } from "../dataframe/source.ts";
import { vouchFor } from "../dataframe/to-column.ts";
import { type ColumnOptions, chooseColumns } from "../features/column-choice.ts";
import { type Contract, contractsOf, type InputSchema } from "../model/contract.ts";
import { quote, ScorewrightError } from "../model/errors.ts";
import { matchNames } from "../model/names.ts";
import { suggest } from "../model/suggest.ts";
import type { ColumnType, ModelFile, ReadingSpec } from "../model/types.ts";

export type Reading = Omit<ReadOptions, "columns">;

/** What a file needs in order to be scored and evaluated. It is known before the model is fitted. */
export type Schema = InputSchema & Pick<ModelFile, "label" | "training"> & { weight?: string };

/**
 * Parses only the columns that a fit will use, so the rest cost nothing and cannot stop the job. They stay
 * in the table as empty columns, so that the fit can still check, suggest and record their names.
 */
export async function readForTraining(
  source: TableSource,
  options: ColumnOptions & { label: string },
  reading: Reading,
  ...alsoNeeded: (string | undefined)[]
): Promise<DataFrame> {
  const { label, weight } = options;
  const required = [label, weight, ...alsoNeeded];
  const needed = new Map<string, boolean>();
  function choose(names: string[]): void {
    const absent = required.find((name) => name !== undefined && !names.includes(name));
    if (absent !== undefined)
      throw new ScorewrightError("column", `There is no column ${quote(absent)}. ${suggest(absent, names)}`);
    for (const name of names) needed.set(name, required.includes(name));
    for (const { name, dropped } of chooseColumns(names, label, options))
      if (!dropped) needed.set(name, true);
  }
  const table = await readWhole(
    source,
    { ...reading, columns: (name) => needed.get(name) === true },
    { onNames: choose },
  );
  const loaded = new Set(table.columnNames);
  const empty = vouchFor({ type: "number", values: new Float64Array(table.rowCount).fill(Number.NaN) });
  const columns = new Map<string, Column>();
  for (const [name, wasNeeded] of needed) {
    if (loaded.has(name)) columns.set(name, table.column(name));
    else if (!wasNeeded) columns.set(name, empty);
  }
  return withProvenance(DataFrame.fromColumns(columns), provenanceOf(table));
}

/** The types of a model's inputs. They are never guessed again: a short file could suggest others. */
export function inputTypes({ inputs }: Schema, { types = {} }: Reading): Record<string, ColumnType> {
  const clash = inputs.find(({ name, type }) => Object.hasOwn(types, name) && types[name] !== type);
  if (clash) {
    const message = `The model reads ${quote(clash.name)} as ${clash.type}. Leave out its --type.`;
    throw new ScorewrightError("setting", message);
  }
  return Object.fromEntries(inputs.map(({ name, type }) => [name, type]));
}

/** The options of training, and a decimal mark on which its inputs agree. */
function sharedFormat({ inputs, reading }: Schema): ReadingSpec {
  const [decimal, other] = new Set(inputs.flatMap((input) => input.decimal ?? []));
  return { decimal: other ? undefined : decimal, ...reading };
}

/**
 * A model's inputs, the `required` columns, and those of the `optional` ones that the file has. Each is found in
 * any case, and comes under the name that is asked for.
 */
function readInputs(
  source: TableSource,
  schema: Schema,
  reading: Reading,
  required: string[],
  optional: string[],
  needed = new Set([...schema.inputs.map(({ name }) => name), ...required]),
): Promise<DataFrame> {
  const ofInputs = inputTypes(schema, reading);
  const columns = [...new Set([...needed, ...optional])];
  const given = Object.entries(reading.types ?? {}).filter(([name]) => columns.includes(name));
  const types = { ...Object.fromEntries(given), ...ofInputs };
  // A pipe can be read only once, so the choice is finished when the header has been seen.
  function onNames(names: string[]): void {
    const found = matchNames(columns, names);
    for (const name of columns.filter((name, index) => found[index] === undefined && !needed.has(name))) {
      columns.splice(columns.indexOf(name), 1);
      delete types[name];
    }
  }
  // The other columns, such as the label and the amounts, are taken to be written as the training file's were.
  const others = columns.filter((name) => !Object.hasOwn(ofInputs, name));
  const contracts = [
    ...contractsOf(schema),
    ...others.map((name): Contract => ({ name, type: types[name] ?? "text", ...sharedFormat(schema) })),
  ];
  return readWhole(source, { ...reading, types, columns }, { onNames, contracts });
}

/** A model's inputs, its label, any `extra` columns, and its weight and group if the file has them. */
export function readForEvaluation(
  source: TableSource,
  schema: Schema,
  reading: Reading,
  ...extra: (string | undefined)[]
): Promise<DataFrame> {
  const required = [schema.label.column, ...extra].filter((name) => name !== undefined);
  const optional = [schema.weight, schema.training?.group].filter((name) => name !== undefined);
  return readInputs(source, schema, reading, required, optional);
}

/** A model's inputs, and its label and its baseline's weight if the file has them. */
export function readForMonitoring(
  source: TableSource,
  schema: Schema & Pick<ModelFile, "baseline">,
  reading: Reading,
): Promise<DataFrame> {
  const optional = [schema.label.column, schema.baseline?.weight].filter((name) => name !== undefined);
  return readInputs(source, schema, reading, [], optional);
}

/** Those of the schema's inputs that the file has, which may be none. */
export function readApplicants(source: TableSource, schema: Schema, reading: Reading): Promise<DataFrame> {
  const names = schema.inputs.map(({ name }) => name);
  return readInputs(source, schema, reading, [], names, new Set());
}

/** A model's inputs, its label if the file has it, the columns of `amounts` and the one to sum `by`. */
export function readForPortfolio(
  source: TableSource,
  schema: Schema,
  reading: Reading,
  amounts: string[],
  by?: string,
): Promise<DataFrame> {
  // As text, borrowers 007 and 7 stay apart, and long identifiers are not rounded together.
  const usual = new Map<string, ColumnType>(by === undefined ? [] : [[by, "text"]]);
  for (const name of amounts) usual.set(name, "number");
  for (const { name } of schema.inputs) usual.delete(name);
  const types = { ...Object.fromEntries(usual), ...reading.types };
  return readInputs(source, schema, { ...reading, types }, [...usual.keys()], [schema.label.column]);
}
