// The flags that choose the baseline and the wording of reasons.
import { type Command, Option } from "commander";
import { readTable } from "../dataframe/read-table.ts";
import { readSmallText } from "../dataframe/read-text.ts";
import type { ReasonChoices } from "../features/reason-codes.ts";
import { ScorewrightError } from "../model/errors.ts";
import { REASON_BASELINES, type ReasonBaseline, type ReasonCode } from "../model/reasons/policy.ts";

export interface ReasonFlags {
  reasonBaseline?: ReasonBaseline;
  reasonCodes?: string;
}

const HEADER = ["column", "code", "text"];

export function addReasonFlags(command: Command, usual = "all"): void {
  command
    .optionsGroup("Reasons:")
    .addOption(
      new Option(
        "--reason-baseline <name>",
        `compare with all applicants, those at the cut-off, or a scorecard's best bins; by default, ${usual}`,
      ).choices(REASON_BASELINES),
    )
    .option(
      "--reason-codes <file>",
      "a table with the columns column, code and text, or JSON. Columns that share a code are one reason",
    );
}

async function readJson(path: string): Promise<ReasonCode[]> {
  const text = await readSmallText(path, "reason codes");
  try {
    return JSON.parse(text);
  } catch {
    const example = '[{ "code": "01", "text": "Income is too low", "columns": ["income"] }]';
    throw new ScorewrightError("setting", `${path} is not JSON. Write it as ${example}.`);
  }
}

async function readRows(path: string): Promise<ReasonCode[]> {
  // As text, the code 01 keeps its zero.
  const table = await readTable(path, {
    columns: HEADER,
    types: { column: "text", code: "text", text: "text" },
  });
  return Array.from({ length: table.rowCount }, (_, row) => {
    const { column, code, text } = table.row(row) as Record<string, string | null>;
    if (column && code) return { code, text: text ?? "", columns: [column] };
    throw new ScorewrightError(
      "setting",
      `${path}, data row ${row + 1} has no ${column ? "code" : "column"}. Fill it in.`,
    );
  });
}

export async function readReasonFlags({
  reasonBaseline,
  reasonCodes: path,
}: ReasonFlags): Promise<ReasonChoices> {
  if (path === undefined) return { reasonBaseline };
  const reasonCodes = await (/\.json$/i.test(path) ? readJson(path) : readRows(path));
  if (reasonCodes?.length) return { reasonBaseline, reasonCodes };
  throw new ScorewrightError(
    "setting",
    `${path} has no list of reason codes. Give one for each column or group.`,
  );
}
