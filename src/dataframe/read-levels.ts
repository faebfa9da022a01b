// Reads a column's distinct texts as numbers or as dates, in the notation that the evidence favours.
import { isDotted, isMissingText, parseDate, percentToFraction, yearFrom } from "../model/cells.ts";
import { dateOrderFor } from "../model/contract.ts";
import { quote } from "../model/errors.ts";
import {
  datePattern,
  distinctShapes,
  FIRST_YEAR_ADVICE,
  firstYearFor,
  hasShortYear,
  isDoubtfulYear,
  numberFormat,
  shortYears,
} from "./cell-format.ts";
import {
  areStrays,
  type Convention,
  DATES,
  expectedChoice,
  type Notation,
  NUMBERS,
  outweigh,
} from "./notation.ts";
import type { ColumnRules } from "./typing-rules.ts";

/** Trimmed text with its levels in order of first appearance, and how many cells have each. */
export interface Tally {
  codes: Int32Array;
  levels: string[];
  counts: number[];
  /** How many are not missing. */
  cells: number;
}

/** The levels' values under one notation: undefined where one does not fit. */
export interface Reading {
  values: (number | undefined)[];
  /** A level whose value depends on a choice that nothing settles. */
  doubtful?: number;
  /** What to say of a cell that does not fit, if it would under the other choice. */
  clash?: (cell: string) => string | undefined;
}

interface Chosen<Choice> extends Reading {
  choice: Choice;
  misfits: number;
  /** Whether anything speaks for the choice. */
  isSettled: boolean;
}

/** The user's choice comes first, then the column's own evidence, then the file's, and then that of training. */
export function chooseNotation<Choice>(
  { levels, counts, cells }: Omit<Tally, "codes">,
  { choices, parse, clash }: Notation<Choice>,
  convention: Convention<Choice>,
  name: string,
  trained?: Choice,
): Chosen<Choice> {
  const under = (choice: Choice): Chosen<Choice> => {
    const values = levels.map(
      (level) => parse(level, choice) ?? (isMissingText(level) ? Number.NaN : undefined),
    );
    return {
      choice,
      values,
      misfits: counts.reduce((sum, count, code) => sum + (values[code] === undefined ? count : 0), 0),
      isSettled: true,
      clash: (cell) =>
        choices.some((other) => parse(cell, other) !== undefined) ? clash(choice) : undefined,
    };
  };
  const fixed = convention.given ?? convention.proven.get(name);
  const expected = expectedChoice(convention, trained);
  const first = under(fixed ?? expected ?? choices[0]);
  const overrule = (misfits: number): boolean =>
    trained ? outweigh(misfits, cells) : misfits > 0 && (!areStrays(misfits, cells) || misfits === cells);
  // A few cells cannot overrule the rest of the file: they are more likely to be mistakes.
  if (fixed || (expected && !overrule(first.misfits))) return first;
  const second = under(choices[1 - choices.indexOf(first.choice)]);
  if (second.misfits < first.misfits) return second;
  if (expected || first.misfits < second.misfits) return first;
  const differs = (value: number | undefined, code: number): boolean =>
    value !== undefined && second.values[code] !== undefined && !Object.is(value, second.values[code]);
  const doubtful = first.values.findIndex(differs);
  return { ...first, isSettled: false, doubtful: doubtful < 0 ? undefined : doubtful };
}

function keep<Choice>(notation: Notation<Choice>, choice: Choice, texts: string[], rules: ColumnRules): void {
  const [first, second] = notation.choices;
  const readings = (text: string): (number | undefined)[] => [
    notation.parse(text, first),
    notation.parse(text, second),
  ];
  const resting = texts.filter((text) => !Object.is(...(readings(text) as [unknown, unknown])));
  const ambiguous = resting.find((text) => !readings(text).includes(undefined));
  if (resting.length > 0) rules.keep(notation, choice, ambiguous ?? resting[0], ambiguous !== undefined);
}

const shapesOf = ({ levels }: Tally, { values }: Reading): string[] =>
  distinctShapes(levels.filter((_, code) => !Number.isNaN(values[code] ?? Number.NaN)));

/** A model that was trained on fractions gets them. Otherwise 5% is 5. */
function settlePercent({ levels }: Tally, values: Reading["values"], rules: ColumnRules): void {
  if (rules.contract?.unit === "fraction") {
    for (const [code, value] of values.entries())
      if (value && levels[code].includes("%")) values[code] = percentToFraction(value);
    rules.note({ format: { unit: "fraction" } });
    return;
  }
  const plain = values.find((value, code) => value && Number.isFinite(value) && !levels[code].includes("%"));
  if (plain !== undefined) rules.noteMixedPercent(plain);
}

export function readNumbers(tally: Tally, rules: ColumnRules): Reading {
  const { decimal, doubtPoint } = rules.file;
  const reading = chooseNotation(tally, NUMBERS, decimal, rules.name, rules.contract?.decimal);
  const { choice, values, isSettled } = reading;
  const isAssumed =
    reading.doubtful !== undefined &&
    !doubtPoint &&
    !tally.levels.some((level, code) => level.includes(",") && values[code]);
  const shapes = shapesOf(tally, reading);
  const format = numberFormat(shapes, choice);
  if (isSettled) keep(NUMBERS, choice, shapes, rules);
  rules.note({ format: { ...format, decimal: isSettled || isAssumed ? choice : undefined } });
  if (format.unit) settlePercent(tally, values, rules);
  if (!isAssumed) return reading;
  rules.note({ assumed: { decimal: choice } });
  return { ...reading, doubtful: undefined };
}

/** The first of the hundred years in which a column's two-digit years fall. */
function settleCentury({ levels }: Tally, rules: ColumnRules): number {
  const known = rules.file.given.firstYear ?? rules.contract?.firstYear;
  if (known) return known;
  const years = shortYears(levels);
  const firstYear = firstYearFor(years);
  rules.note({ assumed: { firstYear }, shortYears: years });
  if (years.some(isDoubtfulYear)) {
    const read = years.map((year) => yearFrom(firstYear, year));
    const [earliest, latest] = [Math.min(...read), Math.max(...read)];
    rules.warn(
      "two-digit-year",
      `the two-digit years of column ${quote(rules.name)} are read as ${earliest}${latest > earliest ? ` to ${latest}` : ""}. ` +
        FIRST_YEAR_ADVICE,
    );
  }
  return firstYear;
}

export function readDates(tally: Tally, rules: ColumnRules): Reading {
  const { name, contract, file } = rules;
  const trained = contract && dateOrderFor(tally.levels[0] ?? "", contract);
  let reading = chooseNotation(tally, DATES, file.dateOrder, name, trained);
  if (reading.doubtful !== undefined && isDotted(tally.levels[reading.doubtful])) {
    rules.note({ assumed: { dateOrder: "dmy" } });
    reading = chooseNotation(tally, DATES, { ...file.dateOrder, given: "dmy" }, name);
  }
  const order = reading.isSettled ? reading.choice : undefined;
  const shapes = shapesOf(tally, reading);
  const datePatterns = shapes.map((text) => datePattern(text, order));
  // Dates of one shape may be valid one way or both, so each is looked at where training could be disputed.
  if (order) keep(DATES, order, contract?.dateOrder ? tally.levels : shapes, rules);
  rules.note({ format: { dateOrder: order, datePatterns } });
  if (!datePatterns.some(hasShortYear)) return reading;

  const firstYear = settleCentury(tally, rules);
  rules.note({ format: { firstYear } });
  const values = reading.values.map((value, code) =>
    Number.isNaN(value ?? Number.NaN) ? value : parseDate(tally.levels[code], reading.choice, firstYear),
  );
  return { ...reading, values };
}
