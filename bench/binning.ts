// `npm run bench:binning`: total IV, time and the scorecard's cross-validated AUC, beside optbinning's.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { columns } from "../src/cli/text.ts";
import { type Binning, binColumns, type DataFrame, readTable } from "../src/index.ts";
import { sum } from "../src/model/sum.ts";
import { FOLDER, mean, ourAuc, runQualityPeers, SETS, someOf } from "./quality-sets.ts";
import { peerPython } from "./setup.ts";

/** optbinning does not shrink a WoE, keep categories in order, or pool rare ones unless asked. */
const CONSTRAINTS = {
  maxBins: 8,
  minBinShare: 0.05,
  minCategoryShare: 0,
  shrinkage: false,
  keepOrder: false,
};
const TARGETS = { ivShare: 0.99, timeShare: 0.1, aucShortfall: 0.005 };
const REPEATS = 5;

const { sets, cached } = new Command("npm run bench:binning --")
  .option("--sets <a,b>", "the data sets", someOf(SETS), SETS)
  .option("--cached", `run no Python, and use optbinning's results already in ${FOLDER}`)
  .parse()
  .opts<{ sets: string[]; cached?: boolean }>();

function peerResult<T>(set: string, job: string): T & { peer: string } {
  return JSON.parse(readFileSync(`${FOLDER}/${set}.optbinning-${job}.json`, "utf8"));
}

/** The mean CPU time of a run after the first, on one thread, the compiler's and the collector's included. */
async function timedBinning(table: DataFrame, features: string[]): Promise<[Binning, number]> {
  const run = (): Promise<Binning> => binColumns(table, { label: "y", features, threads: 1, ...CONSTRAINTS });
  const result = await run();
  const before = process.cpuUsage();
  for (let repeat = 0; repeat < REPEATS; repeat++) await run();
  const { user, system } = process.cpuUsage(before);
  return [result, (user + system) / 1e6 / REPEATS];
}

/** optbinning gives no IV to a bin that lacks a class, so ours are left out too. */
function comparableIv({ columns }: Binning): number {
  return sum(columns.flatMap(({ bins }) => bins.map(({ goods, bads, iv }) => (goods * bads > 0 ? iv : 0))));
}

if (!cached) {
  runQualityPeers(sets, []);
  const limits = [CONSTRAINTS.maxBins, CONSTRAINTS.minBinShare].map(String);
  execFileSync(peerPython(), ["bench/peers/binning.py", FOLDER, sets.join(), ...limits], {
    stdio: "inherit",
  });
}

const rows = [["Set", "IV", "Peer's", "Ratio", "Seconds", "Peer's", "Ratio", "AUC", "Peer's", "Missed"]];
const versions = new Set<string>();
for (const set of sets) {
  const table = await readTable(`${FOLDER}/${set}.csv`);
  const peer = peerResult<{ ivs: Record<string, number>; seconds: number }>(set, "bins");
  const peerIv = sum(Object.values(peer.ivs));
  const peerAuc = mean(peerResult<{ aucs: number[] }>(set, "scorecard").aucs);
  const [binning, seconds] = await timedBinning(table, Object.keys(peer.ivs));
  const iv = comparableIv(binning);
  const auc = await ourAuc(table, "scorecard", 1);
  const missed = [
    iv < TARGETS.ivShare * peerIv && "IV",
    seconds > TARGETS.timeShare * peer.seconds && "time",
    auc < peerAuc - TARGETS.aucShortfall && "AUC",
  ].filter(Boolean);
  if (missed.length > 0) process.exitCode = 1;
  versions.add(peer.peer);
  rows.push([
    set,
    ...[iv, peerIv, iv / peerIv, seconds, peer.seconds, seconds / peer.seconds].map((x) => x.toFixed(3)),
    ...[auc, peerAuc].map((x) => x.toFixed(4)),
    missed.join(", ") || "none",
  ]);
}
console.log(`Total IV, CPU time to bin every column, and mean AUC over five folds. Peer: ${[...versions]}\n`);
console.log(columns("lrrrrrrrrl", rows).join("\n"));
