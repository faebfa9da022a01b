// A run is two files in one folder. The record is written last, so a run is either whole or not listed.
import { files } from "#files";
import { fileOf, Model, trainingOf } from "../../algorithms/model.ts";
import { modelText, readModelText } from "../../algorithms/model-text.ts";
import { readSmallText } from "../../dataframe/read-text.ts";
import type { Metrics } from "../../evaluation/measure.ts";
import { ScorewrightError, type Warning } from "../../model/errors.ts";
import { fingerprintOf, sha256, type Tables } from "./fingerprint.ts";
import { metricsToKeep, newId, parseRun, type Run, serialiseRun } from "./record.ts";

export interface MeasuredFit {
  model: Model;
  cv?: Metrics;
  train: Metrics;
  test: Metrics | null;
}

export interface Remarks {
  /** To find the run by. It need not be unique. */
  name?: string;
  /** Where the data came from. */
  source?: string;
  signal?: AbortSignal;
}

export interface Listing {
  runs: Run[];
  warnings: Warning[];
}

const RECORD = ".run.json";
const MODEL = ".model.json";

function pathOf(folder: string, id: string, ending: string): string {
  return `${folder.replace(/\/$/, "")}/${id}${ending}`;
}

/** The fits share their tables and their label. */
export async function writeRuns(
  folder: string,
  tables: Tables,
  fits: MeasuredFit[],
  { name, source, signal }: Remarks,
): Promise<Run[]> {
  const { label } = fits[0].model;
  const data = { source: source ?? null, label: label.column, ...(await fingerprintOf(tables, label)) };
  const runs: Run[] = [];
  for (const { model, cv, train, test } of fits) {
    const { algorithm, settings, seed } = trainingOf(model);
    const saved = modelText(fileOf(model));
    const time = new Date().toISOString();
    const id = newId(time);
    const path = pathOf(folder, id, RECORD);
    const text = serialiseRun({
      id,
      time,
      name: name ?? null,
      model: algorithm,
      settings,
      seed,
      data,
      cv: cv ? metricsToKeep(cv) : null,
      train: metricsToKeep(train),
      test: test && metricsToKeep(test),
      modelHash: await sha256(saved),
    });
    // Parsing first ensures that what is written will load.
    runs.push(parseRun(text, id, path));
    await files.makeFolder(folder);
    await files.writeAtomically(pathOf(folder, id, MODEL), saved, { signal });
    await files.writeAtomically(path, text);
  }
  return runs;
}

/** Oldest first. A run that cannot be read becomes a warning, and its files are left as they are. */
export async function readRuns(folder: string): Promise<Listing> {
  if ((await files.folderAt(folder)) === undefined)
    throw new ScorewrightError(
      "file",
      `There is no folder ${folder}. Check the path, or log a run there first.`,
    );
  const listing: Listing = { runs: [], warnings: [] };
  const names = (await files.names(folder)).filter((name) => name.endsWith(RECORD) && !name.startsWith("."));
  for (const name of names.sort()) {
    const id = name.slice(0, -RECORD.length);
    const path = pathOf(folder, id, RECORD);
    try {
      listing.runs.push(parseRun(await readSmallText(path, "a run's record"), id, path));
    } catch (error) {
      if (!(error instanceof ScorewrightError)) throw error;
      listing.warnings.push({
        code: "unreadable-run",
        column: null,
        message: `A run is left out. ${error.message}`,
      });
    }
  }
  listing.runs.sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  return listing;
}

export async function readModel(folder: string, { id, modelHash }: Run): Promise<Model> {
  const path = pathOf(folder, id, MODEL);
  // Git may have changed the line ends of a log that is kept in a repository.
  const text = (await readModelText(path)).replaceAll("\r\n", "\n");
  if ((await sha256(text)) === modelHash) return Model.fromJSON(text);
  throw new ScorewrightError(
    "model",
    `${path} has changed since it was logged. Restore it, or train the model again.`,
  );
}
