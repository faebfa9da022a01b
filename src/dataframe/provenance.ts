import type { CellFormat, ReadingSpec } from "../model/types.ts";
import type { FileLayout } from "./file-layout.ts";
import type { FormatOptions } from "./read-options.ts";

/** What the reader knew of a column, and its values no longer show. */
export interface ColumnOrigin {
  /** How its cells were written. A model keeps this, and converts percentages by it. */
  format?: CellFormat;
  /** The defaults that decided some value, where an option would have given another. A model checks them. */
  assumed?: ReadingSpec;
  /** The two-digit years whose century was assumed. */
  shortYears?: number[];
  /** Whether only some of its numbers had a percent sign. */
  mixesPercent?: boolean;
  /** Whether the file says that it only labels the rows. */
  isRowIndex?: boolean;
}

/** How a table was read. One that was made in memory has next to nothing here. */
export interface Provenance {
  /** The options that were given; absent if there were none. */
  reading?: ReadingSpec;
  columns: ReadonlyMap<string, ColumnOrigin>;
  /** Absent for a table drawn from several files. */
  layout?: FileLayout;
}

export const tidy = (texts: Iterable<string>): string[] =>
  [...new Set(Array.from(texts, (text) => text.trim()))].sort();

/** The options that decide what a cell means, in one order and spelling. Undefined if there are none. */
export function readingSpec(options: FormatOptions): ReadingSpec | undefined {
  const { decimal, dateOrder, firstYear, missing = [], notMissing = [] } = options;
  const spec = {
    ...(decimal && { decimal }),
    ...(dateOrder && { dateOrder }),
    ...(firstYear && { firstYear }),
    ...(missing.length > 0 && { missing: tidy(missing) }),
    ...(notMissing.length > 0 && { notMissing: tidy(notMissing) }),
  };
  return Object.keys(spec).length > 0 ? spec : undefined;
}

/** The same for a format, with no field that is undefined or empty. */
export function tidyFormat(format: CellFormat): CellFormat {
  const { grouping = [], currencies = [], negatives = [], unit, datePatterns = [] } = format;
  const sorted = (texts: string[]): string[] => [...new Set(texts)].sort();
  return {
    ...readingSpec(format),
    ...(grouping.length > 0 && { grouping: sorted(grouping) }),
    ...(currencies.length > 0 && { currencies: sorted(currencies) }),
    ...(negatives.length > 0 && { negatives: sorted(negatives) }),
    ...(unit && { unit }),
    ...(datePatterns.length > 0 && { datePatterns: sorted(datePatterns) }),
  };
}
