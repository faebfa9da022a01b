// The flags that say what to learn from and what to hold out, which `train` and `compare` share.
import { type Command, Option } from "commander";
import type { DataFrame } from "../dataframe/data-frame.ts";
import type { Rule } from "../features/settings.ts";
import type { Warning } from "../model/errors.ts";
import type { JobOptions } from "../tensor/progress.ts";
import { readApplicants, readForEvaluation, readForTraining, type Schema } from "../workflow/read-loans.ts";
import { timed } from "../workflow/timed.ts";
import { DEFAULT_TEST_FRACTION, type TrainingOptions } from "../workflow/train.ts";
import { commaList, numberFlag, repeated } from "./flags.ts";
import { checkInput } from "./paths.ts";
import { type ReadingFlags, readingOptions } from "./reading-flags.ts";

export interface DataFlags extends ReadingFlags {
  label: string;
  bad?: string[];
  good?: string[];
  features?: string[];
  drop?: string[];
  weight?: string;
  test?: string;
  applicants?: string;
  testFraction: number;
  stratify: boolean;
  group?: string;
  outOfTime?: string;
}

export interface Loans {
  table: DataFrame;
  options: Omit<TrainingOptions, "calibration" | "pricing">;
  readSeconds: number;
  /** From reading. A test file adds its own when it is read. */
  warnings: Warning[];
}

const FRACTION: Rule<number> = {
  expected: "a number from 0 up to, but not including, 1",
  accepts: (value): value is number => typeof value === "number" && value >= 0 && value < 1,
};

/** Opens the group of required flags. */
export function addLabelledFile(command: Command): Command {
  return command
    .argument("<file>", "a table: CSV, Parquet, Arrow, Excel, SAS, ARFF or JSON Lines")
    .optionsGroup("Required:")
    .requiredOption("--label <column>", "the column that holds the outcome");
}

export function addDataFlags(command: Command): void {
  command
    .optionsGroup("Data (* is a wildcard in values and column lists):")
    .option(
      "--bad <value>",
      "a label value that means bad; repeatable. Not needed for 1/0, true/false, yes/no or bad/good",
      repeated,
    )
    .option(
      "--good <value>",
      "a label value that means good; repeatable. Rows that are neither are skipped",
      repeated,
    )
    .option(
      "--features <a,b>",
      "the columns to learn from (default: all but identifiers, dates, free text and constants)",
      commaList,
    )
    .option("--drop <a,b>", "columns not to learn from", commaList)
    .option("--applicants <file>", "rows as they are at decision time, to check the columns for leaks")
    .option("--weight <column>", "a column of row weights")
    .addOption(
      new Option("--test <file>", "test on this file, and train on every row").conflicts("testFraction"),
    )
    .option(
      "--test-fraction <share>",
      "the share held out; 0 for none",
      numberFlag(FRACTION),
      DEFAULT_TEST_FRACTION,
    )
    .addOption(new Option("--group <column>", "hold out whole groups, such as borrowers").conflicts("test"))
    .addOption(
      new Option("--out-of-time <column>", "hold out the latest rows by this date or number").conflicts([
        "test",
        "group",
      ]),
    )
    .option("--no-stratify", "hold out at random, not the same share of goods and of bads");
}

export function checkedInputs(
  file: string,
  { test, applicants, reasonCodes }: DataFlags & { reasonCodes?: string },
): string[] {
  const inputs = [file, test, applicants, reasonCodes].filter((path) => path !== undefined);
  inputs.forEach(checkInput);
  return inputs;
}

/** `amounts` are columns that are needed though they may not be features. */
export async function readLoans(
  file: string,
  flags: DataFlags,
  job: JobOptions,
  amounts: string[] = [],
): Promise<Loans> {
  const { label, bad, good, features, drop, weight, group, outOfTime, test: testFile } = flags;
  const warnings: Warning[] = [];
  const reading = readingOptions(flags, job, warnings);
  const data = { label, bad, good, features, drop, weight };
  // Left unsaid, it holds for every split that can be stratified, such as the folds before an out-of-time test.
  const split = { group, outOfTime, stratify: flags.stratify ? undefined : false };
  const [table, readSeconds] = await timed(() =>
    readForTraining(file, data, reading, group ?? outOfTime, ...amounts),
  );
  const test =
    testFile === undefined
      ? flags.testFraction
      : (schema: Schema) => readForEvaluation(testFile, schema, reading, ...amounts);
  const { applicants: applicantsFile } = flags;
  const applicants =
    applicantsFile === undefined
      ? undefined
      : (schema: Schema) => readApplicants(applicantsFile, schema, reading);
  return { table, options: { ...data, ...split, test, applicants }, readSeconds, warnings };
}
