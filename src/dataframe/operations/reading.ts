// Carries how a table was read into the tables made from it.
import { missingValues } from "../../model/reading.ts";
import type { CellFormat, ReadingSpec } from "../../model/types.ts";
import type { Column } from "../column.ts";
import { type ColumnOrigin, type Provenance, readingSpec, tidyFormat } from "../provenance.ts";
import { columnOf, type Table, type View, viewOf } from "../table.ts";

export function gatherProvenance({ origin, views }: Table): Provenance {
  const entries = [...views].flatMap(([name, view]) => (view.origin ? [[name, view.origin] as const] : []));
  return { ...origin, columns: new Map(entries) };
}

/** What is known of a column goes into its view, so that it follows the column under any name. */
export function attachProvenance(table: Table, provenance: Provenance | undefined): Table {
  const { columns, ...origin } = provenance ?? {};
  const views = new Map(
    Array.from(table.views, ([name, view]) => [name, { ...view, origin: columns?.get(name) }]),
  );
  return { ...table, views, origin: provenance && origin };
}

/** A column that is worked out from others rests on what was assumed of them, but has no format of theirs. */
export function madeFrom(stored: Column, sources: readonly View[]): View {
  const specs = sources.flatMap(({ origin }) => origin?.assumed ?? []);
  const missing = specs.flatMap((spec) => spec.missing ?? []);
  return { stored, origin: { assumed: readingSpec(Object.assign({}, ...specs, { missing })) } };
}

/** The spellings of missing that are not real values of the column. */
function stillMissing(column: Column, format: CellFormat): string[] {
  const occurs = (value: number): boolean => column.type !== "text" && column.values.includes(value);
  return (format.missing ?? []).filter(
    (text) => !missingValues(column.type, { ...format, missing: [text] }).some(occurs),
  );
}

/** A column that holds the very values of others, one after another or with gaps filled, keeps their format. */
export function holding(stored: Column, sources: readonly View[]): View {
  const origins = sources.map(({ origin = {} }) => origin);
  const formats = origins.map(({ format = {} }) => format);
  const agreed = <Name extends keyof CellFormat>(name: Name): CellFormat[Name] => {
    const [first, second] = new Set(formats.map((format) => format[name]).filter(Boolean));
    return second === undefined ? first : undefined;
  };
  const all = (
    name: "missing" | "notMissing" | "grouping" | "currencies" | "negatives" | "datePatterns",
  ): string[] => formats.flatMap((format) => format[name] ?? []);
  const marks = { decimal: agreed("decimal"), dateOrder: agreed("dateOrder"), unit: agreed("unit") };
  const origin: ColumnOrigin = {
    ...madeFrom(stored, sources).origin,
    format: tidyFormat({
      ...marks,
      firstYear: agreed("firstYear"),
      missing: stillMissing(stored, { ...marks, missing: all("missing") }),
      notMissing: all("notMissing"),
      grouping: all("grouping"),
      currencies: all("currencies"),
      negatives: all("negatives"),
      datePatterns: all("datePatterns"),
    }),
    mixesPercent: origins.some(({ mixesPercent, format }) => mixesPercent || format?.unit !== marks.unit),
    isRowIndex: origins.some(({ isRowIndex }) => isRowIndex),
  };
  return { stored, origin };
}

/**
 * A model blanks the numbers that were listed as missing, in every column that it scores. So one that is
 * now a real value in the named columns is forgotten, or training and scoring would disagree on it.
 */
export function reconcileMissing(table: Table, names: Iterable<string>): Table {
  const reading = table.origin?.reading;
  if (!reading?.missing) return table;
  let { missing } = reading;
  for (const name of names) {
    if (missingValues(viewOf(table, name).stored.type, reading).length === 0) continue;
    missing = stillMissing(columnOf(table, name), { ...reading, missing });
  }
  return { ...table, origin: { ...table.origin, reading: readingSpec({ ...reading, missing }) } };
}

/** Adds a column at the end, or in place of one with its name. */
export function withView(table: Table, name: string, view: View): Table {
  return reconcileMissing({ ...table, views: new Map(table.views).set(name, view) }, [name]);
}

/** The same for one that is worked out from the `sources`. `parsed` describes the text that it was read from. */
export function withColumn(
  table: Table,
  name: string,
  column: Column,
  sources: readonly string[],
  parsed?: ColumnOrigin,
): Table {
  const { origin } = madeFrom(
    column,
    sources.map((source) => viewOf(table, source)),
  );
  return withView(table, name, { stored: column, origin: { ...origin, ...parsed } });
}

/** A table drawn from several others. It keeps each option that none of them contradicts. */
export function combine(parents: readonly Table[], rowCount: number, views: Table["views"]): Table {
  const origins = new Set(parents.flatMap(({ origin }) => origin ?? []));
  if (origins.size <= 1) return reconcileMissing({ rowCount, views, origin: [...origins][0] }, views.keys());

  const given = [...origins].flatMap(({ reading }) => reading ?? []);
  const assumed = [...views.values()].flatMap((view) => view.origin?.assumed ?? []);
  const agreed = <Mark extends "decimal" | "dateOrder" | "firstYear">(mark: Mark): ReadingSpec[Mark] => {
    const choice = given.find((spec) => spec[mark])?.[mark];
    return [...given, ...assumed].every((spec) => (spec[mark] ?? choice) === choice) ? choice : undefined;
  };
  const blanked = new Set(assumed.flatMap(({ missing = [] }) => missing));
  const reading = readingSpec({
    decimal: agreed("decimal"),
    dateOrder: agreed("dateOrder"),
    firstYear: agreed("firstYear"),
    missing: given.flatMap(({ missing = [] }) => missing),
    notMissing: given.flatMap(({ notMissing = [] }) => notMissing).filter((word) => !blanked.has(word)),
  });
  return reconcileMissing({ rowCount, views, origin: { reading } }, views.keys());
}
