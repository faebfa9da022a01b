// What passes between the page and its worker.
import type { CompareOptions, Model, Profile, Progress, readTable, Warning } from "scorewright";

export type Reading = Pick<
  NonNullable<Parameters<typeof readTable>[1]>,
  "delimiter" | "header" | "encoding" | "decimal" | "dateOrder" | "sheet" | "missing" | "notMissing" | "types"
>;

/** Every job names its source, so that a new worker can carry on where a cancelled one was ended. */
export interface Source {
  id: number;
  name: string;
  /** Null for the synthetic loans. */
  file: File | null;
  reading: Reading;
}

export type ColumnProfile = Profile["columns"][number];

export interface Overview {
  rows: number;
  columns: ColumnProfile[];
  /** The columns that could be the label, each with the values that are taken for bad unasked. */
  labels: Map<string, string[]>;
  warnings: Warning[];
}

export interface Outcome {
  options: { label: string; bad: string[]; good?: string[] };
  /** The counts that the user was shown. */
  rows: { bad: number; good: number };
}

export interface Screening {
  /** The reason, by column. */
  leftOut: Map<string, string>;
  warnings: Warning[];
}

export interface Plan
  extends Pick<CompareOptions, "features" | "drop" | "models" | "backend" | "reasonBaseline"> {
  outcome: Outcome;
  /** A table of reason codes. */
  codes?: File;
}

export interface Trained {
  title: string;
  auc: number | undefined;
  backend: Model["backend"];
  ks: number | undefined;
  /** Empty unless a column may leak the outcome. */
  caution: string;
  model: string;
  report: string;
}

export interface Jobs {
  read: { input: null; output: Overview };
  screen: { input: Outcome; output: Screening };
  train: { input: Plan; output: Trained };
}

export interface Request<Name extends keyof Jobs = keyof Jobs> {
  name: Name;
  source: Source;
  input: Jobs[Name]["input"];
}

export type Reply = { progress: Progress } | { output: unknown } | { error: string };

export const MOST_LABEL_VALUES = 50;
