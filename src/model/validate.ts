// Checks a whole model file: what a score depends on, and the records beside it.
import { parseBaseline } from "./baseline.ts";
import { parseCutoffBasis } from "./cutoff-basis.ts";
import { type Field, jsonObject, text } from "./field.ts";
import type { LearnerSpec } from "./kinds/index.ts";
import { parseSignificance } from "./kinds/linear.ts";
import { checkLayerSizes } from "./kinds/perceptron.ts";
import { checkCodedColumns } from "./reasons/policy.ts";
import { openModelFile, parseScoringFile } from "./scoring-file.ts";
import type {
  BinningRecord,
  CalibrationRecord,
  CountedValue,
  DroppedColumn,
  LabelSpec,
  ModelFile,
  OutOfBag,
  ScoringFile,
  StageRecord,
  TrainingRecord,
} from "./types.ts";

function parseLabel(label: Field): LabelSpec {
  const { column, bad, good, missing } = label.fields("column", "bad", "good", "missing");
  return {
    column: column.text(),
    bad: bad.list(text),
    good: good.orNull((list) => list.list(text)),
    ...missing.ifPresent((list) => ({ missing: list.list(text) })),
  };
}

export function parseDropped(dropped: Field): DroppedColumn {
  const { column, reason } = dropped.fields("column", "reason");
  return { column: column.text(), reason: reason.text() };
}

function parseCountedValue(counted: Field): CountedValue {
  return counted.shape<CountedValue>({
    value: text,
    outcome: (field) => field.oneOf("bad", "good", "skipped"),
    rows: (field) => field.whole(),
  });
}

function parseOutOfBag(outOfBag: Field): OutOfBag {
  const { rows, auc } = outOfBag.fields("rows", "auc");
  return { rows: rows.whole(), auc: auc.between(0, 1) };
}

function parseStageRecord(record: Field): StageRecord {
  const { stage, settings, rows, bads } = record.fields("stage", "settings", "rows", "bads");
  return {
    stage: stage.text(),
    settings: jsonObject(settings),
    rows: rows.whole(),
    bads: bads.whole(0, rows.whole()),
  };
}

function parseCalibrationRecord(record: Field): CalibrationRecord {
  const { method, rows, bads } = record.fields("method", "rows", "bads");
  return { method: method.oneOf("platt", "isotonic"), rows: rows.whole(), bads: bads.whole(0, rows.whole()) };
}

function parseBinning(binning: Field, learner: LearnerSpec): BinningRecord[] {
  if (learner.kind !== "scorecard") return binning.fail("is only for a scorecard");
  return binning.list((record, index) => {
    const lastLevel = (learner.features[index].levels?.length ?? 0) - 1;
    return record.shape<BinningRecord>({
      woes: (field) => field.list((woe) => woe.number(), learner.terms[index].points.length),
      integers: (field) => field.ifPresent(() => field.list((end) => end.number(), 2)),
      order: (field) => field.ifPresent(() => field.distinct((level) => level.whole(0, lastLevel))),
    });
  }, learner.terms.length);
}

/** What was done after the fit, wherever that was. */
function parseAdjustments(fields: Record<"calibratedOn" | "cutoffBasis", Field>): Partial<TrainingRecord> {
  return {
    ...fields.calibratedOn.ifPresent((field) => ({ calibratedOn: parseCalibrationRecord(field) })),
    ...fields.cutoffBasis.ifPresent((field) => ({ cutoffBasis: parseCutoffBasis(field) })),
  };
}

function parseTraining(training: Field, learner: LearnerSpec, mayLackFit: boolean): Partial<TrainingRecord> {
  const names = [
    "algorithm",
    "settings",
    "seed",
    "weight",
    "group",
    "outOfTime",
    "rows",
    "bads",
    "dropped",
    "importances",
    "labelValues",
    "outOfBag",
    "binning",
    "calibratedOn",
    "cutoffBasis",
    "stages",
  ] as const;
  const fields = training.fields(...names);
  const isOfFit = (name: (typeof names)[number]): boolean =>
    name !== "calibratedOn" && name !== "cutoffBasis";
  if (mayLackFit && names.filter(isOfFit).every((name) => fields[name].value === undefined))
    return parseAdjustments(fields);
  const rows = fields.rows.whole();
  return {
    algorithm: fields.algorithm.text(),
    settings: jsonObject(fields.settings),
    seed: fields.seed.whole(0, 2 ** 32 - 1),
    weight: fields.weight.orNull(text),
    ...fields.group.ifPresent((field) => ({ group: field.text() })),
    ...fields.outOfTime.ifPresent((field) => ({ outOfTime: field.text() })),
    rows,
    bads: fields.bads.whole(0, rows),
    dropped: fields.dropped.list(parseDropped),
    importances: fields.importances.list((item) => item.between(0, 1), learner.features.length),
    ...fields.outOfBag.ifPresent((field) => ({ outOfBag: parseOutOfBag(field) })),
    ...fields.binning.ifPresent((field) => ({ binning: parseBinning(field, learner) })),
    ...fields.stages.ifPresent((field) => ({ stages: field.list(parseStageRecord) })),
    ...fields.labelValues.ifPresent((field) => ({ labelValues: field.list(parseCountedValue) })),
    ...parseAdjustments(fields),
  };
}

/** What `parseScoringFile` passes over within its own fields, so that `scorewright/score` stays small. */
function parseRemainder(root: Field, { inputs, learner, reasons }: ScoringFile): void {
  const significance = root.get("learner").get("significance");
  if (learner.kind === "linear" && significance.value !== undefined)
    learner.significance = parseSignificance(significance, learner);
  if (learner.kind === "perceptron") checkLayerSizes(root.get("learner").get("layers"), learner);
  if (reasons?.codes) checkCodedColumns(root.get("reasons").get("codes"), inputs);
}

/** Checks a model file, given as JSON text or already parsed, and returns a copy with its fields in a fixed order. */
export function parseModelFile(json: unknown, sourceName?: string): ModelFile {
  const root = openModelFile(json, sourceName);
  const { format, version, ...scoring } = parseScoringFile(root);
  parseRemainder(root, { format, version, ...scoring });
  const training = root.get("training");
  const hasTraining = version === 1 || training.value !== undefined;
  return {
    format,
    version,
    label: parseLabel(root.get("label")),
    ...scoring,
    ...(hasTraining && { training: parseTraining(training, scoring.learner, version > 1) }),
    ...root.get("baseline").ifPresent((field) => ({ baseline: parseBaseline(field, scoring.inputs) })),
  };
}
