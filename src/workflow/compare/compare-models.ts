// The four phases of a validation: split, search by cross-validation, refit, and compare.
import { byPriority } from "../../algorithms/review/priority.ts";
import { checkApplicants, withFindings } from "../../algorithms/review/with-applicants.ts";
import { CALIBRATION_METHODS } from "../../credit/calibrate.ts";
import { PRICING_OPTIONS, pricingColumns, resolvePricing } from "../../credit/pricing.ts";
import { DataFrame } from "../../dataframe/data-frame.ts";
import { holdOut } from "../../evaluation/folds.ts";
import { testSplitOf } from "../../evaluation/test-split.ts";
import { chooseColumns } from "../../features/column-choice.ts";
import { checkFit, checkTable } from "../../features/fit-options.ts";
import { encodeLabels, SKIPPED } from "../../features/label.ts";
import { quote, ScorewrightError, type Warning } from "../../model/errors.ts";
import { matchNames } from "../../model/names.ts";
import { checkOptionNames } from "../../model/options.ts";
import { checkPricing, withoutPrices } from "../fit-for-lending.ts";
import type { Schema } from "../read-loans.ts";
import { CROSS_VALIDATION_OPTIONS, distinctWarnings } from "../search/cross-validate.ts";
import { settleForParts } from "../settle.ts";
import { timed } from "../timed.ts";
import { DEFAULT_TEST_FRACTION, readTestRows, type TrainingOptions } from "../train.ts";
import { checkContenders, defaultFolds, TITLES } from "./contenders.ts";
import { refitAll } from "./refit-phase.ts";
import { remediedContenders } from "./remedy.ts";
import { samplesOf, sampleWarnings } from "./samples.ts";
import { type Refused, searchAll } from "./search-phase.ts";
import type { ComparedModel, CompareOptions, Comparison } from "./types.ts";
import { asRanked, leadOf, verdictOf, warningsOf } from "./verdict.ts";

/** The command line reads its other files only once it knows the columns. */
export interface ComparisonOptions extends Omit<CompareOptions, "test" | "applicants"> {
  applicants?: TrainingOptions["applicants"];
  test?: CompareOptions["test"] | TrainingOptions["test"];
}

const OPTIONS = [
  ...CROSS_VALIDATION_OPTIONS,
  "test",
  "applicants",
  "models",
  "grids",
  "searchRows",
  "special",
  "clip",
  "calibrate",
  ...PRICING_OPTIONS,
];
const LEAST_SEARCH_ROWS = 100;

function checkOptions({ test, searchRows, group, outOfTime, calibrate }: ComparisonOptions): void {
  const refuse = (message: string): never => {
    throw new ScorewrightError("setting", message);
  };
  const isShare = typeof test === "number" && test >= 0 && test < 1;
  if (!(test === undefined || isShare || test instanceof DataFrame || typeof test === "function"))
    refuse(`test must be a DataFrame, or a number from 0 up to, but not including, 1, not ${test}.`);
  if (searchRows !== undefined && !(typeof searchRows === "number" && searchRows >= LEAST_SEARCH_ROWS))
    refuse(`searchRows must be a number, ${LEAST_SEARCH_ROWS} or more, not ${searchRows}.`);
  if (calibrate !== undefined && !CALIBRATION_METHODS.includes(calibrate))
    refuse(`calibrate must be ${CALIBRATION_METHODS.map(quote).join(" or ")}, not ${calibrate}.`);
  if (outOfTime !== undefined && (group !== undefined || !(test === undefined || isShare)))
    refuse("outOfTime chooses the test rows, so it cannot go with group or a test table. Leave one out.");
}

/** A test table that lacks a column should fail before the search, and not after it. */
function checked(test: DataFrame, amounts: string[]): (schema: Schema) => Promise<DataFrame> {
  return async ({ inputs }) => {
    const names = [...inputs.map(({ name }) => name), ...amounts];
    const absent = names[matchNames(names, test.columnNames).indexOf(undefined)];
    if (absent === undefined) return test;
    throw new ScorewrightError(
      "column",
      `The test table has no column ${quote(absent)}. Add it, or drop it.`,
    );
  };
}

/** The models that were lost altogether, and a warning for each model that lost any point of its grid. */
function reportRefusals(refused: Refused[], models: ComparedModel[]): [Comparison["skipped"], Warning[]] {
  const firsts = refused.filter((entry) => entry === refused.find(({ name }) => name === entry.name));
  const isLost = ({ name }: Refused): boolean => !models.some((model) => model.name === name);
  const warnings = firsts.map((entry) => {
    const [code, extent] = isLost(entry)
      ? ["model-skipped", ""]
      : ["candidate-skipped", ` with ${JSON.stringify(entry.params)}`];
    return {
      code,
      column: null,
      message: `${TITLES[entry.name]} was skipped${extent}. ${entry.error.message}`,
    };
  });
  const skipped = firsts
    .filter(isLost)
    .map(({ name, error }) => ({ name, title: TITLES[name], reason: error.message }));
  return [skipped, warnings];
}

export async function compareModels(table: DataFrame, options: ComparisonOptions): Promise<Comparison> {
  checkTable(table, "compare");
  checkOptionNames("compare", options, OPTIONS);
  checkOptions(options);
  const {
    test: source = DEFAULT_TEST_FRACTION,
    stratify,
    folds: givenFolds,
    bands = 4,
    applicants,
    ...rest
  } = options;
  const { group, outOfTime } = options;
  const { models: names, grids, special, clip, searchRows, calibrate, ...others } = rest;
  const { costs, gain, loss, exposure, ...fitOptions } = others;
  const prices = resolvePricing({ costs, gain, loss, exposure });
  const lending = { calibration: calibrate, pricing: Object.keys(prices).length > 0 ? prices : undefined };
  checkFit(table, fitOptions);

  const settled = settleForParts(table, withoutPrices(fitOptions, prices));
  const labels = encodeLabels(table, settled.label);
  if (lending.pricing) await checkPricing(table, labels, prices);
  const split = { seed: options.seed, stratify, group, outOfTime };
  const parts = typeof source === "number" && source > 0 ? holdOut(table, labels, source, split) : null;
  const [train, heldOut = null] = parts ? [table.take(parts.train), table.take(parts.test)] : [table];
  const features = chooseColumns(table.columnNames, options.label, settled.options).filter(
    ({ dropped }) => !dropped,
  );
  const size = { rows: train.rowCount, columns: features.length };
  const contest = { models: names, grids, special, clip };
  checkContenders(contest);
  const folds = givenFolds ?? defaultFolds(size);
  let test = heldOut;
  if (typeof source !== "number") {
    const read = source instanceof DataFrame ? checked(source, pricingColumns(prices)) : source;
    const { weight } = options;
    test = await readTestRows((schema) => read({ ...schema, weight }), train, settled.options);
    if (lending.pricing) await checkPricing(test, encodeLabels(test, settled.label), prices);
  }
  const tables = { train, test };
  const findings = await checkApplicants(applicants, train, settled.options);

  const sampling = { seed: options.seed, stratify, group };
  const { forSearch, forLosers } = samplesOf(train, settled.label, sampling, searchRows);
  const validation = { ...settled.options, folds, stratify, bands };
  const remedied = await remediedContenders(contest, size, forSearch, settled.options);
  const [search, searchSeconds] = await timed(() =>
    searchAll(remedied.contenders, forSearch, settled.label, validation),
  );
  const [refits, refitSeconds] = await timed(() =>
    refitAll(search.finalists, { tables, forLosers, lending, stratify, bands }, settled.options),
  );
  const models = refits.models.map((entry) => ({
    ...entry,
    model: withFindings(entry.model, findings),
    warnings: byPriority([...findings, ...entry.warnings]),
  }));
  const refused = [...refits.refused, ...search.refused];
  if (models.length === 0) throw refused[0].error;

  const [best] = models;
  const lead = leadOf(models);
  const [skipped, ofRefusals] = reportRefusals(refused, models);
  const rows = {
    read: table.rowCount,
    train: best.train.rows,
    test: best.test?.rows ?? 0,
    skipped: labels.reduce((sum, outcome) => sum + Number(outcome === SKIPPED), 0),
    search: search.rows,
  };
  return {
    tables,
    rows,
    labelValues: settled.labelValues,
    split: testSplitOf(tables, parts !== null, split),
    folds: search.folds,
    models,
    best,
    lead,
    verdict: verdictOf(models.map(asRanked), lead, search.warnings.length > 0 ? undefined : outOfTime),
    skipped,
    seconds: { search: searchSeconds, refit: refitSeconds },
    warnings: byPriority([
      ...settled.warnings,
      ...distinctWarnings([...search.warnings, ...warningsOf(models)]),
      ...remedied.warnings,
      ...ofRefusals,
      ...sampleWarnings({ rows, models }),
    ]),
  };
}
