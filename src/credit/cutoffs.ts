// Pricing a model's cut-off, and choosing the most profitable.

import { fileOf, fittedModel, type Model } from "../algorithms/model.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { labelFor } from "../evaluation/label-check.ts";
import { outcomesOf } from "../evaluation/outcomes.ts";
import { either, oneOf, resolveSettings, type SettingTable, wholeNumber } from "../features/settings.ts";
import type { ProfitBasis } from "../model/cutoff-basis.ts";
import { ScorewrightError, type Warning } from "../model/errors.ts";
import { withWorkspace } from "../tensor/workspace.ts";
import { type Cells, type CutoffOutcome, LoanBook } from "./loan-book.ts";
import { isPriced, PRICING_OPTIONS, type Pricing, resolvePricing } from "./pricing.ts";
import { checkCall, scoreRows, type WeightedJobOptions } from "./scored-rows.ts";

export interface ChooseCutoffOptions extends Pricing, WeightedJobOptions {}

export interface EvaluateCutoffsOptions extends ChooseCutoffOptions {
  /** How many equal steps of approval rate to list, 20 by default; or "all" for every distinct cut-off. */
  steps?: number | "all";
}

export interface CutoffEvaluation {
  /** At the model's own cut-off. */
  current: CutoffOutcome;
  /** The confusion matrix there, with its money. */
  cells: Cells;
  /** The most profitable of all cut-offs. It is chosen on these very rows, so it flatters. Null without a pricing. */
  best: CutoffOutcome | null;
  /** Rising, from refusing every row to approving every row. */
  cutoffs: CutoffOutcome[];
  warnings: Warning[];
}

export const STEPS: SettingTable<{ steps: number | "all" }> = {
  steps: {
    rule: either(wholeNumber(1, 100_000), oneOf("all")),
    default: 20,
    help: "how many equal steps of approval rate to list",
  },
};

/** Approval rate, bad rate, exposure and profit at each cut-off, on a table that has the model's label column. */
export async function evaluateCutoffs(
  model: Model,
  table: DataFrame,
  options: EvaluateCutoffsOptions = {},
): Promise<CutoffEvaluation> {
  checkCall("evaluateCutoffs", model, table, options, [...PRICING_OPTIONS, "weight", "steps"]);
  const pricing = resolvePricing(options);
  const { steps } = resolveSettings("evaluateCutoffs", STEPS, { steps: options.steps });
  const outcomes = outcomesOf(table, labelFor(model, table), options.weight);
  const { probability, warnings } = await scoreRows(model, table, options);

  return withWorkspace({ threads: 1 }, (workspace) => {
    const book = new LoanBook(workspace, probability, table, outcomes, pricing);
    const { ledger } = book;
    const { lastLine } = ledger;
    const lines =
      steps === "all"
        ? Array.from({ length: lastLine + 1 }, (_, line) => line)
        : [...ledger.equalSteps(steps).filter((line) => line < lastLine), lastLine];
    const line = ledger.lineOf(model.cutoff);
    return {
      current: book.outcomeAt(line, model.cutoff),
      cells: book.cellsAt(line),
      best: isPriced(pricing) ? book.outcomeAt(book.bestLine()) : null,
      cutoffs: lines.map((line) => book.outcomeAt(line)),
      warnings,
    };
  });
}

function extremeWarnings({ approvalRate }: CutoffOutcome): Warning[] {
  if (approvalRate > 0 && approvalRate < 1) return [];
  const message = `At these prices it pays best to ${approvalRate === 0 ? "refuse" : "approve"} every loan, so the model decides nothing. Check the prices and their units.`;
  return [{ code: "extreme-cutoff", column: null, message }];
}

/** A copy of the model with the cut-off that earns most on `table`, were its rows to score `probability`. */
export function withBestCutoff(
  model: Model,
  table: DataFrame,
  scored: { probability: Float64Array; warnings: Warning[]; chosenOn: ProfitBasis["chosenOn"] },
  options: ChooseCutoffOptions,
): Promise<Model> {
  const pricing = resolvePricing(options);
  const { weight = null } = options;
  const { probability, warnings, chosenOn } = scored;
  return withWorkspace({ threads: 1 }, (workspace) => {
    const outcomes = outcomesOf(table, labelFor(model, table), options.weight);
    const book = new LoanBook(workspace, probability, table, outcomes, pricing);
    const best = book.outcomeAt(book.bestLine());
    const { cutoff, approvalRate, badRate } = best;
    const expected = { approvalRate, badRate, profit: best.profit as number };
    const cutoffBasis: ProfitBasis = {
      criterion: "profit",
      pricing,
      weight,
      chosenOn,
      rows: book.rows,
      ...expected,
    };
    const file = fileOf(model);
    const earlier = model.warnings.filter(({ code }) => code !== "extreme-cutoff");
    return fittedModel(
      { ...file, cutoff, training: { ...file.training, cutoffBasis } },
      { backend: model.backend, warnings: [...earlier, ...warnings, ...extremeWarnings(best)] },
    );
  });
}

/** A copy of the model with the cut-off that earns most on `table`. Test it on other rows. */
export async function chooseCutoff(
  model: Model,
  table: DataFrame,
  options: ChooseCutoffOptions,
): Promise<Model> {
  checkCall("chooseCutoff", model, table, options ?? {}, [...PRICING_OPTIONS, "weight"]);
  if (!isPriced(resolvePricing(options ?? {})))
    throw new ScorewrightError("setting", "chooseCutoff needs prices. Give costs, or gain and loss.");
  return withBestCutoff(
    model,
    table,
    { ...(await scoreRows(model, table, options)), chosenOn: "given" },
    options,
  );
}
