// The order in which a job's warnings are given, and the wording that all warnings of leaks share.
import { quote, type Warning } from "../../model/errors.ts";

export const LEAK = "possible-leak";
const LEAK_ADVICE =
  "If it is known only after the decision, leave it out with --drop: the model cannot use it in practice.";

/** After leaks, what can make every figure wrong, gravest first. */
const FIRST = [
  "label-near-miss",
  "unfinished-label",
  "unseen-label",
  "unmatched-label",
  "unresolved-label",
  "same-applicant",
  "applicant-shift",
  "unchecked-leaks",
];
/** What changes no figure. Any other code comes between the two lists. */
const LAST = ["empty-columns", "constant-columns", "duplicate-columns"];

function rankOf({ code }: Warning): number {
  return FIRST.includes(code) ? FIRST.indexOf(code) - FIRST.length : LAST.indexOf(code) + 1;
}

/** Equals keep their order, and a column keeps only its first warning of a leak. */
export function byPriority(warnings: readonly Warning[]): Warning[] {
  const others = warnings.filter(({ code }) => code !== LEAK);
  return [...leaksIn(warnings), ...others.sort((a, b) => rankOf(a) - rankOf(b))];
}

/** One for each column. */
export function leaksIn(warnings: readonly Warning[]): Warning[] {
  const all = warnings.filter(({ code }) => code === LEAK);
  return all.filter((leak, at) => at === all.findIndex(({ column }) => column === leak.column));
}

export function leakWarning(column: string, evidence: string): Warning {
  return {
    code: LEAK,
    column,
    message: `${quote(column)} may leak the outcome: ${evidence}. ${LEAK_ADVICE}`,
  };
}

/** For a list of leaks, which gives the advice once. */
export function withoutAdvice({ message }: Warning): string {
  return message.replace(" may leak the outcome:", ":").replace(` ${LEAK_ADVICE}`, "");
}

/** What stands in place of a verdict while a leak is open. */
export function leakCaution(warnings: readonly Warning[]): string | undefined {
  const { length } = leaksIn(warnings);
  const columns = `${length} ${length === 1 ? "column" : "columns"}`;
  return length > 0
    ? `Do not rely on these figures yet: ${columns} may give away the outcome. See the warnings.`
    : undefined;
}
