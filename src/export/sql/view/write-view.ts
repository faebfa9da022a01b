// A view that gives a table of text, spelt as the training file was, the types that the query needs.
import type { Contract } from "../../../model/contract.ts";
import { quote } from "../../../model/errors.ts";
import type { Correlated, Dialect } from "../dialects/dialect.ts";
import { cellOf, SOURCE, spellsMissing } from "../inputs.ts";
import { affix, type Branch, caseOf, commaSeparated, enclose, type Lines } from "../layout.ts";
import { type Column, Query } from "../query.ts";
import { carried, fromClause, layersOf, ROW, select } from "../statement.ts";
import { isoDate } from "./dates.ts";
import { numberBranches } from "./numbers.ts";

/** Text is missing, or it is read, or it is an error. */
function convert(query: Query, contract: Contract): Column {
  const { name, type, missing, grouping } = contract;
  const { trim, readText, readNumber, hasType, parsing } = query.dialect;
  const cell = cellOf(query, name);
  const text = query.add(name, [trim(readText(cell))], []);
  const blank: Branch = [`${text.name} IS NULL OR ${spellsMissing(query, text.name, missing)}`, "NULL"];
  const failure = (problem: string, result: "number" | "date" | "timestamp"): string =>
    parsing.fail(`${query.value(`Column ${quote(name)} ${problem}: `)} || ${text.name}`, result);

  if (type === "date") {
    const [iso, result] = isoDate(query, text, contract);
    const date = `coalesce(${parsing.toDate(iso.name, result)}, ${failure("has no date spelt as in training", result)})`;
    return query.add(name, caseOf([blank], date), [text, iso]);
  }
  const typed = query.add(name, caseOf([[hasType(cell, "number") ?? "1 = 0", readNumber(cell)]]), []);
  // A loader that gave the column a type has probably read 25.000 as 25.
  const loaded = grouping?.includes(".") ? failure("must be loaded as text", "number") : typed.name;
  const [branches, from] = numberBranches(query, text, contract);
  const sql = caseOf(
    [blank, [`${typed.name} IS NOT NULL`, loaded], ...branches],
    failure("has no number spelt as in training", "number"),
  );
  return query.add(name, sql, [text, typed, ...from]);
}

/** Each column has a subquery of its own, with a line for each layer. */
function subquery(query: Query, { fence }: Correlated, result: Column): Lines {
  const layers = layersOf(query, [result]);
  const parts = layers.map(({ title, items }, at) => {
    const list = items.map((item) => item.map((line) => line.trim()).join(" ")).join(", ");
    return [`${title} AS (SELECT ${list} ${at > 0 ? `FROM ${layers[at - 1].title} ` : ""}${fence})`];
  });
  const last = `SELECT ${result.name} FROM ${layers[layers.length - 1].title}`;
  return enclose("(", [...affix("WITH ", commaSeparated(parts)), last]);
}

/** Beside the table, and named after it. */
export function viewOf(table: string[]): string[] {
  return table.with(-1, `${table[table.length - 1]}_typed`);
}

function selection(query: Query, inputs: Contract[], table: string[]): Lines {
  const { name: quoted, shape, parsing } = query.dialect;
  const from = fromClause(query, table);
  const results = inputs.map((input) =>
    input.type === "number" || input.type === "date" ? convert(query, input) : undefined,
  );
  const converted = results.filter((result) => result !== undefined);
  if (converted.length === 0) return select([[`${SOURCE}.*`]], from);

  const row = shape.kind === "carried" ? ROW : SOURCE;
  const names = inputs.map(({ name }) => quoted(name));
  const items = results.map((result, at) => {
    if (!result) return [`${row}.${names[at]} AS ${names[at]}`];
    return affix(
      "",
      shape.kind === "carried" ? [result.name] : subquery(query, shape, result),
      ` AS ${names[at]}`,
    );
  });
  items.push([parsing.otherColumns(row, names)]);
  // Without the fence, a cell would be converted again for each place in the query that names it.
  if (shape.kind === "correlated") return select(items, from, shape.fence);
  return carried(shape, layersOf(query, converted), table, from, items);
}

/** One CREATE VIEW. Its columns are the model's inputs, and then the rest of the table. */
export function writeView(dialect: Dialect, inputs: Contract[], table: string[]): string {
  const kind = dialect.parsing.hasTemporaryViews && table.length === 1 ? "TEMPORARY VIEW" : "VIEW";
  const start = `CREATE ${kind} ${viewOf(table).map(dialect.name).join(".")} AS`;
  return [start, ...affix("", selection(new Query(dialect), inputs, table), ";\n")].join("\n");
}
