import type { DateOrder, DecimalMark } from "../model/cells.ts";
import { FIRST_YEARS } from "../model/contract.ts";
import { quote, ScorewrightError, type Warning } from "../model/errors.ts";
import { checkOptionNames } from "../model/options.ts";
import type { ColumnType } from "../model/types.ts";
import { JOB_OPTIONS, type JobOptions } from "../tensor/progress.ts";
import { checkThreads } from "../tensor/workspace.ts";
import { COLUMN_TYPES } from "./column.ts";

/** How a file is written. Whatever is not given is worked out from the file. */
export interface FormatOptions {
  /** One character. A space stands for any run of spaces. */
  delimiter?: string;
  /** Whether the first row names the columns. If not, they are column_1, column_2 and so on. */
  header?: boolean;
  /** A name that TextDecoder knows, such as "windows-1250". */
  encoding?: string;
  decimal?: DecimalMark;
  /** Whether 01/02/2024 has the day or the month first. */
  dateOrder?: DateOrder;
  /** Two-digit years fall in the hundred years that start with this one. */
  firstYear?: number;
  /** In an Excel workbook: a name, or a position from 1. By default, the first visible sheet with a table. */
  sheet?: string | number;
  /** More spellings of a missing value. One such as "income=n.s." is for that column alone. */
  missing?: readonly string[];
  /** Spellings such as "NA" that are categories in a text column, and not missing. "country=NA" is for one column. */
  notMissing?: readonly string[];
}

export interface ReadOptions extends FormatOptions, JobOptions {
  /** The columns to load: their names, or a test of a name. By default, all. */
  columns?: readonly string[] | ((name: string) => boolean);
  /** Columns to read as a given type. A cell that does not fit is an error. */
  types?: Readonly<Record<string, ColumnType>>;
  /** Told of lines that were skipped and of guesses that were made. */
  onWarning?: (warning: Warning) => void;
}

const isStrings = (value: unknown): boolean =>
  Array.isArray(value) && value.every((item) => typeof item === "string");

function isEncoding(value: unknown): boolean {
  try {
    return Boolean(new TextDecoder(value as string));
  } catch {
    return false;
  }
}

function isTypes(value: unknown): boolean {
  if (typeof value !== "object" || value === null || Symbol.iterator in value) return false;
  return Object.values(value).every((type) => COLUMN_TYPES.includes(type));
}

const RULES: Record<string, [expected: string, holds: (value: unknown) => boolean]> = {
  columns: ["a list of names or a function", (value) => isStrings(value) || typeof value === "function"],
  types: [`an object whose values are ${COLUMN_TYPES.join(", ")}`, isTypes],
  delimiter: [
    "one ASCII character other than a quote or a line break",
    (value) => typeof value === "string" && /^[^"\r\n\u0080-\uffff]$/.test(value),
  ],
  header: ["true or false", (value) => typeof value === "boolean"],
  encoding: ["the name of an encoding, such as utf-8 or windows-1252", isEncoding],
  decimal: ['"." or ","', (value) => value === "." || value === ","],
  dateOrder: ['"dmy" or "mdy"', (value) => value === "dmy" || value === "mdy"],
  firstYear: [
    "a year of four digits, such as 1930",
    (value) =>
      Number.isInteger(value) && Number(value) >= FIRST_YEARS.min && Number(value) <= FIRST_YEARS.max,
  ],
  sheet: [
    "a name, or a position from 1",
    (value) => typeof value === "string" || (Number.isInteger(value) && (value as number) > 0),
  ],
  missing: ["a list of strings", isStrings],
  notMissing: ["a list of strings", isStrings],
  onWarning: ["a function", (value) => typeof value === "function"],
};

export function checkReadOptions(options: ReadOptions): void {
  checkOptionNames("readTable", options, [...Object.keys(RULES), ...JOB_OPTIONS]);
  checkThreads(options.threads);
  for (const [name, [expected, holds]] of Object.entries(RULES)) {
    const value = options[name as keyof ReadOptions];
    if (value === undefined || holds(value)) continue;
    const given = typeof value === "string" ? `, not ${quote(value)}` : "";
    throw new ScorewrightError("setting", `${name} must be ${expected}${given}.`);
  }
}
