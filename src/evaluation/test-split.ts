// How a job chose its test rows.
import type { DataFrame } from "../dataframe/data-frame.ts";
import { timesOf } from "../dataframe/split-time.ts";
import { quote } from "../model/errors.ts";
import type { FoldOptions } from "./folds.ts";
import { percent } from "./wording.ts";

/** `share` is the one that was reached, which whole groups and periods may keep from the one asked for. */
export type TestSplit =
  | { method: "none" | "separate" }
  | { method: "random" | "stratified"; share: number }
  | { method: "group"; share: number; column: string }
  /** `from` is the earliest value among the test rows; a date is in ISO 8601. */
  | { method: "out-of-time"; share: number; column: string; from: string | number };

/** `isHeldOut` says whether the test rows came out of the training table. */
export function testSplitOf(
  { train, test }: { train: DataFrame; test: DataFrame | null },
  isHeldOut: boolean,
  { stratify = true, group, outOfTime }: FoldOptions,
): TestSplit {
  if (!test || !isHeldOut) return { method: test ? "separate" : "none" };
  const share = test.rowCount / (train.rowCount + test.rowCount);
  if (group !== undefined) return { method: "group", share, column: group };
  if (outOfTime === undefined) return { method: stratify ? "stratified" : "random", share };
  const { type, values } = timesOf(outOfTime, test.column(outOfTime));
  const first = values.reduce((least, time) => Math.min(least, time));
  const from = type === "date" ? new Date(first).toISOString().replace("T00:00:00.000Z", "") : first;
  return { method: "out-of-time", share, column: outOfTime, from };
}

export function describeSplit(split: TestSplit): string {
  switch (split.method) {
    case "none":
      return "none were held out";
    case "separate":
      return "a separate file or table";
    case "random":
      return `${percent(split.share)}, drawn at random`;
    case "stratified":
      return `${percent(split.share)}, drawn at random and stratified by outcome`;
    case "group":
      return `${percent(split.share)}, drawn at random in whole groups of ${quote(split.column)}`;
    case "out-of-time":
      return `the latest ${percent(split.share)}, out of time: ${quote(split.column)} from ${split.from} on`;
  }
}
