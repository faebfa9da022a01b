// What the page needs to know of a table before training. The table itself stays in the worker.
import {
  type DataFrame,
  DecisionTree,
  type JobOptions,
  profile,
  readTable,
  ScorewrightError,
  syntheticLoans,
  type Warning,
} from "scorewright";
import { MOST_LABEL_VALUES, type Outcome, type Overview, type Screening, type Source } from "../messages.ts";

/** On half as many, chance alone often gives the report something to warn of. */
const DEMO_ROWS = 10_000;
/** As many as a model keeps. */
const MOST_LEVELS = 255;

let held: { id: number; table: DataFrame; warnings: Warning[] } | undefined;

export async function open(
  { id, file, reading }: Source,
  job: JobOptions,
): Promise<{ table: DataFrame; warnings: Warning[] }> {
  if (held?.id === id) return held;
  held = undefined;
  const warnings: Warning[] = [];
  const table = file
    ? await readTable(file, { ...reading, ...job, onWarning: (warning) => warnings.push(warning) })
    : syntheticLoans({ rows: DEMO_ROWS });
  held = { id, table, warnings };
  return held;
}

export async function read(source: Source, _: null, job: JobOptions): Promise<Overview> {
  const { table, warnings } = await open(source, job);
  const { rows, columns } = await profile(table, { top: MOST_LEVELS, ...job });
  const labels = new Map<string, string[]>();
  for (const { name, distinct, type } of columns) {
    if (distinct < 2 || distinct > MOST_LABEL_VALUES || type === "date") continue;
    const pair = distinct === 2 ? await profile(table.select(name), { label: name }) : undefined;
    labels.set(name, pair?.label?.balance?.bad ?? []);
  }
  if (labels.size === 0) {
    const notes = warnings
      .filter(({ column }) => column === null)
      .map(({ message }) => ` Note on ${message}`)
      .join("");
    throw new ScorewrightError(
      "label",
      `${source.name}: no column could be the label, which needs 2 to ${MOST_LABEL_VALUES} different values. Check the file, or the reading options.${notes}`,
    );
  }
  return { rows, columns, labels, warnings };
}

/** The library matches a label's values loosely, so it may not divide the rows as the user was shown. */
export async function checkOutcome(table: DataFrame, { options, rows }: Outcome): Promise<void> {
  const found = (await profile(table.select(options.label), options)).label?.balance?.rows;
  if (found?.bad === rows.bad && found.good === rows.good) return;
  throw new ScorewrightError(
    "label",
    `Label ${JSON.stringify(options.label)}: values that differ only in case or spelling, such as "Yes" and "true", or that a * in another matches, count as one. Mark them alike.`,
  );
}

/** A one-split tree is the cheapest fit, and any fit says what it leaves out and what looks like a leak. */
export async function screen(source: Source, outcome: Outcome, job: JobOptions): Promise<Screening> {
  const { table } = await open(source, job);
  await checkOutcome(table, outcome);
  const stump = new DecisionTree({ maxDepth: 1 });
  const { dropped, warnings } = await stump.fit(table, { ...outcome.options, backend: "wasm", ...job });
  return { leftOut: new Map(dropped.map(({ column, reason }) => [column, reason])), warnings: [...warnings] };
}
