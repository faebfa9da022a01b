// From rows of bytes to one column.
import type { ColumnType } from "../../model/types.ts";
import type { Column, TextColumn } from "../column.ts";
import { clockText, type Temporal, temporalOf, toTime } from "./dates.ts";
import type { Variable } from "./schema.ts";
import type { TextReader } from "./text.ts";

/** Consecutive rows, uncompressed. */
export interface Rows {
  bytes: Uint8Array;
  rowBytes: number;
  count: number;
}

/** What follows the dot of each missing value, in SAS's order. The second is the ordinary one. */
const MISSING_CODES = "_.ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/** A missing value is a NaN whose third byte is the complement of its code's position, or of the code itself. */
function specialCode(thirdByte: number): string | undefined {
  const tag = ~thirdByte & 0xff;
  const code = MISSING_CODES[tag] ?? String.fromCharCode(tag);
  return code !== "." && MISSING_CODES.includes(code) ? `.${code}` : undefined;
}

/** An empty text is missing. The levels may repeat. */
function textColumn(rows: number, textAt: (row: number) => string | undefined): TextColumn {
  const levels: string[] = [];
  const codes = new Int32Array(rows);
  for (let row = 0; row < rows; row++) {
    const text = textAt(row);
    codes[row] = text ? levels.push(text) - 1 : -1;
  }
  return { type: "text", codes, levels };
}

export class ColumnReader {
  readonly name: string;
  readonly type: ColumnType;
  /** Whether to give special missing values as text, such as .A, beside the other cells. */
  keepsSpecial = false;
  /** How often each special missing value was read as an ordinary one. */
  readonly special = new Map<string, number>();
  readonly #variable: Variable;
  readonly #temporal?: Temporal;
  readonly #text: TextReader;
  readonly #isLittleEndian: boolean;

  constructor(variable: Variable, text: TextReader, isLittleEndian: boolean) {
    this.name = text.read(variable.name, 0, variable.name.length, null);
    this.#variable = variable;
    this.#temporal = temporalOf(variable.format);
    this.#text = text;
    this.#isLittleEndian = isLittleEndian;
    this.type = variable.isText || this.#temporal === "time" ? "text" : this.#temporal ? "date" : "number";
  }

  /** The cells, by their type. A row has a value in at most one of these. */
  read(rows: Rows): Column[] {
    const { bytes, rowBytes, count } = rows;
    const { offset, width, isText } = this.#variable;
    if (isText)
      return [textColumn(count, (row) => this.#text.read(bytes, row * rowBytes + offset, width, this.name))];

    const { values, kept } = this.#numbers(rows);
    const temporal = this.#temporal;
    if (temporal === "time")
      return [
        textColumn(count, (row) => (Number.isNaN(values[row]) ? kept.get(row) : clockText(values[row]))),
      ];
    const cells: Column = temporal
      ? { type: "date", values: values.map((value) => toTime(value, temporal)) }
      : { type: "number", values };
    return kept.size > 0 ? [cells, textColumn(count, (row) => kept.get(row))] : [cells];
  }

  /** A number of fewer than 8 bytes is a double without its least significant ones. */
  #numbers({ bytes, rowBytes, count }: Rows): { values: Float64Array; kept: Map<number, string> } {
    const { offset, width } = this.#variable;
    const isLittleEndian = this.#isLittleEndian;
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    const widened = new DataView(new ArrayBuffer(8));
    const gap = isLittleEndian ? 8 - width : 0;
    const values = new Float64Array(count);
    const kept = new Map<number, string>();
    for (let row = 0, at = offset; row < count; row++, at += rowBytes) {
      if (width < 8) for (let byte = 0; byte < width; byte++) widened.setUint8(gap + byte, bytes[at + byte]);
      const value = width < 8 ? widened.getFloat64(0, isLittleEndian) : view.getFloat64(at, isLittleEndian);
      if (!Number.isNaN(value)) {
        values[row] = value;
        continue;
      }
      values[row] = Number.NaN;
      const code = width > 2 ? specialCode(bytes[at + (isLittleEndian ? width - 3 : 2)]) : undefined;
      if (code && this.keepsSpecial) kept.set(row, code);
      else if (code) this.special.set(code, (this.special.get(code) ?? 0) + 1);
    }
    return { values, kept };
  }
}
