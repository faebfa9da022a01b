import { quote, ScorewrightError } from "./errors.ts";
import { suggest } from "./suggest.ts";

/** Enough among a few names, and much less code than `suggest`. */
function byInitial(name: string, names: readonly string[]): string {
  const alike = names.filter((known) => known[0] === name[0]);
  return `Did you mean ${(alike.length > 0 ? alike : names).map(quote).join(" or ")}?`;
}

/** As `checkOptionNames`, for `scorewright/score`, which must stay small. */
export function refuseUnknown(
  owner: string,
  options: object,
  known: readonly string[],
  noun = "option",
  advise = byInitial,
): void {
  if (typeof options !== "object" || options === null) {
    throw new ScorewrightError("setting", `The ${noun}s of ${owner} must be an object.`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new ScorewrightError(
    "setting",
    `${owner} has no ${noun} ${quote(unknown)}. ${advise(unknown, known)}`,
  );
}

/** Refuses a misspelt option, which would otherwise be ignored in silence. */
export function checkOptionNames(
  owner: string,
  options: object,
  known: readonly string[],
  noun?: string,
): void {
  refuseUnknown(owner, options, known, noun, suggest);
}
