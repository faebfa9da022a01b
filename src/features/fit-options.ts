// The checks that learners and stages make before they fit.
import { DataFrame } from "../dataframe/data-frame.ts";
import { ScorewrightError } from "../model/errors.ts";
import { checkOptionNames } from "../model/options.ts";
import { type BackendChoice, checkBackend } from "../tensor/choose-backend.ts";
import { JOB_OPTIONS } from "../tensor/progress.ts";
import { checkSeed, DEFAULT_SEED } from "../tensor/random.ts";
import type { HoldOutColumns } from "./hold-outs.ts";
import { checkReasonChoices, REASON_CHOICES, type ReasonChoices } from "./reason-codes.ts";

export function checkTable(table: unknown, method: string): asserts table is DataFrame {
  if (table instanceof DataFrame) return;
  throw new ScorewrightError(
    "data",
    `${method} needs a DataFrame. Make one with readTable or DataFrame.fromRows.`,
  );
}

export const FIT_OPTIONS = [
  "label",
  "bad",
  "good",
  "features",
  "drop",
  "weight",
  "group",
  "outOfTime",
  "seed",
  "backend",
  ...REASON_CHOICES,
  ...JOB_OPTIONS,
];

export function checkFit(
  table: DataFrame,
  options: HoldOutColumns & ReasonChoices & { seed?: number; backend?: BackendChoice },
): void {
  checkTable(table, "fit");
  checkOptionNames("fit", options, FIT_OPTIONS);
  const { seed = DEFAULT_SEED, backend = "auto", group, outOfTime } = options;
  checkSeed(seed);
  checkBackend(backend);
  for (const [option, name] of Object.entries({ group, outOfTime }))
    if (name !== undefined && typeof name !== "string")
      throw new ScorewrightError("setting", `${option} must be the name of a column.`);
  if (group !== undefined && outOfTime !== undefined)
    throw new ScorewrightError(
      "setting",
      "outOfTime chooses the held-out rows, so it cannot go with group. Leave one out.",
    );
  checkReasonChoices(options, table.columnNames);
}
