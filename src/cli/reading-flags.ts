// The flags that say how a file is written.
import { type Command, InvalidArgumentError, Option } from "commander";
import { COLUMN_TYPES } from "../dataframe/column.ts";
import type { FormatOptions } from "../dataframe/read-options.ts";
import type { Warning } from "../model/errors.ts";
import type { ColumnType } from "../model/types.ts";
import type { JobOptions } from "../tensor/progress.ts";
import type { Reading } from "../workflow/read-loans.ts";
import { repeated } from "./flags.ts";

export interface ReadingFlags extends FormatOptions {
  type?: Record<string, ColumnType>;
}

/** Characters that are awkward to type in a shell. */
const DELIMITERS = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["space", " "],
]);

function columnTypes(text: string, earlier: ReadingFlags["type"]): ReadingFlags["type"] {
  const equals = text.lastIndexOf("=");
  const type = COLUMN_TYPES.find((name) => name === text.slice(equals + 1));
  if (equals > 0 && type) return { ...earlier, [text.slice(0, equals)]: type };
  throw new InvalidArgumentError(`Write it as column=type, where the type is ${COLUMN_TYPES.join(", ")}.`);
}

export function addReadingFlags(command: Command): void {
  command
    .optionsGroup("Reading (worked out from the file unless given):")
    .option("--delimiter <char>", 'a character, "tab" or "space"', (text) => DELIMITERS.get(text) ?? text)
    .option("--header", "the first row names the columns")
    .option("--no-header", "the columns are column_1, column_2 and so on")
    .option("--encoding <name>", "such as utf-8 or windows-1252")
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices([".", ","]))
    .addOption(new Option("--date-order <order>", "day or month first").choices(["dmy", "mdy"]))
    .option("--first-year <year>", "two-digit years fall in the hundred years from this one", Number)
    .option("--sheet <name>", "the sheet of an Excel workbook, by name or position")
    .option(
      "--missing <text>",
      "another spelling of missing, or column=text for one column; repeatable",
      repeated,
    )
    .option(
      "--not-missing <text>",
      "a word such as NA that is a category, or column=text; repeatable",
      repeated,
    )
    .option("--type <column=type>", `${COLUMN_TYPES.join(", ")}; repeatable`, columnTypes);
}

/** The reader's options. What it has to say is added to `warnings`. */
export function readingOptions(flags: ReadingFlags, job: JobOptions, warnings: Warning[]): Reading {
  const { delimiter, header, encoding, decimal, dateOrder, firstYear, sheet, missing, notMissing } = flags;
  const onWarning = (warning: Warning): void => void warnings.push(warning);
  return {
    delimiter,
    header,
    encoding,
    decimal,
    dateOrder,
    firstYear,
    sheet,
    missing,
    notMissing,
    types: flags.type,
    onWarning,
    ...job,
  };
}
