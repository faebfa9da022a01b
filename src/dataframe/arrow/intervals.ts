// A pandas interval, such as a band that `cut` makes, is a record of its two ends.
import type { NumericColumn, TextColumn } from "../column.ts";
import { dateCell } from "../csv/write.ts";
import { fromArrow } from "./columns.ts";
import { type ArrowData, nullTest, TYPE } from "./layout.ts";

/** As Python prints it, so that a band is the same category here as in a CSV file from pandas. */
function pythonFloat(value: number): string {
  const size = Math.abs(value);
  if (size === Number.POSITIVE_INFINITY) return value < 0 ? "-inf" : "inf";
  if (size >= 1e16 || (size > 0 && size < 1e-4)) return value.toExponential().replace(/(?<=e.)\d$/, "0$&");
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}

function ends(data: ArrowData): (row: number) => string | undefined {
  const column = fromArrow(data);
  if (column.type === "text") return (row) => column.levels[column.codes[row]];
  const { type, values }: NumericColumn = column;
  const spell = type === "date" ? dateCell : data.type.typeId === TYPE.float ? pythonFloat : String;
  return (row) => (Number.isNaN(values[row]) ? undefined : spell(values[row]));
}

/** `closed` says which ends belong to the interval: left, right, both or neither. */
export function intervalTexts(data: ArrowData, closed: string): TextColumn {
  const opening = closed === "left" || closed === "both" ? "[" : "(";
  const closing = closed === "right" || closed === "both" ? "]" : ")";
  const [leftAt, rightAt] = (data.children ?? []).map(ends);
  const isNull = nullTest(data);
  const levels: string[] = [];
  const codes = new Int32Array(data.length).map((_, row) => {
    const [left, right] = isNull?.(row) ? [] : [leftAt(row), rightAt(row)];
    return left && right ? levels.push(`${opening}${left}, ${right}${closing}`) - 1 : -1;
  });
  return { type: "text", codes, levels };
}
