export const count = (value: number): string => value.toLocaleString("en");

export const counted = (value: number, noun: string): string =>
  `${count(value)} ${noun}${value === 1 ? "" : "s"}`;

/** Never rounds some to none, or most to all. */
export function percent(share: number): string {
  if (share > 0 && share < 0.0005) return "<0.1%";
  return share < 1 && share >= 0.9995 ? ">99.9%" : `${(100 * share).toFixed(1)}%`;
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

const option = (name: string): string => `“${name}” in the reading options`;

/** The library's advice names flags and arguments. These are the controls that stand for them here. */
const CONTROLS: [RegExp, string][] = [
  [/--date-order( dmy or --date-order mdy)?/, option("Dates")],
  [/--decimal( "\." or ",")?/, option("Decimal mark")],
  [/--no-header, or use --header/, option("First row")],
  [/--delimiter/, option("Delimiter")],
  [/--encoding/, option("Encoding")],
  [/--sheet/, option("Sheet")],
  [/--not-missing( NA)?/, option("Not missing")],
  [/--first-year/, option("First year")],
  [/--missing(?= \S+=| ")/, `${option("Missing values")}, as`],
  [/--missing/, option("Missing values")],
  [/--type .*=text['"]?/, option("Text columns")],
  [/leave it out with --drop[^.]*/, "untick it"],
  [/name it in full in --features, beside \*/, "tick it"],
  [/--drop it/, "leave it unticked"],
  [/Name a column in --features to keep it/, "Add a column of another kind to the file"],
  [/give null if it is missing/, "leave it empty"],
];
const QUOTED = /("(?:[^"\\]|\\.)*")/;

/** A message of the library as one line for this page. Quoted names and values are left as they are. */
export function inPageTerms(message: string): string {
  return CONTROLS.reduce(
    (text, [flag, control]) =>
      text.replace(
        new RegExp(`${QUOTED.source}|${flag.source}`, "g"),
        (_, quoted?: string) => quoted ?? control,
      ),
    message.replace(/\s*\n\s*/g, " "),
  );
}

export const errorLine = (error: unknown): string =>
  inPageTerms(error instanceof Error ? error.message : String(error));
