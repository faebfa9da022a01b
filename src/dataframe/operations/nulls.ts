import { quote, ScorewrightError } from "../../model/errors.ts";
import { type Column, columnLength, hasValues, isMissingAt, missingColumn, type Value } from "../column.ts";
import { columnOf, keepRows, type Table, viewOf } from "../table.ts";
import { buildColumn } from "../to-column.ts";
import { type ByName, badArgument, listEntries } from "./arguments.ts";
import { holding, withView } from "./reading.ts";

function fill(name: string, given: Column, value: Value): Column {
  const filler = buildColumn(name, 1, () => value);
  if (!hasValues(filler)) throw badArgument(`fillNulls needs a value to fill ${quote(name)} with.`);
  if (given.type !== filler.type && hasValues(given)) {
    const message = `${quote(name)} is a ${given.type} column, and its filling is ${filler.type}. Cast it, or fill it with another value.`;
    throw new ScorewrightError("column", message);
  }
  const column = given.type === filler.type ? given : missingColumn(filler.type, columnLength(given));
  if (column.type !== "text") {
    const [values, number] = [column.values.slice(), Number(value)];
    for (let row = 0; row < values.length; row++) if (Number.isNaN(values[row])) values[row] = number;
    return { type: column.type, values };
  }
  const text = value as string;
  const levels = column.levels.includes(text) ? column.levels : [...column.levels, text];
  const [codes, code] = [column.codes.slice(), levels.indexOf(text)];
  for (let row = 0; row < codes.length; row++) if (codes[row] < 0) codes[row] = code;
  return { type: "text", codes, levels };
}

export function fillNulls(table: Table, values: ByName<Value>): Table {
  return listEntries("fillNulls", values, '{ income: 0, job: "none" }').reduce(
    (result, [name, value]) =>
      withView(result, name, holding(fill(name, columnOf(table, name), value), [viewOf(table, name)])),
    table,
  );
}

export function dropNulls(table: Table, names: readonly string[]): Table {
  const hasGap = new Uint8Array(table.rowCount);
  for (const name of names.length > 0 ? names : table.views.keys()) {
    const column = columnOf(table, name);
    for (let row = 0; row < hasGap.length; row++) if (isMissingAt(column, row)) hasGap[row] = 1;
  }
  return keepRows(table, (row) => hasGap[row] === 0);
}
