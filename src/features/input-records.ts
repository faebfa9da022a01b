// What a model keeps of each input: how its cells were written, and the range of its values.
import { USUAL_FIRST_YEAR } from "../dataframe/cell-format.ts";
import type { NumericColumn } from "../dataframe/column.ts";
import { type DataFrame, provenanceOf } from "../dataframe/data-frame.ts";
import { tidyFormat } from "../dataframe/provenance.ts";
import { namesColumn } from "../dataframe/typing-rules.ts";
import { isMissingText } from "../model/cells.ts";
import type { InputSchema } from "../model/contract.ts";
import type { FeatureSpec, InputRecord, InputSpec, Range } from "../model/types.ts";
import { infiniteRows, type Span, spanOf } from "../tensor/host/span.ts";

/** A table made in memory may have "NA" as a category, so that goes by the levels and not by the options. */
export function keepingLevels(inputs: InputRecord[], features: readonly FeatureSpec[]): InputRecord[] {
  const words = new Map<string, string[]>();
  for (const { name, levels = [] } of features)
    words.set(name, [...(words.get(name) ?? []), ...levels.filter((text) => text && isMissingText(text))]);
  return inputs.map(({ name, type, ...format }) => {
    const notMissing = [...(format.notMissing ?? []), ...(words.get(name) ?? [])];
    const missing = format.missing?.filter((text) => !notMissing.includes(text));
    return { name, type, ...tidyFormat({ ...format, missing, notMissing }) };
  });
}

/** `features` give the categories that the model knows. */
export function recordInputs(
  table: DataFrame,
  inputs: readonly InputSpec[],
  features: readonly FeatureSpec[],
): InputSchema {
  const { reading, columns } = provenanceOf(table);
  const { decimal, dateOrder, firstYear, missing: listed = [] } = reading ?? {};
  const marks = { number: { decimal }, date: { dateOrder, firstYear }, text: {}, boolean: {} };
  const records = inputs.map(({ name, type }) => {
    const format = columns.get(name)?.format;
    const missing = [...listed.filter((text) => !namesColumn(text)), ...(format?.missing ?? [])];
    return { name, type, ...marks[type], ...format, missing };
  });
  return { inputs: keepingLevels(records, features), ...(reading && { reading }) };
}

/** The absolute values that are finite and not 0, rising. */
export function sortedMagnitudes(sample: Float64Array): Float64Array {
  return sample
    .map(Math.abs)
    .filter((size) => size > 0 && size < Infinity)
    .sort();
}

/** Shares and ratios, such as a utilisation or a loan-to-value, as against percentage points and amounts. */
const areFractions = ([low, median, high]: number[]): boolean => low < 1 && (median <= 1 || high <= 2);

/** The hundred years about the middle of the training dates, if they hold them all. */
function centuryAround({ min, max }: Range): number | undefined {
  const [first, last] = [min, max].map((time) => new Date(time).getUTCFullYear());
  const firstYear = Math.ceil((first + last - 99) / 2);
  return last - first < 100 && firstYear >= 1000 && last < 9900 ? firstYear : undefined;
}

/** Adds an input's range, and what follows from it. `isYearGiven` if the user chose the first year. */
export function withRange(
  input: InputRecord,
  span: Span,
  sample: Float64Array,
  isYearGiven: boolean,
): InputRecord {
  if (input.type === "boolean" || span.least > span.greatest) return input;
  // JSON has no -0, and a file must read back as it was made.
  const range: Range = {
    min: span.least + 0,
    max: span.greatest + 0,
    ...(infiniteRows(span) > 0 && { infinite: true }),
  };
  if (input.type === "date") {
    const firstYear = (isYearGiven ? undefined : centuryAround(range)) ?? input.firstYear ?? USUAL_FIRST_YEAR;
    return { ...input, firstYear, range };
  }
  const sizes = sortedMagnitudes(sample);
  if (sizes.length === 0) return { ...input, range };
  const at = (share: number): number => sizes[Math.floor(share * sizes.length)];
  const magnitudes: Range["magnitudes"] = [at(0.05), at(0.5), at(0.95)];
  const unit = input.unit ?? (areFractions(magnitudes) ? "fraction" : undefined);
  return { ...input, ...(unit && { unit }), range: { ...range, magnitudes } };
}

/** `table` is the training table, and `sample` some of its rows. `spans` has those that the fit knows already. */
export function withRanges(
  { inputs, reading }: InputSchema,
  table: DataFrame,
  sample: DataFrame,
  spans?: ReadonlyMap<string, Span | undefined>,
): InputRecord[] {
  return inputs.map((input) => {
    if (input.type === "text" || input.type === "boolean") return input;
    const valuesIn = (rows: DataFrame): Float64Array => (rows.column(input.name) as NumericColumn).values;
    return withRange(
      input,
      spans?.get(input.name) ?? spanOf(valuesIn(table)),
      valuesIn(sample),
      reading?.firstYear !== undefined,
    );
  });
}
