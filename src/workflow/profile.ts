// What a table holds, column by column.
import { type DataFrame, provenanceOf } from "../dataframe/data-frame.ts";
import type { FileLayout } from "../dataframe/file-layout.ts";
import { type ColumnProfile, type Frequency, profileColumn } from "../dataframe/profile-column.ts";
import { checkTable } from "../features/fit-options.ts";
import { BAD, encodeLabels, GOOD, type LabelOptions, resolveLabel } from "../features/label.ts";
import { resolveSettings, type SettingTable, wholeNumber } from "../features/settings.ts";
import { ScorewrightError, type Warning } from "../model/errors.ts";
import { checkOptionNames } from "../model/options.ts";
import type { LabelSpec } from "../model/types.ts";
import { ColumnScanner } from "../tensor/host/column-scanner.ts";
import { checkpoints, JOB_OPTIONS, type JobOptions } from "../tensor/progress.ts";
import { withWorkspace } from "../tensor/workspace.ts";

export interface ProfileOptions extends Partial<LabelOptions>, JobOptions {
  /** How many of each column's most frequent values to list. By default, 10. */
  top?: number;
}

/** How the label divides the rows, as training would. */
export interface Balance extends Omit<LabelSpec, "column"> {
  rows: { bad: number; good: number; skipped: number };
  /** Among the rows that are bad or good. */
  badRate: number;
}

export interface LabelProfile {
  column: string;
  /** Its most frequent values. */
  classes: Frequency[];
  /** Null, with a warning, if it is not known which values are bad. */
  balance: Balance | null;
}

export interface Profile {
  rows: number;
  columns: ColumnProfile[];
  label: LabelProfile | null;
  /** Null unless the table comes from one file. */
  file: (FileLayout & { missing: string[]; notMissing: string[] }) | null;
  warnings: Warning[];
}

export const PROFILE_SETTINGS: SettingTable<{ top: number }> = {
  top: {
    rule: wholeNumber(0, 1000),
    default: 10,
    help: "how many of each column's most frequent values to list",
  },
};

const MOST_CLASSES = 50;

function balanceOf(table: DataFrame, options: LabelOptions, warnings: Warning[]): Balance | null {
  try {
    const { column, ...values } = resolveLabel(table, options, (warning) => warnings.push(warning));
    const counts = [0, 0, 0];
    for (const outcome of encodeLabels(table, { column, ...values })) counts[outcome]++;
    const [bad, good] = [counts[BAD], counts[GOOD]];
    return {
      ...values,
      rows: { bad, good, skipped: table.rowCount - bad - good },
      badRate: bad / (bad + good),
    };
  } catch (error) {
    // A profile is how one finds out what the label holds, so a label unfit for training does not stop it.
    if (!(error instanceof ScorewrightError && error.code === "label")) throw error;
    warnings.push({ code: "unresolved-label", column: options.label, message: error.message });
    return null;
  }
}

function fileOf(table: DataFrame): Profile["file"] {
  const { layout, reading } = provenanceOf(table);
  const { missing = [], notMissing = [] } = reading ?? {};
  if (!layout) return null;
  const { guesses: _, ...written } = layout;
  return { ...written, missing: [...missing], notMissing: [...notMissing] };
}

/** Types, gaps, quantiles, frequent values and outliers, with the label's balance and how the file was read. */
export async function profile(table: DataFrame, options: ProfileOptions = {}): Promise<Profile> {
  checkTable(table, "profile");
  checkOptionNames("profile", options, ["label", "bad", "good", "top", ...JOB_OPTIONS]);
  const { label, bad, good, threads } = options;
  const { top } = resolveSettings("profile", PROFILE_SETTINGS, { top: options.top });
  if (label === undefined && (bad ?? good) !== undefined)
    throw new ScorewrightError("setting", "--bad and --good are values of the label. Name it with --label.");
  const checkpoint = checkpoints(options);
  const warnings: Warning[] = [];

  return withWorkspace({ threads, cells: 0 }, async (workspace) => {
    const scanner = new ColumnScanner(workspace, table.rowCount);
    const outcome =
      label === undefined
        ? null
        : {
            column: label,
            classes: profileColumn(scanner, label, table.column(label), MOST_CLASSES).top,
            balance: balanceOf(table, { label, bad, good }, warnings),
          };
    const names = table.columnNames;
    const columns: ColumnProfile[] = [];
    for (const name of names) {
      await checkpoint("profiling", columns.length, names.length);
      columns.push(profileColumn(scanner, name, table.column(name), top));
    }
    return { rows: table.rowCount, columns, label: outcome, file: fileOf(table), warnings };
  });
}
