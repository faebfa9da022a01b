// The stages that choose among the columns.
import { quote } from "../../model/errors.ts";
import type { DroppedColumn } from "../../model/types.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import { Correlator } from "../../tensor/host/column-statistics.ts";
import { infiniteRows, spanOf } from "../../tensor/host/span.ts";
import { encodeLabels } from "../label.ts";
import { between, oneOf } from "../settings.ts";
import { INPUT_SETTINGS, type InputSettings } from "./column-settings.ts";
import type { StageContext, StageDefinition } from "./definition.ts";
import { EVERY_KIND, NUMERIC_KINDS, numbersOf, type Suits } from "./draft.ts";

export const NOT_ASSEMBLED = "not assembled";

export const ANY_COLUMNS: Suits = { usual: EVERY_KIND, allowed: EVERY_KIND };

export type VectorAssemblerSettings = InputSettings;

export const vectorAssembler: StageDefinition<VectorAssemblerSettings> = {
  name: "VectorAssembler",
  settings: INPUT_SETTINGS,
  fit(settings, { draft }) {
    const admitted = draft.choose(settings, ANY_COLUMNS).map(({ input }) => input);
    const kept = new Set([...admitted, ...draft.reserved]);
    const dropped = draft.table.columnNames
      .filter((name) => !kept.has(name))
      .map((column) => ({ column, reason: draft.unfit.get(column) ?? NOT_ASSEMBLED }));
    return { admitted, dropped };
  },
};

export interface MissingShareSelectorSettings extends InputSettings {
  /** A column is dropped if more than this share of it is missing. */
  maxMissingShare: number;
}

export const missingShareSelector: StageDefinition<MissingShareSelectorSettings> = {
  name: "MissingShareSelector",
  settings: {
    ...INPUT_SETTINGS,
    maxMissingShare: { rule: between(0, 1), default: 0.5, help: "the largest share that may be missing" },
  },
  fit(settings, { draft, scanner }) {
    const dropped = draft.choose(settings, ANY_COLUMNS).flatMap(({ input }) => {
      const column = draft.table.column(input);
      const missing =
        column.type === "text"
          ? scanner.loadCodes(column.codes).countCodes(column.levels.length)[0]
          : scanner.rows -
            scanner.loadNumbers(column.values).summarise().present -
            infiniteRows(spanOf(column.values));
      const share = missing / scanner.rows;
      return share > settings.maxMissingShare
        ? [{ column: input, reason: `${(100 * share).toFixed(1)}% missing` }]
        : [];
    });
    return { dropped };
  },
};

export interface CorrelationSelectorSettings extends InputSettings {
  /** The largest size of Pearson's correlation between two columns that both stay. */
  maxCorrelation: number;
  /** Which of a pair stays: the earlier in the table, or the one more correlated with the label. */
  keep: "first" | "strongest";
}

/** Enough to place a correlation of 0.9 to within about 0.001. */
const MOST_CORRELATED_ROWS = 200_000;

/** The draft's table, or rows drawn evenly from all of it. */
function sampleRows({ draft: { table }, random }: StageContext): typeof table {
  if (table.rowCount <= MOST_CORRELATED_ROWS) return table;
  const share = MOST_CORRELATED_ROWS / table.rowCount;
  return table.split([share, 1 - share], { seed: random.word() })[0];
}

export const correlationSelector: StageDefinition<CorrelationSelectorSettings> = {
  name: "CorrelationSelector",
  settings: {
    ...INPUT_SETTINGS,
    maxCorrelation: {
      rule: between(0, 1),
      default: 0.9,
      help: "the largest correlation between two columns",
    },
    keep: { rule: oneOf("first", "strongest"), default: "first", help: "which of a pair stays" },
  },
  async fit(settings, context) {
    const { draft, checkpoint } = context;
    const names = draft
      .choose(settings, { usual: ["number", "boolean"], allowed: NUMERIC_KINDS })
      .map(({ input }) => input);
    const table = sampleRows(context);
    const scanner = new ColumnScanner(context.scanner.workspace, table.rowCount);
    const valuesOf = (name: string): Float64Array => numbersOf(table, name);
    if (settings.keep === "strongest") {
      const outcome = new Correlator(scanner);
      outcome.compare(new Float64Array(encodeLabels(table, draft.needLabel())));
      outcome.keep();
      const strength = new Map(names.map((name) => [name, Math.abs(outcome.compare(valuesOf(name))[0])]));
      names.sort((a, b) => (strength.get(b) ?? 0) - (strength.get(a) ?? 0));
    }

    const correlator = new Correlator(scanner);
    const kept: string[] = [];
    const dropped: DroppedColumn[] = [];
    for (const [done, name] of names.entries()) {
      await checkpoint("correlating", done, names.length);
      const correlations = correlator.compare(valuesOf(name));
      const rival = correlations.findIndex((correlation) => Math.abs(correlation) > settings.maxCorrelation);
      if (rival >= 0) {
        dropped.push({
          column: name,
          reason: `correlation ${correlations[rival].toFixed(3)} with ${quote(kept[rival])}`,
        });
      } else {
        correlator.keep();
        kept.push(name);
      }
    }
    return { dropped };
  },
};
