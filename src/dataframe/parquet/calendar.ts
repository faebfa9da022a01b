// Times as Spark stores them.
import type { Convert } from "../arrow/columns.ts";
import { type ArrowData, type Metadata, nullTest, viewOf } from "../arrow/layout.ts";
import { DAY, firstOfMonth } from "../arrow/numbers.ts";
import type { Column } from "../column.ts";
import { INT96_BYTES } from "./excerpt.ts";

const JULIAN_DAY_OF_1970 = 2_440_588;
const GREGORIAN_START = Date.UTC(1582, 9, 15);
/** From 1 March of the year 0, in the Julian calendar, to 1970. */
const DAYS_SINCE_JULIAN_MARCH = 719_470;
const DAYS_IN_FOUR_YEARS = 1461;

/** The nanoseconds since midnight in 64 bits, then the Julian day. */
export function fromInt96(data: ArrowData): Column {
  const words = viewOf(data, Uint32Array, (data.length * INT96_BYTES) / 4);
  const isNull = nullTest(data);
  const values = new Float64Array(data.length).map((_, row) => {
    const nanoseconds = (words[row * 3 + 1] | 0) * 2 ** 32 + words[row * 3];
    const days = (words[row * 3 + 2] | 0) - JULIAN_DAY_OF_1970;
    return isNull?.(row) ? Number.NaN : days * DAY + Math.floor(nanoseconds / 1e6);
  });
  return { type: "date", values };
}

/** Spark 2 counted early dates by the Julian calendar, as 3.0 did for INT96. Later releases say when they do. */
export function isLegacyCalendar(metadata: Metadata, isInt96: boolean): boolean {
  const version = Number.parseFloat(metadata.get("org.apache.spark.version") ?? "");
  const key = isInt96 ? "org.apache.spark.legacyINT96" : "org.apache.spark.legacyDateTime";
  return metadata.has(key) || version < (isInt96 ? 3.1 : 3);
}

/** The time that has the same year, month and day in our calendar as this one has in the Julian. */
function fromJulian(time: number): number {
  if (!(time < GREGORIAN_START)) return time;
  // Years that start in March end with their leap day.
  const days = Math.floor(time / DAY) + DAYS_SINCE_JULIAN_MARCH;
  const year = Math.floor((4 * days + 3) / DAYS_IN_FOUR_YEARS);
  const julianMarch = Math.floor((year * DAYS_IN_FOUR_YEARS) / 4) - DAYS_SINCE_JULIAN_MARCH;
  return firstOfMonth(year, 2) + (time - julianMarch * DAY);
}

export function rebased(convert: Convert): Convert {
  return (data) => {
    const column = convert(data);
    return column.type === "date" ? { ...column, values: column.values.map(fromJulian) } : column;
  };
}
