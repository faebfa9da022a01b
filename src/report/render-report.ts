import type { Model } from "../algorithms/model.ts";
import type { Monitoring } from "../credit/monitor.ts";
import { PRICING_OPTIONS, type Pricing, resolvePricing } from "../credit/pricing.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { checkModel } from "../evaluation/evaluate.ts";
import { describeSplit, type TestSplit } from "../evaluation/test-split.ts";
import { checkTable } from "../features/fit-options.ts";
import { ScorewrightError, type Warning } from "../model/errors.ts";
import { checkOptionNames } from "../model/options.ts";
import { JOB_OPTIONS, type JobOptions } from "../tensor/progress.ts";
import type { Comparison } from "../workflow/compare/types.ts";
import type { Profile } from "../workflow/profile.ts";
import type { Parts } from "./figures/performance.ts";

/** A model with the rows that it was fitted and tested on, or a result of `compare`, `profile` or `monitor`. */
export type ReportSubject =
  | { model: Model; train: DataFrame; test?: DataFrame | null; split?: TestSplit }
  | Comparison
  | Profile
  | Monitoring;

export interface ReportOptions extends Pricing, JobOptions {
  title?: string;
  /** Facts to list with what is needed to reproduce the run, such as `{ Data: "loans.csv" }`. */
  about?: Record<string, string>;
  /** To show beside the subject's own, such as those of reading the file. */
  warnings?: readonly Warning[];
  /** With a profile, the table that it describes. It adds histograms and the correlation map. */
  table?: DataFrame;
}

const COMMON_OPTIONS = ["title", "about", "warnings", ...JOB_OPTIONS];
const MOST_PROFILE_CHARTS = 150;

function refuse(message: string): never {
  throw new ScorewrightError("setting", message);
}

function checkOptions(options: ReportOptions, particular: readonly string[]): void {
  checkOptionNames("renderReport", options, [...COMMON_OPTIONS, ...particular]);
  const { title = "", about = {}, warnings = [] } = options;
  if (typeof title !== "string") refuse("title must be text.");
  if (typeof about !== "object" || !about || Object.values(about).some((value) => typeof value !== "string"))
    refuse('about must be an object of texts, such as { Data: "loans.csv" }.');
  if (!Array.isArray(warnings) || warnings.some((warning) => typeof warning?.message !== "string"))
    refuse("warnings must be a list of { code, column, message }.");
  options.signal?.throwIfAborted();
}

function partsOf(subject: Exclude<ReportSubject, Profile | Monitoring>): Parts {
  if ("best" in subject)
    return partsOf({ model: subject.best?.model, ...subject.tables, split: subject.split });
  checkOptionNames("renderReport", subject, ["model", "train", "test", "split"], "field");
  const { model, train, test = null, split } = subject;
  checkModel(model, "renderReport");
  checkTable(train, "renderReport's train");
  if (test !== null) checkTable(test, "renderReport's test");
  if (split !== undefined && !describeSplit(split ?? {}))
    refuse('split must say how the test rows were chosen, such as { method: "separate" }.');
  return { model, train, test, split };
}

function checkProfiled(table: DataFrame, { rows, columns }: Profile): void {
  checkTable(table, "renderReport's table");
  const isSame = ({ name, type }: Profile["columns"][number]): boolean => table.typeOf(name) === type;
  if (table.rowCount !== rows || !columns.every(isSame))
    refuse("table is not the one that was profiled. Give the same table to profile and to renderReport.");
}

/** One HTML page, complete in itself: it has no script and loads nothing. */
export async function renderReport(subject: ReportSubject, options: ReportOptions = {}): Promise<string> {
  const has = (...fields: string[]): boolean =>
    typeof subject === "object" && subject !== null && fields.every((field) => field in subject);
  if (
    !(
      has("model") ||
      has("best", "tables") ||
      has("columns", "label") ||
      has("score", "features", "performance")
    )
  )
    refuse(
      "renderReport needs { model, train, test }, or the awaited result of compare, profile or monitor.",
    );
  checkOptions(options, has("columns") ? ["table"] : has("features") ? [] : PRICING_OPTIONS);
  const { title, about = {}, warnings = [], table, signal, threads } = options;
  const framing = { title, about, warnings };
  const loadReports = (): Promise<typeof import("./reports.ts")> => import("./reports.ts");

  if ("features" in subject) return (await loadReports()).monitoringReport(subject, framing);
  if ("columns" in subject) {
    if (table !== undefined) checkProfiled(table, subject);
    const label = subject.label?.balance
      ? { column: subject.label.column, ...subject.label.balance }
      : undefined;
    const { gatherData } = await import("./figures/data.ts");
    const figures = await gatherData(subject, table, MOST_PROFILE_CHARTS, { signal, threads }, label);
    return (await loadReports()).profileReport(figures, framing);
  }
  const comparison = "best" in subject ? subject : null;
  const { gatherValidation } = await import("./figures/validation.ts");
  const figures = await gatherValidation(partsOf(subject), comparison, resolvePricing(options), options);
  return (await loadReports()).validationReport(figures, framing);
}
