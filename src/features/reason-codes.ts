// Checks a user's choices about reasons, before they go into a model file.
import { quote, ScorewrightError } from "../model/errors.ts";
import { checkOptionNames } from "../model/options.ts";
import type { ReasonBaseline, ReasonCode } from "../model/reasons/policy.ts";
import { checkReasonOptions } from "../model/reasons/reasons.ts";
import { expandColumns } from "./column-choice.ts";

export interface ReasonChoices {
  /** Whom reasons compare an applicant with, unless scoring says otherwise. "all" by default. */
  reasonBaseline?: ReasonBaseline;
  /** A code and a sentence for each column or group of columns; `*` is a wildcard. */
  reasonCodes?: readonly ReasonCode[];
}

export const REASON_CHOICES = ["reasonBaseline", "reasonCodes"];

function refuse(message: string): never {
  throw new ScorewrightError("setting", message);
}

function checkEntry(entry: ReasonCode): ReasonCode {
  checkOptionNames("a reason code", entry, ["code", "text", "columns"], "field");
  const code = Number.isFinite(entry.code) ? String(entry.code) : entry.code;
  const { text, columns } = entry;
  if (typeof code !== "string" || code.trim() === "") refuse("A reason has no code. Give each one, as text.");
  if (!Array.isArray(columns) || columns.length === 0)
    refuse(`Reason code ${quote(code)} has no columns. Give a list of one or more.`);
  return { code: code.trim(), text: typeof text === "string" ? text.trim() : "", columns };
}

/** Expands wildcards among the `known` columns, and makes one group of the entries that share a code. */
export function resolveReasonCodes(given: readonly ReasonCode[], known: string[]): ReasonCode[] {
  if (!Array.isArray(given)) refuse("reasonCodes must be a list of { code, text, columns }.");
  const groups = new Map<string, ReasonCode>();
  const codeOf = new Map<string, string>();
  for (const { code, text, columns } of given.map(checkEntry)) {
    const group = groups.get(code) ?? { code, text, columns: [] as string[] };
    // A group's sentence need be written only once.
    group.text ||= text;
    if (text && group.text !== text)
      refuse(`Reason code ${quote(code)} has two sentences. Give each code one.`);
    groups.set(code, group);
    for (const column of expandColumns(`reason code ${quote(code)}`, columns, known)) {
      const earlier = codeOf.get(column);
      if (earlier === undefined) group.columns.push(column);
      else if (earlier !== code)
        refuse(
          `Column ${quote(column)} has the reason codes ${quote(earlier)} and ${quote(code)}. Give it one.`,
        );
      codeOf.set(column, code);
    }
  }
  for (const { code, text } of groups.values())
    if (!text) refuse(`Reason code ${quote(code)} has no text. Give it a sentence.`);
  return [...groups.values()];
}

export function checkReasonChoices({ reasonBaseline, reasonCodes }: ReasonChoices, known: string[]): void {
  checkReasonOptions({ reasonBaseline });
  if (reasonCodes !== undefined) resolveReasonCodes(reasonCodes, known);
}
