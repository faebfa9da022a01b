import { type CompareOptions, compare, type JobOptions, readTable, renderReport } from "scorewright";
import type { Plan, Source, Trained } from "../messages.ts";
import { checkOutcome, open } from "./inspect.ts";

/** The user has seen such columns unticked, and the report lists them among those left out. */
const ALREADY_SHOWN = ["empty-columns", "constant-columns"];

async function readCodes(file: File): Promise<CompareOptions["reasonCodes"]> {
  const types = { column: "text", code: "text", text: "text" } as const;
  const table = await readTable(file, { columns: Object.keys(types), types });
  return Array.from({ length: table.rowCount }, (_, row) => {
    const { column, code, text } = table.row(row);
    return { code: String(code ?? ""), text: String(text ?? ""), columns: [String(column ?? "")] };
  });
}

export async function train(
  source: Source,
  { outcome, codes, ...plan }: Plan,
  job: JobOptions,
): Promise<Trained> {
  const { table, warnings } = await open(source, job);
  await checkOutcome(table, outcome);
  const reasonCodes = codes && (await readCodes(codes));
  const comparison = await compare(table, { ...outcome.options, ...plan, reasonCodes, ...job });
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
