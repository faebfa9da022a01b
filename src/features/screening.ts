// Which columns are fit to be features. The label plays no part in it.
import type { NumericColumn } from "../dataframe/column.ts";
import { type DataFrame, provenanceOf } from "../dataframe/data-frame.ts";
import { MOST_LEVELS } from "../model/types.ts";
import type { ColumnScanner, NumberSummary } from "../tensor/host/column-scanner.ts";
import { FINITE, infiniteRows, type Span } from "../tensor/host/span.ts";
import type { Level } from "./levels.ts";
import { nameWords } from "./name-words.ts";

export type DropReason = "empty" | "constant" | "date" | "identifier" | "free text";

export { MOST_LEVELS };

const IDENTIFIER_WORD =
  /(^| )(id|uuid|guid)( |$)|(^| )(account|application|customer|contract|loan) (no|number)$/;
const MEASURE_WORD =
  /\b(days?|months?|mths|years?|age|since|count|cnt|score|amount|amt|income|salary|balance|limit|price|value|revenue|turnover|sales|assets|debt|principal|exposure)\b/;
export const SAMPLE_ROWS = 20_000;
const GLANCED_ROWS = 256;
/** With fewer rows, values may all differ by chance. */
const LEAST_ROWS_TO_JUDGE = 100;

/** The last word says what a column is: `income_id` is an identifier, and `days_id_publish` is not. */
function isNamedLikeIdentifier(name: string): boolean {
  const words = nameWords(name).replace(/ ?\d+/g, "").trim();
  return IDENTIFIER_WORD.test(words) && (words.endsWith(" id") || !MEASURE_WORD.test(words));
}

/** Whether sorted values are round, or thin out toward the greatest with no gap among the rest, as amounts do. */
function looksLikeAmounts(values: Float64Array): boolean {
  if (values.every((value) => value % 100 === 0)) return true;
  const at = (share: number): number => values[Math.floor(share * (values.length - 1))];
  const deciles = Array.from({ length: 10 }, (_, step) => at((step + 1) / 10) - at(step / 10));
  const middle = deciles.slice(2, 7);
  // Numbers that are issued in blocks or in sequence share a prefix, or leave gaps.
  const isSmooth = Math.max(...middle) < 4 * Math.min(...middle) && at(1) > 1.5 * at(0);
  return isSmooth && deciles[9] > 2 * ((at(0.7) - at(0.2)) / middle.length);
}

/** A pandas index, for one, often keeps the order in which the rows were sorted by their outcome. */
export function screenOrigin(table: DataFrame, name: string): DropReason | undefined {
  return provenanceOf(table).columns.get(name)?.isRowIndex ? "identifier" : undefined;
}

function isNumericIdentifier(
  name: string,
  scanner: Pick<ColumnScanner, "distinct">,
  { present, least, greatest }: NumberSummary,
): boolean {
  const isNamed = isNamedLikeIdentifier(name);
  // Amounts packed this closely would repeat; serial numbers do not.
  const isPacked = greatest - least < 10 * present;
  const isLongAndEven =
    least >= 1e7 && String(least).length === String(greatest).length && !MEASURE_WORD.test(nameWords(name));
  if (!isNamed && (present < LEAST_ROWS_TO_JUDGE || !(isPacked || isLongAndEven))) return false;

  const { values, counts } = scanner.distinct(SAMPLE_ROWS);
  if (!isNamed && !isPacked && looksLikeAmounts(values)) return false;
  const sampled = counts.reduce((sum, count) => sum + count, 0);
  // A named one may repeat, as a customer does over several loans, but a few values are a code.
  return (
    counts.length === sampled || (isNamed && counts.length > Math.min(MOST_LEVELS, Math.max(20, sampled / 2)))
  );
}

/** Whether a glance shows that the values vary and are no identifiers, which spares a pass over them all. */
function isPlainlyUsable(name: string, values: Float64Array): boolean {
  const seen = new Set<number>();
  const mayRepeat = isNamedLikeIdentifier(name);
  let couldIdentify = true;
  for (let row = 0; row < values.length; row += Math.ceil(values.length / GLANCED_ROWS)) {
    const value = values[row];
    if (!Number.isFinite(value)) continue;
    if (!Number.isInteger(value) || (!mayRepeat && seen.has(value))) couldIdentify = false;
    if (seen.add(value).size > 1 && !couldIdentify) return true;
  }
  return false;
}

export function screenNumbers(
  name: string,
  column: NumericColumn,
  scanner: ColumnScanner,
  span = FINITE,
): DropReason | undefined {
  if (column.type !== "date" && isPlainlyUsable(name, column.values)) return undefined;
  return screenSummary(name, column.type, scanner.loadNumbers(column.values).summarise(), scanner, span);
}

/** One value among gaps is not constant: whether it is there may tell something. */
export function screenSummary(
  name: string,
  type: NumericColumn["type"],
  summary: NumberSummary,
  scanner: Pick<ColumnScanner, "rows" | "distinct">,
  span: Span,
): DropReason | undefined {
  if (Math.max(span.negative, span.positive) === scanner.rows && scanner.rows > 0) return "constant";
  if (summary.present === 0) return infiniteRows(span) > 0 ? undefined : "empty";
  if (summary.present === scanner.rows && summary.least === summary.greatest) return "constant";
  if (type === "date") return "date";
  const mayIdentify = type === "number" && summary.whole;
  return mayIdentify && isNumericIdentifier(name, scanner, summary) ? "identifier" : undefined;
}

function rowsIn(levels: Level[]): number {
  return levels.reduce((sum, { count }) => sum + count, 0);
}

/** `levels`: those that occur, by falling frequency. */
export function screenText(name: string, levels: Level[], rows: number): DropReason | undefined {
  const present = rowsIn(levels);
  if (present === 0) return "empty";
  if (present === rows && levels.length === 1) return "constant";

  const mostlyDistinct = levels.length > 10 && levels.length > present / 2;
  const seenOnce = levels.filter(({ count }) => count === 1).length;
  const longTailed = seenOnce > present / 10 || rowsIn(levels.slice(0, MOST_LEVELS)) < present / 4;
  const isNamed = isNamedLikeIdentifier(name);
  if (!mostlyDistinct && !(levels.length > MOST_LEVELS && (longTailed || isNamed))) return undefined;
  const phrases = levels.filter(({ text }) => text.includes(" ")).length;
  return !isNamed && phrases > levels.length / 4 ? "free text" : "identifier";
}
