import type { Command } from "commander";
import { compare } from "../../workflow/compare/compare.ts";
import type { Grids } from "../../workflow/compare/types.ts";
import { syntheticLoans } from "../../workflow/synthetic-loans.ts";
import { timed } from "../../workflow/timed.ts";
import { comparisonReport, comparisonSummary } from "../compare-summary.ts";
import { addJobFlags, type JobFlags } from "../flags.ts";
import { addReportFlag, checkReportOutput, type ReportFlags, saveReport } from "../report-flag.ts";
import type { Terminal } from "../terminal.ts";

const ROWS = 8000;
const FOLDS = 3;
/** Less than the usual search for the slow learners, so that the demo takes seconds. */
const GRIDS: Grids = {
  forest: { numTrees: [40], maxDepth: [8] },
  boosting: { maxDepth: [2, 4], maxIter: [100], earlyStopping: [false] },
  mlp: { layers: [[16]] },
};

const NEXT_STEPS = {
  title: "Next, on your own loans",
  lines: [
    '  scorewright compare loans.csv --label status --bad "*Charged Off" --good "*Fully Paid" --out model.json',
    "  scorewright score model.json applicants.csv --out scores.csv",
  ],
};

async function run(flags: ReportFlags & JobFlags, terminal: Terminal): Promise<void> {
  checkReportOutput(flags, []);
  const job = terminal.job(flags.threads);
  const [loans, seconds] = await timed(async () => syntheticLoans({ rows: ROWS }));
  const options = { label: "status", bad: "Charged Off", drop: ["currency"], ...job };
  const result = await compare(loans, { ...options, folds: FOLDS, grids: GRIDS });
  const summary = comparisonSummary("Demo on synthetic loans: generated, not real borrowers", result);
  const reported = await saveReport(flags, result, { title: "Model validation: synthetic loans", ...job });
  terminal.finish(flags, comparisonReport(result, seconds), [...summary, ...reported, NEXT_STEPS]);
}

export function define(command: Command, terminal: Terminal): void {
  command.description("Generate synthetic loans, then compare every model on them. ");
  addReportFlag(command);
  addJobFlags(command);
  command.action((flags) => run(flags, terminal));
}
