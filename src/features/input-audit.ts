// Counts the suspect values of a table, or of the batches of a file, for one warning about each column and kind.
import type { Contract } from "../model/contract.ts";
import { quote, ScorewrightError, type Warning } from "../model/errors.ts";
import { brief, type Oddity, oddityWarning, strictError, valueCheck } from "../model/oddities.ts";
import { sortedMagnitudes } from "./input-records.ts";

/** Between 10, which a change of customers can bring, and the 100 of a percentage. */
const MIN_SCALE_RATIO = 30;
/** By chance, three rows all fall in one 5% tail once in 4,000 times. */
const MIN_SCALE_ROWS = 3;
const MIN_SHARE_IN_TAIL = 0.75;
const MIN_PERCENTILE_ROWS = 8;
const SCALE_SAMPLE_ROWS = 512;

interface Finding {
  oddity: Oddity;
  contract?: Contract;
  rows: number;
}

const keyOf = ({ code, column }: Omit<Warning, "message">): string => `${code} ${column}`;

/** Up to SCALE_SAMPLE_ROWS values that are neither missing nor 0, from all over the column. */
function sampleMagnitudes(values: Float64Array): Float64Array {
  const stride = Math.ceil(values.length / SCALE_SAMPLE_ROWS);
  const sample = new Float64Array(Math.ceil(values.length / stride) || 0);
  for (let at = 0; at < sample.length; at++) {
    const end = Math.min(values.length, (at + 1) * stride);
    for (let row = at * stride; row < end && !sample[at]; row++) sample[at] = values[row];
  }
  return sortedMagnitudes(sample);
}

/** A loop of its own, which the engine can make tight. */
function nextOutside(values: Float64Array, from: number, min: number, max: number): number {
  let row = from;
  while (row < values.length && !(values[row] < min || values[row] > max)) row++;
  return row;
}

function scaleProblem({ name, range }: Contract, values: Float64Array): string | undefined {
  const sizes = range?.magnitudes && sampleMagnitudes(values);
  if (!range?.magnitudes || !sizes || sizes.length < MIN_SCALE_ROWS) return undefined;
  const [low, usual, high] = range.magnitudes;
  const median = sizes[sizes.length >> 1];
  const ratio = Math.max(median / usual, usual / median);
  const inTail = sizes.filter((size) => (median > usual ? size > high : size < low)).length;
  // A column with many small values stays above its own 5th percentile when it is divided by 100.
  const top = sizes[Math.floor(0.95 * sizes.length)];
  const hasMovedWhole =
    sizes.length >= MIN_PERCENTILE_ROWS && (median > usual ? top / high : high / top) >= MIN_SCALE_RATIO;
  if (ratio < MIN_SCALE_RATIO || !(hasMovedWhole || inTail >= MIN_SHARE_IN_TAIL * sizes.length))
    return undefined;
  const times = (10 ** Math.round(Math.log10(ratio))).toLocaleString("en");
  return (
    `The values of ${quote(name)} are about ${times} times ${median > usual ? "larger" : "smaller"} than in ` +
    `training: typically ${brief(median)}, against ${brief(usual)}. Check for percentages against fractions, ` +
    "another unit, or another decimal mark."
  );
}

export interface AuditOptions {
  /** Whether the first suspect value is an error. */
  strict?: boolean;
  /** What an error calls a row, given its number from 1. */
  nameRow?: (row: number) => string;
}

export class InputAudit {
  readonly #options: AuditOptions;
  /** By code and column: of the batches that have ended, and of the one under way. */
  readonly #ended = new Map<string, Finding>();
  #current = new Map<string, Finding>();
  readonly #ofColumns = new Map<string, Warning>();
  #rowsBefore = 0;

  constructor(options: AuditOptions = {}) {
    this.#options = options;
  }

  /** A whole column on another scale comes first, and stands for its values that are out of range. */
  get warnings(): Warning[] {
    const findings = [...this.#ended.values()].filter(
      ({ oddity }) =>
        oddity.code !== "out-of-range" || !this.#ofColumns.has(keyOf({ ...oddity, code: "off-scale" })),
    );
    const ofValues = findings.map(({ oddity, contract, rows }): Warning => {
      const words = rows === 1 ? ["1 row has"] : [`${rows} rows have`, ", such as"];
      const { code, column, message } = oddityWarning(oddity, contract, ...words);
      return { code, column, message };
    });
    return [...this.#ofColumns.values(), ...ofValues];
  }

  /** The columns with categories that the model does not know. */
  get unseen(): { column: string; rows: number }[] {
    return [...this.#ended.values()]
      .filter(({ oddity }) => oddity.code === "unseen-category")
      .map(({ oddity, rows }) => ({ column: oddity.column, rows }));
  }

  /**
   * `rows` of the batch have such a value, and `rowOf` finds one with this very value. The same rows may be new
   * to several steps and to the learner, so the largest count stands.
   */
  add(oddity: Oddity, rows: number, rowOf: () => number, contract?: Contract): void {
    const { strict, nameRow = (row) => `Row ${row}` } = this.#options;
    if (strict) throw strictError(oddity, contract, nameRow(this.#rowsBefore + rowOf() + 1));
    const key = keyOf(oddity);
    if (rows > (this.#current.get(key)?.rows ?? 0)) this.#current.set(key, { oddity, contract, rows });
  }

  checkValues(contract: Contract, values: Float64Array): void {
    const check = valueCheck(contract);
    if (!check) return;
    const { name: column } = contract;
    const message = scaleProblem(contract, values);
    if (message) this.addWhole({ code: "off-scale", column, message });

    // Nearly every number is within the training range, and needs no closer look.
    const { min = Infinity, max = -Infinity } = (contract.type === "number" && contract.range) || {};
    const found = new Map<Oddity["code"], { first: number; rows: number }>();
    for (
      let row = nextOutside(values, 0, min, max);
      row < values.length;
      row = nextOutside(values, row + 1, min, max)
    ) {
      const code = check(values[row]);
      if (code)
        found.set(code, { first: found.get(code)?.first ?? row, rows: (found.get(code)?.rows ?? 0) + 1 });
    }
    for (const [code, { first, rows }] of found)
      this.add({ code, column, value: values[first] }, rows, () => first, contract);
  }

  endBatch(rows: number): void {
    for (const [key, finding] of this.#current) {
      const earlier = this.#ended.get(key);
      this.#ended.set(key, earlier ? { ...earlier, rows: earlier.rows + finding.rows } : finding);
    }
    this.#current = new Map();
    this.#rowsBefore += rows;
  }

  /** For what is wrong with a column as a whole. */
  addWhole(warning: Warning): void {
    if (this.#options.strict) throw new ScorewrightError("data", warning.message);
    const key = keyOf(warning);
    if (!this.#ofColumns.has(key)) this.#ofColumns.set(key, warning);
  }
}
