// Spark's streaming sink and Databricks leave the files of failed and overwritten jobs in place, and log the good ones.
import { files } from "#files";
import { quote, type ScorewrightError } from "../../model/errors.ts";
import { jsonObject } from "../arrow/metadata.ts";
import { readUpTo } from "../read-text.ts";
import { childOf, folderError, unescaped } from "./paths.ts";

export const SINK_LOG = "_spark_metadata";
/** Databricks marks the start and the commit of each transaction, and each clean-up. */
export const MARKER = /^_(started|committed)_/;

export interface FoundFile {
  /** Its path from the folder. */
  name: string;
  size: number;
  /** Absent where no log speaks for it. */
  isCommitted?: boolean;
}

function unreadableLog(folder: string, log: string): ScorewrightError {
  const problem = `has an incomplete or unknown commit log (${log}), so its committed files cannot be told.`;
  return folderError(folder, `${problem} Copy the folder again, or export it from Spark as plain Parquet.`);
}

function lostFile(folder: string, name: string): ScorewrightError {
  return folderError(
    folder,
    `lacks ${quote(name)}, which its log lists as committed. Copy the folder again.`,
  );
}

/** The log has a file for each batch. Every so often, one is a compaction of all the batches up to it. */
async function sinkBatches(folder: string): Promise<string[]> {
  const names = new Set(await files.names(childOf(folder, SINK_LOG)));
  const last = [...names]
    .filter((name) => /^\d+(\.compact)?$/.test(name))
    .reduce((highest, name) => Math.max(highest, Number.parseInt(name, 10)), -1);
  const batches: string[] = [];
  for (let batch = last; batch >= 0; batch--) {
    if (names.has(`${batch}.compact`)) return [`${batch}.compact`, ...batches.reverse()];
    if (!names.has(String(batch))) throw unreadableLog(folder, `${SINK_LOG}/${batch}`);
    batches.push(String(batch));
  }
  return batches.reverse();
}

/** Enough for the names of a million parts. */
const MAX_LOG_BYTES = 2 ** 28;

async function readLog(folder: string, log: string): Promise<string> {
  const text = await readUpTo(childOf(folder, log), MAX_LOG_BYTES);
  if (text === undefined) throw unreadableLog(folder, log);
  return text;
}

async function applySinkLog(folder: string, found: FoundFile[]): Promise<void> {
  const committed = new Set<string>();
  for (const log of (await sinkBatches(folder)).map((batch) => `${SINK_LOG}/${batch}`)) {
    const [version, ...lines] = (await readLog(folder, log)).trim().split(/\r?\n/);
    if (version !== "v1") throw unreadableLog(folder, log);
    for (const { path, action } of lines.map((line) => jsonObject(line))) {
      if (typeof path !== "string") throw unreadableLog(folder, log);
      if (action === "delete") committed.delete(path);
      else committed.add(path);
    }
  }
  for (const file of found) file.isCommitted = false;
  const byName = new Map(found.map((file) => [file.name, file]));
  for (const address of committed) {
    // The log has the address at which the file was written, and the folder may have moved since.
    const steps = unescaped(address).split("/");
    const file = steps.map((_, first) => byName.get(steps.slice(first).join("/"))).find(Boolean);
    if (!file) throw lostFile(folder, steps[steps.length - 1]);
    file.isCommitted = true;
  }
}

async function applyMarkers(folder: string, markers: string[], found: FoundFile[]): Promise<void> {
  const [added, removed] = [new Set<string>(), new Set<string>()];
  for (const marker of markers.filter((name) => name.startsWith("_committed_"))) {
    const commit = jsonObject(await readLog(folder, marker));
    const lists = [commit.added, commit.removed ?? []];
    if (!lists.every(Array.isArray)) throw unreadableLog(folder, marker);
    for (const name of lists[0]) added.add(String(name));
    for (const name of lists[1]) removed.add(String(name));
  }
  const present = new Set(found.map(({ name }) => name));
  for (const name of added) if (!present.has(name) && !removed.has(name)) throw lostFile(folder, name);

  const transactions = new Set(markers.map((name) => name.replace(MARKER, "")));
  // A clean-up deletes the markers of old transactions, once only their committed files are left.
  const wasCleaned = markers.some((name) => name.startsWith("_committed_vacuum"));
  for (const file of found) {
    const [, transaction] = /-tid-(\d+)-[^/]*$/.exec(file.name) ?? [];
    if (removed.has(file.name) || added.has(file.name)) file.isCommitted = !removed.has(file.name);
    else if (file.isCommitted !== undefined) continue;
    else if (transactions.has(transaction)) file.isCommitted = false;
    else if (transaction && wasCleaned) file.isCommitted = true;
    else {
      const problem = `has commit markers, and none tells whether ${quote(file.name)} was committed.`;
      throw folderError(folder, `${problem} Export it from Spark as plain Parquet, or remove that file.`);
    }
  }
}

/** Marks the files in and below a folder by the logs among its `names`. */
export async function applyCommitLogs(folder: string, names: string[], found: FoundFile[]): Promise<void> {
  const markers = names.filter((name) => MARKER.test(name));
  if (names.includes(SINK_LOG)) await applySinkLog(folder, found);
  else if (markers.length > 0) await applyMarkers(folder, markers, found);
}
