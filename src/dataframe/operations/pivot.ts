import { quote, ScorewrightError } from "../../model/errors.ts";
import { cellAt, NO_ROW, spell, takeRows } from "../column.ts";
import { columnOf, selectColumns, selectRows, type Table } from "../table.ts";
import { type Aggregation, aggregateGroups } from "./aggregate.ts";
import { badArgument, checkOptions, freeName, listNames, type Names } from "./arguments.ts";
import { type Groups, groupRows, intersect } from "./groups.ts";
import { reconcileMissing } from "./reading.ts";
import { sortedRows } from "./sort.ts";

export interface PivotOptions {
  /** The keys of the result's rows. */
  rows: Names;
  /** The column whose values become the result's columns. */
  columns: string;
  /** What each cell holds. */
  values: Aggregation;
  /** Put before each value to name its column. */
  prefix?: string;
}

const MOST_COLUMNS = 10_000;
const MOST_CELLS = 200_000_000;

/** The groups of the keys; the keys' values, sorted; and the group in each of those rows. */
function axis(table: Table, keys: readonly string[]): { groups: Groups; labels: Table; order: Uint32Array } {
  const keyed = selectColumns(table, keys);
  const groups = groupRows(table.rowCount, keys, (key) => columnOf(table, key));
  const labels = selectRows(keyed, groups.firsts);
  const order = sortedRows(labels, keys);
  return { groups, labels: selectRows(labels, order), order };
}

export function pivot(table: Table, options: PivotOptions): Table {
  checkOptions("pivot", options, { rows: null, columns: null, values: null, prefix: null });
  const { columns, values, prefix = "" } = options;
  if (typeof prefix !== "string") throw badArgument("The option prefix of pivot must be a string.");
  const down = axis(table, listNames("pivot", options.rows));
  const across = axis(table, [columns]);
  const [height, width] = [down.order.length, across.order.length];
  if (width > MOST_COLUMNS || height * width > MOST_CELLS) {
    const message = `${quote(columns)} would spread into ${width} columns of ${height} rows, and the most is ${MOST_COLUMNS} columns or ${MOST_CELLS} cells. Band or recode it first.`;
    throw new ScorewrightError("limit", message);
  }

  const cells = intersect(down.groups, across.groups);
  const { stored, origin } = aggregateGroups(table, cells, values);
  const cellAtPlace = new Uint32Array(width * height).fill(NO_ROW);
  for (let cell = 0; cell < cells.firsts.length; cell++) {
    const row = cells.firsts[cell];
    cellAtPlace[across.groups.ofRow[row] * height + down.groups.ofRow[row]] = cell;
  }

  const views = new Map(down.labels.views);
  const headings = columnOf(across.labels, columns);
  for (const [index, group] of across.order.entries()) {
    const rows = down.order.map((row) => cellAtPlace[group * height + row]);
    const column = takeRows(stored, rows);
    if (values[0].startsWith("count") && column.type === "number") {
      for (let row = 0; row < height; row++) column.values[row] ||= 0;
    }
    const name = prefix + spell(cellAt(headings, index) ?? "null");
    views.set(freeName(name || '""', views), { stored: column, origin });
  }
  return reconcileMissing({ ...down.labels, views }, views.keys());
}
