// SAS stores dates and times as numbers, and only the name of a column's format tells them from others.

/** Days since 1960, seconds since 1960, or seconds since midnight. */
export type Temporal = "date" | "datetime" | "time";

/** A letter for the mark between the parts of a date: blank, colon, dash, none, period or slash. */
const MARK = "[BCDNPS]?";
/** The old European formats start with EUR or with a language, as in DEUDFDD. */
const EUROPEAN = "[A-Z]{3}DF";
const ISO = "(B|E|IS|ND)8601";

const oneOf = (...names: string[]): RegExp => new RegExp(`^(${names.join("|")})$`);

const FORMATS: [Temporal, RegExp][] = [
  [
    "date",
    oneOf(
      `(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)${MARK}|YYQZ|YYMON|MONYY|(YY)?WEEK[UVW]|(WEEK|WORD)DAT[EX]`,
      "DATE|DAY|WEEKDAY|DOWNAME|MONTH|MONNAME|QTRR?|YEAR|JULDAY|JULIAN|PDJUL[GI]|MINGUO|J?NENGO|HDATE|HEBDATE",
      `${ISO}DA|NLDATE[A-Z]*|${EUROPEAN}(DD|DE|DN|DWN|MN|MY|WDX|WKX)`,
    ),
  ],
  [
    "datetime",
    // TOD shows a time of day, but its values may hold the day too.
    oneOf(
      "DATETIME|DATEAMPM|MDYAMPM|TOD|DT(DATE|MONYY|WEEKV|WKDATX|YEAR|YYQC)",
      `${ISO}(DN|DT|DX|DZ|LX)|NLDATM[A-Z]*|${EUROPEAN}DT`,
    ),
  ],
  ["time", oneOf(`TIME|TIMEAMPM|HHMM|HOUR|MMSS|NLTIME|NLTIMAP|${ISO}(TM|TX|TZ|LZ)`)],
];

/** Some writers leave the width in the name, as in DATE9. */
export function temporalOf(format: string): Temporal | undefined {
  const name = /^.*[A-Z]/.exec(format.toUpperCase())?.[0] ?? "";
  return FORMATS.find(([, names]) => names.test(name))?.[0];
}

const DAY = 86_400_000;
const EPOCH = Date.UTC(1960, 0, 1);
/** SAS has no 29 February in these years, so its 31DEC9999 would otherwise come two days early. */
const SKIPPED_DAYS = [Date.UTC(4000, 1, 29), Date.UTC(8000, 1, 29)];

/** Milliseconds since 1970. */
export function toTime(stored: number, unit: "date" | "datetime"): number {
  let time = EPOCH + Math.round(stored * (unit === "date" ? DAY : 1000));
  for (const skipped of SKIPPED_DAYS) if (time >= skipped) time += DAY;
  return time;
}

/** Such as 09:30:00. A time may also be a duration, and so negative or longer than a day. */
export function clockText(seconds: number): string {
  const time = Math.round(Math.abs(seconds) * 1000);
  if (!Number.isSafeInteger(time)) return String(seconds);
  const hours = String(Math.floor(time / 3_600_000)).padStart(2, "0");
  const rest = new Date(time % DAY).toISOString().slice(13, -1).replace(".000", "");
  return `${seconds < 0 ? "-" : ""}${hours}${rest}`;
}
