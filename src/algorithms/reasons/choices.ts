// Puts a baseline and reason codes into a model file.
import { resolveReasonCodes } from "../../features/reason-codes.ts";
import { quote, type Warning } from "../../model/errors.ts";
import type { ReasonBaseline, ReasonCode, ReasonPolicy } from "../../model/reasons/policy.ts";
import { checkReasonOptions, measureFrom } from "../../model/reasons/reasons.ts";
import type { ModelFile } from "../../model/types.ts";

const MAX_NAMED = 10;

/** The fields keep the order that loading gives them, so that a model is written alike before and after. */
function withPolicy({ training, baseline, ...scoring }: ModelFile, changes: ReasonPolicy): ModelFile {
  const policy = { baseline: undefined, codes: undefined, ...scoring.reasons, ...changes };
  const reasons = Object.fromEntries(Object.entries(policy).filter(([, value]) => value !== undefined));
  return { ...scoring, reasons, ...(training && { training }), ...(baseline && { baseline }) };
}

/** A baseline that the model cannot give is refused now, and not at the first decline. */
export function withBaseline(file: ModelFile, baseline: ReasonBaseline): ModelFile {
  checkReasonOptions({ reasonBaseline: baseline ?? null });
  if (baseline !== "all") measureFrom(file, baseline);
  return withPolicy(file, { baseline });
}

/**
 * One list of codes may serve many models, so it may name columns that this one passed over: those that it records,
 * and the `others`. An empty list takes the codes away.
 */
export function withCodes(file: ModelFile, given: readonly ReasonCode[], others: string[] = []): ModelFile {
  const inputs = file.inputs.map(({ name }) => name);
  const dropped = file.training?.dropped?.map(({ column }) => column) ?? [];
  const codes = resolveReasonCodes(given, [...new Set([...inputs, ...dropped, ...others])])
    .map((entry) => ({ ...entry, columns: entry.columns.filter((name) => inputs.includes(name)) }))
    .filter(({ columns }) => columns.length > 0);
  return withPolicy(file, { codes: given.length > 0 ? codes : undefined });
}

export function uncodedWarnings({ inputs, reasons }: ModelFile): Warning[] {
  const coded = reasons?.codes?.flatMap(({ columns }) => columns);
  const names = inputs.map(({ name }) => name).filter((name) => coded && !coded.includes(name));
  if (names.length === 0) return [];
  const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : "";
  const message = `The reason codes leave out ${names.slice(0, MAX_NAMED).map(quote).join(", ")}${more}, so a reason may have no code and no sentence. Give every input one.`;
  return [{ code: "uncoded-reasons", column: names.length === 1 ? names[0] : null, message }];
}
