import type { Drift, FeatureDrift } from "../credit/drift.ts";
import type { Monitoring } from "../credit/monitor.ts";
import type { Performance } from "../credit/performance.ts";
import type { StabilityBand } from "../credit/stability.ts";
import { labelValueRows } from "./summary.ts";
import type { Section } from "./terminal.ts";
import { bar, columns, count, percent, plural, shortList } from "./text.ts";

const BAR_WIDTH = 20;
const LIST_WIDTH = 30;
/** Stable columns past this many rows of the table are only counted. */
const USUAL_ROWS = 20;

const WORDS: Record<StabilityBand, string> = {
  stable: "stable",
  moderate: "moderate shift",
  major: "major shift",
  inconclusive: "too few rows to tell",
};

function scoreSection({ bins }: Drift): Section {
  const largest = Math.max(...bins.map(({ current }) => current));
  const rows = bins.map(({ bin, training, current }) => [
    bin,
    percent(training),
    percent(current),
    bar(current / largest, BAR_WIDTH),
  ]);
  return { title: "Score", lines: columns("lrrl", [["Probability", "Training", "Now"], ...rows]) };
}

function featureSection(features: FeatureDrift[], warned: Set<string | null>): Section {
  const shown = features.filter(({ name }, place) => place < USUAL_ROWS || warned.has(name));
  const rows = shown.map(({ name, psi, band, missing, newCategories }) => [
    name,
    psi.toFixed(3),
    WORDS[band],
    missing.training + missing.current > 0
      ? `${percent(missing.training)} to ${percent(missing.current)}`
      : "",
    shortList(
      newCategories.commonest.map(({ value }) => value),
      LIST_WIDTH,
    ),
  ]);
  const rest = features.length - shown.length;
  const lines = columns("lrlll", [["", "PSI", "", "Missing", "New categories"], ...rows]);
  return {
    title: "Columns",
    lines: rest > 0 ? [...lines, `  and ${count(rest)} more with no warning`] : lines,
  };
}

function performanceSection({ rows, badRate, auc, aucInterval, training }: Performance): Section {
  const interval =
    aucInterval && `95% interval ${aucInterval.lower.toFixed(4)} to ${aucInterval.upper.toFixed(4)}`;
  const basis = training.heldOut ? "on held-out rows" : "on rows that the model had seen";
  return {
    title: `Performance on ${plural(rows, "row")} with an outcome`,
    lines: columns("lrrl", [
      ["", "Bad rate", "AUC"],
      ["Training", percent(training.badRate), training.auc?.toFixed(4) ?? "-", basis],
      ["Now", percent(badRate), auc?.toFixed(4) ?? "-", interval ?? ""],
    ]),
  };
}

export function monitorSummary(title: string, result: Monitoring): Section[] {
  const { rows, score, features, performance, weighted, warnings } = result;
  const tally = Object.entries(WORDS).flatMap(([band, words]) => {
    const { length } = features.filter((feature) => feature.band === band);
    return length > 0 ? [`${count(length)} ${words}`] : [];
  });
  const overview = columns("ll", [
    ["Rows", `${count(rows)}${performance ? "" : ", with no outcomes"}`],
    ...labelValueRows(performance?.labelValues ?? []),
    ...(weighted
      ? [["Weights", `${weighted.column}, ${weighted.current ? "in training and now" : "in training only"}`]]
      : []),
    ["Score", `${WORDS[score.band]} (PSI ${score.psi.toFixed(3)})`],
    ["Columns", tally.join(", ")],
  ]);
  return [
    { title, lines: overview },
    scoreSection(score),
    featureSection(features, new Set(warnings.map(({ column }) => column))),
    ...(performance ? [performanceSection(performance)] : []),
  ];
}
