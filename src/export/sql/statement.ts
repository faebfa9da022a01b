// Sets a query's layers out as one SELECT that returns the table's columns and no helper.
import { ScorewrightError } from "../../model/errors.ts";
import type { Carried, Correlated } from "./dialects/dialect.ts";
import { SOURCE } from "./inputs.ts";
import { affix, commaSeparated, enclose, indent, type Lines, packed } from "./layout.ts";
import { freeName } from "./names.ts";
import type { Column, Query } from "./query.ts";

/** A column that the query adds to the table. */
export interface Output {
  name: string;
  /** Its SQL, given that of the query's result. Absent if it is the result itself. */
  derive?(result: string): Lines;
}

export interface Layer {
  title: string;
  items: Lines[];
}

/** The struct that holds the user's row. Every helper's name ends in a number, so none has this one. */
export const ROW = "original";
const SCORE = "score.value";

/** Only what the results depend on. A layer hands on the earlier columns that later layers need. */
export function layersOf({ columns, titles, dialect }: Query, results: Column[]): Layer[] {
  const depth = Math.max(...results.map(({ layer }) => layer + 1));
  const lastUse = new Map(results.map((result) => [result, depth]));
  for (const column of [...columns].reverse()) {
    if (!lastUse.has(column)) continue;
    for (const read of column.from) lastUse.set(read, Math.max(lastUse.get(read) ?? 0, column.layer));
  }
  const layers: Layer[] = [];
  for (let layer = 0; layer < depth; layer++) {
    const live = columns.filter((column) => column.layer <= layer && layer < (lastUse.get(column) ?? 0));
    if (live.length > dialect.mostColumns) {
      throw new ScorewrightError(
        "limit",
        `The query needs ${live.length} columns at once, and ${dialect.title} allows ${dialect.mostColumns}. Fit with fewer features, or without one-hot encoding.`,
      );
    }
    const fresh = live.filter((column) => column.layer === layer);
    if (fresh.length === 0) continue;
    const kept = packed(live.filter((column) => column.layer < layer).map(({ name }) => name));
    layers.push({
      title: titles.get(layer) ?? (layer === 0 ? "inputs" : `step_${layers.length}`),
      items: [...kept.map((line) => [line]), ...fresh.map(({ sql, name }) => affix("", sql, ` AS ${name}`))],
    });
  }
  return layers;
}

export function select(items: Lines[], ...clauses: Lines): Lines {
  return ["SELECT", ...indent(commaSeparated(items)), ...clauses];
}

function withClause(layers: Layer[], body: (items: Lines[], previous: string | undefined) => Lines): Lines {
  const parts = layers.map(({ title, items }, at) =>
    enclose(`${title} AS (`, body(items, layers[at - 1]?.title)),
  );
  return affix("WITH ", commaSeparated(parts));
}

function outputItems(outputs: Output[]): Lines[] {
  return outputs.map(({ name, derive }) => affix("", derive?.(SCORE) ?? [SCORE], ` AS ${name}`));
}

function correlated(
  shape: Correlated,
  layers: Layer[],
  result: string,
  from: string,
  outputs: Output[],
): Lines {
  const subquery = [
    ...withClause(layers, (items, previous) =>
      select(items, `${previous ? `FROM ${previous} ` : ""}${shape.fence}`),
    ),
    `SELECT ${result} AS value FROM ${layers[layers.length - 1].title}`,
  ];
  const own = [`${SOURCE}.*`];
  if (!shape.hasLateral && outputs.length === 1)
    return select([own, enclose("(", subquery, `) AS ${outputs[0].name}`)], from);
  // A table-valued function is SQLite's only way to use a subquery's value twice. Whole points survive JSON.
  const [open, close] = shape.hasLateral ? ["LATERAL (", ")"] : ["json_each(json_array((", ")))"];
  return [
    ...select([own, ...outputItems(outputs)], from),
    ...enclose(`CROSS JOIN ${open}`, subquery, `${close} AS score`),
  ];
}

/** `items` are those of the last SELECT. */
export function carried(
  shape: Carried,
  layers: Layer[],
  table: string[],
  from: string,
  items: Lines[],
): Lines {
  // Here a layer would hide a table of the same name.
  const renamed = layers.map((layer) => ({ ...layer, title: freeName(layer.title, table, "_") }));
  const body = (own: Lines[], previous: string | undefined): Lines =>
    previous
      ? select([[ROW], ...own], `FROM ${previous}`)
      : select([[`${shape.pack(SOURCE)} AS ${ROW}`], ...own], from);
  return [
    ...withClause(renamed, body),
    ...select(items, `FROM ${renamed[renamed.length - 1].title} AS score`),
  ];
}

export function fromClause({ dialect }: Query, table: string[]): string {
  return `FROM ${table.map(dialect.name).join(".")} AS ${SOURCE}`;
}

export function statement(query: Query, result: Column, table: string[], outputs: Output[]): Lines {
  const { shape } = query.dialect;
  const from = fromClause(query, table);
  const layers = layersOf(query, [result]);
  if (shape.kind === "correlated") return correlated(shape, layers, result.name, from, outputs);
  layers.push({ title: "result", items: [[`${shape.fence(result.name)} AS value`]] });
  return carried(shape, layers, table, from, [[`${ROW}.*`], ...outputItems(outputs)]);
}
