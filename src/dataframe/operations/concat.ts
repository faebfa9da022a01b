import { quote, ScorewrightError } from "../../model/errors.ts";
import type { ColumnType } from "../../model/types.ts";
import { type Column, columnLength, hasValues, missingColumn } from "../column.ts";
import { Levels } from "../levels.ts";
import { columnOf, type Table, type View } from "../table.ts";
import { checkOptions } from "./arguments.ts";
import { combine, holding } from "./reading.ts";

export interface ConcatOptions {
  /** Lets a table lack columns that another has. They are missing in its rows. */
  allowMissingColumns?: boolean;
}

/** The distinct types of the parts that have values; failing that, the first part's. */
export function typesOf(parts: readonly Column[]): ColumnType[] {
  const types = new Set(parts.filter(hasValues).map(({ type }) => type));
  return types.size > 0 ? [...types] : [parts[0].type];
}

/** One part after another. A part of another type must have no values. */
export function stack(name: string, type: ColumnType, parts: readonly Column[]): Column {
  const rowCount = parts.reduce((sum, part) => sum + columnLength(part), 0);
  const stacked = missingColumn(type, rowCount);
  const levels = new Levels(name);
  let start = 0;
  for (const part of parts) {
    if (stacked.type !== "text" && part.type !== "text") stacked.values.set(part.values, start);
    if (stacked.type === "text" && part.type === "text") {
      const recoded = new Int32Array(part.levels.length).fill(-1);
      for (let row = 0; row < part.codes.length; row++) {
        const code = part.codes[row];
        if (code < 0) continue;
        if (recoded[code] < 0) recoded[code] = levels.codeOf(part.levels[code]);
        stacked.codes[start + row] = recoded[code];
      }
    }
    start += columnLength(part);
  }
  return stacked.type === "text" ? { ...stacked, levels: levels.texts } : stacked;
}

function stackView(tables: readonly Table[], name: string, { allowMissingColumns }: ConcatOptions): View {
  const holders = tables.filter(({ views }) => views.has(name));
  if (holders.length < tables.length && !allowMissingColumns) {
    const lacking = tables.findIndex(({ views }) => !views.has(name)) + 1;
    const message = `Table ${lacking} of ${tables.length} has no column ${quote(name)}. Rename or drop it, or give concat the option allowMissingColumns.`;
    throw new ScorewrightError("column", message);
  }
  const sources = holders.map(({ views }) => views.get(name) as View);
  const parts = tables.map((table) =>
    table.views.has(name) ? columnOf(table, name) : missingColumn(sources[0].stored.type, table.rowCount),
  );
  const [type, other] = typesOf(parts);
  if (!other) return holding(stack(name, type, parts), sources);
  throw new ScorewrightError(
    "column",
    `${quote(name)} is ${type} in one table and ${other} in another. Cast one.`,
  );
}

export function concat(tables: readonly Table[], options: ConcatOptions): Table {
  checkOptions("concat", options, { allowMissingColumns: [true, false] });
  const names = new Set(tables.flatMap(({ views }) => [...views.keys()]));
  const views = new Map(Array.from(names, (name) => [name, stackView(tables, name, options)]));
  const rowCount = tables.reduce((sum, table) => sum + table.rowCount, 0);
  return combine(tables, rowCount, views);
}
