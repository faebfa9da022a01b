// An input's contract: all that a scorer needs in order to read a value as training read it.
import { isDotted, POSIX_FIRST_YEAR } from "./cells.ts";
import type { Field } from "./field.ts";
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

const READING_FIELDS = ["decimal", "dateOrder", "firstYear", "missing", "notMissing"] as const;
const FORMAT_FIELDS = ["grouping", "currencies", "negatives", "unit", "datePatterns"] as const;

const texts = (list: Field): string[] => list.list((item) => item.text());

function parseOptions(fields: Record<(typeof READING_FIELDS)[number], Field>): ReadingSpec {
  return {
    ...fields.decimal.ifPresent((field) => ({ decimal: field.oneOf(".", ",") })),
    ...fields.dateOrder.ifPresent((field) => ({ dateOrder: field.oneOf("dmy", "mdy") })),
    ...fields.firstYear.ifPresent((field) => ({ firstYear: field.whole(FIRST_YEARS.min, FIRST_YEARS.max) })),
    ...fields.missing.ifPresent((field) => ({ missing: texts(field) })),
    ...fields.notMissing.ifPresent((field) => ({ notMissing: texts(field) })),
  };
}

export function parseReading(reading: Field): ReadingSpec {
  return parseOptions(reading.fields(...READING_FIELDS));
}

function parseRange(range: Field): Range {
  const { min, max, magnitudes, infinite } = range.fields("min", "max", "magnitudes", "infinite");
  const magnitude = (field: Field): number => field.between(Number.MIN_VALUE, Number.MAX_VALUE);
  return {
    min: min.number(),
    max: max.between(min.number(), Number.MAX_VALUE),
    ...magnitudes.ifPresent((field) => ({ magnitudes: field.list(magnitude, 3) as Range["magnitudes"] })),
    ...infinite.ifPresent((field) => ({ infinite: field.oneOf(true) })),
  };
}

export function parseInput(input: Field, version: ModelFile["version"]): InputRecord {
  if (version === 1) input.fields("name", "type");
  const fields = input.fields("name", "type", ...READING_FIELDS, ...FORMAT_FIELDS, "range");
  return {
    name: fields.name.text(),
    type: fields.type.oneOf("number", "text", "boolean", "date"),
    ...parseOptions(fields),
    ...fields.grouping.ifPresent((field) => ({ grouping: texts(field) })),
    ...fields.currencies.ifPresent((field) => ({ currencies: texts(field) })),
    ...fields.negatives.ifPresent((field) => ({ negatives: texts(field) })),
    ...fields.unit.ifPresent((field) => ({ unit: field.oneOf("percent", "fraction") })),
    ...fields.datePatterns.ifPresent((field) => ({ datePatterns: texts(field) })),
    ...fields.range.ifPresent((field) => ({ range: parseRange(field) })),
  };
}
