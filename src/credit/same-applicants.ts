// Finds applicants who are on both sides of a split, whatever their identifiers say.
// Test rows are paired with training rows on three fine columns, too many for chance. If the pairs then agree
// on most other columns as well, they are the same people. Columns of the loan, or of its history, may differ.
import { spreadRows } from "../algorithms/review/sample.ts";
import type { Column } from "../dataframe/column.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { findInputs } from "../features/binding.ts";
import { quote, type Warning } from "../model/errors.ts";
import type { ModelFile } from "../model/types.ts";
import { ColumnScanner } from "../tensor/host/column-scanner.ts";
import { lookUpNumbers } from "../tensor/host/column-steps.ts";
import { matchRows } from "../tensor/host/match-rows.ts";
import type { Workspace } from "../tensor/workspace.ts";
import { total } from "./stability.ts";

const SAMPLE_ROWS = 2000;
const KEY_CANDIDATES = 6;
/** The most training rows that chance may be expected to pair with one test row. */
const MOST_CHANCE_MATCHES = 0.1;
/** A column is the applicant's own if this share of the pairs agree on it. */
const LEAST_AGREEMENT = 0.9;
/** Columns that follow from one another, such as amount, rate and instalment, agree too, but they are few. */
const LEAST_SHARED = { columns: 4, weight: 2 / 3 };
const LEAST_REPEATS = { rows: 5, share: 0.02 };

interface Compared {
  name: string;
  /** In the sampled test rows. */
  sought: Float64Array;
  /** The chance that two training rows have the same value. */
  collision: number;
}

interface Repeats {
  rows: number;
  shared: Compared[];
}

/** Text becomes codes in the dictionary of `like`, and a text that is not there equals none that is. */
function asNumbers(workspace: Workspace, column: Column, like: Column = column): Float64Array {
  if (column.type !== "text") return column.values;
  const known = like.type === "text" ? like.levels : [];
  const codeOf = known === column.levels ? undefined : new Map(known.map((text, code) => [text, code]));
  const codes = column.levels.map((text, code) => (codeOf ? (codeOf.get(text) ?? -1) : code));
  const scanner = new ColumnScanner(workspace, column.codes.length).loadCodes(column.codes);
  const values = lookUpNumbers(scanner, Float64Array.from([Number.NaN, ...codes]));
  scanner.close();
  return values;
}

function collisionChance(scanner: ColumnScanner, values: Float64Array): number {
  const counts = [...scanner.loadNumbers(values).distinct().counts];
  const pairs = (rows: number): number => rows * (rows - 1);
  return total([values.length - total(counts), ...counts].map(pairs)) / pairs(values.length);
}

function triplesOf<T>(items: T[]): T[][] {
  return items.flatMap((first, a) =>
    items.flatMap((second, b) => (b > a ? items.slice(b + 1).map((third) => [first, second, third]) : [])),
  );
}

/** `partners`: each sampled test row's training row, or -1. */
function repeatsAmong(
  workspace: Workspace,
  train: DataFrame,
  columns: Compared[],
  partners: Int32Array,
): Repeats {
  const paired = [...partners.keys()].filter((row) => partners[row] >= 0);
  if (paired.length < LEAST_REPEATS.rows) return { rows: 0, shared: [] };
  const others = train.take(paired.map((row) => partners[row]));
  const differing = new Set<number>();
  const shared = columns.filter(({ name, sought }) => {
    const values = asNumbers(workspace, others.column(name));
    const odd = paired.filter((row, at) => !Object.is(sought[row] + 0, values[at] + 0));
    if (odd.length > (1 - LEAST_AGREEMENT) * paired.length) return false;
    for (const row of odd) differing.add(row);
    return true;
  });
  // Agreeing on a column that hardly varies shows little.
  const weight = (some: Compared[]): number => total(some.map(({ collision }) => 1 - collision));
  const isMost =
    shared.length >= LEAST_SHARED.columns && weight(shared) >= LEAST_SHARED.weight * weight(columns);
  return { rows: isMost ? paired.length - differing.size : 0, shared };
}

function findRepeats(workspace: Workspace, file: ModelFile, train: DataFrame, sample: DataFrame): Repeats {
  const some = train.take(spreadRows(train.rowCount, SAMPLE_ROWS));
  const scanner = new ColumnScanner(workspace, some.rowCount);
  const find = findInputs(file, sample);
  const columns = file.inputs
    .map(({ name }) => {
      const column = some.column(name);
      const collision = collisionChance(scanner, asNumbers(workspace, column));
      return { name, collision, sought: asNumbers(workspace, find(name).column, column) };
    })
    .sort((a, b) => a.collision - b.collision);
  const finest = columns.slice(0, KEY_CANDIDATES).map(({ name, sought, collision }) => ({
    collision,
    sought: workspace.copy(sought),
    train: workspace.copy(asNumbers(workspace, train.column(name))),
  }));
  let most: Repeats = { rows: 0, shared: [] };
  for (const key of triplesOf(finest)) {
    if (key.reduce((rows, { collision }) => rows * collision, train.rowCount) > MOST_CHANCE_MATCHES) continue;
    const [among, sought] = [key.map((column) => column.train), key.map((column) => column.sought)];
    const repeats = repeatsAmong(workspace, train, columns, matchRows(workspace, among, sought));
    if (repeats.rows > most.rows) most = repeats;
  }
  return most;
}

export function sameApplicantWarnings(
  workspace: Workspace,
  file: ModelFile,
  train: DataFrame,
  test: DataFrame,
): Warning[] {
  const sample = test.take(spreadRows(test.rowCount, SAMPLE_ROWS));
  const { rows, shared } = findRepeats(workspace, file, train, sample);
  const share = rows / sample.rowCount;
  if (rows < LEAST_REPEATS.rows || share < LEAST_REPEATS.share) return [];
  const examples = shared.slice(0, 3).map(({ name }) => quote(name));
  const message =
    `About ${Math.round(100 * share)}% of the test rows look like applicants who are in the training rows too: ` +
    `they agree on ${shared.length} of ${file.inputs.length} columns, such as ${examples.join(", ")}. ` +
    "That flatters the test. Remove repeats, or split by a column that identifies the applicant with --group.";
  return [{ code: "same-applicant", column: null, message }];
}
