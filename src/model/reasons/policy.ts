// What a model file says about its reasons: whom an applicant is compared with, and in what words.
import { isMissingText, spellDate } from "../cells.ts";
import type { Contract } from "../contract.ts";
import { type Field, number, optional, probability, text, texts } from "../field.ts";
import type { Value } from "../stages/row.ts";
import type { InputSpec, ScoringFile } from "../types.ts";

export const REASON_BASELINES = ["all", "cutoff", "best-bin"] as const;

/** All applicants; those who only just pass the cut-off; or, for a scorecard, the best bin of each column. */
export type ReasonBaseline = (typeof REASON_BASELINES)[number];

/** One reason as a letter would give it. The contributions of its columns are added up before ranking. */
export interface ReasonCode {
  code: string;
  text: string;
  columns: string[];
}

/** Training rows of nearly equal score. */
export interface ScoreBand {
  /** The highest of their probabilities, before any calibration. */
  top: number;
  /** Their mean contribution, for each input. */
  means: number[];
}

export interface ReasonPolicy {
  /** If absent, "best-bin" for a scorecard and "all" for any other model. */
  baseline?: ReasonBaseline;
  codes?: ReasonCode[];
  /** The mean contributions of all applicants, if class weights or sampling showed the learner another mix. */
  means?: number[];
  /** The riskiest first. */
  bands?: ScoreBand[];
}

export function parseReasonPolicy(policy: Field, inputCount: number): ReasonPolicy {
  const means = (field: Field): number[] => field.list(number, inputCount);
  return policy.shape<ReasonPolicy>({
    baseline: optional((field) => field.oneOf(...REASON_BASELINES)),
    codes: optional((field) => field.list((item) => item.shape({ code: text, text, columns: texts }))),
    means: optional(means),
    bands: optional((field) => field.list((item) => item.shape({ top: probability, means }))),
  });
}

/** Apart from the rest, since a scorer passes over a stray or repeated column. */
export function checkCodedColumns(codes: Field, inputs: InputSpec[]): void {
  const uncoded = new Set(inputs.map(({ name }) => name));
  codes.list((code) =>
    code
      .get("columns")
      .list((column) => uncoded.delete(column.text()) || column.fail("is not an input, or has two codes")),
  );
}

/** What is ranked: the inputs of each code together, and every other input alone, in the order of the inputs. */
export function groupsOf({ inputs, reasons }: ScoringFile): [ReasonCode | undefined, members: number[]][] {
  const groups = new Map<unknown, [ReasonCode | undefined, number[]]>();
  for (const [index, { name }] of inputs.entries()) {
    const wording = reasons?.codes?.find(({ columns }) => columns.includes(name));
    groups.set(wording ?? name, [wording, [...(groups.get(wording ?? name)?.[1] ?? []), index]]);
  }
  return [...groups.values()];
}

/** An input's value before any stage, for the applicant to read. */
export function spellValue(value: Value, { type, unit, missing, notMissing }: Contract): string {
  const text = String(value).trim();
  if (Number.isNaN(value) || missing?.includes(text) || (isMissingText(text) && !notMissing?.includes(text)))
    return "missing";
  if (type === "boolean") return value ? "yes" : "no";
  if (type === "date" && new Date(value).toJSON()) return spellDate(new Date(value));
  return unit === "percent" ? `${text}%` : text;
}
