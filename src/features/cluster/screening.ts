// Judges whole columns from the tasks' counts, in one round.
import { takeRows } from "../../dataframe/column.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { distinctAt, drawnRows, mergeDistinct } from "../../tensor/cluster/distinct.ts";
import { type Part, sumOf } from "../../tensor/cluster/part.ts";
import { ColumnScanner, type DistinctValues, type NumberSummary } from "../../tensor/host/column-scanner.ts";
import { mergeSpans, type Span, spanOf } from "../../tensor/host/span.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import { byFrequency, type Level, scanLevels } from "../levels.ts";
import type { Screened } from "../prepare.ts";
import { SAMPLE_ROWS, screenSummary, screenText } from "../screening.ts";

/** A column with more levels, such as an identifier, is judged on a sample, so that messages stay small. */
export const MOST_COUNTED_LEVELS = 20_000;
const TEXT_SAMPLE_ROWS = 65_536;

interface NumberReport {
  summary: NumberSummary;
  span: Span;
  /** Only whole numbers can be identifiers. */
  sample?: DistinctValues;
}

interface TextReport {
  /** Absent if there are too many. */
  levels?: Level[];
  sample: Level[];
}

/** By falling frequency. */
export function mergeLevels(parts: Level[][]): Level[] {
  const counts = new Map<string, number>();
  for (const { text, count } of parts.flat()) counts.set(text, (counts.get(text) ?? 0) + count);
  return byFrequency(Array.from(counts, ([text, count]) => ({ text, count })));
}

/** The levels of some rows of a column. */
export function levelsAt(workspace: Workspace, table: DataFrame, name: string, rows: Uint32Array): Level[] {
  const scanner = new ColumnScanner(workspace, rows.length);
  const levels = byFrequency(scanLevels(scanner, takeRows(table.column(name), rows)));
  scanner.close();
  return levels;
}

function judgeText(name: string, reports: TextReport[], { allRows }: Part): Screened {
  const counted =
    reports.every(({ levels }) => levels) && mergeLevels(reports.map(({ levels = [] }) => levels));
  if (counted && counted.length <= MOST_COUNTED_LEVELS)
    return { levels: counted, reason: screenText(name, counted, allRows) };
  const levels = mergeLevels(reports.map(({ sample }) => sample));
  return { levels, reason: screenText(name, levels, Math.min(allRows, TEXT_SAMPLE_ROWS)) };
}

function mergeSummaries(summaries: NumberSummary[]): NumberSummary {
  return {
    present: sumOf(summaries, ({ present }) => present),
    least: Math.min(...summaries.map(({ least }) => least)),
    greatest: Math.max(...summaries.map(({ greatest }) => greatest)),
    whole: summaries.every(({ whole }) => whole),
  };
}

export async function screenWhole(
  workspace: Workspace,
  table: DataFrame,
  names: string[],
  part: Part,
): Promise<(name: string) => Screened> {
  const scanner = new ColumnScanner(workspace, table.rowCount);
  const numberRows = drawnRows(part, table.rowCount, SAMPLE_ROWS);
  const textRows = drawnRows(part, table.rowCount, TEXT_SAMPLE_ROWS);
  const own = names.map((name): NumberReport | TextReport => {
    const column = table.column(name);
    if (column.type !== "text") {
      const summary = scanner.loadNumbers(column.values).summarise();
      return {
        summary,
        span: spanOf(column.values),
        sample: summary.whole ? distinctAt(workspace, column.values, numberRows) : undefined,
      };
    }
    const levels = scanLevels(scanner, column).filter(({ count }) => count > 0);
    const sample = levelsAt(workspace, table, name, textRows);
    return levels.length > MOST_COUNTED_LEVELS ? { sample } : { levels, sample };
  });
  scanner.close();
  const messages = await part.peers.gather(own);

  return (name) => {
    const reports = messages.map((message) => message[names.indexOf(name)]);
    const type = table.typeOf(name);
    if (type === "text") return judgeText(name, reports as TextReport[], part);
    const numbers = reports as NumberReport[];
    const distinct = (): DistinctValues =>
      mergeDistinct(
        workspace,
        numbers.flatMap(({ sample }) => sample ?? []),
      );
    const summary = mergeSummaries(numbers.map((report) => report.summary));
    const span = mergeSpans(numbers.map((report) => report.span));
    const reason = screenSummary(name, type, summary, { rows: part.allRows, distinct }, span);
    return type === "number" ? { reason, span } : { reason };
  };
}
