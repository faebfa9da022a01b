// Cutting rows into earlier and later parts.
import { quote, ScorewrightError } from "../model/errors.ts";
import { parseCell } from "../model/reading.ts";
import type { Column } from "./column.ts";
import { DATES, provenChoice } from "./notation.ts";

function timeError(name: string, problem: string): ScorewrightError {
  return new ScorewrightError("data", `Cannot split out of time by ${quote(name)}: ${problem}`);
}

/** A file with a schema keeps 2018Q1 as text. */
function asDates(column: Column): Column {
  if (column.type !== "text") return column;
  const dateOrder = provenChoice(DATES, column.levels);
  const times = column.levels.map((level) => parseCell(level, "date", { dateOrder }));
  if (times.includes(undefined)) return column;
  return { type: "date", values: Float64Array.from(column.codes, (code) => times[code] ?? Number.NaN) };
}

export function timesOf(name: string, given: Column): { type: "date" | "number"; values: Float64Array } {
  const column = asDates(given);
  if (column.type !== "date" && column.type !== "number")
    throw timeError(name, `it holds ${column.type} values. Use a column of dates or numbers.`);
  const missing = column.values.reduce((sum, time) => sum + Number(!Number.isFinite(time)), 0);
  if (missing === 0) return { type: column.type, values: column.values };
  const count = missing === 1 ? "1 row has" : `${missing} rows have`;
  throw timeError(name, `${count} no value. Fill it in, or leave such rows out.`);
}

/** Each row's part, earliest first. A boundary is the change of value nearest to where the fractions put it. */
export function cutByTime(name: string, column: Column, fractions: readonly number[]): Uint32Array {
  const times = timesOf(name, column).values;
  const sorted = times.toSorted();
  const changes: number[] = [];
  for (let place = 1; place < sorted.length; place++)
    if (sorted[place] > sorted[place - 1]) changes.push(place);
  const open = [...fractions.keys()].filter((part) => fractions[part] > 0);
  if (changes.length < open.length - 1)
    throw timeError(name, `${open.length} parts need at least ${open.length} distinct values.`);

  const firstTimes: number[] = [];
  let wanted = 0;
  let change = 0;
  for (const [index, part] of open.slice(0, -1).entries()) {
    wanted += fractions[part] * sorted.length;
    // Each later boundary needs a change of its own, or a part would be empty.
    const last = changes.length - (open.length - 1 - index);
    while (change < last && changes[change + 1] - wanted < wanted - changes[change]) change++;
    firstTimes.push(sorted[changes[change++]]);
  }
  const partOfRow = new Uint32Array(times.length);
  for (let row = 0; row < times.length; row++) {
    let index = 0;
    while (index < firstTimes.length && times[row] >= firstTimes[index]) index++;
    partOfRow[row] = open[index];
  }
  return partOfRow;
}
