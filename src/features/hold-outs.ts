// How `group` and `outOfTime` decide which rows a learner holds out of its own training.
import type { Column } from "../dataframe/column.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { classify } from "../dataframe/split-classes.ts";
import { dealGroups } from "../dataframe/split-groups.ts";
import { cutByTime, timesOf } from "../dataframe/split-time.ts";
import { quote, type Warning } from "../model/errors.ts";
import { type Dealer, type Families, loadFamilies } from "../tensor/host/families.ts";
import { Random } from "../tensor/random.ts";
import type { Workspace } from "../tensor/workspace.ts";
import { FAMILY_COLUMN, GROUP_COLUMN, TIME_COLUMN } from "./training-set.ts";

/** Neither column is a feature, unless `features` names it. */
export interface HoldOutColumns {
  /** A column, such as a borrower's number, whose rows with the same value are always held out together. */
  group?: string;
  /** A column of dates or numbers. Whatever is held out is then later than what is learnt from. */
  outOfTime?: string;
}

/** For each class. With fewer groups, too many of a forest's bags would lack that class. */
const MIN_GROUPS = 5;
/** A fold's number is a byte. */
const MAX_FOLDS = 255;
/** The latest rows are widened to each of these shares in turn, until they have enough of both classes. */
const WIDER_SHARES = [1 / 5, 1 / 3];
const ENOUGH_HELD_OUT = 100;

/** The groups and the times as numbers, under the names by which they follow the rows through any stages. */
export function holdOutColumns(table: DataFrame, { group, outOfTime }: HoldOutColumns): Map<string, Column> {
  const columns = new Map<string, Column>();
  for (const name of [GROUP_COLUMN, TIME_COLUMN])
    if (table.columnNames.includes(name)) columns.set(name, table.column(name));
  if (columns.size > 0) return columns;
  if (group !== undefined) {
    const { ofRow } = classify(table.rowCount, table.column(group), "apart");
    columns.set(GROUP_COLUMN, {
      type: "number",
      values: new Float64Array(ofRow).map((number) => number + 1),
    });
  }
  if (outOfTime !== undefined)
    columns.set(TIME_COLUMN, { type: "number", values: timesOf(outOfTime, table.column(outOfTime)).values });
  return columns;
}

function groupDealer(column: Column, labels: Uint8Array): Dealer | undefined {
  const groups = classify(labels.length, column, "apart");
  const met = [new Set<number>(), new Set<number>()];
  for (let row = 0; row < labels.length; row++)
    if (met[labels[row]].size < MIN_GROUPS) met[labels[row]].add(groups.ofRow[row]);
  if (met.some(({ size }) => size < MIN_GROUPS)) return undefined;
  return {
    inTime: false,
    deal(folds, key) {
      const count = Math.min(folds, groups.sizes.length, MAX_FOLDS);
      const strata = classify(
        labels.length,
        { type: "number", values: new Float64Array(labels) },
        "together",
      );
      const parts = dealGroups(groups, strata, new Array(count).fill(1 / count), new Random(key, "groups"));
      // The first part gets the largest group, which fold 0 should leave to training.
      return new Uint8Array(parts).map((part) => count - 1 - part);
    },
  };
}

function timeDealer(column: Column, labels: Uint8Array): Dealer | undefined {
  const { values } = timesOf(TIME_COLUMN, column);
  if (values.every((time) => time === values[0])) return undefined;
  function latest(share: number): { folds: Uint8Array; rarer: number } {
    const folds = new Uint8Array(cutByTime(TIME_COLUMN, column, [1 - share, share])).map((part) => 1 - part);
    const counts = [0, 0, 0, 0];
    for (let row = 0; row < labels.length; row++) counts[2 * folds[row] + labels[row]]++;
    return { folds, rarer: Math.min(...counts) };
  }
  const widest = latest(Math.max(...WIDER_SHARES));
  if (widest.rarer === 0) return undefined;
  return {
    inTime: true,
    deal(folds) {
      for (const share of [1 / folds, ...WIDER_SHARES.filter((wider) => wider > 1 / folds)]) {
        const cut = latest(share);
        if (cut.rarer >= ENOUGH_HELD_OUT) return cut.folds;
      }
      return widest.folds;
    },
  };
}

/** Absent without groups or times, and if they are too few to hold any out. Each label is GOOD or BAD. */
export function dealerOf(columns: Map<string, Column>, labels: Uint8Array): Dealer | undefined {
  const [groups, times] = [columns.get(GROUP_COLUMN), columns.get(TIME_COLUMN)];
  return groups ? groupDealer(groups, labels) : times && timeDealer(times, labels);
}

/** For a job that had to hold out rows at random after all. */
export function randomHoldOutWarning({ group, outOfTime }: HoldOutColumns): Warning {
  const column = group ?? outOfTime ?? "";
  const message =
    `The training rows have too few ${group === undefined ? "periods" : "groups"} of ${quote(column)} with good and ` +
    "bad loans, so they were validated at random, which may flatter the model. Quote only the test figures, or use a finer column.";
  return { code: "random-hold-out", column, message };
}

/** The rows that must be held out together, because of oversampling or of the options. */
export function familiesOf(
  workspace: Workspace,
  table: DataFrame,
  labels: Uint8Array,
  options: HoldOutColumns,
): Families | undefined {
  const sampled = table.columnNames.includes(FAMILY_COLUMN) ? table.column(FAMILY_COLUMN) : undefined;
  const families = sampled?.type === "number" ? loadFamilies(workspace, sampled.values) : undefined;
  const columns = holdOutColumns(table, options);
  const dealer = dealerOf(columns, labels);
  if (!dealer) return families;
  // An added row has its original's group, so groups take in the families of oversampling.
  const groups = columns.get(GROUP_COLUMN);
  return {
    ...families,
    dealer,
    ...(groups?.type === "number" && { numbers: workspace.copy(groups.values) }),
  };
}
