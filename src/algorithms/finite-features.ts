// Fits a learner that needs finite numbers, by the rules of src/features/infinities.ts.
import { sampleOf } from "../features/cluster/bins.ts";
import {
  flaggedSides,
  flagSteps,
  MEDIAN_SAMPLE_ROWS,
  medianOf,
  replaceInfinities,
  standInFor,
} from "../features/infinities.ts";
import type { Feature, TrainingSet } from "../features/training-set.ts";
import { listedNumber } from "../model/stages/columns.ts";
import type { IndicatorStep, StandIn } from "../model/stages/types.ts";
import { wholeDistinct } from "../tensor/cluster/distinct.ts";
import { ColumnScanner } from "../tensor/host/column-scanner.ts";
import type { NumericValues } from "../tensor/host/feature-values.ts";
import { FINITE, infiniteRows } from "../tensor/host/span.ts";
import type { Workspace } from "../tensor/workspace.ts";
import type { Algorithm } from "./algorithm.ts";

type Train<Settings> = Algorithm<Settings>["train"];

const numbersOf = (feature: Feature): Float64Array => (feature.values() as NumericValues).values;

/** Of the features that get a flag. They are the same however the table is divided. */
async function findMedians(
  workspace: Workspace,
  data: TrainingSet,
): Promise<Map<Feature, number | undefined>> {
  const flagged = data.features.filter(({ span = FINITE }) => flaggedSides(span).length > 0);
  const { part } = data.targets;
  const samples = part
    ? await wholeDistinct(
        workspace,
        part,
        flagged.map((feature) => sampleOf(feature, MEDIAN_SAMPLE_ROWS)),
      )
    : flagged.map((feature) => {
        const scanner = new ColumnScanner(workspace, data.rows);
        const sample = scanner.loadNumbers(numbersOf(feature)).distinct(MEDIAN_SAMPLE_ROWS);
        scanner.close();
        return sample;
      });
  return new Map(flagged.map((feature, at) => [feature, medianOf(samples[at])]));
}

function flagOf(feature: Feature, { output, when }: IndicatorStep): Feature {
  const infinity = listedNumber(when[0]);
  return {
    spec: { name: output },
    isFlag: true,
    values: () => ({ values: numbersOf(feature).map((value) => Number(value === infinity)) }),
  };
}

/** A learner that leaves missing values out of its sums can ask for flagged infinities to be "missing". */
export function withFiniteFeatures<Settings>(
  train: Train<Settings>,
  whenFlagged: "median" | "missing" = "median",
): Train<Settings> {
  return async (data, settings, context) => {
    const medians = whenFlagged === "median" ? await findMedians(context.workspace, data) : undefined;
    const names = new Set(data.features.map(({ spec }) => spec.name));
    const freshName = (wanted: string, copy = 1): string => {
      const name = copy > 1 ? `${wanted}_${copy}` : wanted;
      return names.has(name) ? freshName(wanted, copy + 1) : name;
    };
    const stages: IndicatorStep[] = [];
    const infinities: StandIn[] = [];
    const features = data.features.flatMap((feature): Feature[] => {
      const { spec, span } = feature;
      if (!span) return [feature];
      const standIn = standInFor(spec.name, span, medians ? medians.get(feature) : null);
      infinities.push(standIn);
      if (infiniteRows(span) === 0) return [feature];
      const steps = flagSteps(spec.name, span, freshName);
      stages.push(...steps);
      const finite = { spec, values: () => ({ values: replaceInfinities(numbersOf(feature), standIn) }) };
      return [finite, ...steps.map((step) => flagOf(feature, step))];
    });
    return { ...(await train({ ...data, features }, settings, context)), stages, infinities };
  };
}
