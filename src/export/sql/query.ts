// A query is layers of helper columns. Each column is worked out once, from the columns of earlier layers.
import { quote, ScorewrightError } from "../../model/errors.ts";
import type { StepValue } from "../../model/stages/types.ts";
import type { Dialect } from "./dialects/dialect.ts";
import { type Branch, caseOf, type Lines } from "./layout.ts";

/** A number is a double other than NaN, or NULL. */
export interface Column {
  /** Plain ASCII that ends in a number, so it is no keyword and needs no quotes. */
  name: string;
  /** What it is named after. */
  subject: string;
  /** The first layer, which alone sees the user's table, is 0. */
  layer: number;
  sql: Lines;
  from: Column[];
  /** Everything but NULL that it can hold, if that is known. */
  values?: StepValue[];
  /** For a text input, the table's own column, which may be of another type. */
  cell?: string;
}

const LONGEST_STEM = 40;
const LONGEST_SHORT_LIST = 4;
/** Its product with any weight that a fit gives is still a double. */
const LEAST_FACTOR = 1e-150;

function stemOf(subject: string): string {
  const words = subject
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .match(/[a-z\d]+/g) ?? ["column"];
  return words.join("_").replace(/^\d/, "_$&").slice(0, LONGEST_STEM);
}

/** No engine takes a NUL in a statement, and half a character cannot be saved as UTF-8. */
export function checkWritable(text: string): string {
  if (!/[\0\p{Cs}]/u.test(text)) return text;
  throw new ScorewrightError(
    "data",
    `SQL cannot hold ${quote(text)}, which has a NUL or a broken character. Fix it.`,
  );
}

export class Query {
  readonly dialect: Dialect;
  readonly columns: Column[] = [];
  /** Those of the layers after the preparation. */
  readonly titles = new Map<number, string>();
  readonly #stems = new Map<string, number>();
  readonly #refusals: Column[] = [];

  constructor(dialect: Dialect) {
    this.dialect = dialect;
  }

  /** In the earliest layer that it can be in. */
  add(subject: string, sql: Lines, from: Column[], values?: StepValue[]): Column {
    const stem = stemOf(subject);
    const count = (this.#stems.get(stem) ?? 0) + 1;
    this.#stems.set(stem, count);
    const column = { name: `${stem}_${count}`, subject, layer: layerAfter(from), sql, from, values };
    this.columns.push(column);
    return column;
  }

  /** In a new last layer, which is named after it. */
  addLayer(title: string, sql: Lines, from: Column[]): Column {
    const layer = layerAfter(this.columns);
    this.titles.set(layer, title);
    return Object.assign(this.add(title, sql, from), { layer });
  }

  /** `sql` gives 1 in the rows that our scorer would answer with an error, and 0 in the rest. */
  refuse(subject: string, sql: Lines, from: Column[]): void {
    this.#refusals.push(this.add(`${subject} refused`, sql, from));
  }

  /** The result, but NULL in the rows that were refused. */
  unlessRefused(result: Column): Column {
    if (this.#refusals.length === 0) return result;
    const branches = this.#refusals.map(({ name }): Branch => [`${name} = 1`, "NULL"]);
    return this.addLayer("checked", caseOf(branches, result.name), [result, ...this.#refusals]);
  }

  /** The very number, as an operand beside a double. */
  number(value: number): string {
    if (!Number.isFinite(value)) return value < 0 ? `(-${this.dialect.infinity})` : this.dialect.infinity;
    const isInteger = Number.isInteger(value) && Math.abs(value) < 2 ** 31;
    return isInteger || this.dialect.widensLiterals ? String(value) : this.dialect.exact(value);
  }

  /** A value of a column, in its own type. */
  value(value: StepValue): string {
    if (value === null) return "NULL";
    if (typeof value === "string") return this.dialect.text(checkWritable(value));
    return this.dialect.exact(value);
  }

  plus(sql: string, value: number): string {
    return value === 0 ? sql : `${sql} ${value < 0 ? "-" : "+"} ${this.number(Math.abs(value))}`;
  }

  /** A number that is about to be multiplied. */
  factor({ name, values }: Column): string {
    if (!this.dialect.failsOnUnderflow || values) return name;
    return `CASE WHEN abs(${name}) < ${LEAST_FACTOR} THEN 0 ELSE ${name} END`;
  }

  /** Null among the values stands for NULL. It may be NULL where it is not true, so it must not be negated. */
  isIn(sql: string, values: StepValue[]): string {
    const list = values
      .filter((value) => value !== null)
      .map((value) => (typeof value === "number" ? this.number(value) : this.value(value)));
    const long = list.length > LONGEST_SHORT_LIST ? this.dialect.isInLong?.(sql, list) : undefined;
    const test = list.length === 1 ? `${sql} = ${list[0]}` : (long ?? `${sql} IN (${list.join(", ")})`);
    if (!values.includes(null)) return list.length > 0 ? test : "1 = 0";
    return list.length > 0 ? `(${test} OR ${sql} IS NULL)` : `${sql} IS NULL`;
  }

  /** A branch for each result but `otherwise`. */
  branches(sql: string, results: Iterable<[StepValue, string]>, otherwise?: string): Branch[] {
    const groups = new Map<string, StepValue[]>();
    for (const [value, result] of results) {
      if (result !== otherwise) groups.set(result, [...(groups.get(result) ?? []), value]);
    }
    return [...groups].map(([result, values]) => [this.isIn(sql, values), result]);
  }

  /** `results` has one more than `edges`. A value on an edge goes below it, and NULL takes no branch. */
  intervals({ name }: Column, edges: number[], results: string[]): Branch[] {
    const last = edges.at(-1);
    return [
      ...edges.map((edge, bin): Branch => [`${name} <= ${this.number(edge)}`, results[bin]]),
      [last === undefined ? `${name} IS NOT NULL` : `${name} > ${this.number(last)}`, results[edges.length]],
    ];
  }
}

function layerAfter(columns: Column[]): number {
  return columns.reduce((next, { layer }) => Math.max(next, layer + 1), 0);
}
