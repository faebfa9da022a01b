// The stages that turn numbers into categories. A value on an edge goes in the bucket below it.
import { bandNames } from "../../dataframe/operations/band.ts";
import type { Step } from "../../model/stages/types.ts";
import type { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import { quantiles } from "../../tensor/host/column-statistics.ts";
import { edgesAround, spanOf } from "../../tensor/host/span.ts";
import { MOST_LEVELS } from "../screening.ts";
import { oneOf, type Rule, type SettingTable, wholeNumber } from "../settings.ts";
import { COLUMN_SETTINGS, type ColumnSettings, columnNames } from "./column-settings.ts";
import type { StageContext, StageDefinition, StageOutcome } from "./definition.ts";
import { NUMBERS } from "./scale.ts";

interface BucketSettings extends ColumnSettings {
  /** Text such as "(25, 35]", which a learner takes as a category, or the bucket's number from 0, as in Spark. */
  output: "label" | "index";
}

export interface BucketizerSettings extends BucketSettings {
  inputCols: readonly string[];
  /** The rising edges. The first and last buckets are open, so infinite ends may be given or left out. */
  splits: readonly number[];
}

export interface QuantileDiscretizerSettings extends BucketSettings {
  /** A column gets fewer if many of its rows share a value. */
  numBuckets: number;
}

const BUCKET_SETTINGS: SettingTable<BucketSettings> = {
  ...COLUMN_SETTINGS,
  output: { rule: oneOf("label", "index"), default: "label", help: "what stands for a bucket" },
};

const risingEdges: Rule<readonly number[]> = {
  expected: `a rising list of 1 to ${MOST_LEVELS - 1} finite numbers, with or without infinite ends`,
  accepts(value): value is number[] {
    if (!Array.isArray(value)) return false;
    const edges = value.filter(Number.isFinite).length;
    const rises = value.every(
      (edge, index) => typeof edge === "number" && (index === 0 || edge > value[index - 1]),
    );
    return rises && edges >= 1 && edges < MOST_LEVELS;
  },
};

function bucket(
  settings: BucketSettings,
  { draft }: StageContext,
  edgesOf: (name: string) => number[],
): StageOutcome {
  const indexed = new Map<string, string[]>();
  const steps = draft.pair(settings, NUMBERS).map(({ input, output }): Step => {
    const edges = edgesOf(input);
    const names = bandNames(edges);
    if (settings.output === "index") indexed.set(output, names);
    const values = settings.output === "index" ? [...names.keys()] : names;
    return { kind: "buckets", input, output, edges, values, missing: null };
  });
  return { steps, indexed };
}

export const bucketizer: StageDefinition<BucketizerSettings> = {
  name: "Bucketizer",
  settings: {
    ...BUCKET_SETTINGS,
    inputCols: { rule: columnNames, default: [], help: "the columns to work on" },
    splits: { rule: risingEdges, default: [], help: "the edges between buckets" },
  },
  fit(settings, context) {
    // JSON has no infinity.
    const splits = settings.splits.filter(Number.isFinite);
    return { ...bucket(settings, context, () => splits), record: { splits } };
  },
};

/** Of the scanner's loaded numbers. */
function quantileCuts(scanner: ColumnScanner, buckets: number): Set<number> {
  const cuts = quantiles(
    scanner,
    Array.from({ length: buckets }, (_, index) => (index + 1) / buckets),
  );
  const greatest = cuts[cuts.length - 1];
  const edges = new Set(cuts.filter((cut) => cut < greatest));
  // A cut at the greatest value would part nothing, so it moves down to give that value its own bucket.
  const below = cuts[cuts.length - 2] === greatest ? scanner.distinct().values.at(-2) : undefined;
  if (below !== undefined && [...edges].every((edge) => edge < below)) edges.add(below);
  return edges;
}

export const quantileDiscretizer: StageDefinition<QuantileDiscretizerSettings> = {
  name: "QuantileDiscretizer",
  settings: {
    ...BUCKET_SETTINGS,
    numBuckets: { rule: wholeNumber(2, MOST_LEVELS), default: 10, help: "most buckets of a column" },
  },
  fit(settings, context) {
    const { draft, scanner } = context;
    return bucket(settings, context, (name) => {
      const values = draft.numbers(name);
      return edgesAround(spanOf(values), settings.numBuckets, (buckets) =>
        quantileCuts(scanner.loadNumbers(values), buckets),
      );
    });
  },
};
