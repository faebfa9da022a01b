// The stages that index, merge and one-hot encode categories. Numbers may be categories too, if they are named.
import { quote } from "../../model/errors.ts";
import type { RecodeStep, Refusal, Step } from "../../model/stages/types.ts";
import { infiniteRows, spanOf } from "../../tensor/host/span.ts";
import { byFrequency, type Level, scanLevels } from "../levels.ts";
import { MOST_LEVELS } from "../screening.ts";
import { between, flag, oneOf, wholeNumber } from "../settings.ts";
import {
  anyText,
  COLUMN_SETTINGS,
  type ColumnSettings,
  INPUT_SETTINGS,
  type InputSettings,
} from "./column-settings.ts";
import type { StageContext, StageDefinition } from "./definition.ts";
import type { ColumnKind } from "./draft.ts";

const CATEGORY_KINDS: readonly ColumnKind[] = ["text", "index", "number", "boolean"];
const MISSING_NAME = "(missing)";
const UNSEEN_NAME = "(unseen)";

interface Category extends Level {
  /** As the column holds it. */
  level: string | number;
}

/** Those that occur, by falling frequency, and the rows that have none. */
export function categoriesOf({ draft, scanner }: StageContext, name: string): [Category[], number] {
  const column = draft.table.column(name);
  const names = draft.indexed.get(name);
  const categories = byFrequency(scanLevels(scanner, column)).map(({ text, count }) => {
    const level = column.type === "text" ? text : Number(column.type === "boolean" ? text === "true" : text);
    return { level, count, text: names?.[level as number] ?? text };
  });
  // No level can list an infinity, so it is unseen.
  const infinite = column.type === "number" ? infiniteRows(spanOf(column.values)) : 0;
  return [categories, categories.reduce((left, { count }) => left - count, scanner.rows - infinite)];
}

function refusing(...refuse: (Refusal | false)[]): Pick<RecodeStep, "refuse"> {
  return refuse.some(Boolean) ? { refuse: refuse.filter((what) => what !== false) } : {};
}

export interface StringIndexerSettings extends ColumnSettings {
  /** Ties in frequency are alphabetical. */
  stringOrderType: "frequencyDesc" | "frequencyAsc" | "alphabetDesc" | "alphabetAsc";
  /** An unseen category takes the index after the last, or becomes missing, or is an error. */
  handleInvalid: "keep" | "missing" | "error";
  /** A missing one is treated as unseen, as in Spark, or takes an index of its own, or stays missing. */
  handleNull: "invalid" | "index" | "missing";
}

const alphabetical = (a: Level, b: Level): number => (a.text < b.text ? -1 : 1);
const ORDERS: Record<StringIndexerSettings["stringOrderType"], (a: Level, b: Level) => number> = {
  frequencyDesc: (a, b) => b.count - a.count || alphabetical(a, b),
  frequencyAsc: (a, b) => a.count - b.count || alphabetical(a, b),
  alphabetDesc: (a, b) => alphabetical(b, a),
  alphabetAsc: alphabetical,
};

export const stringIndexer: StageDefinition<StringIndexerSettings> = {
  name: "StringIndexer",
  settings: {
    ...COLUMN_SETTINGS,
    stringOrderType: {
      rule: oneOf("frequencyDesc", "frequencyAsc", "alphabetDesc", "alphabetAsc"),
      default: "frequencyDesc",
      help: "the order of the indices",
    },
    handleInvalid: {
      rule: oneOf("keep", "missing", "error"),
      default: "keep",
      help: "for unseen categories",
    },
    handleNull: { rule: oneOf("invalid", "index", "missing"), default: "invalid", help: "for missing ones" },
  },
  fit(settings, context) {
    const { handleInvalid, handleNull } = settings;
    const indexed = new Map<string, string[]>();
    const columns = context.draft.pair(settings, { usual: ["text"], allowed: CATEGORY_KINDS });
    const steps = columns.map(({ input, output }): Step => {
      const categories = categoriesOf(context, input)[0].sort(ORDERS[settings.stringOrderType]);
      const names = categories.map(({ text }) => text);
      const own = handleNull === "index" ? names.push(MISSING_NAME) - 1 : null;
      const unseen = handleInvalid === "keep" ? names.push(UNSEEN_NAME) - 1 : null;
      const isError = handleInvalid === "error";
      indexed.set(output, names);
      return {
        kind: "recode",
        input,
        output,
        levels: categories.map(({ level }) => level),
        values: [...categories.keys()],
        missing: handleNull === "invalid" ? unseen : own,
        unseen,
        ...refusing(isError && handleNull === "invalid" && "missing", isError && "unseen"),
      };
    });
    return { steps, indexed };
  },
};

export interface RareLevelMergerSettings extends ColumnSettings {
  /** The least share of all rows that keeps a category apart. */
  minShare: number;
  minCount: number;
  /** The category that takes in the rare and the unseen ones. */
  other: string;
}

export const rareLevelMerger: StageDefinition<RareLevelMergerSettings> = {
  name: "RareLevelMerger",
  settings: {
    ...COLUMN_SETTINGS,
    minShare: { rule: between(0, 1), default: 0.01, help: "least share of the rows for a category" },
    minCount: { rule: wholeNumber(1, 1e9), default: 1, help: "fewest rows for a category" },
    other: { rule: anyText, default: "OTHER", help: "the name of the merged category" },
  },
  fit(settings, context) {
    const { minShare, minCount, other } = settings;
    const columns = context.draft.pair(settings, { usual: ["text"], allowed: CATEGORY_KINDS });
    const steps = columns.map(({ input, output }): Step => {
      // The rare ones are listed too, so that only what is really new counts as unseen.
      const [categories] = categoriesOf(context, input);
      const values = categories.map(({ text, count }) =>
        count >= minCount && count / context.scanner.rows >= minShare ? text : other,
      );
      const levels = categories.map(({ level }) => level);
      return { kind: "recode", input, output, levels, values, missing: null, unseen: other };
    });
    return { steps };
  },
};

export interface OneHotEncoderSettings extends InputSettings {
  /** Leaves out the column of the last category, which is the rarest of a text column. */
  dropLast: boolean;
  /** An unseen category is false in every column, or is an error. */
  handleInvalid: "keep" | "error";
  /** Only this many of the most frequent categories get a column. */
  maxCategories: number;
}

export const oneHotEncoder: StageDefinition<OneHotEncoderSettings> = {
  name: "OneHotEncoder",
  settings: {
    ...INPUT_SETTINGS,
    dropLast: { rule: flag, default: false, help: "leave out the last category" },
    handleInvalid: { rule: oneOf("keep", "error"), default: "keep", help: "for unseen categories" },
    maxCategories: { rule: wholeNumber(1, 10_000), default: MOST_LEVELS, help: "most categories to encode" },
  },
  fit(settings, context) {
    const { draft } = context;
    const { dropLast, handleInvalid, maxCategories } = settings;
    const columns = draft.choose(settings, { usual: ["text", "index"], allowed: CATEGORY_KINDS });
    const groups = columns.map(({ input, kind }): Step[] => {
      const [categories, missingRows] = categoriesOf(context, input);
      if (categories.length > maxCategories) {
        const message = `${quote(input)} has ${categories.length} categories, and only the ${maxCategories} most frequent get a column.`;
        context.warn("many-categories", input, message);
      }
      const encoded = [...categories.entries()].slice(0, maxCategories);
      if (kind !== "text") encoded.sort(([, a], [, b]) => Number(a.level) - Number(b.level));
      if (dropLast) encoded.pop();
      const indicator = (name: string, when: number | null): Step => ({
        kind: "indicator",
        input,
        output: draft.freshName(`${input}=${name}`),
        when: [when],
      });
      return [
        {
          kind: "recode",
          input,
          output: input,
          levels: categories.map(({ level }) => level),
          values: [...categories.keys()],
          missing: null,
          unseen: categories.length,
          ...refusing(handleInvalid === "error" && "unseen"),
        },
        ...encoded.map(([index, { text }]) => indicator(text, index)),
        ...(missingRows > 0 ? [indicator(MISSING_NAME, null)] : []),
      ];
    });
    const implied = dropLast ? [] : groups.map((steps) => steps[steps.length - 1].output);
    return { steps: groups.flat(), replaced: columns.map(({ input }) => input), implied };
  },
};
