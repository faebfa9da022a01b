// Values of the label that are probably on the wrong side.
import { quote, type Warning } from "../model/errors.ts";
import { fold } from "../model/names.ts";
import type { CountedValue, LabelSpec } from "../model/types.ts";
import { mentionOf, soundsLate, soundsLost, soundsUnfinished } from "./status-words.ts";
import { hasWildcard } from "./wildcard.ts";

const MAX_LISTED = 6;
const CODES = ["unmatched-label", "label-near-miss", "unfinished-label"];

/** These are about a whole table. Those of a part of it would repeat them, or mislead. */
export const isLabelWarning = ({ code }: Pick<Warning, "code">): boolean => CODES.includes(code);

/** The patterns that the user gave. One that spells a value in full settles it. */
export interface Patterns extends Pick<LabelSpec, "column"> {
  bad: string[] | null;
  good: string[] | null;
}

function isNamed({ bad, good }: Patterns, { value }: CountedValue): boolean {
  return [...(bad ?? []), ...(good ?? [])].some((pattern) => fold(pattern) === fold(value));
}

/** The side on which a value seems to belong, if that is not the one that it is on. */
function likelySide(patterns: Patterns, { value, outcome }: CountedValue): "bad" | "good" | undefined {
  const [bad, good] = [patterns.bad ?? [], patterns.good ?? []];
  const mentions = (list: string[], how: string): boolean =>
    list.some((pattern) => mentionOf(pattern, value) === how);
  if (outcome !== "bad" && (mentions(bad, "holds") || soundsLost(value))) return "bad";
  if (outcome !== "good" && !soundsLost(value) && !mentions(bad, "holds") && mentions(good, "holds"))
    return "good";
  // As *Default takes in "Not Default".
  if (outcome === "bad" && mentions(bad.filter(hasWildcard), "denies")) return "good";
  return outcome === "good" && mentions(good.filter(hasWildcard), "denies") ? "bad" : undefined;
}

export const looksBad = (patterns: Patterns, counted: CountedValue): boolean =>
  likelySide(patterns, counted) === "bad";

/** A late loan is often bad by definition, but it is not known to be good. */
export function isUnfinished({ value, outcome }: CountedValue): boolean {
  return outcome !== "skipped" && soundsUnfinished(value) && !(outcome === "bad" && soundsLate(value));
}

export function listCounted(values: readonly CountedValue[], max = MAX_LISTED): string {
  // The end of a long status is often what tells it from the others.
  const spell = (value: string): string => (value.length > 100 ? quote(value) : JSON.stringify(value));
  const listed = values
    .slice(0, max)
    .map(({ value, rows }) => `${spell(value)} (${rows.toLocaleString("en")})`);
  return listed.join(", ") + (values.length > max ? ` and ${values.length - max} more` : "");
}

/** Such as: counted as good: "Current" (777); skipped: "Default" (2). */
function describe(values: CountedValue[]): string {
  return (["good", "bad", "skipped"] as const)
    .flatMap((outcome) => {
      const some = values.filter((counted) => counted.outcome === outcome);
      return some.length > 0
        ? `${outcome === "skipped" ? "left out" : `counted as ${outcome}`}: ${listCounted(some)}`
        : [];
    })
    .join("; ");
}

export function labelWarnings(patterns: Patterns, values: readonly CountedValue[]): Warning[] {
  const { column } = patterns;
  // Numbers have no words, and the patterns for words take a noticeable time to compile.
  const unnamed = values.filter((counted) => /[^\d.-]/.test(counted.value) && !isNamed(patterns, counted));
  const warnings: Warning[] = [];
  for (const side of ["bad", "good"]) {
    const near = unnamed.filter((counted) => likelySide(patterns, counted) === side);
    if (near.length === 0) continue;
    const message = `Values of ${quote(column)} that look ${side} are ${describe(near)}. If they are ${side}, name them with --${side}, in which * is a wildcard.`;
    warnings.push({ code: "label-near-miss", column, message });
  }
  const running = unnamed.filter((counted) => isUnfinished(counted) && !likelySide(patterns, counted));
  if (running.length > 0) {
    const message =
      `Values of ${quote(column)} that sound unfinished or late are ${describe(running)}. Their outcome is not known yet, ` +
      "so the bad rate is wrong. Name only finished outcomes with --bad and --good, and the other rows are left out.";
    warnings.push({ code: "unfinished-label", column, message });
  }
  return warnings;
}

/** `unseen` are a new table's values that the model was not trained on. */
export function unseenLabelWarnings(
  label: LabelSpec,
  unseen: readonly CountedValue[],
  leftOut: readonly CountedValue[],
): Warning[] {
  // Training left out what its patterns do not match too, and kept no record of it.
  const told = unseen.filter((counted) => counted.outcome !== "skipped" || likelySide(label, counted));
  if (told.length === 0) return [];
  const shown = told.map(
    (counted): CountedValue => (leftOut.includes(counted) ? { ...counted, outcome: "skipped" } : counted),
  );
  const remarks = [
    told.some((counted) => looksBad(label, counted)) && "Some look bad.",
    told.some(isUnfinished) &&
      `${told.every(isUnfinished) ? "They" : "Some"} sound unfinished or late, so their outcome is not known yet.`,
    told.some((counted) => !leftOut.includes(counted) || looksBad(label, counted)) &&
      "Recode them to values that training had, and blank those that have no outcome.",
  ];
  const message = `Values of ${quote(label.column)} that training never saw are ${describe(shown)}. ${remarks.filter(Boolean).join(" ")}`;
  return [{ code: "unseen-label", column: label.column, message }];
}
