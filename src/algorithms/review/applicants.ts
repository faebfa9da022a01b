// The sure test for leaks: the training columns, set against rows as they are at decision time.
import { DataFrame } from "../../dataframe/data-frame.ts";
import { findInputs } from "../../features/binding.ts";
import { quote, ScorewrightError, type Warning } from "../../model/errors.ts";
import { logarithm } from "../../model/logarithm.ts";
import { matchNames } from "../../model/names.ts";
import { withWorkspace } from "../../tensor/workspace.ts";
import type { FitOptions } from "../fit-session.ts";
import { type Cells, type Counts, countCells } from "./applicant-cells.ts";
import { type CandidateSchema, screenCandidates } from "./candidate-schema.ts";
import { leakWarning } from "./priority.ts";
import { spreadRows } from "./sample.ts";

/** The command line reads its file only once it knows the columns. */
export type ApplicantSource = DataFrame | ((schema: CandidateSchema) => Promise<DataFrame>);

/** The chance, over all columns together, that an honest sample has one called constant; and again, shifted. */
const FALSE_ALARM_RATE = 0.01;
/** The PSI of a set of values against the rest. Applicants differ from borrowers, but seldom by the second. */
const MIN_PSI = { shift: 0.1, leak: 1 };
const MAX_ROWS = 20_000;
const ENOUGH_ROWS = 30;

const percent = (share: number): string => `${Number((100 * share).toFixed(1))}%`;

/** The likelihood-ratio statistic for two shares being one. */
function deviance(counts: Counts, rows: Counts): number {
  const pooled = (counts[0] + counts[1]) / (rows[0] + rows[1]);
  const term = (seen: number, expected: number): number => (seen > 0 ? seen * logarithm(seen / expected) : 0);
  const [a, b] = counts.map(
    (count, at) => term(count, pooled * rows[at]) + term(rows[at] - count, (1 - pooled) * rows[at]),
  );
  return 2 * (a + b);
}

/** The set of values whose share has moved most, of those that chance does not explain. */
function largestShift({ sets }: Cells, rows: Counts, columns: number): { psi: number; text: string } {
  // Chernoff's bound, shared among all the sets of all the columns.
  const limit = 2 * logarithm((sets.length * columns) / FALSE_ALARM_RATE);
  let largest = { psi: 0, text: "" };
  for (const { text, counts } of sets) {
    const [before, now] = counts.map((count, at) => (count + 0.5) / (rows[at] + 1));
    const psi = (now - before) * logarithm((now * (1 - before)) / (before * (1 - now)));
    if (psi <= largest.psi || deviance(counts, rows) < limit) continue;
    const shares = `${percent(counts[1] / rows[1])} of the applicants and ${percent(counts[0] / rows[0])} of the training rows`;
    largest = { psi, text: `it is ${text} for ${shares}` };
  }
  return largest;
}

/** The chance that all the applicants have a value, when `count` training rows have it and rows are dealt at random. */
function allFrom(count: number, [training, applicants]: Counts): number {
  let chance = 1;
  for (let row = 1; row <= applicants && chance > 1e-12; row++)
    chance *= (count + row) / (training + row + 1);
  return chance;
}

/** The columns that would seldom be constant by chance: the least likely first, while the rate allows. */
function seldomConstant(columns: Map<string, Cells>, rows: Counts): Set<string> {
  const chances = Array.from(columns, ([name, { frequencies }]) => ({
    name,
    chance: frequencies.reduce((sum, count) => sum + allFrom(count, rows), 0),
  }));
  const names = new Set<string>();
  let spent = 0;
  for (const { name, chance } of chances.sort((a, b) => a.chance - b.chance)) {
    spent += chance;
    if (spent <= FALSE_ALARM_RATE) names.add(name);
  }
  return names;
}

function judge(columns: Map<string, Cells>, rows: Counts): Warning[] {
  const telling = seldomConstant(columns, rows);
  const found = [...columns].flatMap(([column, cells]) => {
    if (cells.sameness && telling.has(column)) {
      const evidence = `it is ${cells.sameness} among the applicants`;
      return [{ psi: Number.MAX_VALUE, warning: leakWarning(column, evidence) }];
    }
    const { psi, text } = largestShift(cells, rows, columns.size);
    if (psi >= MIN_PSI.leak) return [{ psi, warning: leakWarning(column, text) }];
    const message =
      `${quote(column)} has shifted: ${text}. ` +
      "Check that the training rows hold its value at the decision, and not a later one.";
    return psi >= MIN_PSI.shift ? [{ psi, warning: { code: "applicant-shift", column, message } }] : [];
  });
  return found.sort((a, b) => b.psi - a.psi).map(({ warning }) => warning);
}

/** Of every column that a fit on `table` would be offered. */
export async function applicantWarnings(
  source: ApplicantSource,
  table: DataFrame,
  options: FitOptions,
): Promise<Warning[]> {
  if (!(source instanceof DataFrame || typeof source === "function"))
    throw new ScorewrightError("setting", "applicants must be a DataFrame. Make one with readTable.");
  const { schema, sample } = await screenCandidates(table, options);
  const whole = source instanceof DataFrame ? source : await source(schema);
  const names = schema.inputs.map(({ name }) => name);
  const spellings = matchNames(names, whole.columnNames);
  const inputs = schema.inputs.filter((_, at) => spellings[at] !== undefined);
  if (inputs.length === 0) {
    const message = `The applicants have none of the training columns, such as ${quote(names[0])}. Give rows with the same column names.`;
    throw new ScorewrightError("column", message);
  }
  if (whole.rowCount === 0)
    throw new ScorewrightError(
      "data",
      "The applicants have no rows. Give some, as they are at decision time.",
    );

  const applicants = whole.take(spreadRows(whole.rowCount, MAX_ROWS));
  const find = findInputs({ ...schema, inputs }, applicants);
  const rows: Counts = [sample.rowCount, applicants.rowCount];
  const columns = await withWorkspace({ threads: 1 }, (workspace) =>
    inputs.map(({ name }) => [name, countCells(workspace, sample.column(name), find(name), rows)] as const),
  );
  const absent = names.filter((_, at) => spellings[at] === undefined);
  const message = `With under ${ENOUGH_ROWS} applicants, only a gross difference can be told from chance. Give a few hundred.`;
  return [
    ...absent.map((name) => leakWarning(name, "the applicants have no such column")),
    ...judge(new Map(columns), rows),
    ...(whole.rowCount < ENOUGH_ROWS ? [{ code: "few-applicants", column: null, message }] : []),
  ];
}
