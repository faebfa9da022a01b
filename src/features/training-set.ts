import type { FeatureSpec } from "../model/types.ts";
import type { Targets } from "../tensor/backend.ts";
import type { FeatureValues } from "../tensor/host/feature-values.ts";
import type { Span } from "../tensor/host/span.ts";
import type { Workspace } from "../tensor/workspace.ts";

/**
 * The column in which oversampling numbers its families. As a column, it follows the rows through later
 * stages and to other threads. Its name is one that no table of a user's has.
 */
export const FAMILY_COLUMN = "\0family";
/** Likewise for the options `group` and `outOfTime`, whose own columns a stage may change. */
export const GROUP_COLUMN = "\0group";
export const TIME_COLUMN = "\0time";
export const HIDDEN_COLUMNS: readonly string[] = [FAMILY_COLUMN, GROUP_COLUMN, TIME_COLUMN];

export interface Feature {
  spec: FeatureSpec;
  /** Of a column of numbers, over the whole table. Booleans and dates have no infinities, and need none. */
  span?: Span;
  /** Set if it marks the rows in which another feature is infinite. */
  isFlag?: boolean;
  /** Fetches the column. Load one at a time: for a subset of a table's rows, each call makes a copy. */
  values(): FeatureValues;
}

/**
 * What a learner is given: both classes are present, and there is at least one feature.
 * If its targets are a `part`, that holds of the whole table, as do its weights' totals. `rows` are its own.
 */
export interface TrainingSet {
  rows: number;
  features: Feature[];
  targets: Targets;
  /** The summed weights of each class. */
  badWeight: number;
  goodWeight: number;
  largestWeight: number;
  /**
   * Builds something once for all the learners that are fitted on these rows, which must not change it.
   * `key` holds whatever it depends on.
   */
  once<T>(key: string, build: (workspace: Workspace) => Promise<T>): Promise<T>;
}

/** What these rows would weigh if each had the whole table's mean weight. */
export function nominalWeight({ rows, targets, badWeight, goodWeight }: TrainingSet): number {
  return (badWeight + goodWeight) * (rows / (targets.part?.allRows ?? rows));
}
