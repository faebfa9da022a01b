// A family is a row and the rows that oversampling made from it, or the rows of one group, such as a borrower.
// A learner that held out one of them and trained on another would be testing itself on what it had seen.
import type { Block } from "../block.ts";
import type { Workspace } from "../workspace.ts";

/** Deals rows into folds by the user's groups, which differ in size and mix the classes, or by time. */
export interface Dealer {
  /** If so, fold 0 has the latest rows, and no other fold may be held out. */
  inTime: boolean;
  /** Each row's fold. */
  deal(folds: number, key: number): Uint8Array;
}

export interface Families {
  /** Each row's family, from 1, or 0 if it has none. */
  numbers?: Block<Float64Array>;
  /** 1 for a row that oversampling added. */
  copies?: Block<Uint8Array>;
  /** How many rows oversampling started from. */
  count?: number;
  /** Without one, families are dealt by their numbers. */
  dealer?: Dealer;
}

/** Family numbers for `rows` rows, in which each of `members` has one. `earlier` ones are kept. */
export function foundFamilies(
  workspace: Workspace,
  rows: number,
  members: Uint32Array,
  earlier?: Float64Array,
): Float64Array {
  const numbers = earlier ? workspace.copy(earlier) : workspace.allocate(Float64Array, rows);
  workspace.call("foundFamilies", workspace.copy(members), members.length, numbers);
  return numbers.read();
}

/** Of oversampling. The original is the first row of its family. */
export function loadFamilies(workspace: Workspace, values: Float64Array): Families {
  const rows = values.length;
  const numbers = workspace.copy(values);
  const count = workspace.call("lastFamily", numbers, rows);
  const met = workspace.allocate(Uint8Array, count + 1);
  const copies = workspace.allocate(Uint8Array, rows);
  workspace.call("markCopies", numbers, rows, met, copies);
  workspace.free(met);
  return { numbers, copies, count };
}

/** Each row's fold, if there are folds and a dealer to fill them. */
export function dealtFolds(
  workspace: Workspace,
  families: Families | undefined,
  folds: number,
  key: number,
): Block<Uint8Array> | undefined {
  return folds > 1 && families?.dealer ? workspace.copy(families.dealer.deal(folds, key)) : undefined;
}

export function isInTime({ families }: { families?: Families }): boolean {
  return families?.dealer?.inTime ?? false;
}

/** Leaves held-out scores to the real rows alone, by making those of the added rows NaN. */
export function forgetCopies(
  workspace: Workspace,
  families: Families | undefined,
  scores: Block<Float64Array>,
): void {
  if (families?.copies) workspace.call("blankMarked", families.copies, families.copies.length, scores);
}
