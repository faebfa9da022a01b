// From gathered columns to a batch: the reading options at work for every format but CSV.
import { quote, ScorewrightError } from "../../model/errors.ts";
import type { Batch, Wanted } from "../batch.ts";
import { toBatch } from "../batch.ts";
import type { Column } from "../column.ts";
import type { FormatOptions } from "../read-options.ts";
import type { Remarks } from "../remarks.ts";
import { LAST_TIME } from "../to-column.ts";
import { ColumnRules, type TypingRules, typingRules } from "../typing-rules.ts";
import { type Gathered, retype, spell } from "./retype.ts";

const SAMPLE_ROWS = 200;
/** How many cells a batch has, when rows are given a batch at a time. */
export const BATCH_CELLS = 2 ** 20;

/** The rules for a whole file, going by the text in the first rows of its columns. */
export function rulesFor(columns: Gathered[], options: FormatOptions, remarks: Remarks): TypingRules {
  const sample = Array.from({ length: Math.min(columns[0]?.rows ?? 0, SAMPLE_ROWS) }, (_, row) =>
    columns.map(({ text }) => text?.levels[text.codes[row]]?.trim() ?? ""),
  );
  return typingRules({ names: columns.map(({ name }) => name), sample, delimiter: "" }, options, remarks);
}

/** Leaves out the columns that a table cannot hold. `holds` says what is in such a column. */
export function supported(
  wanted: Wanted[],
  holds: (field: number) => string | undefined,
  remarks: Remarks,
): Wanted[] {
  return wanted.filter(({ name, field, isNamed }) => {
    const content = holds(field);
    if (content === undefined) return true;
    const problem = `column ${quote(name)} holds ${content}`;
    if (isNamed) {
      const advice = "Convert it to plain columns, or leave it out.";
      throw new ScorewrightError("column", `${remarks.file}: ${problem}, which cannot be read. ${advice}`);
    }
    remarks.warn("unsupported-column", name, `${problem}, so it is left out.`);
    return false;
  });
}

/** Databases store "infinity" as the largest date there is. */
function blankEndlessDates(column: Gathered, { remarks }: TypingRules): Gathered {
  const isEndless = (time: number): boolean => Math.abs(time) > LAST_TIME;
  const numeric = column.numeric.map((layer) => {
    if (layer.type !== "date" || !layer.values.some(isEndless)) return layer;
    const message = `a date beyond the year 275760 in column ${quote(column.name)} is read as a missing value.`;
    remarks.warn("placeholder", column.name, message);
    return { ...layer, values: layer.values.map((time) => (isEndless(time) ? Number.NaN : time)) };
  });
  return { ...column, numeric };
}

/** `columns` holds the cells of each of `wanted`. */
export function finishStored(
  columns: Gathered[],
  rows: number,
  wanted: Wanted[],
  rules: TypingRules,
  verbatimOrder: readonly string[],
): Batch {
  const typed = new Map<string, Column>();
  const verbatim = new Map<string, Column>();
  for (const [index, want] of wanted.entries()) {
    if (want.optional && columns[index].numeric.length === 0 && !columns[index].text) continue;
    const cells = blankEndlessDates(columns[index], rules);
    for (const name of want.verbatim) verbatim.set(name, spell(cells));
    if (!want.type) continue;
    const columnRules = new ColumnRules(want.name, rules);
    columnRules.note({ isRowIndex: cells.isRowIndex });
    const column = retype(cells, want.type, columnRules);
    const mayChange = column.type !== "text" && columnRules.missing.size > 0;
    // The values may be those of the user's own Arrow table.
    const own = mayChange ? { ...column, values: column.values.slice() } : column;
    typed.set(want.name, columnRules.blankListedValues(own, cells.isSingle));
  }
  return toBatch(typed, verbatim, rows, rules, verbatimOrder);
}
