// From derived columns back to the raw ones that a user knows.
import { sum } from "../sum.ts";
import { inputsOf } from "./columns.ts";
import type { Step } from "./types.ts";

/** Raw columns, with shares that add up to 1. */
export type Sources = ReadonlyMap<string, number>;

function addShares(totals: Map<string, number>, sources: Sources, amount: number): void {
  for (const [name, share] of sources) totals.set(name, (totals.get(name) ?? 0) + share * amount);
}

/** A projection is shared among its inputs by their squared weights. */
function sharesOf(step: Step): number[] {
  if (step.kind !== "project") return [1];
  const largest = step.weights.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);
  const squares = step.weights.map((weight) => (largest > 0 ? (weight / largest) * (weight / largest) : 1));
  const total = sum(squares);
  return squares.map((square) => square / total);
}

/** Knows the sources of every column, as of the last step added. */
export class Lineage {
  readonly #derived = new Map<string, Sources>();

  constructor(steps: readonly Step[] = []) {
    for (const step of steps) this.add(step);
  }

  add(step: Step): void {
    const shares = sharesOf(step);
    const sources = new Map<string, number>();
    for (const [index, name] of inputsOf(step).entries()) addShares(sources, this.of(name), shares[index]);
    this.#derived.set(step.output, sources);
  }

  of(column: string): Sources {
    return this.#derived.get(column) ?? new Map([[column, 1]]);
  }

  /** The one raw column that a message should name. A projection goes by its own name. */
  nameFor(column: string): string {
    const [first, ...others] = this.of(column).keys();
    return others.length === 0 ? first : column;
  }
}

/** Totals an amount per column, such as an importance, by raw column. */
export function attribute(
  lineage: Lineage,
  columns: readonly string[],
  amounts: ArrayLike<number>,
): Map<string, number> {
  const totals = new Map<string, number>();
  for (const [index, column] of columns.entries()) addShares(totals, lineage.of(column), amounts[index]);
  return totals;
}
