// What the report calls a model and its rows.
import { fileOf, type Model } from "../../algorithms/model.ts";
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

export function describeLabel({ column, bad, good }: LabelSpec): string {
  const values = (list: string[]): string =>
    listed(list.map(quote)).replace(/" and "(?!.*" and ")/, '" or "');
  const stars = [...bad, ...(good ?? [])].some(hasWildcard) ? " A star stands for any text." : "";
  return `A loan is bad if ${brief(column)} is ${values(bad)}, and good if it is ${good ? values(good) : "anything else"}.${stars}`;
}
