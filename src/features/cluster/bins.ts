// The bins of a table that is spread over tasks. They are those that one machine would choose.
import { type SampleRequest, wholeDistinct } from "../../tensor/cluster/distinct.ts";
import type { Part } from "../../tensor/cluster/part.ts";
import { Binner, columnEdges, QUANTILE_SAMPLE_ROWS } from "../../tensor/host/binning.ts";
import type { DistinctValues } from "../../tensor/host/column-scanner.ts";
import type { NumericValues } from "../../tensor/host/feature-values.ts";
import { FINITE } from "../../tensor/host/span.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import { prebinSampleSize, type Sampler } from "../binning/prebins.ts";
import { type BinningSettings, codesFor, splitsFor } from "../binning/settings.ts";
import type { Binned } from "../bins.ts";
import type { Feature, TrainingSet } from "../training-set.ts";

export function sampleOf(feature: Feature, mostRows: number): SampleRequest {
  return { values: () => (feature.values() as NumericValues).values, mostRows };
}

export async function binPart(
  workspace: Workspace,
  { rows, features }: TrainingSet,
  part: Part,
  maxBins: number,
): Promise<Binned> {
  const numbers = features.filter(({ spec }) => !spec.levels);
  const requests = numbers.map((feature) => sampleOf(feature, QUANTILE_SAMPLE_ROWS));
  const samples = await wholeDistinct(workspace, part, requests);
  const binner = new Binner(workspace, rows, features.length);
  const edges = features.map((feature) => {
    const column = feature.values();
    if ("codes" in column) {
      binner.addCategory(column, feature.spec.levels?.length ?? 0);
      return null;
    }
    const found = columnEdges(workspace, samples[numbers.indexOf(feature)], feature.span ?? FINITE, maxBins);
    binner.addByEdges(column.values, found);
    return found;
  });
  return { table: binner.finish(), edges };
}

/** For each feature, a stand-in for its whole column, with the samples that `prebinEdges` will ask for. */
export async function prebinSamples(
  workspace: Workspace,
  features: Feature[],
  part: Part,
  settings: BinningSettings,
): Promise<Sampler[]> {
  const samples = features.map(() => new Map<number, DistinctValues>());
  async function draw(wanted: { index: number; size: number }[]): Promise<void> {
    const requests = wanted.map(({ index, size }) => sampleOf(features[index], size));
    for (const [at, sample] of (await wholeDistinct(workspace, part, requests)).entries())
      samples[wanted[at].index].set(wanted[at].size, sample);
  }
  const first = prebinSampleSize(part.allRows);
  const numbers = features.flatMap(({ spec }, index) =>
    spec.levels || splitsFor(settings, spec.name) ? [] : [{ index, size: first }],
  );
  await draw(numbers);
  const widened = numbers.map(({ index }) => {
    const special = codesFor(settings.special, features[index].spec.name);
    return { index, size: prebinSampleSize(part.allRows, samples[index].get(first), special) };
  });
  await draw(widened.filter(({ size }) => size > first));
  return samples.map((bySize) => ({
    workspace,
    rows: part.allRows,
    distinct: (size = first) => bySize.get(size) as DistinctValues,
  }));
}
