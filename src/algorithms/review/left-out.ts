// Screening judges a column without the label. This finds those that it took for identifiers or free text,
// and that predict the outcome all the same.
import type { TextColumn } from "../../dataframe/column.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { BAD, GOOD } from "../../features/label.ts";
import { nameWords } from "../../features/name-words.ts";
import { quote, type Warning } from "../../model/errors.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import type { Model } from "../model.ts";
import { ClassSample } from "./class-sample.ts";
import { aucError, GROUPS, separation } from "./separation.ts";

/** A serial number tells a little wherever risk has changed with time, which is no news. */
const MIN_AUC = { usual: 0.56, serial: 0.65 };
const MIN_Z = 3.5;
/** Higher, since the best of many words is taken. */
const MIN_WORD_Z = 5.5;
/** A rarer value may be one borrower, whose loans end alike. */
const MIN_LEVEL_ROWS = 4;

/** As `ClassSample.counts`, but without its limit on categories. */
function levelCounts({ codes, levels }: TextColumn, labels: Uint8Array): Int32Array {
  const rows = new Int32Array(levels.length + 1);
  for (const code of codes) rows[code]++;
  const cells = new Map<number, number>();
  for (const code of codes)
    if (rows[code] >= MIN_LEVEL_ROWS && !cells.has(code)) cells.set(code, cells.size + 1);
  const counts = new Int32Array(GROUPS * (cells.size + 1));
  for (const [row, code] of codes.entries())
    counts[GROUPS * (cells.get(code) ?? 0) + 2 * (row & 1) + labels[row]]++;
  return counts;
}

/** The AUC of the one word, or prefix of letters, that tells most. */
function wordAuc({ codes, levels }: TextColumn, { labels, totals }: ClassSample): number {
  const counts = new Map<string, number[]>();
  for (const [row, code] of codes.entries()) {
    for (const word of new Set(
      levels[code]
        ?.slice(0, 200)
        .toLowerCase()
        .match(/\p{L}+/gu),
    )) {
      const byClass = counts.get(word) ?? [0, 0];
      byClass[labels[row]]++;
      counts.set(word, byClass);
    }
  }
  let best = 0;
  for (const byClass of counts.values()) {
    const share = (byClass[GOOD] + byClass[BAD]) / labels.length;
    const gap = Math.abs(byClass[BAD] / totals[BAD] - byClass[GOOD] / totals[GOOD]);
    const error = Math.sqrt(share * (1 - share) * (1 / totals[GOOD] + 1 / totals[BAD]));
    if (gap > MIN_WORD_Z * error) best = Math.max(best, gap);
  }
  return 0.5 + best / 2;
}

function aucOf(sample: ClassSample, name: string): number {
  const column = sample.table.column(name);
  const found = separation(column.type === "text" ? levelCounts(column, sample.labels) : sample.counts(name));
  const auc = found.auc - MIN_Z * aucError(found) > 0.5 ? found.auc : 0.5;
  return column.type === "text" ? Math.max(auc, wordAuc(column, sample)) : auc;
}

/** Whether a number rises from row to row, or never repeats under a name that ends in "id". */
function isSerial({ table, totals }: ClassSample, name: string): boolean {
  const column = table.column(name);
  if (column.type === "text") return false;
  const { values } = column;
  if (/\bid$/.test(nameWords(name)) && new Set(values).size === values.length) return true;
  return values.subarray(1, totals[GOOD]).every((value, row) => value > values[row]);
}

export function leftOutWarnings(
  workspace: Workspace,
  model: Model,
  table: DataFrame,
  classes: Uint32Array[],
): Warning[] {
  const leftOut = model.dropped.filter(
    ({ column, reason }) =>
      ["identifier", "free text"].includes(reason) && table.columnNames.includes(column),
  );
  if (leftOut.length === 0) return [];
  const sample = new ClassSample(workspace, table.select(...leftOut.map(({ column }) => column)), classes);
  return leftOut.flatMap(({ column, reason }) => {
    const auc = aucOf(sample, column);
    if (auc < (isSerial(sample, column) ? MIN_AUC.serial : MIN_AUC.usual)) return [];
    const remedy =
      table.typeOf(column) === "text"
        ? "derive a column of a few categories from it"
        : "name it in full in --features, beside *";
    const message =
      `${quote(column)} is left out as ${reason === "identifier" ? "an identifier" : reason}, yet it predicts the ` +
      `outcome (AUC ${auc.toFixed(2)}). If it describes the applicant, ${remedy}. If it only numbers the rows, --drop it.`;
    return [{ code: "unused-predictor", column, message }];
  });
}
