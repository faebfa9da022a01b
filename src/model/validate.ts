import { parseBaseline } from "./baseline.ts";
import { parseCalibration } from "./calibration.ts";
import { parseInput, parseReading } from "./contract.ts";
import { parseCutoffBasis } from "./cutoff-basis.ts";
import { ScorewrightError } from "./errors.ts";
import { Field } from "./field.ts";
import { parseLearner } from "./kinds/index.ts";
import { parseSteps } from "./stages/parse.ts";
import {
  type CalibrationRecord,
  type ColumnType,
  type DroppedColumn,
  type FeatureSpec,
  type LabelSpec,
  MODEL_FORMAT,
  MODEL_VERSION,
  MOST_LEVELS,
  type ModelFile,
  type OutOfBag,
  type StageRecord,
  type TrainingRecord,
} from "./types.ts";

const text = (field: Field): string => field.text();
const nameOf = (item: { name: string }): string => item.name;

export function parseJson(json: string, sourceName: string): unknown {
  try {
    return JSON.parse(json.replace(/^\uFEFF/, ""));
  } catch (cause) {
    const message = `${sourceName} is not valid JSON. It is cut short, damaged, or not a model file.`;
    throw new ScorewrightError("model", message, { cause });
  }
}

function checkFormat(document: unknown, sourceName: string): void {
  const { format, version } = Object(document) as Partial<Record<string, unknown>>;
  if (format !== MODEL_FORMAT) {
    const message = `${sourceName} is not a Scorewright model. Give a file that training saved.`;
    throw new ScorewrightError("model", message);
  }
  if (typeof version === "number" && version > MODEL_VERSION) {
    throw new ScorewrightError(
      "model",
      `${sourceName} is in model format version ${version}, and this Scorewright reads up to ` +
        `version ${MODEL_VERSION}. Upgrade Scorewright.`,
    );
  }
}

function parseLabel(label: Field): LabelSpec {
  const { column, bad, good, missing } = label.fields("column", "bad", "good", "missing");
  return {
    column: column.text(),
    bad: bad.list(text),
    good: good.orNull((list) => list.list(text)),
    ...missing.ifPresent((list) => ({ missing: list.list(text) })),
  };
}

function parseFeature(feature: Field, inputTypes: ReadonlyMap<string, ColumnType>): FeatureSpec {
  const fields = feature.fields("name", "levels");
  const name = fields.name.text();
  const type = inputTypes.get(name) ?? fields.name.fail("is not among the inputs");
  if (type !== "text") {
    return fields.levels.value === undefined ? { name } : feature.fail(`has levels, but is a ${type}`);
  }
  const levels = fields.levels.distinct(text);
  if (levels.length > MOST_LEVELS) feature.fail(`has more than ${MOST_LEVELS} levels`);
  return { name, levels };
}

export function parseDropped(dropped: Field): DroppedColumn {
  const { column, reason } = dropped.fields("column", "reason");
  return { column: column.text(), reason: reason.text() };
}

function parseOutOfBag(outOfBag: Field): OutOfBag {
  const { rows, auc } = outOfBag.fields("rows", "auc");
  return { rows: rows.whole(), auc: auc.between(0, 1) };
}

function parseStageRecord(record: Field): StageRecord {
  const { stage, settings, rows, bads } = record.fields("stage", "settings", "rows", "bads");
  return {
    stage: stage.text(),
    settings: settings.jsonObject(),
    rows: rows.whole(),
    bads: bads.whole(0, rows.whole()),
  };
}

function parseCalibrationRecord(record: Field): CalibrationRecord {
  const { method, rows, bads } = record.fields("method", "rows", "bads");
  return { method: method.oneOf("platt", "isotonic"), rows: rows.whole(), bads: bads.whole(0, rows.whole()) };
}

function parseTraining(training: Field, featureCount: number): TrainingRecord {
  const names = [
    "algorithm",
    "settings",
    "seed",
    "weight",
    "rows",
    "bads",
    "dropped",
    "importances",
    "outOfBag",
    "calibratedOn",
    "cutoffBasis",
    "stages",
  ] as const;
  const fields = training.fields(...names);
  const rows = fields.rows.whole();
  return {
    algorithm: fields.algorithm.text(),
    settings: fields.settings.jsonObject(),
    seed: fields.seed.whole(0, 2 ** 32 - 1),
    weight: fields.weight.orNull(text),
    rows,
    bads: fields.bads.whole(0, rows),
    dropped: fields.dropped.list(parseDropped),
    importances: fields.importances.list((item) => item.between(0, 1), featureCount),
    ...fields.outOfBag.ifPresent((field) => ({ outOfBag: parseOutOfBag(field) })),
    ...fields.stages.ifPresent((field) => ({ stages: field.list(parseStageRecord) })),
    ...fields.calibratedOn.ifPresent((field) => ({ calibratedOn: parseCalibrationRecord(field) })),
    ...fields.cutoffBasis.ifPresent((field) => ({ cutoffBasis: parseCutoffBasis(field) })),
  };
}

/**
 * Checks a model file, given as JSON text or already parsed, and returns a copy with its fields in a fixed order.
 * Scorers and kernels trust what passes here, and check no index themselves.
 */
export function parseModelFile(json: unknown, sourceName = "The model"): ModelFile {
  const document = typeof json === "string" ? parseJson(json, sourceName) : json;
  checkFormat(document, sourceName);
  const root = new Field(document, sourceName);
  const fields = root.fields(
    "format",
    "version",
    "label",
    "inputs",
    "reading",
    "stages",
    "learner",
    "calibration",
    "cutoff",
    "training",
    "baseline",
  );
  const version = fields.version.oneOf(1, MODEL_VERSION);
  const inputs = fields.inputs.distinct((input) => parseInput(input, version), nameOf);
  const inputTypes = new Map(inputs.map(({ name, type }) => [name, type]));
  const stages = fields.stages.ifPresent((field) => parseSteps(field, inputTypes));
  const learner = parseLearner(fields.learner, (features) =>
    features.distinct((feature) => parseFeature(feature, inputTypes), nameOf),
  );
  if (learner.kind === "scorecard")
    fields.calibration.ifPresent((field) => field.fail("cannot follow a scorecard"));
  return {
    format: MODEL_FORMAT,
    version,
    label: parseLabel(fields.label),
    inputs,
    ...fields.reading.ifPresent((field) => ({ reading: parseReading(field) })),
    ...(stages && { stages }),
    learner,
    ...fields.calibration.ifPresent((field) => ({ calibration: parseCalibration(field) })),
    cutoff: fields.cutoff.between(0, 1),
    training: parseTraining(fields.training, learner.features.length),
    ...fields.baseline.ifPresent((field) => ({ baseline: parseBaseline(field, inputs) })),
  };
}
