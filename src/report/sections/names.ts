// What the report calls a model and its rows.
import { fileOf, type Model } from "../../algorithms/model.ts";
import { describeSplit } from "../../evaluation/test-split.ts";
import { hasWildcard } from "../../features/wildcard.ts";
import { quote } from "../../model/errors.ts";
import type { LabelSpec } from "../../model/types.ts";
import { TITLES } from "../../workflow/compare/contenders.ts";
import type { PerformanceFigures } from "../figures/performance.ts";
import { brief, listed } from "../page/format.ts";

export function titleOf(model: Model): string {
  const algorithm = fileOf(model).training?.algorithm ?? "Imported model";
  return Object.hasOwn(TITLES, algorithm) ? TITLES[algorithm as keyof typeof TITLES] : brief(algorithm);
}

export function judgedRows({ test }: PerformanceFigures): string {
  return test ? "test rows" : "training rows";
}

export function describeTestRows({ split }: PerformanceFigures): string {
  const text = split ? describeSplit(split) : "given with the model, and chosen by whoever gave them";
  return `${text[0].toUpperCase()}${text.slice(1)}.`;
}

export function describeWeights(column: string, { weight, test }: PerformanceFigures): string {
  return weight === undefined
    ? `Training weighed rows by ${brief(column)}, but the ${test ? "test " : ""}rows here have no such weights, so each counts once. If the weights stand for a population, the rates, the profit and the check of the probabilities are not that population's.`
    : `Rows are weighted by ${brief(column)}, in training and in the figures of ranking, probabilities and decisions. A heavy row is still one observation, so unequal weights widen the intervals. The charts of columns count each row once.`;
}

export function describeLabel({ column, bad, good }: LabelSpec): string {
  const values = (list: string[]): string =>
    listed(list.map(quote)).replace(/" and "(?!.*" and ")/, '" or "');
  const stars = [...bad, ...(good ?? [])].some(hasWildcard) ? " A star stands for any text." : "";
  return `A loan is bad if ${brief(column)} is ${values(bad)}, and good if it is ${good ? values(good) : "anything else"}.${stars}`;
}
