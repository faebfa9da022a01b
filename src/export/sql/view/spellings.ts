// Which of a training file's spellings an engine's cast would fail on, or misread.
import type { Contract } from "../../../model/contract.ts";
import { quote, type Warning } from "../../../model/errors.ts";
import { datePatternsOf, ISO_PATTERN, TIME_PATTERN } from "./dates.ts";

/** Such as -9, which the query blanks by its value. */
const PLAIN_VALUE = { number: /^[-+]?\d+(\.\d+)?$/, date: /^\d{4}-\d\d-\d\d$/ };

function oddSpellings(contract: Contract): string[] {
  const { type, decimal, grouping, currencies, negatives = [], unit, missing = [] } = contract;
  if (type !== "number" && type !== "date") return [];
  const words = missing.filter((text) => text !== "" && !PLAIN_VALUE[type].test(text));
  const values =
    type === "date"
      ? datePatternsOf(contract)
          .filter((pattern) => pattern.replace(TIME_PATTERN, "") !== ISO_PATTERN)
          .map((pattern) => `dates as ${pattern}`)
      : [
          unit === "percent" && "percent signs",
          currencies && "currency signs",
          grouping && "thousands separators",
          decimal === "," && "a decimal comma",
          ...negatives.map((form) => `negatives as ${form}`),
        ];
  return [...values, ...words.map((word) => `${quote(word)} for missing`)].filter(
    (kind) => typeof kind === "string",
  );
}

export interface Spellings {
  columns: string[];
  /** For each kind, such as `percent signs in "rate", "used"`. */
  kinds: string[];
}

/** Undefined if all were plain. */
export function spellingsToConvert(inputs: Contract[]): Spellings | undefined {
  const byKind = new Map<string, string[]>();
  for (const input of inputs)
    for (const kind of oddSpellings(input)) byKind.set(kind, [...(byKind.get(kind) ?? []), input.name]);
  if (byKind.size === 0) return undefined;
  return {
    columns: [...new Set([...byKind.values()].flat())],
    kinds: [...byKind].map(([kind, names]) => `${kind} in ${names.map(quote).join(", ")}`),
  };
}

export function spellingsWarning({ columns, kinds }: Spellings, remedy: string): Warning {
  return {
    code: "needs-converting",
    column: columns.length === 1 ? columns[0] : null,
    message: `The query reads numbers and dates, and the training file had text that needs converting: ${kinds.join("; ")}. ${remedy}`,
  };
}
