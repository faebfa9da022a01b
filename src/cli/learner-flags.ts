// The flags that choose a learner and its settings.
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Estimator } from "../algorithms/estimator.ts";
import { LEARNERS, type LearnerName } from "../algorithms/learners.ts";
import { wholeNumber } from "../features/settings.ts";
import { quote, ScorewrightError } from "../model/errors.ts";
import type { Json } from "../model/types.ts";
import { BACKEND_CHOICES, type BackendChoice } from "../tensor/choose-backend.ts";
import { DEFAULT_SEED } from "../tensor/random.ts";
import { numberFlag, toNumber } from "./flags.ts";
import { columns } from "./text.ts";

type Assignment = [name: string, text: string];

export interface LearnerFlags {
  model: LearnerName;
  set?: Assignment[];
  seed: number;
  backend: BackendChoice;
}

function assignments(text: string, earlier: Assignment[] = []): Assignment[] {
  const equals = text.indexOf("=");
  if (equals < 1) throw new InvalidArgumentError("Write it as name=value, as in maxIter=100.");
  return [...earlier, [text.slice(0, equals).trim(), text.slice(equals + 1).trim()]];
}

export function parseScalar(text: string): Json {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  return toNumber(text) ?? text;
}

/** As in 64,32 or [64, 32]. */
function parseList(text: string): Json[] {
  const items = text.replace(/^\[(.*)\]$/, "$1").trim();
  return items === "" ? [] : items.split(",").map((item) => parseScalar(item.trim()));
}

/** A scalar, or numbers as in 25/35/50. */
function parsePairValue(text: string): Json {
  const parts = text.split("/").map((part) => parseScalar(part.trim()));
  return parts.length > 1 && parts.every((part) => typeof part === "number") ? parts : parseScalar(text);
}

function parsePairs(name: string, text: string): Record<string, Json> {
  const pairs = text.split(",").map((pair) => {
    const colon = pair.lastIndexOf(":");
    if (colon > 0) return [pair.slice(0, colon).trim(), parsePairValue(pair.slice(colon + 1).trim())];
    throw new ScorewrightError("setting", `${name} takes column:value pairs, and ${quote(pair)} is not one.`);
  });
  return Object.fromEntries(pairs);
}

/** Checks the settings. The last value given for one wins, but pairs add up. */
export function createLearner({ model, set = [] }: LearnerFlags): Estimator {
  const { settings, create } = LEARNERS[model];
  const values = set.map(([name, text]) => {
    if (Array.isArray(settings[name]?.default)) return [name, parseList(text)];
    // A setting such as missingPolicy takes one value for all columns, or one for each.
    const takesPairs =
      typeof settings[name]?.default === "object" ||
      (text.includes(":") && Object.hasOwn(settings, name) && settings[name].rule.accepts({}));
    if (!takesPairs) return [name, parseScalar(text)];
    const texts = set.filter(([other]) => other === name).map(([, pairs]) => pairs);
    return [name, parsePairs(name, texts.join(","))];
  });
  return create(Object.fromEntries(values));
}

export function addLearnerFlags(command: Command): void {
  command
    .optionsGroup("Learning:")
    .addOption(new Option("--model <name>", "the learner").choices(Object.keys(LEARNERS)).default("boosting"))
    .option("--set <name=value>", "a setting of the learner; repeatable", assignments);
  addFitFlags(command);
}

export function addFitFlags(command: Command): void {
  command
    .option("--seed <n>", "fixes every random choice", numberFlag(wholeNumber(0, 2 ** 32 - 1)), DEFAULT_SEED)
    .addOption(new Option("--backend <name>", "where to train").choices(BACKEND_CHOICES).default("auto"));
}

export function settingsHelp(flag = "--model"): string {
  const pages = Object.entries(LEARNERS).map(([model, { settings }]) => {
    const rows = Object.entries(settings).map(([name, { default: value, help }]) => [
      `${name}=${typeof value === "object" && !Array.isArray(value) ? "" : value}`,
      help,
    ]);
    return ["", `Settings of ${flag} ${model}, with their defaults:`, ...columns("ll", rows)].join("\n");
  });
  return pages.join("\n");
}
