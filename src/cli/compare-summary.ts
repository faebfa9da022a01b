// A comparison in words and tables, and as JSON.
import { trainingOf } from "../algorithms/model.ts";
import type { Metrics } from "../evaluation/measure.ts";
import { describeSplit } from "../evaluation/test-split.ts";
import type { Json } from "../model/types.ts";
import type { ComparedModel, Comparison } from "../workflow/compare/types.ts";
import { asRanked } from "../workflow/compare/verdict.ts";
import { lendingOverview, lendingSections } from "./lending-sections.ts";
import {
  describeLabel,
  droppedSections,
  importanceSections,
  labelValueRows,
  rowCounts,
  weightRows,
} from "./summary.ts";
import type { Section } from "./terminal.ts";
import { columns, count, money, percent, plural } from "./text.ts";

const WIDTH = 96;

/** Lines that break between words. */
function wrap(text: string, width: number): string[] {
  return (text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S+`, "g")) ?? []).map((line) =>
    line.trimEnd(),
  );
}

/** As `--set` takes them. */
export function describeSettings(settings: Record<string, Json>): string {
  const show = (value: Json): string => {
    if (typeof value !== "object" || value === null || Array.isArray(value)) return String(value);
    return Object.entries(value)
      .map(([column, item]) => `${column}:${[item].flat().join("/")}`)
      .join();
  };
  return Object.entries(settings)
    .map(([name, value]) => `${name}=${show(value)}`)
    .join(" ");
}

function interval({ aucInterval }: Metrics): string {
  return aucInterval ? `${aucInterval.lower.toFixed(3)} to ${aucInterval.upper.toFixed(3)}` : "";
}

function leaderboard({ models, best }: Comparison): Section {
  const rows = models.map(({ title, cv, behind, train, test, decisions }) => [
    title,
    cv.auc.toFixed(4),
    behind ? `${behind.difference.toFixed(4)}${behind.withinNoise ? " ~" : "  "}` : "",
    train.auc.toFixed(4),
    ...(test ? [test.auc.toFixed(4), interval(test), test.ks.toFixed(3)] : []),
    ...(test && decisions?.best ? [money(decisions.current.profit ?? 0)] : []),
  ]);
  const header = [
    "",
    "CV AUC",
    "Behind  ",
    "Train AUC",
    ...(best.test ? ["Test AUC", "95% interval", "Test KS"] : []),
    ...(best.test && best.decisions?.best ? ["Test profit"] : []),
  ];
  const note = models.some(({ behind }) => behind?.withinNoise) ? ["  ~ within noise of the winner"] : [];
  return {
    title: "Leaderboard, by cross-validation",
    lines: [...columns("lrrrrrrr", [header, ...rows]), ...note],
  };
}

function separation({ models, best }: Comparison): Section {
  const rows = models.map(({ title, train, test }) => {
    const { bands, bestCutoffs } = test ?? train;
    const quartiles = [1, 2, 3, 4].map((place) => bands.find(({ band }) => band === place));
    const { accuracy, sensitivityPlusSpecificity } = bestCutoffs;
    return [
      title,
      ...quartiles.map((band) => (band ? percent(band.badRate) : "-")),
      ...[accuracy, sensitivityPlusSpecificity].map(
        ({ value, cutoff }) => `${value.toFixed(3)} at ${cutoff.toFixed(3)}`,
      ),
    ];
  });
  const header = ["", "Riskiest", "2nd", "3rd", "Safest", "Accuracy", "Sens. + spec."];
  return {
    title: `${best.test ? "Test" : "Training"} rows: bad rate by score quartile, and best cut-offs`,
    lines: columns("lrrrrrr", [header, ...rows]),
  };
}

function settings({ models }: Comparison): Section {
  const rows = models.flatMap(({ title, params, candidates }) =>
    wrap(describeSettings(params) || "the defaults", WIDTH - 30).map((line, index) =>
      index === 0 ? [title, count(candidates.length), line] : ["", "", line],
    ),
  );
  return { title: "Settings", lines: columns("lrl", [["", "Tried", "Chosen"], ...rows]) };
}

function conclusion({ verdict }: Comparison): Section {
  return { title: "Verdict", lines: wrap(verdict, WIDTH).map((line) => `  ${line}`) };
}

export function comparisonSummary(title: string, comparison: Comparison): Section[] {
  const result = { ...comparison, models: comparison.models.map(asRanked) };
  const { rows, folds, models, best, seconds } = result;
  const tried = models.reduce((sum, { candidates }) => sum + candidates.length, 0);
  const sample = rows.search < rows.train ? ` of a sample of ${count(rows.search)} rows` : "";
  const time = (seconds.search + seconds.refit).toFixed(1);
  const overview = columns("ll", [
    [
      "Rows",
      `${rowCounts(rows.read, rows.skipped)}; ${count(rows.train)} to train, ${count(rows.test)} to test`,
    ],
    ["Label", describeLabel(best.model.label)],
    ...labelValueRows(result.labelValues),
    ...(best.test ? [["Test", describeSplit(result.split)]] : []),
    ...weightRows(best),
    [
      "Search",
      `${plural(tried, "candidate")} on ${folds} folds${sample}, then a refit of each model: ${time} s`,
    ],
    ...lendingOverview(best.model),
  ]);
  return [
    { title, lines: overview },
    ...droppedSections(best.model.dropped),
    leaderboard(result),
    separation(result),
    settings(result),
    ...lendingSections(`The winner on ${best.test ? "test" : "training"} rows`, best),
    ...importanceSections(best.model).map((section) => ({
      ...section,
      title: `${section.title} of the winner`,
    })),
    conclusion(result),
  ];
}

function modelReport(entry: ComparedModel, run: string | undefined): Record<string, unknown> {
  const { name, title, params, cv, folds, candidates, behind, model, train, test, seconds, warnings } = entry;
  return {
    model: name,
    title,
    params,
    settings: trainingOf(model).settings,
    cv,
    folds: folds.map(({ auc }) => ({ auc })),
    candidates: candidates.map(({ params, cv, weighted }) => ({
      params,
      cv: { auc: cv.auc, bands: cv.bands },
      weighted: weighted && { cv: { auc: weighted.cv.auc } },
    })),
    behind,
    cutoff: model.cutoff,
    cutoffBasis: trainingOf(model).cutoffBasis,
    train,
    test,
    weighted: entry.weighted,
    reliability: entry.reliability,
    decisions: entry.decisions,
    importances: model.importances,
    seconds,
    warnings,
    run,
  };
}

/** The `--json` output of `compare` and `demo`. `runs` has an id for each model, if they were logged. */
export function comparisonReport(
  result: Comparison,
  readSeconds: number,
  runs: string[] = [],
): Record<string, unknown> {
  const { best, verdict, lead, rows, folds, models, skipped, seconds, warnings } = result;
  const { label, features, dropped } = best.model;
  return {
    best: best.name,
    verdict,
    lead,
    seed: trainingOf(best.model).seed,
    label,
    labelValues: result.labelValues,
    rows,
    split: result.split,
    folds,
    weighted: best.weighted,
    features,
    dropped,
    models: models.map((entry, place) => modelReport(entry, runs[place])),
    skipped: skipped.map(({ name, reason }) => ({ model: name, reason })),
    seconds: { read: readSeconds, ...seconds },
    warnings,
  };
}
