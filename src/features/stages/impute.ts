import { quote, ScorewrightError } from "../../model/errors.ts";
import type { Step } from "../../model/stages/types.ts";
import { mode, quantiles } from "../../tensor/host/column-statistics.ts";
import { applyNumeric } from "../../tensor/host/column-steps.ts";
import { infiniteRows, spanOf } from "../../tensor/host/span.ts";
import { either, flag, oneOf, type Rule } from "../settings.ts";
import { categoriesOf } from "./categories.ts";
import { anyNumber, anyText, COLUMN_SETTINGS, type ColumnSettings, orNull } from "./column-settings.ts";
import type { StageContext, StageDefinition } from "./definition.ts";
import { type Chosen, type ColumnKind, EVERY_KIND, NUMERIC_KINDS } from "./draft.ts";
import { finiteMoments } from "./scale.ts";

export interface ImputerSettings extends ColumnSettings {
  /** Categories and booleans have no mean or median, and take their mode instead. */
  strategy: "mean" | "median" | "mode" | "constant";
  /** The constant. By default, 0 for numbers and "missing" for text. */
  fillValue: number | string | null;
  /** Numbers that mean "none", such as 365243, and are replaced too. */
  missingValue: number | readonly number[] | null;
  /** Adds NAME_missing, a boolean, for each column that had gaps in fitting. */
  addIndicator: boolean;
}

type Target = Chosen & { output: string };

const numberList: Rule<readonly number[]> = {
  expected: "a list of numbers",
  accepts: (value): value is number[] => Array.isArray(value) && value.every(Number.isFinite),
};

function kindsFor({ fillValue }: ImputerSettings): readonly ColumnKind[] {
  if (fillValue === null) return EVERY_KIND;
  return typeof fillValue === "string" ? ["text"] : NUMERIC_KINDS;
}

function warnEmpty({ draft, warn }: StageContext, name: string): Step[] {
  warn(
    "unusable-feature",
    name,
    `${draft.stage}: ${quote(name)} has no values to learn from, so it stays empty.`,
  );
  return [];
}

function imputeText({ input, output }: Target, settings: ImputerSettings, context: StageContext): Step[] {
  const [categories, missingRows] = categoriesOf(context, input);
  const levels = categories.map(({ text }) => text);
  const missing = settings.strategy === "constant" ? (settings.fillValue ?? "missing") : levels[0];
  if (missing === undefined) return warnEmpty(context, input);
  const fill: Step = { kind: "recode", input, output, levels, values: levels, missing };
  if (!settings.addIndicator || missingRows === 0) return [fill];
  const name = context.draft.freshName(`${input}_missing`);
  return [
    { kind: "recode", input, output: name, levels, values: levels.map(() => 0), missing: null, unseen: 0 },
    { kind: "indicator", input: name, output: name, when: [null] },
    fill,
  ];
}

function fillNumber({ input, kind }: Target, settings: ImputerSettings, context: StageContext): number {
  const { strategy, fillValue } = settings;
  if (strategy === "constant") return Number(fillValue ?? 0);
  if (strategy === "mode" || kind === "boolean" || kind === "index") return mode(context.scanner);
  return strategy === "mean" ? finiteMoments(context, input).mean : quantiles(context.scanner, [0.5])[0];
}

function imputeNumbers(target: Target, settings: ImputerSettings, context: StageContext): Step[] {
  const { input, output, kind } = target;
  const { draft, scanner } = context;
  const codes = kind === "number" ? [...new Set([settings.missingValue ?? []].flat())] : [];
  const values = draft.numbers(input);
  scanner.loadNumbers(values);
  if (codes.length > 0)
    applyNumeric(scanner, { kind: "fill", input, output, when: codes, value: Number.NaN });
  const { present } = scanner.summarise();
  if (present === 0 && settings.strategy !== "constant") return warnEmpty(context, input);

  const when = [null, ...codes];
  const fill: Step = { kind: "fill", input, output, when, value: fillNumber(target, settings, context) };
  if (!settings.addIndicator || present + infiniteRows(spanOf(values)) === scanner.rows) return [fill];
  return [{ kind: "indicator", input, output: draft.freshName(`${input}_missing`), when }, fill];
}

export const imputer: StageDefinition<ImputerSettings> = {
  name: "Imputer",
  settings: {
    ...COLUMN_SETTINGS,
    strategy: {
      rule: oneOf("mean", "median", "mode", "constant"),
      default: "mean",
      help: "what fills a gap",
    },
    fillValue: { rule: orNull(either(anyNumber, anyText)), default: null, help: "the constant" },
    missingValue: { rule: orNull(either(anyNumber, numberList)), default: null, help: 'codes for "none"' },
    addIndicator: { rule: flag, default: false, help: "add a flag for each column with gaps" },
  },
  check({ strategy, fillValue }) {
    if (fillValue === null || strategy === "constant") return;
    throw new ScorewrightError(
      "setting",
      `fillValue is not used by strategy "${strategy}". Set that to "constant".`,
    );
  },
  fit(settings, context) {
    const { draft } = context;
    const kinds = kindsFor(settings);
    const targets = draft.pair(settings, { usual: kinds, allowed: kinds });
    const steps = targets.flatMap((target) =>
      (target.kind === "text" ? imputeText : imputeNumbers)(target, settings, context),
    );
    const indexed = targets.flatMap(({ input, output }) => {
      const names = draft.indexed.get(input);
      return names ? [[output, names] as const] : [];
    });
    return { steps, indexed: new Map(indexed) };
  },
};
