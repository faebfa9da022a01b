import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { files } from "#files";
import { Model } from "../../algorithms/model.ts";
import { DIALECT_NAMES, type SqlOptions, sqlSettings } from "../../export/sql/options.ts";
import { ScorewrightError, type Warning } from "../../model/errors.ts";
import { jsonFlag } from "../flags.ts";
import { checkOutput, isStandardOutput, outFlag } from "../paths.ts";
import type { Terminal } from "../terminal.ts";
import { examples, plural } from "../text.ts";

interface Flags extends Pick<SqlOptions, "dialect" | "table"> {
  view?: string;
  to: string;
  out: string;
  json?: boolean;
}

type Exporter = (model: Model, options: SqlOptions) => Promise<string | Uint8Array>;

/** Each is loaded only when it is chosen. */
const EXPORTERS: Record<string, Exporter> = {
  sql: async (model, options) => (await import("../../export/sql/to-sql.ts")).toSql(model, options),
  onnx: async (model) => (await import("../../export/onnx/to-onnx.ts")).toOnnx(model),
};

const SQL_FLAGS = ["dialect", "table", "view"] as const;

const EXAMPLES = examples(
  "export model.json --to sql --dialect postgres --table risk.applicants --out score.sql",
  "export model.json --to sql --dialect duckdb --view view.sql --out score.sql",
  "export model.json --to onnx --out model.onnx",
);

function sqlOptions(flags: Flags): SqlOptions {
  if (flags.to === "sql") {
    const { dialect, table } = sqlSettings();
    return { dialect: flags.dialect ?? dialect.default, table: flags.table ?? table.default };
  }
  const stray = SQL_FLAGS.find((name) => flags[name] !== undefined);
  if (stray) throw new ScorewrightError("setting", `--${stray} is only for --to sql. Leave it out.`);
  return {};
}

function checkView({ view, out, json }: Flags, modelFile: string): void {
  if (view === undefined) return;
  if (view === "-" || isStandardOutput(view) || resolve(view) === resolve(out))
    throw new ScorewrightError(
      "file",
      `Cannot write ${view}: the view needs a file of its own. Choose another --view.`,
    );
  checkOutput({ out: view, json }, [modelFile], "--view");
}

async function run(modelFile: string, flags: Flags, terminal: Terminal): Promise<void> {
  const { to, out, view } = flags;
  const { signal } = terminal;
  const options = sqlOptions(flags);
  checkOutput(flags, [modelFile]);
  checkView(flags, modelFile);
  const model = await Model.load(modelFile);
  const warnings: Warning[] = [];
  const views: string[] = [];
  const content = await EXPORTERS[to](model, {
    ...options,
    onWarning: (warning) => warnings.push(warning),
    onView: view === undefined ? undefined : (sql) => views.push(sql),
  });
  if (view !== undefined) await files.writeAtomically(view, views[0], { signal });
  await files.writeAtomically(out, content, { signal });

  const { inputs } = model;
  const source = options.table ? ` of ${options.table}, in ${options.dialect}` : "";
  const lines = [`  It reads ${plural(inputs.length, "column")}${source}`];
  if (view !== undefined) lines.push(`  Run ${view} first: it creates the view through which they are read`);
  const result = { to, ...options, inputs, bytes: Buffer.byteLength(content), out, view, warnings };
  terminal.finish(flags, result, [{ title: `Wrote the model as ${to.toUpperCase()} to ${out}`, lines }]);
}

export function define(command: Command, terminal: Terminal): void {
  const { dialect, table } = sqlSettings();
  command
    .description("Write a model, with its preparation, in a form that scores without Scorewright.")
    .usage("<model> --to <format> --out <file> [options]")
    .argument("<model>", "a model file that train saved")
    .optionsGroup("Output:")
    .addOption(
      new Option("--to <format>", "what to write").choices(Object.keys(EXPORTERS)).makeOptionMandatory(),
    )
    .addOption(outFlag("file", "where to write it; - for standard output"))
    .optionsGroup("SQL:")
    .addOption(
      new Option("--dialect <name>", `${dialect.help}; by default ${dialect.default}`).choices(DIALECT_NAMES),
    )
    .option("--table <name>", `${table.help}; by default ${table.default}`)
    .option(
      "--view <file>",
      "for a table loaded as text: write a view that converts it, and have the query read that",
    )
    .optionsGroup("Running:")
    .addOption(jsonFlag())
    .helpOption("-h, --help", "show this help")
    .addHelpText("after", EXAMPLES)
    .action((model, flags) => run(model, flags, terminal));
}
