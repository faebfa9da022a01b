// An input's contract: all that a scorer needs in order to read a value as training read it.
import { isDotted, POSIX_FIRST_YEAR } from "./cells.ts";
import { type Field, number, optional, positive, text, texts } from "./field.ts";
import type { InputRecord, InputSpec, ModelFile, Range, ReadingSpec } from "./types.ts";

export interface Contract extends InputRecord {
  /** The marks that the user named. A value in another notation is then an error, and not just a warning. */
  given?: Pick<ReadingSpec, "decimal" | "dateOrder">;
  /** As in version 1, where it holds for what steps give too. */
  infinityIsMissing?: boolean;
}

/** Whatever has inputs: a model, fitted stages, or a model that is still to be fitted. */
export type InputSchema = Pick<ModelFile, "inputs" | "reading"> & Partial<Pick<ModelFile, "version">>;

export function contractsOf({ version, inputs, reading = {} }: InputSchema): Contract[] {
  const { notMissing, ...options } = reading;
  const usual =
    version === 1 ? { firstYear: POSIX_FIRST_YEAR, ...reading, infinityIsMissing: true } : options;
  return inputs.map((input) => ({ ...usual, ...input, given: reading }));
}

export function inputSpecs({ inputs }: InputSchema): InputSpec[] {
  return inputs.map(({ name, type }) => ({ name, type }));
}

/** Dots are a sign of their own that the day comes first, which only the user or dotted dates can overrule. */
export function orderCoversDots({ given, datePatterns = [] }: Contract): boolean {
  return given?.dateOrder !== undefined || datePatterns.some((pattern) => /^[dm]\.[dm]/.test(pattern));
}

export function dateOrderFor(text: string, contract: Contract): Contract["dateOrder"] {
  return isDotted(text.trim()) && !orderCoversDots(contract) ? undefined : contract.dateOrder;
}

export const FIRST_YEARS = { min: 1000, max: 9900 };

const someTexts = optional(texts);
const READING = {
  decimal: optional((field) => field.oneOf(".", ",")),
  dateOrder: optional((field) => field.oneOf("dmy", "mdy")),
  firstYear: optional((field) => field.whole(FIRST_YEARS.min, FIRST_YEARS.max)),
  missing: someTexts,
  notMissing: someTexts,
};

export function parseReading(reading: Field): ReadingSpec {
  return reading.shape(READING);
}

function parseRange(range: Field): Range {
  return range.shape<Range>({
    min: number,
    max: (field) => field.between(range.get("min").number(), Number.MAX_VALUE),
    magnitudes: optional((field) => field.list(positive, 3) as Range["magnitudes"]),
    infinite: optional((field) => field.oneOf(true)),
  });
}

export function parseInput(input: Field, version: ModelFile["version"]): InputRecord {
  if (version === 1) input.fields("name", "type");
  return input.shape<InputRecord>({
    name: text,
    type: (field) => field.oneOf("number", "text", "boolean", "date"),
    ...READING,
    grouping: someTexts,
    currencies: someTexts,
    negatives: someTexts,
    unit: optional((field) => field.oneOf("percent", "fraction")),
    datePatterns: someTexts,
    range: optional(parseRange),
  });
}
