// Checks what a score depends on. Scorers and kernels trust what passes here, and check no index themselves.
import { parseCalibration } from "./calibration.ts";
import { parseInput, parseReading } from "./contract.ts";
import { ScorewrightError } from "./errors.ts";
import { Field, optional, probability, text, unread } from "./field.ts";
import { parseLearner } from "./kinds/index.ts";
import { parseReasonPolicy } from "./reasons/policy.ts";
import { parseStandIns, parseSteps } from "./stages/parse.ts";
import {
  type ColumnType,
  type FeatureSpec,
  type InputRecord,
  MODEL_FORMAT,
  MODEL_VERSION,
  type ModelFile,
  type ScoringFile,
} from "./types.ts";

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

function parseFeature(feature: Field, inputTypes: ReadonlyMap<string, ColumnType>): FeatureSpec {
  const fields = feature.fields("name", "levels");
  const name = fields.name.text();
  const type = inputTypes.get(name) ?? fields.name.fail("is not among the inputs");
  if (type !== "text") {
    return fields.levels.value === undefined ? { name } : feature.fail(`has levels, but is a ${type}`);
  }
  return { name, levels: fields.levels.distinct(text) };
}

/** A model file, given as JSON text or already parsed, of a format and version that can be read. */
export function openModelFile(json: unknown, sourceName = "The model"): Field {
  const document = typeof json === "string" ? parseJson(json, sourceName) : json;
  checkFormat(document, sourceName);
  return new Field(document, sourceName);
}

export function parseScoringFile(root: Field): ScoringFile {
  const version = root.get("version").oneOf(1, MODEL_VERSION);
  // Steps add the types of their outputs, which the fields after them may name.
  const types = new Map<string, ColumnType>();
  let inputs: InputRecord[];
  const file = root.shape<ScoringFile & Partial<Pick<ModelFile, "label" | "training" | "baseline">>>({
    format: () => MODEL_FORMAT,
    version: () => version,
    label: unread,
    inputs(field) {
      inputs = field.distinct((input) => parseInput(input, version), nameOf);
      for (const { name, type } of inputs) types.set(name, type);
      return inputs;
    },
    reading: optional(parseReading),
    stages: optional((field) => parseSteps(field, types)),
    infinities: optional((field) => parseStandIns(field, types)),
    learner: (field) =>
      parseLearner(field, (features) => features.distinct((feature) => parseFeature(feature, types), nameOf)),
    calibration: optional(parseCalibration),
    cutoff: probability,
    reasons: optional((field) => parseReasonPolicy(field, inputs.length)),
    training: unread,
    baseline: unread,
  });
  if (file.learner.kind === "scorecard" && file.calibration)
    root.get("calibration").fail("cannot follow a scorecard");
  return file;
}
