import type { TextColumn } from "../column.ts";
import { Levels } from "../levels.ts";
import { EMPTY_SHAPE, PERCENT_SHAPE, TEXT_SHAPE } from "./slice.ts";

/** A plain number as it was typed. */
function spell(value: number, shape: number, decimal: string): string {
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  const digits = Math.abs(value).toFixed(shape % PERCENT_SHAPE);
  return `${sign}${digits.replace(".", decimal)}${shape >= PERCENT_SHAPE ? "%" : ""}`;
}

/**
 * A column whose type is not yet known. It holds codes until it meets a plain number, and from then on
 * values and shapes, as the kernel gives them. Either way the text of every cell can be recovered.
 * Its arrays become the finished column's, so only one of `toNumbers` and `toText` may be called.
 */
export class RawColumn {
  /** The cells that are neither empty nor plain numbers, as typed. */
  readonly texts: Levels;
  #length = 0;
  #capacity = 0;
  /** One more than the index into `texts`, so that empty cells need never be written. */
  #codes = new Int32Array(0);
  #numbers?: { values: Float64Array; shapes: Uint8Array };

  constructor(name: string) {
    this.texts = new Levels(name);
  }

  get hasNumbers(): boolean {
    return this.#numbers !== undefined;
  }

  get isEmpty(): boolean {
    return !this.hasNumbers && this.texts.texts.length === 0;
  }

  /** What any of the plain numbers has. */
  survey(): { hasDecimals: boolean; hasPercent: boolean } {
    const shapes = this.#numbers?.shapes ?? new Uint8Array(0);
    // Four shapes at a time. Those of text and of empty cells have their top bit set, and room to spare is 0.
    const words = new Int32Array(shapes.buffer, 0, Math.ceil(Math.min(this.#length, shapes.length) / 4));
    let seen = 0;
    for (let at = 0; at < words.length; at++)
      seen |= words[at] & ~Math.imul((words[at] >>> 7) & 0x01010101, 255);
    seen |= (seen >>> 8) | (seen >>> 16) | (seen >>> 24);
    return { hasDecimals: seen % PERCENT_SHAPE !== 0, hasPercent: (seen & PERCENT_SHAPE) !== 0 };
  }

  /** Whether a plain number other than 0 has no percent sign. */
  get hasBareNumber(): boolean {
    if (!this.#numbers) return false;
    const { values, shapes } = this.#numbers;
    for (let row = 0; row < this.#length; row++)
      if (shapes[row] < PERCENT_SHAPE && values[row] !== 0) return true;
    return false;
  }

  /** The first plain number with decimals, as it was typed. There must be one. */
  firstWithDecimals(decimal: string): string {
    const { values, shapes } = this.#numbers ?? this.#codesAsNumbers();
    const row = shapes.findIndex((shape) => shape < EMPTY_SHAPE && shape % PERCENT_SHAPE > 0);
    return spell(values[row], shapes[row], decimal);
  }

  hasDecimals(count: number): boolean {
    const shapes = this.#numbers?.shapes.subarray(0, this.#length);
    return shapes !== undefined && (shapes.includes(count) || shapes.includes(count + PERCENT_SHAPE));
  }

  /** Whether a point in the plain numbers could as well separate thousands, as in 1.250 and 12.000. */
  get mayBeGrouped(): boolean {
    if (!this.#numbers || !this.hasDecimals(3)) return false;
    const { values, shapes } = this.#numbers;
    return shapes.subarray(0, this.#length).every((shape, row) => {
      const size = Math.abs(values[row]);
      const decimals = shape === TEXT_SHAPE || shape === EMPTY_SHAPE ? 0 : shape % PERCENT_SHAPE;
      return decimals === 0 || (decimals === 3 && size >= 1 && size < 1000);
    });
  }

  /** Room that is never written to takes no physical memory. */
  reserve(capacity: number): void {
    this.#capacity = 4 * Math.ceil(capacity / 4);
    const grown = <T extends Int32Array | Float64Array | Uint8Array>(old: T, larger: T): T => {
      larger.set(old.subarray(0, this.#length));
      return larger;
    };
    if (this.#numbers) {
      this.#numbers.values = grown(this.#numbers.values, new Float64Array(capacity));
      this.#numbers.shapes = grown(this.#numbers.shapes, new Uint8Array(this.#capacity));
    } else this.#codes = grown(this.#codes, new Int32Array(capacity));
  }

  /** `codeOfEntry` gives each of the slice's entries its index in `texts`; absent if this column has none. */
  append(values: Float64Array, shapes: Uint8Array, codeOfEntry?: Int32Array): void {
    if (this.#numbers || !this.#appendCodes(values, shapes, codeOfEntry)) {
      this.#numbers ??= this.#codesAsNumbers();
      const stored = this.#numbers.values.subarray(this.#length);
      stored.set(values);
      this.#numbers.shapes.set(shapes, this.#length);
      for (let row = 0; codeOfEntry && row < shapes.length; row++) {
        if (shapes[row] === TEXT_SHAPE) stored[row] = codeOfEntry[values[row]];
      }
    }
    this.#length += values.length;
  }

  /** `valueOfText` gives the value of each of `texts`. */
  toNumbers(valueOfText: readonly number[]): Float64Array {
    const { values, shapes } = this.#numbers ?? this.#codesAsNumbers();
    for (let row = 0; valueOfText.length > 0 && row < this.#length; row++) {
      if (shapes[row] === TEXT_SHAPE) values[row] = valueOfText[values[row]];
    }
    return values.subarray(0, this.#length);
  }

  /** Every cell as text, and code -1 where it is empty. The order of the levels depends on the slices. */
  toText(decimal: string): TextColumn {
    const codes = this.#numbers
      ? this.#spellNumbers(this.#numbers, decimal)
      : this.#codes.subarray(0, this.#length);
    for (let row = 0; row < codes.length; row++) codes[row]--;
    return { type: "text", codes, levels: this.texts.texts };
  }

  /** False if there is a plain number among the cells. */
  #appendCodes(values: Float64Array, shapes: Uint8Array, codeOfEntry?: Int32Array): boolean {
    const codes = this.#codes.subarray(this.#length);
    for (let row = 0; row < shapes.length; row++) {
      if (codeOfEntry && shapes[row] === TEXT_SHAPE) codes[row] = codeOfEntry[values[row]] + 1;
      else if (shapes[row] !== EMPTY_SHAPE) return false;
    }
    return true;
  }

  #codesAsNumbers(): { values: Float64Array; shapes: Uint8Array } {
    const values = new Float64Array(this.#capacity);
    const shapes = new Uint8Array(this.#capacity);
    for (let row = 0; row < this.#length; row++) {
      const code = this.#codes[row];
      values[row] = code === 0 ? Number.NaN : code - 1;
      shapes[row] = code === 0 ? EMPTY_SHAPE : TEXT_SHAPE;
    }
    this.#codes = new Int32Array(0);
    return { values, shapes };
  }

  #spellNumbers(
    { values, shapes }: { values: Float64Array; shapes: Uint8Array },
    decimal: string,
  ): Int32Array {
    const codes = new Int32Array(this.#length);
    // Digits that stand for categories repeat a great deal.
    const codeOfDigit = new Int32Array(10);
    for (let row = 0; row < codes.length; row++) {
      const value = values[row];
      const shape = shapes[row];
      if (shape === TEXT_SHAPE) codes[row] = value + 1;
      else if (shape === 0 && value < 10 && 1 / value > 0) {
        codeOfDigit[value] ||= this.texts.codeOf(String(value)) + 1;
        codes[row] = codeOfDigit[value];
      } else if (shape !== EMPTY_SHAPE) codes[row] = this.texts.codeOf(spell(value, shape, decimal)) + 1;
    }
    return codes;
  }
}
