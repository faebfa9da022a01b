// The steps on whole columns. src/model/stages/row.ts gives one row the same bits.
import type { Column } from "../../dataframe/column.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { Levels } from "../../dataframe/levels.ts";
import { vouchFor } from "../../dataframe/to-column.ts";
import type { InputSchema } from "../../model/contract.ts";
import { inputsOf, outputType } from "../../model/stages/columns.ts";
import { Lineage } from "../../model/stages/lineage.ts";
import { numberFinder, refusal, type Value } from "../../model/stages/row.ts";
import type { RecodeStep, StandIn, Step, StepValue } from "../../model/stages/types.ts";
import {
  type ColumnType,
  type FeatureSpec,
  type InputSpec,
  MOST_LEVELS,
  type ModelFile,
} from "../../model/types.ts";
import type { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import {
  applyNumeric,
  loadBuckets,
  lookUpCodes,
  lookUpNumbers,
  weightedSum,
} from "../../tensor/host/column-steps.ts";
import type { FeatureValues } from "../../tensor/host/feature-values.ts";
import type { Checkpoint } from "../../tensor/progress.ts";
import { type BoundColumn, bindNumbers, categoryFinder, findInputs } from "../binding.ts";
import { replaceInfinities } from "../infinities.ts";
import type { InputAudit } from "../input-audit.ts";
import { scanLevels } from "../levels.ts";

export function schemaOf(table: DataFrame): InputSpec[] {
  return table.columnNames.map((name) => ({ name, type: table.typeOf(name) }));
}

/** Columns of a name that the table has take its place, and the others go at the end. */
export function withColumns(table: DataFrame, changed: ReadonlyMap<string, Column>): DataFrame {
  return table.withColumns(new Map(Array.from(changed, ([name, column]) => [name, vouchFor(column)])));
}

/** A value that a column holds, with its place among a step's levels: NaN if missing, and undefined if unseen. */
interface Found {
  value: Value;
  count: number;
  index: number | undefined;
}

const rowsIn = (some: Found[]): number => some.reduce((sum, { count }) => sum + count, 0);

/** A table read as a model's inputs, and the columns that steps make from those. */
export class StagedColumns {
  readonly derived = new Map<string, Column>();
  readonly #raw: (name: string) => BoundColumn;
  readonly #audit?: InputAudit;
  /** The inputs whose numbers the audit has seen. */
  readonly #audited = new Set<string>();
  readonly #types: Map<string, ColumnType>;
  readonly #scanner: ColumnScanner;
  readonly #lineage = new Lineage();
  readonly #infinityIsMissing: boolean;
  readonly #standIns: Map<string, StandIn>;

  constructor(
    file: InputSchema & Pick<ModelFile, "infinities">,
    table: DataFrame,
    scanner: ColumnScanner,
    audit?: InputAudit,
  ) {
    this.#raw = findInputs(file, table);
    this.#audit = audit;
    this.#types = new Map(file.inputs.map(({ name, type }) => [name, type]));
    this.#scanner = scanner;
    this.#infinityIsMissing = file.version === 1;
    this.#standIns = new Map(file.infinities?.map((standIn) => [standIn.column, standIn]));
  }

  async apply(steps: readonly Step[], checkpoint: Checkpoint): Promise<void> {
    for (const [done, step] of steps.entries()) {
      await checkpoint("transforming", done, steps.length);
      const type = outputType(step, this.#types.get(inputsOf(step)[0]));
      this.derived.set(step.output, this.#compute(step, type));
      this.#types.set(step.output, type);
      this.#lineage.add(step);
    }
  }

  /** A column as the learner sees it. */
  feature(spec: FeatureSpec): FeatureValues {
    const { name, levels } = spec;
    if (!levels) return { values: replaceInfinities(this.#numbers(name), this.#standIns.get(name)) };
    const source = this.#source(name);
    const found = this.#findTexts(source, levels, this.derived.has(name));
    this.#reportUnseen(name, found);
    const slots = (levels.length > MOST_LEVELS ? Uint32Array : Uint8Array).from([
      0,
      ...found.map(({ index = Number.NaN }) => (index >= 0 ? index + 1 : 0)),
    ]);
    const { column } = source;
    return { codes: column.type === "text" ? column.codes : this.#scanner.codes.read(), slots };
  }

  /** The function returned gives an input's value in a row, before any step. */
  input(name: string): (row: number) => Value {
    const bound = this.#raw(name);
    const { contract, column } = bound;
    if (contract.type !== "text") {
      const values = bindNumbers(bound, this.#scanner);
      return (row) => values[row];
    }
    const levels = scanLevels(this.#scanner, column, !this.#infinityIsMissing);
    const codes = this.#scanner.codes.read();
    return (row) => levels[codes[row]]?.text ?? Number.NaN;
  }

  /** A contract describes the user's cells, and not what the steps make of them. */
  #source(name: string): BoundColumn {
    const column = this.derived.get(name);
    return column
      ? { contract: { name, type: column.type, infinityIsMissing: this.#infinityIsMissing }, column }
      : this.#raw(name);
  }

  #numbers(name: string): Float64Array {
    const isNew = !this.derived.has(name) && !this.#audited.has(name);
    this.#audited.add(name);
    return bindNumbers(this.#source(name), this.#scanner, isNew ? this.#audit : undefined);
  }

  /** Loads the column as codes, and says what each stands for. */
  #findTexts(source: BoundColumn, levels: readonly string[], mayBeRare: boolean): Found[] {
    const find = categoryFinder(source, levels, mayBeRare);
    return scanLevels(this.#scanner, source.column, !this.#infinityIsMissing).map(({ text, count }) => ({
      value: text,
      count,
      index: count > 0 ? find(text) : Number.NaN,
    }));
  }

  /** `found` describes the scanner's loaded codes. The commonest stranger is the example. */
  #reportUnseen(name: string, found: Found[]): void {
    const strangers = found.filter(({ index }) => index === undefined);
    if (strangers.length === 0) return;
    const example = strangers.reduce((best, next) => (next.count > best.count ? next : best));
    const oddity = {
      code: "unseen-category",
      column: this.#lineage.nameFor(name),
      value: example.value,
    } as const;
    this.#audit?.add(oddity, rowsIn(strangers), () =>
      this.#scanner.codes.view.indexOf(found.indexOf(example)),
    );
  }

  #compute(step: Step, type: ColumnType): Column {
    const scanner = this.#scanner;
    if (step.kind === "recode") return this.#lookUp(this.#recode(step), type);
    if (step.kind === "project") {
      const columns = step.inputs.map((name) => this.#numbers(name));
      return { type: "number", values: weightedSum(scanner, columns, step.weights) };
    }
    scanner.loadNumbers(this.#numbers(step.input));
    if (step.kind !== "buckets") {
      return { type: type === "boolean" ? type : "number", values: applyNumeric(scanner, step) };
    }
    loadBuckets(scanner, step.edges);
    return this.#lookUp([step.missing, ...step.values], type);
  }

  /** `results` is indexed by the scanner's loaded codes + 1. */
  #lookUp(results: StepValue[], type: ColumnType): Column {
    if (type !== "text") {
      const table = Float64Array.from(results, (result) => Number(result ?? Number.NaN));
      return { type: "number", values: lookUpNumbers(this.#scanner, table) };
    }
    const levels = new Levels("");
    const table = Int32Array.from(results, (result) =>
      result === null ? -1 : levels.codeOf(String(result)),
    );
    return { type, codes: lookUpCodes(this.#scanner, table), levels: levels.texts };
  }

  /** Loads the input as codes, and says what each stands for. */
  #scan({ input, levels }: RecodeStep): Found[] {
    const scanner = this.#scanner;
    if (this.#types.get(input) === "text")
      return this.#findTexts(this.#source(input), levels as string[], true);
    const find = numberFinder(levels);
    const values = scanner.loadNumbers(this.#numbers(input)).codeNumbers(true);
    const counts = scanner.countCodes(values.length);
    return Array.from(values, (value, code) => ({ value, count: counts[code + 1], index: find(value) }));
  }

  /** Loads the input as codes, and gives the result at each code + 1. */
  #recode(step: RecodeStep): StepValue[] {
    const { input, values, missing, unseen, refuse } = step;
    const found = this.#scan(step);
    const strangers = found.filter(({ index }) => index === undefined);
    const present = rowsIn(found.filter(({ index }) => !Number.isNaN(index)));
    const column = this.#lineage.nameFor(input);
    if (refuse?.includes("unseen") && strangers.length > 0) throw refusal(column, strangers[0].value);
    if (refuse?.includes("missing") && present < this.#scanner.rows) throw refusal(column, null);
    this.#reportUnseen(input, found);
    const results = found.map(({ value, index }) => {
      if (index === undefined) return unseen === undefined ? value : unseen;
      return index >= 0 ? values[index] : missing;
    });
    return [missing, ...results];
  }
}
