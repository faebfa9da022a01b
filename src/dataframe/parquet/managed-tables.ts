// Tables that keep files whose rows have been changed or deleted. Only their own engines can tell which.
import { files } from "#files";
import { type FoundFile, MARKER, SINK_LOG } from "./commit-logs.ts";
import { childOf, folderError, MAX_DEPTH } from "./paths.ts";

const STALE = "whose files may hold stale rows. Export it as plain Parquet, to a folder of its own.";

/** A folder above the one that was asked for need not be open to the user. */
const namesIn = (folder: string): Promise<string[]> => files.names(folder).catch(() => []);

const hasFolder = async (folder: string, name: string): Promise<boolean> =>
  (await files.folderAt(childOf(folder, name))) !== undefined;

async function tableAt(folder: string, has: (name: string) => Promise<boolean>): Promise<string | undefined> {
  if (await has("_delta_log")) return "a Delta Lake table";
  if (await has(".hoodie")) return "a Hudi table";
  const logs = (await has("metadata")) ? await namesIn(childOf(folder, "metadata")) : [];
  return logs.some((name) => /\.metadata\.json(\.gz)?$/.test(name)) ? "an Iceberg table" : undefined;
}

export async function refuseManagedTable(folder: string, names: string[]): Promise<void> {
  const table = await tableAt(folder, async (name) => names.includes(name));
  if (table) throw folderError(folder, `is ${table}, ${STALE}`);
  if (names.some((name) => name.startsWith(".hoodie_partition_metadata")))
    throw folderError(folder, `is part of a Hudi table, ${STALE}`);
  if (names.some((name) => /^(delete_)?delta_\d{7,}_\d{7,}/.test(name)))
    throw folderError(folder, `is a transactional Hive table, ${STALE}`);
}

/** A partition looks like plain Parquet, since the log is in the folder of its whole table. */
export async function refuseTableAbove(folder: string, found: FoundFile[]): Promise<void> {
  const ownNames = folder.split(/[/\\]/).filter(Boolean).reverse();
  let mayBeUnmarked = found.some(({ isCommitted }) => isCommitted === undefined);
  // The system resolves `..`, so this also finds the table that a link leads into.
  for (let level = 0, above = childOf(folder, ".."); level < MAX_DEPTH; level++, above += "/..") {
    const table = await tableAt(above, (name) => hasFolder(above, name));
    if (table) throw folderError(folder, `is part of ${table} (${above}), ${STALE}`);
    mayBeUnmarked &&= ownNames[level]?.includes("=") ?? false;
    const hasMarkers = mayBeUnmarked && (await namesIn(above)).some((name) => MARKER.test(name));
    if (hasMarkers || (await hasFolder(above, SINK_LOG))) {
      const problem = `is part of a Spark output (${above}) that has the log of its committed files.`;
      throw folderError(folder, `${problem} Read that folder instead.`);
    }
  }
}
