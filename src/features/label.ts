import { type DataFrame, provenanceOf } from "../dataframe/data-frame.ts";
import { explained } from "../dataframe/file-layout.ts";
import { listedFor } from "../dataframe/typing-rules.ts";
import { parseBoolean, parseNumber } from "../model/cells.ts";
import { quote, ScorewrightError, type Warning } from "../model/errors.ts";
import { matchNames } from "../model/names.ts";
import type { CountedValue, LabelSpec } from "../model/types.ts";
import { ColumnScanner } from "../tensor/host/column-scanner.ts";
import { Workspace } from "../tensor/workspace.ts";
import { labelWarnings } from "./label-warnings.ts";
import { byFrequency, type Level, scanLevels } from "./levels.ts";
import { hasWildcard, matchesWildcard } from "./wildcard.ts";

export type LabelValue = string | number | boolean;

export interface LabelOptions {
  /** The column that holds the outcome. */
  label: string;
  /** Its values that mean bad; `*` is a wildcard. Not needed for 1/0, true/false, yes/no or bad/good. */
  bad?: LabelValue | readonly LabelValue[];
  /** Its values that mean good. If given, rows that are neither are skipped. */
  good?: LabelValue | readonly LabelValue[];
}

export const GOOD = 0;
export const BAD = 1;
export const SKIPPED = 2;

/** Bad first, as `canonical` spells them. */
const UNDERSTOOD_PAIRS = [
  ["1", "0"],
  ["bad", "good"],
];
const MOST_LISTED = 12;

/** One spelling for "Yes", "true", "1" and "1.0", since the same label may be read as different types. */
export function canonical(text: string): string {
  const truth = parseBoolean(text);
  return String(truth === undefined ? (parseNumber(text) ?? text.trim().toLowerCase()) : Number(truth));
}

function matches(pattern: string, text: string): boolean {
  if (hasWildcard(pattern)) return matchesWildcard(pattern.trim().toLowerCase(), text.toLowerCase());
  return canonical(pattern) === canonical(text);
}

function classOf({ column, bad, good, missing }: LabelSpec, text: string): number {
  if (missing?.some((value) => value === text || (parseNumber(value) ?? value) === parseNumber(text)))
    return SKIPPED;
  const isBad = bad.some((pattern) => matches(pattern, text));
  const isGood = good ? good.some((pattern) => matches(pattern, text)) : !isBad;
  if (isBad && isGood)
    throw labelError(column, `${quote(text)} matches both --bad and --good. Narrow one of them.`);
  if (isBad) return BAD;
  return isGood ? GOOD : SKIPPED;
}

function labelError(column: string, problem: string): ScorewrightError {
  return new ScorewrightError("label", `Label ${quote(column)}: ${problem}`);
}

function listValues(levels: Level[]): string {
  const listed = levels.slice(0, MOST_LISTED).map(({ text, count }) => `${quote(text)} (${count})`);
  const more = levels.length > MOST_LISTED ? ` and ${levels.length - MOST_LISTED} more` : "";
  return `Its values are ${listed.join(", ")}${more}.`;
}

function toPatterns(values: LabelOptions["bad"]): string[] | null {
  const patterns = [values ?? []].flat().map(String);
  return patterns.length > 0 ? patterns : null;
}

function withLevels<T>(
  table: DataFrame,
  name: string,
  use: (levels: Level[], scanner: ColumnScanner) => T,
): T {
  if (typeof name !== "string")
    throw new ScorewrightError("setting", "label must be the name of the outcome column.");
  const workspace = new Workspace({ threads: 1 });
  try {
    const scanner = new ColumnScanner(workspace, table.rowCount);
    return use(scanLevels(scanner, table.column(name)), scanner);
  } finally {
    workspace.close();
  }
}

function inferLabel(column: string, levels: Level[], good: string[] | null): LabelSpec {
  const texts = levels.map(({ text }) => text).sort();
  if (good)
    return { column, good, bad: texts.filter((text) => !good.some((pattern) => matches(pattern, text))) };
  const pair = UNDERSTOOD_PAIRS.find((values) => texts.every((text) => values.includes(canonical(text))));
  if (!pair) throw labelError(column, `say which values mean bad with --bad. ${listValues(levels)}`);
  const [badText, goodText] = pair.map((value) => texts.find((text) => canonical(text) === value) ?? value);
  return { column, bad: [badText], good: [goodText] };
}

/** The spellings of missing that the user listed for a column, or for all. */
function listedMissing(table: DataFrame, column: string): string[] | undefined {
  const listed = provenanceOf(table).reading?.missing;
  return listed && [...listed, ...listedFor(column, listed)];
}

/** Settles which values are bad and which good, and makes sure that the table has both. */
export function resolveLabel(
  table: DataFrame,
  options: LabelOptions,
  onWarning?: (warning: Warning) => void,
): LabelSpec {
  try {
    const spec = settleLabel(countLabels(table, options.label), options, onWarning);
    const missing = listedMissing(table, options.label);
    return missing ? { ...spec, missing: [...missing] } : spec;
  } catch (error) {
    throw explained(table, error);
  }
}

export function countLabels(table: DataFrame, column: string): Level[] {
  return withLevels(table, column, byFrequency);
}

/** As `resolveLabel`, from the label's values by falling frequency. */
export function settleLabel(
  levels: Level[],
  options: LabelOptions,
  onWarning?: (warning: Warning) => void,
): LabelSpec {
  const column = options.label;
  if (levels.length === 0) throw labelError(column, "no row has a value.");
  if (levels.length === 1)
    throw labelError(column, `there is only one class, and a model needs two. ${listValues(levels)}`);

  const bad = toPatterns(options.bad);
  const good = toPatterns(options.good);
  const spec = bad ? { column, bad, good } : inferLabel(column, levels, good);
  const classes = new Set(levels.map(({ text }) => classOf(spec, text)));
  if (!classes.has(BAD) || !classes.has(GOOD)) {
    const absent = classes.has(BAD) ? "good" : "bad";
    throw labelError(
      column,
      `no row is ${absent}, so there is only one class. Check --bad and --good. ${listValues(levels)}`,
    );
  }
  for (const pattern of [...spec.bad, ...(spec.good ?? [])]) {
    if (levels.some(({ text }) => matches(pattern, text))) continue;
    onWarning?.({
      code: "unmatched-label",
      column,
      message: `No row of ${quote(column)} is ${quote(pattern)}. Check its spelling.`,
    });
  }
  if (onWarning)
    for (const warning of labelWarnings({ column, bad, good }, countedValues(spec, levels)))
      onWarning(warning);
  return spec;
}

/** A model keeps so many. A label with more is a number, such as days past due, and any of it may be new. */
export const MAX_LABEL_VALUES = 100;
const OUTCOMES = ["good", "bad", "skipped"] as const;

/** `levels` are by falling frequency. */
export function countedValues(spec: LabelSpec, levels: Level[]): CountedValue[] {
  return levels
    .slice(0, MAX_LABEL_VALUES)
    .map(({ text, count }) => ({ value: text, outcome: OUTCOMES[classOf(spec, text)], rows: count }));
}

export function labelValuesOf(table: DataFrame, spec: LabelSpec): CountedValue[] {
  const [column = spec.column] = matchNames([spec.column], table.columnNames);
  return countedValues(spec, countLabels(table, column));
}

/** GOOD, BAD or SKIPPED for each row. A missing label is skipped. */
export function encodeLabels(table: DataFrame, spec: LabelSpec): Uint8Array {
  const [column = spec.column] = matchNames([spec.column], table.columnNames);
  return withLevels(table, column, (levels, scanner) => {
    const classes = levels.map(({ text, count }) => (count > 0 ? classOf(spec, text) : SKIPPED));
    return scanner.mapCodes(Uint8Array.from([SKIPPED, ...classes]));
  });
}
