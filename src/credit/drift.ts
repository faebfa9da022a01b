// A table's columns, set against the distributions that the model file keeps.

import { countBins } from "../algorithms/review/distributions.ts";
import { weighLevels, weighNumbers } from "../algorithms/review/weighted-counts.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { rangeNames } from "../evaluation/wording.ts";
import { type BoundColumn, bindNumbers, categoryFinder, findInputs } from "../features/binding.ts";
import { byFrequency } from "../features/levels.ts";
import { levelsIn } from "../features/stages/fit-stages.ts";
import type { Distribution } from "../model/baseline.ts";
import { Lineage } from "../model/stages/lineage.ts";
import { sum } from "../model/sum.ts";
import type { ColumnType, InputSpec, ModelFile } from "../model/types.ts";
import { ColumnScanner } from "../tensor/host/column-scanner.ts";
import type { Workspace } from "../tensor/workspace.ts";
import { psiTerms, type Stability, stability, total } from "./stability.ts";

export interface Drift extends Stability {
  /** Each bin's share of the rows, and what it adds to the PSI. Those that are empty on both sides are left out. */
  bins: { bin: string; training: number; current: number; psi: number }[];
}

export interface FeatureDrift extends Drift {
  name: string;
  /** The share of the rows with no value. */
  missing: { training: number; current: number };
  /** The rows whose category the model does not know, and the commonest such categories. */
  newCategories: { rows: number; commonest: { value: string; rows: number }[] };
}

const MOST_NEW_CATEGORIES = 10;

function compare(distribution: Distribution, counts: number[], type: ColumnType): Drift {
  const names =
    "levels" in distribution ? [...distribution.levels, "(other)"] : rangeNames(distribution.edges, type);
  const [before, now] = [total(distribution.counts), total(counts)];
  const terms = psiTerms(distribution.counts, counts);
  const bins = ["(missing)", ...names]
    .map((bin, at) => ({
      bin,
      training: distribution.counts[at] / before,
      current: counts[at] / now,
      psi: terms[at],
    }))
    .filter(({ training, current }) => training + current > 0);
  return { ...stability(distribution.counts, counts), bins };
}

function countNumbers(
  workspace: Workspace,
  distribution: Distribution,
  values: Float64Array,
  weights?: Float64Array,
): number[] {
  if (weights && "edges" in distribution) return weighNumbers(distribution.edges, values, weights);
  const edges = Float64Array.from("edges" in distribution ? distribution.edges : []);
  return countBins(workspace, values.length, (binner) => binner.addByEdges(values, edges));
}

/** Here and below, `weights` are in effective rows. */
export function scoreDrift(
  workspace: Workspace,
  distribution: Distribution,
  scores: Float64Array,
  weights?: Float64Array,
): Drift {
  return compare(distribution, countNumbers(workspace, distribution, scores, weights), "number");
}

/** The categories that any step or the learner knows of a raw column. The baseline names only the common ones. */
function knownLevels({ stages = [], learner }: ModelFile, name: string): string[] {
  const lineage = new Lineage(stages);
  return [...levelsIn(stages), ...learner.features]
    .filter((feature) => feature.name === name || lineage.nameFor(feature.name) === name)
    .flatMap(({ levels = [] }) => levels);
}

/** Reads a table's columns as scoring does, and measures their drift. */
export class DriftMeter {
  readonly #file: ModelFile;
  readonly #find: (name: string) => BoundColumn;
  readonly #scanner: ColumnScanner;
  readonly #weights?: Float64Array;

  constructor(workspace: Workspace, file: ModelFile, table: DataFrame, weights?: Float64Array) {
    this.#weights = weights;
    this.#file = file;
    this.#find = findInputs(file, table);
    this.#scanner = new ColumnScanner(workspace, table.rowCount);
  }

  measure(input: InputSpec, distribution: Distribution): FeatureDrift {
    const { name, type } = input;
    const { counts, strangers } =
      "levels" in distribution
        ? this.#countCategories(name, distribution.levels)
        : { counts: this.#countNumbers(input, distribution), strangers: [] };
    const { bins, ...index } = compare(distribution, counts, type);
    return {
      name,
      ...index,
      missing: {
        training: distribution.counts[0] / total(distribution.counts),
        current: counts[0] / total(counts),
      },
      newCategories: {
        rows: total(strangers.map(({ rows }) => rows)),
        commonest: strangers.slice(0, MOST_NEW_CATEGORIES),
      },
      bins,
    };
  }

  #countNumbers(input: InputSpec, distribution: Distribution): number[] {
    const values = bindNumbers(this.#find(input.name), this.#scanner);
    return countNumbers(this.#scanner.workspace, distribution, values, this.#weights);
  }

  #countCategories(
    name: string,
    named: string[],
  ): { counts: number[]; strangers: FeatureDrift["newCategories"]["commonest"] } {
    const bound = this.#find(name);
    const levels = [...new Set([...named, ...knownLevels(this.#file, name)])];
    const indexOf = categoryFinder(bound, levels, true);
    const counts = new Array<number>(named.length + 2).fill(0);
    const strangers = [];
    for (const { text, count, weight } of byFrequency(
      weighLevels(this.#scanner, bound.column, this.#weights, !bound.contract.infinityIsMissing),
    )) {
      const index = indexOf(text);
      if (index === undefined) strangers.push({ value: text, rows: count });
      if (!Number.isNaN(index)) counts[1 + Math.min(index ?? named.length, named.length)] += weight;
    }
    counts[0] = (this.#weights ? sum(this.#weights) : this.#scanner.rows) - total(counts);
    return { counts, strangers };
  }
}
