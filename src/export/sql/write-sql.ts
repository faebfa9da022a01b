import { resolveSettings } from "../../features/settings.ts";
import { contractsOf } from "../../model/contract.ts";
import { ScorewrightError } from "../../model/errors.ts";
import { pointsToLogOdds } from "../../model/kinds/scorecard.ts";
import { checkOptionNames } from "../../model/options.ts";
import type { ModelFile } from "../../model/types.ts";
import { duckdb } from "./dialects/duckdb.ts";
import { postgres } from "./dialects/postgres.ts";
import { spark } from "./dialects/spark.ts";
import { sqlite } from "./dialects/sqlite.ts";
import { SOURCE } from "./inputs.ts";
import { affix } from "./layout.ts";
import { compileLearner } from "./learners.ts";
import { checkInputNames, freeName, tableParts } from "./names.ts";
import { type SqlOptions, sqlSettings } from "./options.ts";
import { calibrated, scaled, sigmoidOf } from "./probability.ts";
import { Query } from "./query.ts";
import { type Output, statement } from "./statement.ts";
import { compileFeatures } from "./steps.ts";
import { type Spellings, spellingsToConvert, spellingsWarning } from "./view/spellings.ts";
import { viewOf, writeView } from "./view/write-view.ts";

const DIALECTS = { sqlite, duckdb, postgres, spark };
const LISTENERS = ["onView", "onWarning"] as const;

/** An input keeps its name, so a result that would share it becomes `model_probability` or `model_points`. */
function outputsOf(query: Query, { inputs, learner }: ModelFile): Output[] {
  const taken = inputs.map(({ name }) => name);
  const [probability, points] = ["probability", "points"].map((name) => freeName(name, taken, "model_"));
  if (learner.kind !== "scorecard") return [{ name: probability }];
  const scale = pointsToLogOdds(learner.scale);
  return [
    { name: probability, derive: (total) => sigmoidOf(query, `(${scaled(query, total, scale)})`) },
    { name: points },
  ];
}

/** It holds none of the user's text, which could end a comment. */
function heading({ dialect }: Query, { cutoff }: ModelFile, outputs: Output[]): string[] {
  const names = outputs.map(({ name }) => name);
  return [
    `-- A Scorewright model, for ${dialect.title}. It returns the table with ${names.join(" and ")}.`,
    `-- A row is predicted bad where ${names[0]} >= ${cutoff}.`,
    "-- A row that the model cannot score gets NULL.",
  ];
}

/**
 * A user's text may be in it, so whatever an engine or a client could take for the end of a line starts a new
 * comment. Spark would carry a comment on past a backslash at its end, and fill in a variable within one.
 */
function commented(text: string): string[] {
  return text
    .trimEnd()
    .split(/[\n\v\f\r\u0085\u2028\u2029]/)
    .map((line) => `-- ${line.replaceAll("${", "$ {").replace(/\\$/, "\\ ")}`.replace(/^-- $/, "--"));
}

/** What the heading says of spellings. `view` is absent if the query reads it already. */
function conversionNote({ kinds }: Spellings, viewName: string, view?: string): string[] {
  const remedy = view
    ? [
        "For a table loaded as text from such a file, create the view below, and put its name",
        `in place of the table's before "AS ${SOURCE}" in the query. Exporting with --view FILE does that`,
        "for you, and writes the view ready to run.",
        "",
        view,
      ]
    : [`The query reads the view ${viewName}, which converts it. Create that first.`];
  const list = kinds.map((kind) => `  ${kind}`);
  return commented(["", "The training file had text that needs converting:", ...list, ...remedy].join("\n"));
}

function checkedSettings(options: SqlOptions): Required<Pick<SqlOptions, "dialect" | "table">> {
  checkOptionNames("toSql", options, [...Object.keys(sqlSettings()), ...LISTENERS], "setting");
  for (const name of LISTENERS) {
    if (options[name] !== undefined && typeof options[name] !== "function")
      throw new ScorewrightError("setting", `${name} must be a function.`);
  }
  return resolveSettings("toSql", sqlSettings(), { dialect: options.dialect, table: options.table });
}

export function writeSql(file: ModelFile, options: SqlOptions): string {
  const settings = checkedSettings(options);
  const { onView, onWarning } = options;
  const table = tableParts(settings.table);
  const { inputs, learner, calibration } = file;
  if (learner.kind === "perceptron")
    throw new ScorewrightError(
      "model",
      "A multilayer perceptron cannot be exported to SQL. Export it to ONNX.",
    );
  const query = new Query(DIALECTS[settings.dialect]);
  checkInputNames(inputs, query.dialect);

  const learnt = compileLearner(query, learner, compileFeatures(query, file));
  const result = query.unlessRefused(calibrated(query, calibration, learnt));
  const outputs = outputsOf(query, file);
  const body = affix("", statement(query, result, onView ? viewOf(table) : table, outputs), ";\n");

  const contracts = contractsOf(file);
  const spellings = spellingsToConvert(contracts);
  const view = onView || spellings ? writeView(query.dialect, contracts, table) : "";
  const viewName = viewOf(table).map(query.dialect.name).join(".");
  const remedy = onView
    ? `Load the table as text, and create the view ${viewName} before you run the query.`
    : "For a table loaded as text, --view FILE writes a view that does it. The query's heading has it too.";
  if (spellings) onWarning?.(spellingsWarning(spellings, remedy));
  onView?.(view);
  const note = spellings ? conversionNote(spellings, viewName, onView ? undefined : view) : [];
  return [...heading(query, file, outputs), ...note, ...body].join("\n");
}
