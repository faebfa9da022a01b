// Which files of a folder hold its rows, by the conventions of Spark and Hive.
import { files } from "#files";
import { quote, ScorewrightError } from "../../model/errors.ts";
import { describeFormat, recognise, SIGNATURE_BYTES } from "../formats.ts";
import type { Remarks } from "../remarks.ts";
import type { Ranges } from "../source.ts";
import { applyCommitLogs, type FoundFile } from "./commit-logs.ts";
import { refuseManagedTable, refuseTableAbove } from "./managed-tables.ts";
import { childOf, folderError, MAX_DEPTH, unescaped } from "./paths.ts";

const NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

export interface Part {
  path: string;
  ranges: Ranges;
  /** The values in the names of the folders above it. */
  partition: ReadonlyMap<string, string | null>;
}

/** Markers, checksums and summaries, such as _SUCCESS and .part-0.crc. */
const isClutter = (name: string): boolean => /^(\.|_[^=]*$)|_\$folder\$$|\.crc$/.test(name);

function partitionOf(name: string): Part["partition"] {
  const partition = new Map<string, string | null>();
  for (const folder of name.split("/").slice(0, -1)) {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
    if (key !== undefined) partition.set(unescaped(key), value === NULL_PARTITION ? null : unescaped(value));
  }
  return partition;
}

async function walk(folder: string, depth: number): Promise<FoundFile[]> {
  if (depth > MAX_DEPTH)
    throw folderError(
      folder,
      `is more than ${MAX_DEPTH} folders deep. Check that no link leads in a circle.`,
    );
  const entries = (await files.list(folder)).sort((a, b) => (a.name < b.name ? -1 : 1));
  const names = entries.map(({ name }) => name);
  await refuseManagedTable(folder, names);
  if (names.includes("_temporary") && !names.includes("_SUCCESS")) {
    const problem = "is still being written, or its job failed: it has _temporary and no _SUCCESS.";
    throw folderError(folder, `${problem} Write it again.`);
  }

  const found: FoundFile[] = [];
  for (const { name, size } of entries.filter(({ name }) => !isClutter(name))) {
    if (size !== null) found.push({ name, size });
    else
      for (const file of await walk(childOf(folder, name), depth + 1))
        found.push({ ...file, name: `${name}/${file.name}` });
  }
  await applyCommitLogs(folder, names, found);
  return found;
}

async function openPart(folder: string, { name, size }: FoundFile): Promise<Part> {
  const path = childOf(folder, name);
  const ranges: Ranges = { size, read: (start, end) => files.readRange(path, start, end) };
  const format = recognise(await ranges.read(0, SIGNATURE_BYTES));
  if (format === "parquet") return { path, ranges, partition: partitionOf(name) };
  const content = size === 0 ? "empty" : format === "csv" ? "not Parquet" : describeFormat(format);
  const problem = `is a folder, and its file ${quote(name)} is ${content}.`;
  throw folderError(folder, `${problem} Name one file, or a folder of Parquet files.`);
}

/** In the order of their paths. */
export async function listParts(folder: string, remarks: Remarks): Promise<Part[]> {
  const found = await walk(folder, 0);
  await refuseTableAbove(folder, found);
  const parts: Part[] = [];
  for (const file of found) if (file.isCommitted !== false) parts.push(await openPart(folder, file));
  if (parts.length === 0) {
    const kind = found.length > 0 ? "committed Parquet" : "Parquet";
    throw new ScorewrightError("file", `Cannot read ${folder}: it is a folder with no ${kind} file in it.`);
  }
  const stale = found.filter(({ isCommitted }) => isCommitted === false);
  if (stale.length > 0) {
    const which = `${stale.length} of ${found.length}, such as ${quote(stale[0].name)}`;
    remarks.warn("uncommitted", null, `files that were replaced or never committed are left out: ${which}.`);
  }
  return parts;
}
