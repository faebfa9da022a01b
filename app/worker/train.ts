import { compare, type JobOptions, renderReport } from "scorewright";
import type { Plan, Source, Trained } from "../messages.ts";
import { checkOutcome, open } from "./inspect.ts";

/** The user has seen such columns unticked, and the report lists them among those left out. */
const ALREADY_SHOWN = ["empty-columns", "constant-columns"];

export async function train(source: Source, { outcome, ...plan }: Plan, job: JobOptions): Promise<Trained> {
  const { table, warnings } = await open(source, job);
  await checkOutcome(table, outcome);
  const comparison = await compare(table, { ...outcome.options, ...plan, ...job });
  comparison.warnings = comparison.warnings.filter(({ code }) => !ALREADY_SHOWN.includes(code));
  const { title, model, test } = comparison.best;
  return {
    title,
    auc: test?.auc,
    backend: model.backend,
    ks: test?.ks,
    caution: comparison.warnings.some(({ code }) => code === "possible-leak") ? comparison.verdict : "",
    model: JSON.stringify(model),
    report: await renderReport(comparison, {
      title: `Model validation: ${source.name}`,
      about: { Data: source.name },
      warnings,
      ...job,
    }),
  };
}
