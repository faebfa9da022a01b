// What a worksheet's cell means, given how it is shown. The aim is the value that saving as CSV would give.
import type { CellObject } from "@e965/xlsx";
import { DAY } from "../arrow/numbers.ts";
import { clockText } from "../arrow/texts.ts";
import type { Cell } from "../column.ts";
import { dateCell } from "../csv/write.ts";
import { kindOf, type NumberKind } from "./number-formats.ts";

const HOUR = DAY / 24;
const DAY_ZERO = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
/** The 1900 system counts a 29 February 1900, which never was. */
const FALSE_LEAP_DAY = 60;
/** What Excel shows for a date or time that is out of its range. */
const OUT_OF_RANGE = "########";
const ERRORS: Record<number, string> = {
  0: "#NULL!",
  7: "#DIV/0!",
  15: "#VALUE!",
  23: "#REF!",
  29: "#NAME?",
  36: "#NUM!",
  42: "#N/A",
};

/** Such as 36:00:00. */
function elapsedText(days: number): string {
  const time = Math.round(Math.abs(days) * DAY);
  if (!Number.isSafeInteger(time)) return OUT_OF_RANGE;
  const hours = String(Math.floor(time / HOUR)).padStart(2, "0");
  return `${days < 0 ? "-" : ""}${hours}${clockText(time % HOUR).slice(2)}`;
}

/** Arithmetic in UTC alone, so that the machine's time zone has no say. */
function dateOf(serial: number, is1904: boolean): Date | string {
  const time = Math.round(serial * DAY);
  if (time >= 0 && time < DAY) return clockText(time);
  const zero = is1904 ? DAY_ZERO[1904] : DAY_ZERO[1900] + (serial < FALSE_LEAP_DAY ? DAY : 0);
  const date = new Date(zero + time);
  return Number.isNaN(date.getTime()) ? OUT_OF_RANGE : date;
}

export function isFilled(cell: CellObject | undefined): cell is CellObject {
  if (cell === undefined) return false;
  return typeof cell.v === "string" ? cell.v.trim() !== "" : cell.v !== undefined || cell.t === "e";
}

export class CellReader {
  readonly #is1904: boolean;
  readonly #kinds = new Map<unknown, NumberKind>();

  constructor(is1904: boolean) {
    this.#is1904 = is1904;
  }

  kindOf({ z: format }: CellObject): NumberKind {
    let kind = this.#kinds.get(format);
    if (!kind) {
      kind = kindOf(String(format ?? ""));
      this.#kinds.set(format, kind);
    }
    return kind;
  }

  /** A percentage is given as stored, since its whole column decides whether it is scaled. */
  valueOf(cell: CellObject | undefined): Cell {
    if (!isFilled(cell)) return null;
    const { t: type, v: value = null } = cell;
    if (type === "e") return ERRORS[value as number] ?? "#ERROR!";
    if (typeof value !== "number" || !Number.isFinite(value)) return value;
    const kind = this.kindOf(cell);
    if (kind === "date") return dateOf(value, this.#is1904);
    if (kind === "elapsed") return elapsedText(value);
    const isCode = kind === "code" && Number.isSafeInteger(value) && value >= 0;
    return isCode ? String(value).padStart(String(cell.z).length, "0") : value;
  }

  /** As the rules for titles, headers and footers expect it. */
  textOf(cell: CellObject | undefined): string {
    const value = this.valueOf(cell);
    if (value instanceof Date) return dateCell(value.getTime());
    const isPercent = cell && typeof value === "number" && this.kindOf(cell) === "percent";
    return String(isPercent ? asPercent(value) : (value ?? "")).trim();
  }
}

/** Moves the point in the digits, since 0.1065 * 100 is not 10.65. Excel works to 15 of them. */
export function asPercent(value: number): number {
  if (!Number.isFinite(value)) return value;
  const [digits, exponent] = value.toExponential(14).split("e");
  return Number(`${digits}e${Number(exponent) + 2}`);
}
