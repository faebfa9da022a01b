// What a comparison concludes, as data and in words.
import { LEAK, leakCaution } from "../../algorithms/review/priority.ts";
import { quote, type Warning } from "../../model/errors.ts";
import { judgedParts } from "../measure-parts.ts";
import { distinctWarnings } from "../search/cross-validate.ts";
import { SIMPLEST_FIRST, TITLES } from "./contenders.ts";
import type { ComparedModel, Comparison } from "./types.ts";

export type Standing = Pick<ComparedModel, "name" | "behind">;

/** With the weighted figures, if it has them, in place of the others. */
export function asRanked(entry: ComparedModel): ComparedModel {
  return { ...entry, cv: (entry.weighted ?? entry).cv, ...judgedParts(entry) };
}

/** `models` has the best first. */
export function leadOf(models: Standing[]): Comparison["lead"] {
  const place = ({ name }: Standing): number => SIMPLEST_FIRST.indexOf(name);
  const simpler = models.filter((other) => place(other) < place(models[0]));
  const rival =
    simpler.toSorted((a, b) => place(a) - place(b)).find(({ behind }) => behind?.withinNoise) ?? simpler[0];
  return rival?.behind ? { over: rival.name, ...rival.behind } : null;
}

function inSentence(name: ComparedModel["name"]): string {
  const title = TITLES[name][0].toLowerCase() + TITLES[name].slice(1);
  return ["logistic", "naive-bayes", "boosting"].includes(name) ? title : `the ${title}`;
}

function choiceOf(models: ComparedModel[], lead: Comparison["lead"]): string {
  const [{ name, cv, weighted }] = models;
  const winner = inSentence(name).replace(/^./, (letter) => letter.toUpperCase());
  const auc = `with a ${weighted ? "weighted " : ""}cross-validated AUC of ${cv.auc.toFixed(4)}`;
  if (models.length === 1) return `${winner} is the only model, ${auc}.`;
  // No model is worth choosing if the best of them cannot be told from a coin.
  if (cv.aucInterval && cv.aucInterval.lower <= 0.5)
    return `${winner} comes first, ${auc}, but that is within noise of guessing: no model ranks these rows.`;
  if (!lead) return `${winner} wins, ${auc}, and is also the simplest of the models.`;

  const rival = inSentence(lead.over);
  const [difference, lower, upper] = [lead.difference, lead.lower, lead.upper].map((x) => x.toFixed(4));
  const margin = `Its lead of ${difference} over ${rival} (95% interval ${lower} to ${upper})`;
  return lead.withinNoise
    ? `${winner} wins, ${auc}. ${margin} is within noise, so consider ${rival}, which is simpler.`
    : `${winner} wins, ${auc}. ${margin} is more than noise, and no simpler model comes closer.`;
}

export function verdictOf(models: ComparedModel[], lead: Comparison["lead"], outOfTime?: string): string {
  const caution = leakCaution(warningsOf(models));
  if (caution)
    return `${caution} The lead of ${inSentence(models[0].name)} may only mean that it exploits a leak best.`;
  const choice = choiceOf(models, lead);
  if (outOfTime === undefined || !models[0].test) return choice;
  const later = `On the latest rows by ${quote(outOfTime)}, the winner's AUC is ${models[0].test.auc.toFixed(4)}`;
  return `${choice} Each fold was tested on later rows than it learnt from. ${later}.`;
}

/** `models` has the best first. How a loser fares on the test rows needs no action. */
export function warningsOf([best, ...others]: ComparedModel[]): Warning[] {
  const ofOthers = others.flatMap(({ title, warnings }) =>
    warnings
      .filter(({ code }) => code !== "train-test-gap" && code !== "misstated-risk")
      // A leak is a fault of the column, whichever model showed it up.
      .map((warning) =>
        warning.code === LEAK ? warning : { ...warning, message: `${title}: ${warning.message}` },
      ),
  );
  return distinctWarnings([...best.warnings, ...ofOthers]);
}
