import type { Command } from "commander";
import { pricingColumns } from "../../credit/pricing.ts";
import { ScorewrightError } from "../../model/errors.ts";
import { withSpecialCodes } from "../../workflow/special-codes.ts";
import { trainModel } from "../../workflow/train.ts";
import { addDataFlags, addLabelledFile, checkedInputs, type DataFlags, readLoans } from "../data-flags.ts";
import { addJobFlags, type JobFlags } from "../flags.ts";
import { addLearnerFlags, createLearner, type LearnerFlags, settingsHelp } from "../learner-flags.ts";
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
import { addScorecardFlags, checkPointsOutput, type ScorecardFlags, savePoints } from "../scorecard.ts";
import { trainingReport, trainingSummary } from "../summary.ts";
import type { Terminal } from "../terminal.ts";
import { examples } from "../text.ts";

interface Flags
  extends ReportFlags,
    LearnerFlags,
    ScorecardFlags,
    ReasonFlags,
    DataFlags,
    RunLogFlags,
    JobFlags,
    LendingFlags {
  out: string;
}

const EXAMPLES = examples(
  'train loans.csv --label status --bad "*Charged Off" --good "*Fully Paid" --out model.json',
  "train loans.csv --label bad --model logistic --drop 'total_*' --out model.json",
  "train loans.csv --label bad --test later.csv --set maxDepth=4 --out model.json",
  "train loans.csv --label bad --set monotone=int_rate:1,fico:-1 --out model.json",
  "train loans.csv --label bad --model scorecard --special=-9,-8 --points card.csv --out model.json",
);

async function run(file: string, flags: Flags, terminal: Terminal): Promise<void> {
  const { seed, backend, out } = flags;
  const learner = withSpecialCodes(createLearner(flags), flags.special, flags.clip);
  const lending = { calibration: flags.calibrate, pricing: pricingOf(flags) };
  const amounts = pricingColumns(lending.pricing);
  const inputs = checkedInputs(file, flags);
  checkOutput(flags, inputs);
  checkPointsOutput(flags, inputs);
  checkRunLog(flags, inputs);
  checkReportOutput(flags, inputs);

  const reasons = await readReasonFlags(flags);
  if (reasons.reasonBaseline === "best-bin" && flags.model !== "scorecard")
    throw new ScorewrightError(
      "setting",
      "Only a scorecard has a best bin. Add --model scorecard, or choose another --reason-baseline.",
    );

  const job = terminal.job(flags.threads);
  const { table, options, readSeconds, warnings } = await readLoans(file, flags, job, amounts);
  const result = await trainModel(learner, table, {
    ...options,
    ...lending,
    ...reasons,
    seed,
    backend,
    ...job,
  });
  await result.model.save(out, { signal: job.signal });
  await savePoints(result.model, flags, job.signal);
  const [run] = await logRuns(flags, file, result.tables, [result], job.signal);

  warnings.push(...result.warnings);
  const title = reportTitle("Model validation", file);
  const subject = { model: result.model, ...result.tables, split: result.split };
  const reported = await saveReport(flags, subject, { title, warnings, ...lending.pricing, ...job });
  const summary = [
    ...trainingSummary(`Trained on ${file}`, result),
    { title: `Saved ${out}`, lines: [] },
    ...loggedSections(flags, run ? [run] : []),
    ...reported,
  ];
  terminal.finish(flags, { ...trainingReport(result, readSeconds), out, run, warnings }, summary);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("Train a model on a loan file, test it on held-out rows and save it.")
    .usage("<file> --label <column> --out <model.json> [options]");
  addLabelledFile(command).addOption(outFlag("model.json", "where to save the model"));
  addDataFlags(command);
  addLearnerFlags(command);
  addScorecardFlags(command);
  addLendingFlags(command);
  addReasonFlags(command);
  addRunLogFlags(command);
  addReportFlag(command);
  addReadingFlags(command);
  addJobFlags(command);
  command
    .addHelpText("after", `${settingsHelp()}\n${EXAMPLES}`)
    .action((file, flags) => run(file, flags, terminal));
}
