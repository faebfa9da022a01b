// A training table on its way through the stages, and the part that each of its columns plays.
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { quote, ScorewrightError } from "../../model/errors.ts";
import type { ColumnType, LabelSpec } from "../../model/types.ts";
import { expandColumns } from "../column-choice.ts";
import { HIDDEN_COLUMNS } from "../training-set.ts";
import { type ColumnSettings, type InputSettings, outputName } from "./column-settings.ts";

/** An index is a number that stands for a category. */
export type ColumnKind = ColumnType | "index";

export const EVERY_KIND: readonly ColumnKind[] = ["number", "boolean", "date", "text", "index"];
export const NUMERIC_KINDS: readonly ColumnKind[] = ["number", "boolean", "date", "index"];

export interface Suits {
  /** What the stage takes when it is not given columns. */
  usual: readonly ColumnKind[];
  /** What it takes by name or wildcard. */
  allowed: readonly ColumnKind[];
  /** A stage that passes no values on may read a column that the learner must not see. */
  onlyReads?: boolean;
}

export interface Chosen {
  input: string;
  kind: ColumnKind;
  /** Asked for by its full name. */
  named: boolean;
}

export function numbersOf(table: DataFrame, name: string): Float64Array {
  const column = table.column(name);
  if (column.type === "text") throw new Error(`${name} is not numeric.`);
  return column.values;
}

export class Draft {
  table: DataFrame;
  readonly label: LabelSpec | undefined;
  readonly weight: string | undefined;
  /** The stage being fitted, for messages. */
  stage = "";
  /** Identifiers, dates and the like, with the reason. They are no features unless a stage names them. */
  readonly unfit = new Map<string, string>();
  /** Left out by the options, with the reason if it is to be recorded, or by a stage. Nothing brings them back. */
  readonly excluded = new Map<string, string | null>();
  readonly indexed = new Map<string, string[]>();
  /** The names that the stage being fitted has taken. */
  readonly #claimed = new Set<string>();

  constructor(table: DataFrame, label: LabelSpec | undefined, weight: string | undefined) {
    this.table = table;
    this.label = label;
    this.weight = weight;
  }

  begin(stage: string): void {
    this.stage = stage;
    this.#claimed.clear();
    for (const name of this.table.columnNames) this.#claimed.add(name);
  }

  /** The label, the weight and the hidden columns. */
  get reserved(): string[] {
    return [this.label?.column, this.weight, ...HIDDEN_COLUMNS].filter((name) => name !== undefined);
  }

  /** What a learner would be given now. */
  get features(): string[] {
    const { reserved } = this;
    return this.table.columnNames.filter(
      (name) => !reserved.includes(name) && !this.unfit.has(name) && !this.excluded.has(name),
    );
  }

  /** Those that say which rows are held out together. */
  get hiddenColumns(): string[] {
    return this.table.columnNames.filter((name) => HIDDEN_COLUMNS.includes(name));
  }

  kindOf(name: string): ColumnKind {
    return this.indexed.has(name) ? "index" : this.table.typeOf(name);
  }

  fail(code: ScorewrightError["code"], problem: string): never {
    throw new ScorewrightError(code, `${this.stage}: ${problem}`);
  }

  needLabel(): LabelSpec {
    return this.label ?? this.fail("setting", "it needs the outcome. Give fit a label.");
  }

  /** The columns that a stage is to work on, in the table's order. */
  choose({ inputCols }: InputSettings, { usual, allowed, onlyReads }: Suits): Chosen[] {
    const names = this.table.columnNames;
    const patterns = inputCols === "auto" ? [] : inputCols;
    const asked = inputCols === "auto" ? names : expandColumns(`${this.stage}'s inputCols`, patterns, names);
    const [isAsked, isFeature] = [new Set(asked), new Set(this.features)];
    return names
      .filter((name) => isAsked.has(name))
      .map((input) => ({ input, kind: this.kindOf(input), named: patterns.includes(input) }))
      .filter(({ input, kind, named }) => {
        if (!named) return isFeature.has(input) && (inputCols === "auto" ? usual : allowed).includes(kind);
        if (this.reserved.includes(input)) {
          const part = input === this.weight ? "weight" : "label";
          this.fail(
            "column",
            `${quote(input)} is the ${part}, which no stage touches. Take it out of inputCols.`,
          );
        }
        if (this.excluded.has(input) && !onlyReads) return false;
        if (allowed.includes(kind)) return true;
        return this.fail(
          "column",
          `${quote(input)} holds ${kind} values, which it cannot take. Take it out of inputCols.`,
        );
      });
  }

  /** For a stage that writes one column for each that it reads. */
  pair(settings: ColumnSettings, suits: Suits): (Chosen & { output: string })[] {
    return this.choose(settings, suits).map((chosen) => {
      const output = outputName(settings, chosen.input);
      if (output !== chosen.input && this.#claimed.has(output)) {
        this.fail("column", `there is already a column ${quote(output)}. Give another name in outputCols.`);
      }
      this.#claimed.add(output);
      return { ...chosen, output };
    });
  }

  /** A name for a column that a stage makes up: `wanted`, with a number after it if that is taken. */
  freshName(wanted: string): string {
    let name = wanted;
    for (let copy = 2; this.#claimed.has(name); copy++) name = `${wanted}_${copy}`;
    this.#claimed.add(name);
    return name;
  }

  numbers(name: string): Float64Array {
    return numbersOf(this.table, name);
  }
}
