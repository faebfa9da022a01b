// The three reports, each as its sections in order. Only this file's importer pays for the drawing libraries.
import type { Monitoring } from "../credit/monitor.ts";
import type { Warning } from "../model/errors.ts";
import type { DataFigures } from "./figures/data.ts";
import type { ValidationFigures } from "./figures/validation.ts";
import { facts, type Section } from "./page/blocks.ts";
import { loadDom } from "./page/chart.ts";
import { documentOf } from "./page/document.ts";
import { count, plural } from "./page/format.ts";
import { html } from "./page/html.ts";
import { borrowersSection } from "./sections/borrowers.ts";
import { calibrationSection } from "./sections/calibration.ts";
import { dataParts } from "./sections/data.ts";
import { decisionsSection } from "./sections/decisions.ts";
import { driversSection, pointsSection } from "./sections/drivers.ts";
import { leaderboardSection } from "./sections/leaderboard.ts";
import { driftSections, driftVerdict } from "./sections/monitoring.ts";
import { titleOf } from "./sections/names.ts";
import { overviewSection } from "./sections/overview.ts";
import { rankingSection } from "./sections/ranking.ts";
import { type About, aboutFacts, reproduceSection } from "./sections/reproduce.ts";
import { verdictSection } from "./sections/verdict.ts";
import { distinct, warningsSection } from "./sections/warnings.ts";

/** What the caller adds to the figures. */
export interface Framing {
  title?: string;
  about: About;
  warnings: readonly Warning[];
}

const CHECKED =
  "None. The checks look for columns that give away the outcome, too few loans and, given test rows, repeated applicants and overfitting. They see only the data, so a weak leak can pass.";

const LOADED: Warning = {
  code: "loaded-model",
  column: null,
  message:
    "This model was loaded from a file, which does not keep the warnings of its training, such as those of leaks.",
};

function aboutSections(about: About): Section[] {
  const entries = aboutFacts(about);
  return entries.length > 0 ? [{ id: "reproduce", title: "Reproducing the run", body: facts(entries) }] : [];
}

export async function validationReport(figures: ValidationFigures, framing: Framing): Promise<string> {
  await loadDom();
  const { model, comparison, performance, points, components, data } = figures;
  // The leaderboard tells of a sample, which casts no doubt on the winner.
  const all = distinct([...framing.warnings, ...figures.warnings, ...(model.backend ? [] : [LOADED])]).filter(
    ({ code }) => code !== "sampled-search",
  );
  const losers = comparison ? [...comparison.models.slice(1), ...comparison.skipped] : [];
  // A comparison starts such a warning with its model's title.
  const ofRivals = all.filter(({ message }) => losers.some(({ title }) => message.startsWith(title)));
  const warnings = all.filter((warning) => !ofRivals.includes(warning));
  const rivals =
    comparison && comparison.models.length > 1 ? `, the best of ${comparison.models.length} models` : "";
  const profile = html`<p class="intro">The model's inputs in the ${count(data.profile.rows)} training rows, most important first.</p>${dataParts(data)}`;
  return documentOf(framing.title ?? "Model validation report", titleOf(model) + rivals, [
    verdictSection(figures, warnings),
    warningsSection(warnings, CHECKED, ofRivals),
    ...(comparison ? [leaderboardSection(comparison)] : []),
    rankingSection(performance),
    calibrationSection(performance),
    decisionsSection(model, performance),
    driversSection(figures),
    ...(points ? [pointsSection(points)] : []),
    borrowersSection(components),
    { id: "data", title: "The data", body: profile },
    reproduceSection(figures, framing.about),
  ]);
}

export async function profileReport(figures: DataFigures, framing: Framing): Promise<string> {
  await loadDom();
  const warnings = distinct([...framing.warnings, ...figures.profile.warnings]);
  return documentOf(framing.title ?? "Data profile", "What the table holds, column by column", [
    overviewSection({ ...figures.profile, warnings }),
    ...(warnings.length > 0 ? [warningsSection(warnings, "")] : []),
    { id: "data", title: "The data", body: dataParts(figures) },
    ...aboutSections(framing.about),
  ]);
}

export async function monitoringReport(result: Monitoring, framing: Framing): Promise<string> {
  await loadDom();
  const warnings = distinct([...framing.warnings, ...result.warnings]);
  const { weighted } = result;
  const weights = weighted
    ? `, ${weighted.current ? "both" : "the latter"} weighted by ${weighted.column}`
    : "";
  const subtitle = `${plural(result.rows, "row")} against those that the model was trained on${weights}`;
  return documentOf(framing.title ?? "Monitoring report", subtitle, [
    driftVerdict(result, warnings),
    warningsSection(warnings, "None."),
    ...driftSections(result),
    ...aboutSections(framing.about),
  ]);
}
