import type { DataFrame } from "../../dataframe/data-frame.ts";
import { checkFit } from "../../features/fit-options.ts";
import type { Warning } from "../../model/errors.ts";
import type { FitOptions } from "../fit-session.ts";
import { fileOf, fittedModel, type Model } from "../model.ts";
import type { ApplicantSource } from "./applicants.ts";
import { byPriority } from "./priority.ts";

export interface ApplicantOptions {
  /** Rows as they are at decision time. Each column that is absent, empty, constant or shifted there is warned of. */
  applicants?: DataFrame;
}

/** Call it before the fit, so that a fault in the applicants costs no time. */
export async function checkApplicants(
  source: ApplicantSource | undefined,
  table: DataFrame,
  options: FitOptions,
): Promise<Warning[]> {
  if (source === undefined) return [];
  checkFit(table, options);
  return (await import("./applicants.ts")).applicantWarnings(source, table, options);
}

/** What the applicants show is surer than what the fit found, and so comes first. */
export function withFindings(model: Model, findings: Warning[]): Model {
  if (findings.length === 0) return model;
  const warnings = byPriority([...findings, ...model.warnings]);
  return fittedModel(fileOf(model), { backend: model.backend, warnings });
}

/** `fit` gets the options without the applicants. */
export async function fitWithApplicants(
  table: DataFrame,
  options: FitOptions & ApplicantOptions,
  fit: (options: FitOptions) => Promise<Model>,
): Promise<Model> {
  if (!Object.hasOwn(options ?? {}, "applicants")) return fit(options);
  const { applicants, ...rest } = options;
  const findings = await checkApplicants(applicants, table, rest);
  return withFindings(await fit(rest), findings);
}
