import type { Command } from "commander";
import { fileOf, Model } from "../../algorithms/model.ts";
import { evaluateCutoffs, STEPS } from "../../credit/cutoffs.ts";
import { type Pricing, pricingColumns } from "../../credit/pricing.ts";
import { reliability } from "../../credit/reliability.ts";
import { evaluate } from "../../evaluation/evaluate.ts";
import { DETAIL } from "../../evaluation/measure.ts";
import { permutationImportance } from "../../evaluation/permutation.ts";
import type { Rule } from "../../features/settings.ts";
import { quote, type Warning } from "../../model/errors.ts";
import { readForEvaluation } from "../../workflow/read-loans.ts";
import { fairnessSection } from "../fairness-summary.ts";
import { addJobFlags, type JobFlags, numberFlag } from "../flags.ts";
import { cutoffSections, reliabilitySections } from "../lending-sections.ts";
import { addPricingFlags, pricingOf } from "../pricing-flags.ts";
import { addReadingFlags, type ReadingFlags, readingOptions } from "../reading-flags.ts";
import { evaluationSummary } from "../summary.ts";
import type { Terminal } from "../terminal.ts";
import { examples } from "../text.ts";

interface Flags extends ReadingFlags, JobFlags, Pricing {
  weight?: string;
  by?: string;
  bands: number;
  importance?: boolean;
  reliability?: boolean;
  cutoffs?: number | "all";
}

function weightWarnings(model: Model): Warning[] {
  const column = fileOf(model).training?.weight ?? null;
  if (column === null) return [];
  const message = `Training weighed rows by ${quote(column)}, but here every row counts once. If these rows have weights too, give --weight.`;
  return [{ code: "unweighted-rows", column, message }];
}

async function run(modelFile: string, file: string, flags: Flags, terminal: Terminal): Promise<void> {
  const { weight, by, bands } = flags;
  const pricing = pricingOf(flags);
  const model = await Model.load(modelFile);
  const job = terminal.job(flags.threads);
  const warnings: Warning[] = [];
  const table = await readForEvaluation(
    file,
    model.toJSON(),
    readingOptions(flags, job, warnings),
    weight,
    by,
    ...pricingColumns(pricing),
  );
  const result = await evaluate(model, table, { weight, by, bands, ...job });
  const importances = flags.importance
    ? await permutationImportance(model, table, { weight, ...job })
    : undefined;
  const reliable = flags.reliability ? await reliability(model, table, { weight, bands, ...job }) : undefined;
  const steps = flags.cutoffs;
  const decisions =
    (pricing ?? steps)
      ? await evaluateCutoffs(model, table, { ...pricing, steps, weight, ...job })
      : undefined;
  warnings.push(...result.warnings, ...(weight === undefined ? weightWarnings(model) : []));
  terminal.finish(
    flags,
    { ...result, permutationImportances: importances, reliability: reliable, decisions, warnings },
    [
      ...evaluationSummary(`${modelFile} on ${file}`, model, result, importances),
      ...(result.fairness ? [fairnessSection(result.fairness)] : []),
      ...reliabilitySections("Rows", reliable),
      ...cutoffSections("Rows", decisions),
    ],
  );
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("Measure a saved model against known outcomes.")
    .usage("<model> <file> [options]")
    .argument("<model>", "a model file that train saved")
    .argument("<file>", "a table with the model's inputs and its label column")
    .optionsGroup("Measuring:")
    .option("--weight <column>", "a column of row weights")
    .option("--by <column>", "compare approval rates, errors and AUC between this column's groups")
    .option("--bands <n>", DETAIL.bands.help, numberFlag(DETAIL.bands.rule), DETAIL.bands.default)
    .option("--importance", "measure the AUC lost when each input column is shuffled")
    .option("--reliability", "set each band's mean probability beside its bad rate")
    .option("--cutoffs <steps|all>", STEPS.steps.help, (text) =>
      text === "all" ? text : numberFlag(STEPS.steps.rule as Rule<number>)(text),
    );
  addPricingFlags(command, "Prices (any of them adds the money per cell, and a table of cut-offs):");
  addReadingFlags(command);
  addJobFlags(command);
  command
    .addHelpText(
      "after",
      examples("evaluate model.json later.csv", "evaluate model.json later.csv --by sex --json"),
    )
    .action((model, file, flags) => run(model, file, flags, terminal));
}
