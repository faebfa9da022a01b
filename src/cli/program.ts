import { Command } from "commander";
import type { Terminal } from "./terminal.ts";
import { examples } from "./text.ts";
import { VERSION } from "./version.ts";

interface CommandModule {
  /** Adds the command's arguments, flags, help and action. */
  define(command: Command, terminal: Terminal): void;
}

const COMMANDS: Record<string, [summary: string, load: () => Promise<CommandModule>]> = {
  demo: ["run the whole job on synthetic loans", () => import("./commands/demo.ts")],
  info: ["show the back ends, threads and SIMD on this machine", () => import("./commands/info.ts")],
  profile: ["show what a file holds, column by column", () => import("./commands/profile.ts")],
  train: ["train a model on a loan file, test it and save it", () => import("./commands/train.ts")],
  compare: ["tune and test every model, and pick the best", () => import("./commands/compare.ts")],
  runs: ["list logged runs, and pick the best", () => import("./commands/runs.ts")],
  score: ["write each row's probability of going bad", () => import("./commands/score.ts")],
  evaluate: ["measure a saved model against known outcomes", () => import("./commands/evaluate.ts")],
  monitor: ["find what has drifted since a model was trained", () => import("./commands/monitor.ts")],
  portfolio: ["sum exposure and expected loss by grade or segment", () => import("./commands/portfolio.ts")],
  export: ["write a model as SQL or ONNX", () => import("./commands/export.ts")],
};

const EXAMPLES = examples(
  "demo",
  'train loans.csv --label status --bad "*Charged Off" --good "*Fully Paid" --out model.json',
  "score model.json applicants.csv --keep id --out scores.csv",
  "help train",
);

/** Only a command that `args` names is loaded, so that the rest cost nothing at start-up. */
export async function createProgram(args: string[], terminal: Terminal): Promise<Command> {
  const program = new Command("scorewright")
    .description("Credit scoring: from a loan file to a tested model.")
    .version(VERSION, "-V, --version", "show the version")
    .helpOption("-h, --help", "show this help")
    .helpCommand("help [command]", "show a command's flags and examples")
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .configureOutput({ outputError: (text) => terminal.error(text.replace(/^error: /, "").trim()) })
    .addHelpText("after", EXAMPLES)
    .exitOverride();
  const chosen = args.find((arg) => Object.hasOwn(COMMANDS, arg));
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program.command(name).summary(summary);
    if (name === chosen) (await load()).define(command, terminal);
  }
  // For the Python package in spark/ alone, which checks the version: it may change in any release.
  if (args[0] === "spark-task")
    (await import("./commands/spark-task.ts")).define(program.command("spark-task", { hidden: true }));
  return program;
}
