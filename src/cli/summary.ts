// Results in words and tables, for people.

import { type Model, trainingOf } from "../algorithms/model.ts";
import { leakCaution } from "../algorithms/review/priority.ts";
import type { Evaluation } from "../evaluation/evaluate.ts";
import type { PermutationImportance } from "../evaluation/permutation.ts";
import { describeSplit } from "../evaluation/test-split.ts";
import { listCounted } from "../features/label-warnings.ts";
import { quote } from "../model/errors.ts";
import type { CountedValue, DroppedColumn, LabelSpec } from "../model/types.ts";
import { judgedParts, type MeasuredParts } from "../workflow/measure-parts.ts";
import type { TrainingResult } from "../workflow/train.ts";
import { learnerReport, learnerSections } from "./learner-sections.ts";
import { lendingOverview, lendingSections } from "./lending-sections.ts";
import type { Section } from "./terminal.ts";
import { bar, columns, count, percent, plural, shortList } from "./text.ts";

const TOP_FEATURES = 10;
const IMPORTANCE_BAR_WIDTH = 24;
const BAND_BAR_WIDTH = 16;
const MAX_LISTED_VALUES = 10;
const LIST_WIDTH = 52;

const METRICS = [
  ["AUC", "auc"],
  ["Gini", "gini"],
  ["KS", "ks"],
  ["PR area", "prArea"],
  ["Log loss", "logLoss"],
  ["Brier", "brier"],
] as const;

const RATES = [
  ["Accuracy", "accuracy"],
  ["precision", "precision"],
  ["recall", "recall"],
  ["specificity", "specificity"],
  ["F1", "f1"],
] as const;

const CRITERIA = [
  ["Sensitivity + specificity", "sensitivityPlusSpecificity"],
  ["F1", "f1"],
  ["Accuracy", "accuracy"],
] as const;

/** A count of rows, or a sum of their weights. */
function amount(value: number): string {
  return Number.isInteger(value) || value >= 100 ? count(Math.round(value)) : value.toPrecision(3);
}

export function describeLabel({ column, bad, good }: LabelSpec): string {
  const values = (list: string[]): string => shortList(list.map(quote), 2 * LIST_WIDTH);
  return `${column}: bad is ${values(bad)}; good is ${good ? values(good) : "any other value"}`;
}

/** For an overview. A label of two values says it all in its own line. */
export function labelValueRows(values: readonly CountedValue[]): string[][] {
  if (values.length <= 2) return [];
  return Object.entries({ bad: "Bad", good: "Good", skipped: "Left out" }).flatMap(([outcome, title]) => {
    const some = values.filter((counted) => counted.outcome === outcome);
    return some.length > 0 ? [[title, listCounted(some, MAX_LISTED_VALUES)]] : [];
  });
}

export function rowCounts(read: number, skipped: number): string {
  return `${count(read)} read${skipped > 0 ? `, ${count(skipped)} skipped as neither good nor bad` : ""}`;
}

export function droppedSections(dropped: DroppedColumn[]): Section[] {
  if (dropped.length === 0) return [];
  const rows = [...new Set(dropped.map(({ reason }) => reason))].map((reason) => {
    const names = dropped.filter((entry) => entry.reason === reason).map(({ column }) => column);
    return [reason, count(names.length), shortList(names, LIST_WIDTH)];
  });
  return [{ title: "Columns left out", lines: columns("lrl", rows) }];
}

function metricsSection(evaluations: [name: string, result: Evaluation][]): Section {
  const rows = evaluations.map(([name, result]) => [
    name,
    count(result.rows),
    percent(result.badRate),
    ...METRICS.map(([, metric]) => result[metric].toFixed(4)),
  ]);
  const header = ["", "Rows", "Bad rate", ...METRICS.map(([title]) => title)];
  const [name, { aucInterval }] = evaluations[evaluations.length - 1];
  const range = aucInterval && `${aucInterval.lower.toFixed(4)} to ${aucInterval.upper.toFixed(4)}`;
  const interval = range ? [`  On ${name.toLowerCase()} rows, the AUC's 95% interval is ${range}.`] : [];
  return { title: "Performance", lines: [...columns("lrrrrrrrr", [header, ...rows]), ...interval] };
}

function confusionSection(title: string, result: Evaluation): Section {
  const { confusion, cutoff } = result;
  const row = (name: string, asGood: number, asBad: number): string[] => [
    name,
    amount(asGood),
    amount(asBad),
    percent(asBad / (asGood + asBad)),
  ];
  const matrix = columns("lrrr", [
    ["", "Predicted good", "Predicted bad", "Refused"],
    row("Good", confusion.trueNegatives, confusion.falsePositives),
    row("Bad", confusion.falseNegatives, confusion.truePositives),
  ]);
  const rates = RATES.map(([name, rate]) => `${name} ${result[rate].toFixed(3)}`).join(", ");
  return { title: `${title} at the cut-off of ${cutoff.toPrecision(3)}`, lines: [...matrix, `  ${rates}`] };
}

export function bandsSection(title: string, { bands }: Evaluation): Section {
  const worst = Math.max(...bands.map(({ badRate }) => badRate));
  const rows = bands.map((band) => [
    String(band.band),
    `${band.lowest.toFixed(3)} to ${band.highest.toFixed(3)}`,
    amount(band.rows),
    band.lift.toFixed(2),
    percent(band.cumulativeRecall),
    percent(band.badRate),
    bar(band.badRate / worst, BAND_BAR_WIDTH),
  ]);
  const header = ["Band", "Probability", "Rows", "Lift", "Bads so far", "Bad rate"];
  return { title: `${title} by score, riskiest first`, lines: columns("rlrrrrl", [header, ...rows]) };
}

function cutoffsSection({ bestCutoffs }: Evaluation): Section {
  const rows = CRITERIA.map(([name, criterion]) => {
    const { cutoff, value } = bestCutoffs[criterion];
    return [name, cutoff.toPrecision(3), value.toFixed(4)];
  });
  return {
    title: "Best cut-offs on these rows",
    lines: columns("lrr", [["", "Cut-off", "Reaches"], ...rows]),
  };
}

/** `ranked` has the most important first. */
function barSections(
  title: string,
  ranked: [string, number][],
  format: (value: number) => string,
): Section[] {
  const top = ranked.slice(0, TOP_FEATURES).filter(([, value]) => value > 0);
  const rows = top.map(([name, value]) => [
    name,
    format(value),
    bar(value / top[0][1], IMPORTANCE_BAR_WIDTH),
  ]);
  return rows.length > 0 ? [{ title, lines: columns("lrl", rows) }] : [];
}

export function importanceSections({ importances }: Model): Section[] {
  const ranked = importances.map(({ column, importance }): [string, number] => [column, importance]);
  return barSections("Top features", ranked, percent);
}

export function evaluationSummary(
  title: string,
  { label }: Model,
  result: Evaluation,
  permutation: PermutationImportance[] = [],
): Section[] {
  const overview = columns("ll", [
    ["Rows", rowCounts(result.rows + result.skipped, result.skipped)],
    ["Label", describeLabel(label)],
    ...labelValueRows(result.labelValues),
  ]);
  const ranked = permutation.map(({ column, importance }): [string, number] => [column, importance]);
  return [
    { title, lines: overview },
    metricsSection([["All", result]]),
    confusionSection("Rows", result),
    cutoffsSection(result),
    bandsSection("Rows", result),
    ...barSections("AUC lost when a column is shuffled", ranked, (value) => value.toFixed(4)),
  ];
}

export function weightRows({ test, weighted }: MeasuredParts): string[][] {
  if (!weighted) return [];
  const scope =
    test && !weighted.test ? "for the training rows; each test row counts once" : "in every figure below";
  return [["Weights", `${weighted.column}, ${scope}`]];
}

export function trainingSummary(title: string, result: TrainingResult): Section[] {
  const { model, rows, seconds, labelValues, split, weighted } = result;
  const { train, test } = judgedParts(result);
  const { algorithm } = trainingOf(model);
  const caution = leakCaution(model.warnings);
  const features = plural(model.features.length, "feature");
  const overview = columns("ll", [
    ["Rows", rowCounts(rows.read, rows.skipped)],
    ["Label", describeLabel(model.label)],
    ...labelValueRows(labelValues),
    ...(test ? [["Test", describeSplit(split)]] : []),
    ...weightRows(result),
    ["Model", `${algorithm} on ${features}, fitted in ${seconds.fit.toFixed(2)} s on ${model.backend}`],
    ...lendingOverview(model),
  ]);
  const evaluations: [string, Evaluation][] = [["Train", train]];
  if (test) evaluations.push(["Test", test]);
  const measured = test ? "Test rows" : "Training rows";
  const counted = (test ? weighted?.test : weighted) ? `${measured}, weighted,` : measured;
  return [
    { title, lines: overview },
    ...droppedSections(model.dropped),
    {
      ...metricsSection(evaluations),
      ...(weighted && { title: `Performance, weighted by ${weighted.column}` }),
    },
    confusionSection(counted, test ?? train),
    bandsSection(counted, test ?? train),
    ...lendingSections(measured, result),
    ...importanceSections(model),
    ...learnerSections(model),
    // Warnings come before the summary, and have scrolled away by its end.
    ...(caution ? [{ title: caution, lines: [] }] : []),
  ];
}

/** The same for programs: the `--json` output of `train`. */
export function trainingReport(result: TrainingResult, readSeconds: number): Record<string, unknown> {
  const { model, rows, train, test, seconds, warnings } = result;
  const { algorithm, settings, seed, cutoffBasis } = trainingOf(model);
  const { label, features, dropped, backend, cutoff, importances } = model;
  return {
    model: algorithm,
    settings,
    seed,
    label,
    labelValues: result.labelValues,
    rows,
    features,
    dropped,
    backend,
    cutoff,
    cutoffBasis,
    train,
    test,
    weighted: result.weighted,
    split: result.split,
    reliability: result.reliability,
    decisions: result.decisions,
    importances,
    ...learnerReport(model),
    seconds: { read: readSeconds, ...seconds },
    warnings,
  };
}
