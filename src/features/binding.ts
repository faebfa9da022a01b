// Reads a table's columns as a model's inputs. The table may have been given other types than the training
// file had, so values are matched by what they say, under the rules that a single row is read by.
import { hasShortYear, inCentury } from "../dataframe/cell-format.ts";
import type { Column, TextColumn } from "../dataframe/column.ts";
import { type DataFrame, provenanceOf } from "../dataframe/data-frame.ts";
import { explained } from "../dataframe/file-layout.ts";
import type { ColumnOrigin } from "../dataframe/provenance.ts";
import { isCode } from "../dataframe/typing.ts";
import { percentToFraction, yearFrom } from "../model/cells.ts";
import { type Contract, contractsOf, type InputSchema, orderCoversDots } from "../model/contract.ts";
import { quote, ScorewrightError } from "../model/errors.ts";
import { type LevelFinder, levelFinder } from "../model/levels.ts";
import { matchNames } from "../model/names.ts";
import { hasOtherCurrency } from "../model/oddities.ts";
import { blankValues, missingValues, parseValue } from "../model/reading.ts";
import type { CellFormat } from "../model/types.ts";
import type { ColumnScanner } from "../tensor/host/column-scanner.ts";
import type { CategoryValues } from "../tensor/host/feature-values.ts";
import type { InputAudit } from "./input-audit.ts";
import { convertTexts, evidenceOf, type TableEvidence } from "./text-inputs.ts";

/** A table's column, and the input that it stands for. */
export interface BoundColumn {
  contract: Contract;
  column: Column;
  origin?: ColumnOrigin;
  evidence?: TableEvidence;
}

/** From a feature's levels to those of the column that they were chosen from, which held-out rows share. */
const chosenFrom = new WeakMap<readonly string[], readonly string[]>();

/** For a text column whose table is the training table. */
export function categoryValues({ codes, levels }: TextColumn, known: readonly string[]): CategoryValues {
  chosenFrom.set(known, levels);
  const slotOf = new Map(known.map((text, index) => [text, index + 1]));
  return { codes, slots: Uint8Array.from([0, ...levels.map((text) => slotOf.get(text) ?? 0)]) };
}

const asText = (name: string): string => `types: ${JSON.stringify({ [name]: "text" })}`;

const hasOnlyShortYears = (format?: CellFormat): boolean =>
  format?.datePatterns?.every(hasShortYear) ?? false;

function misread(column: string, option: string): ScorewrightError {
  return new ScorewrightError(
    "data",
    `Column ${quote(column)} would have other values if it were read as the training file was. ` +
      `Give readTable the option ${option}.`,
  );
}

/** The reading option without which the table has lost what the model needs, if there is one. */
function lackingOption(
  contract: Contract,
  { assumed = {}, format, mixesPercent, shortYears = [] }: ColumnOrigin,
): string | undefined {
  const { name, decimal, dateOrder, notMissing } = contract;
  if (assumed.missing?.some((text) => notMissing?.includes(text)))
    return `notMissing: ${JSON.stringify(notMissing)}`;
  if (assumed.decimal && decimal && assumed.decimal !== decimal) return `decimal: ${quote(decimal)}`;
  // An order is only ever assumed of dotted dates.
  if (assumed.dateOrder && dateOrder && assumed.dateOrder !== dateOrder && orderCoversDots(contract))
    return `dateOrder: ${quote(dateOrder)}`;
  const { firstYear = 0 } = contract;
  const isMoved = (year: number): boolean =>
    yearFrom(firstYear, year) !== yearFrom(assumed.firstYear ?? 0, year);
  if (firstYear && shortYears.some(isMoved) && !hasOnlyShortYears(format)) return `firstYear: ${firstYear}`;
  const needsFractions = contract.unit === "fraction" && format?.unit === "percent";
  return needsFractions && mixesPercent ? asText(name) : undefined;
}

/** The function returned gives the table's column for an input. */
export function findInputs(schema: InputSchema, table: DataFrame): (name: string) => BoundColumn {
  const contracts = contractsOf(schema);
  const names = contracts.map(({ name }) => name);
  const found = matchNames(names, table.columnNames);
  const absent = names.filter((_, index) => found[index] === undefined).map(quote);
  if (absent.length > 0) {
    const message = `The model needs columns that the table lacks: ${absent.join(", ")}.`;
    throw explained(table, new ScorewrightError("column", message));
  }
  const evidence = evidenceOf(table, contracts, found as string[]);
  const { columns } = provenanceOf(table);
  const inputs = new Map(
    contracts.map((contract, index) => {
      const spelling = found[index] as string;
      const origin = columns.get(spelling);
      const option = origin && lackingOption(contract, origin);
      if (!option) return [contract.name, { contract, spelling, origin }];
      throw misread(spelling, option);
    }),
  );
  return (name) => {
    const { spelling, ...input } = inputs.get(name) as { contract: Contract; spelling: string };
    return { ...input, evidence, column: table.column(spelling) };
  };
}

/** As `levelFinder`, for the texts that `scanLevels` gives a column of any type. */
export function categoryFinder(
  { contract, column, origin }: BoundColumn,
  known: readonly string[],
  mayBeRare: boolean,
): LevelFinder {
  const { name } = contract;
  if (column.type === "text")
    return levelFinder(name, known, contract, mayBeRare || chosenFrom.get(known) === column.levels);

  // The reader typed the codes, so the levels are valued as it valued them. What it erased cannot be found again.
  const { missing: blanked = [], ...read } = origin?.format ?? {};
  const format = { ...contract, ...read };
  if (blanked.some((text) => known.includes(text))) throw misread(name, asText(name));
  const find = levelFinder(name, known, format, mayBeRare);
  if (column.type !== "number" || !read.decimal) return find;
  const values = known.map((level) => (isCode(level) ? undefined : parseValue(level, "number", format)));
  return (text) => {
    if (values.indexOf(Number(text)) !== values.lastIndexOf(Number(text))) throw misread(name, asText(name));
    return find(text);
  };
}

/** Undoes what the reader did for want of the contract: it left 5% as 5, and guessed the century of 64. */
function asTrained({ contract, origin }: BoundColumn, values: Float64Array): Float64Array {
  const { unit, firstYear } = contract;
  if (unit === "fraction" && origin?.format?.unit === "percent") return values.map(percentToFraction);
  const guessed = hasOnlyShortYears(origin?.format) && origin?.assumed?.firstYear;
  if (!guessed || !firstYear || guessed === firstYear) return values;
  return values.map((time) => inCentury(firstYear, time));
}

function blank(values: Float64Array, blanks: number[]): Float64Array {
  const present = blanks.filter((value) => values.includes(value));
  return present.length > 0 ? values.map((value) => (present.includes(value) ? Number.NaN : value)) : values;
}

export function bindNumbers(bound: BoundColumn, scanner: ColumnScanner, audit?: InputAudit): Float64Array {
  const { contract, column, origin } = bound;
  const isReady = column.type === contract.type && column.type !== "text";
  const read = isReady ? asTrained(bound, column.values) : convertTexts(bound, scanner, audit);
  // A listed spelling is missing in whatever notation the table was read.
  const listed = missingValues(contract.type, {
    ...contract,
    ...origin?.format,
    missing: contract.missing,
    unit: contract.unit,
  });
  const values = blank(read, [
    ...listed,
    ...(contract.type === "number" ? blankValues(contract) : missingValues(contract.type, contract)),
  ]);
  const currency = origin?.format?.currencies?.find((sign) => hasOtherCurrency(sign, contract));
  if (currency !== undefined) {
    const message = `Amounts of ${quote(contract.name)} are in ${currency}, and training had ${contract.currencies?.join(" or ")}. They are not converted.`;
    audit?.addWhole({ code: "other-currency", column: contract.name, message });
  }
  audit?.checkValues(contract, values);
  return values;
}
