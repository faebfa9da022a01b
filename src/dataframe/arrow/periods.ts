// A pandas period is a count of its frequency's spans from about 1970.
import { type ArrowData, TYPE, withType } from "./layout.ts";
import { DAY, firstOfMonth, integers, milliseconds } from "./numbers.ts";

const MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];
const WEEKDAYS = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];
/** Arrow's time units, under the names that pandas has given them over the years. */
const TIME_UNITS = [/^[sS]$/, /^(ms|L)$/, /^(us|U)$/, /^(ns|N)$/];

type StartOf = (ordinal: number) => number;

/** A fiscal year has the number of the calendar year in which it ends. */
function fiscal(months: number, lastMonth = "DEC"): StartOf | undefined {
  const shift = MONTHS.indexOf(lastMonth) - 11;
  return MONTHS.includes(lastMonth) ? (ordinal) => firstOfMonth(1970, ordinal * months + shift) : undefined;
}

/** Week 1 ends on the first such weekday from Sunday 4 January 1970, which is day 3. */
function weekly(lastDay = "SUN"): StartOf | undefined {
  const startOfFirst = 3 + WEEKDAYS.indexOf(lastDay) - 6;
  return WEEKDAYS.includes(lastDay) ? (ordinal) => (startOfFirst + (ordinal - 1) * 7) * DAY : undefined;
}

/** Day 0 is a Thursday, three days into its week. Each weekend adds two. */
const businessDay: StartOf = (ordinal) => (ordinal + 2 * Math.floor((ordinal + 3) / 5)) * DAY;

function startOf(span: string, anchor?: string): StartOf | undefined {
  if (/^(A|YE?)$/.test(span)) return fiscal(12, anchor);
  if (/^QE?$/.test(span)) return fiscal(3, anchor);
  if (/^ME?$/.test(span)) return fiscal(1);
  if (span === "W") return weekly(anchor);
  if (span === "B") return businessDay;
  if (span === "D") return (ordinal) => ordinal * DAY;
  if (/^[hH]$/.test(span)) return (ordinal) => ordinal * 3_600_000;
  return /^(min|T)$/.test(span) ? (ordinal) => ordinal * 60_000 : undefined;
}

/** The time at which each period starts. A multiple, as in `3M`, changes only where it ends. */
export function periodStarts(frequency: string): ((data: ArrowData) => Float64Array) | undefined {
  const [span, anchor] = frequency.replace(/^\d+/, "").split("-");
  const unit = TIME_UNITS.findIndex((names) => names.test(span));
  if (unit >= 0) return (data) => milliseconds(withType(data, { typeId: TYPE.timestamp, unit }));
  const start = startOf(span, anchor);
  return start && ((data) => integers(data, 64).values.map(start));
}
