// The record of one run. Every later release must open it: test/fixtures/runs has one of each version.
import type { Metrics } from "../../evaluation/measure.ts";
import { ScorewrightError } from "../../model/errors.ts";
import { Field, jsonObject } from "../../model/field.ts";
import type { Json } from "../../model/types.ts";
import type { Fingerprint } from "./fingerprint.ts";

const RUN_FORMAT = "scorewright-run";
const RUN_VERSION = 1;

/** Part of the format, and so listed apart from what a search can rank by. */
export const RUN_METRICS = [
  "auc",
  "gini",
  "ks",
  "prArea",
  "averagePrecision",
  "logLoss",
  "brier",
  "accuracy",
  "f1",
  "weightedF1",
] as const;

export type RunMetric = (typeof RUN_METRICS)[number];

/** A metric is null if the scores did not allow it. */
export type RunMetrics = { rows: number; bads: number } & Record<RunMetric, number | null>;

export interface Run {
  /** The start of its files' names. */
  id: string;
  /** ISO 8601, in UTC. */
  time: string;
  /** The user's own. */
  name: string | null;
  /** The learner, as `--model` spells it. */
  model: string;
  /** Every setting, defaults included. */
  settings: Record<string, Json>;
  seed: number;
  /** `source` is the file's name, if it was given. */
  data: Fingerprint & { source: string | null; label: string };
  cv: RunMetrics | null;
  train: RunMetrics;
  test: RunMetrics | null;
  /** SHA-256 of the model file. */
  modelHash: string;
}

/** Sorts by time. The random part keeps apart writers that share a folder, with no lock. */
export function newId(time: string): string {
  const [date, clock] = time.replace(/[-:]/g, "").split(/[T.]/);
  return `${date}-${clock}-${crypto.randomUUID().slice(0, 8)}`;
}

export function metricsToKeep(metrics: Metrics): RunMetrics {
  const kept = RUN_METRICS.map((name) => [name, Number.isFinite(metrics[name]) ? metrics[name] : null]);
  return { rows: metrics.rows, bads: metrics.bads, ...Object.fromEntries(kept) };
}

function readMetrics(field: Field): RunMetrics {
  const values = RUN_METRICS.map((name) => [
    name,
    field
      .get(name)
      .orNull((value) => value.between(name === "gini" ? -1 : 0, name === "logLoss" ? 1e9 : 1.000001)),
  ]);
  return { rows: field.get("rows").whole(), bads: field.get("bads").whole(), ...Object.fromEntries(values) };
}

function readHash(field: Field): string {
  return /^[0-9a-f]{64}$/.test(field.text()) ? field.text() : field.fail("must be a SHA-256 hash");
}

function readData(field: Field): Run["data"] {
  const columns = field.get("columns");
  const names = columns.names();
  return {
    source: field.get("source").orNull((source) => source.text()),
    label: field.get("label").text(),
    hash: readHash(field.get("hash")),
    outcomes: readHash(field.get("outcomes")),
    columns: Object.fromEntries(names.map((name) => [name, readHash(columns.get(name))])),
  };
}

/** Fields that it does not know are passed over, so that a later release can add some without a new version. */
export function parseRun(text: string, id: string, path: string): Run {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    new Field(text, path).fail("is not JSON");
  }
  const file = new Field(json, path);
  file.get("format").oneOf(RUN_FORMAT);
  const version = file.get("version").whole(1);
  if (version > RUN_VERSION)
    throw new ScorewrightError(
      "model",
      `${path} is a run of version ${version}. It needs a newer Scorewright.`,
    );
  const time = file.get("time");
  if (new Date(time.text()).toJSON() !== time.text()) time.fail("must be a time in UTC");
  return {
    id,
    time: time.text(),
    name: file.get("name").orNull((name) => name.text()),
    model: file.get("model").text(),
    settings: jsonObject(file.get("settings")),
    seed: file.get("seed").whole(),
    data: readData(file.get("data")),
    cv: file.get("cv").orNull(readMetrics),
    train: readMetrics(file.get("train")),
    test: file.get("test").orNull(readMetrics),
    modelHash: readHash(file.get("modelHash")),
  };
}

/** The id is left to the file's name, so that no record can point at another file. */
export function serialiseRun({ id: _, ...run }: Run): string {
  return `${JSON.stringify({ format: RUN_FORMAT, version: RUN_VERSION, ...run }, null, 2)}\n`;
}
