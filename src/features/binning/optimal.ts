// The merging of pre-bins with the greatest IV, found exactly by dynamic programming.
//
// Every run of pre-bins that is large enough is a candidate bin. The table holds, for each boundary and
// number of bins, the best binning of the pre-bins before that boundary. Candidates extend it in order of
// their WoE, so one can only follow those that came before it, and the trend holds without being checked.
// For n pre-bins that costs n² (log n + maxBins), where comparing neighbours would cost n³ x maxBins.
import type { BinCounts } from "../../model/kinds/scorecard.ts";
import type { Evidence } from "./evidence.ts";
import type { Constraints, Merger, Shape } from "./merging.ts";

/** The pre-bins [start, end). */
interface Run {
  start: number;
  end: number;
  woe: number;
  /** Less the cost of being small. */
  iv: number;
}

/** A binning, from its last bin back. It never changes, so later improvements cannot break its trend. */
interface Chain {
  end: number;
  before: Chain | undefined;
}

/** A further bin must gain more than rounding could. */
const LEAST_GAIN = 1e-12;

/** By rising start. A run that would leave too little before or after it is of no use. */
function listRuns(
  { goods, bads }: BinCounts,
  evidence: Evidence,
  { leastSize, smallBinCost }: Constraints,
): Run[] {
  const hardLimit = smallBinCost === undefined ? leastSize : 0;
  const count = goods.length;
  const sizeBefore = [0];
  for (let bin = 0; bin < count; bin++) sizeBefore.push(sizeBefore[bin] + goods[bin] + bads[bin]);
  const mayCut = sizeBefore.map(
    (size, at) => at === 0 || at === count || Math.min(size, sizeBefore[count] - size) >= hardLimit,
  );
  const runs: Run[] = [];
  for (let start = 0; start < count; start++) {
    if (!mayCut[start]) continue;
    let good = 0;
    let bad = 0;
    for (let end = start + 1; end <= count; end++) {
      good += goods[end - 1];
      bad += bads[end - 1];
      if (!mayCut[end] || good + bad < hardLimit) continue;
      const woe = evidence.woe(good, bad);
      const cost = good + bad < leastSize && end - start < count ? (smallBinCost ?? 0) : 0;
      runs.push({ start, end, woe, iv: evidence.iv(good, bad, woe) - cost });
    }
  }
  return runs;
}

class Table {
  readonly #maxBins: number;
  /** At boundary x (maxBins + 1) + bins. */
  readonly #ivs: Float64Array;
  readonly #chains: (Chain | undefined)[];

  constructor(prebins: number, maxBins: number) {
    this.#maxBins = maxBins;
    this.#ivs = new Float64Array((prebins + 1) * (maxBins + 1)).fill(Number.NEGATIVE_INFINITY, 1);
    this.#chains = new Array(this.#ivs.length).fill(undefined);
  }

  extend(runs: Run[]): void {
    const ivs = this.#ivs;
    const chains = this.#chains;
    const maxBins = this.#maxBins;
    for (const { start, end, iv } of runs) {
      const from = start * (maxBins + 1);
      const to = end * (maxBins + 1) + 1;
      for (let bins = 0; bins < maxBins; bins++) {
        const total = ivs[from + bins] + iv;
        if (total <= ivs[to + bins]) continue;
        ivs[to + bins] = total;
        chains[to + bins] = { end, before: chains[from + bins] };
      }
    }
  }

  /** The best binnings of all the pre-bins: in one bin, in two, and so on. */
  results(): { iv: number; chain: Chain | undefined }[] {
    const ivs = this.#ivs.subarray(-this.#maxBins);
    return this.#chains.slice(-this.#maxBins).map((chain, index) => ({ iv: ivs[index], chain }));
  }
}

export const mergeOptimally: Merger = (prebins, evidence, constraints) => {
  const { shapes, maxBins } = constraints;
  const count = prebins.goods.length;
  const runs = listRuns(prebins, evidence, constraints);
  const safestFirst = runs.toSorted((a, b) => b.woe - a.woe);
  const riskiestFirst = safestFirst.toReversed();
  const sweeps: Record<Shape, Run[][]> = {
    ascending: [safestFirst],
    descending: [riskiestFirst],
    peak: [safestFirst, riskiestFirst],
    valley: [riskiestFirst, safestFirst],
    none: [runs],
  };
  const results = shapes.flatMap((shape) => {
    const table = new Table(count, Math.min(maxBins, count));
    for (const sweep of sweeps[shape]) table.extend(sweep);
    return table.results();
  });
  const best = results.reduce((leader, result) => (result.iv > leader.iv + LEAST_GAIN ? result : leader));
  const ends: number[] = [];
  for (let link = best.chain; link; link = link.before) ends.unshift(link.end);
  return ends.length > 0 ? ends : [count];
};
