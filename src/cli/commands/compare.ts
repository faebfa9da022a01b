import type { Command } from "commander";
import { LEARNERS, type LearnerName } from "../../algorithms/learners.ts";
import { pricingColumns } from "../../credit/pricing.ts";
import { wholeNumber } from "../../features/settings.ts";
import { compareModels } from "../../workflow/compare/compare-models.ts";
import { checkContenders } from "../../workflow/compare/contenders.ts";
import { comparisonReport, comparisonSummary } from "../compare-summary.ts";
import { addDataFlags, addLabelledFile, checkedInputs, type DataFlags, readLoans } from "../data-flags.ts";
import { addJobFlags, commaList, type JobFlags, numberFlag, repeated } from "../flags.ts";
import { readGrids } from "../grid-flags.ts";
import { addFitFlags, type LearnerFlags, settingsHelp } from "../learner-flags.ts";
import { checkOutput, outFlag } from "../paths.ts";
import { addLendingFlags, type LendingFlags, pricingOf } from "../pricing-flags.ts";
import { addReadingFlags } from "../reading-flags.ts";
import { addReasonFlags, type ReasonFlags, readReasonFlags } from "../reason-flags.ts";
import {
  addReportFlag,
  checkReportOutput,
  type ReportFlags,
  reportTitle,
  saveReport,
} from "../report-flag.ts";
import { addRunLogFlags, checkRunLog, loggedSections, logRuns, type RunLogFlags } from "../run-log-flags.ts";
import { addSpecialFlag, type ScorecardFlags } from "../scorecard.ts";
import type { Terminal } from "../terminal.ts";
import { examples } from "../text.ts";

interface Flags
  extends ReportFlags,
    DataFlags,
    ReasonFlags,
    RunLogFlags,
    JobFlags,
    LendingFlags,
    Pick<ScorecardFlags, "special" | "clip">,
    Pick<LearnerFlags, "seed" | "backend"> {
  out?: string;
  models?: LearnerName[];
  grid?: string[];
  folds?: number;
  searchRows?: number;
}

const EXAMPLES = examples(
  'compare loans.csv --label status --bad "*Charged Off" --good "*Fully Paid" --out best.json',
  "compare loans.csv --label bad --models scorecard,logistic,boosting --runs runs",
  "compare loans.csv --label bad --grid tree.maxDepth=5,10,15 --grid mlp.layers=8/4,12/6",
  "compare loans.csv --label bad --grid grids.json",
);

async function run(file: string, flags: Flags, terminal: Terminal): Promise<void> {
  const { out, json, models, folds, searchRows, special, calibrate, seed, backend } = flags;
  const pricing = pricingOf(flags);
  const inputs = checkedInputs(file, flags);
  const contest = { models, grids: await readGrids(flags.grid), special, clip: flags.clip };
  checkContenders(contest);
  if (out !== undefined) checkOutput({ out, json }, [...inputs, ...(flags.grid ?? [])]);
  checkRunLog(flags, inputs);
  checkReportOutput(flags, [...inputs, ...(flags.grid ?? [])]);

  const reasons = await readReasonFlags(flags);

  const job = terminal.job(flags.threads);
  const { table, options, readSeconds, warnings } = await readLoans(
    file,
    flags,
    job,
    pricingColumns(pricing),
  );
  const result = await compareModels(table, {
    ...options,
    ...contest,
    ...reasons,
    folds,
    searchRows,
    calibrate,
    ...pricing,
    seed,
    backend,
    ...job,
  });
  if (out !== undefined) await result.best.model.save(out, { signal: job.signal });
  const runs = await logRuns(flags, file, result.tables, result.models, job.signal);

  warnings.push(...result.warnings);
  const title = reportTitle("Model validation", file);
  const reported = await saveReport(flags, result, { title, warnings, ...pricing, ...job });
  const summary = [
    ...comparisonSummary(`Compared on ${file}`, result),
    ...(out === undefined ? [] : [{ title: `Saved the winner as ${out}`, lines: [] }]),
    ...loggedSections(flags, runs),
    ...reported,
  ];
  terminal.finish(flags, { ...comparisonReport(result, readSeconds, runs), out, warnings }, summary);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("Tune every model by cross-validation, test each on held-out rows, and pick the best.")
    .usage("<file> --label <column> [options]");
  addLabelledFile(command);
  addDataFlags(command);
  command
    .optionsGroup("Comparing:")
    .addOption(outFlag("best.json", "where to save the winner").makeOptionMandatory(false))
    .option("--models <a,b>", `some of ${Object.keys(LEARNERS).join(", ")} (default: all)`, commaList)
    .option(
      "--grid <grid>",
      "model.setting=a,b,c or a JSON file of grids; repeatable. It replaces that model's default grid",
      repeated,
    )
    .option(
      "--folds <n>",
      "folds of the cross-validation (default: 5, or 3 on a large table)",
      numberFlag(wholeNumber(2, 100)),
    )
    .option(
      "--search-rows <n>",
      "most training rows to search on (default: 50000, or more if bads are rare)",
      numberFlag(wholeNumber(100, 2 ** 32)),
    );
  addFitFlags(command);
  addSpecialFlag(command);
  addLendingFlags(command);
  addReasonFlags(command);
  addRunLogFlags(command);
  addReportFlag(command);
  addReadingFlags(command);
  addJobFlags(command);
  command
    .addHelpText("after", `${settingsHelp("--models")}\n${EXAMPLES}`)
    .action((file, flags) => run(file, flags, terminal));
}
