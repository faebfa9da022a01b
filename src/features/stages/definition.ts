// What a stage is given, and what it gives back.
import type { DataFrame } from "../../dataframe/data-frame.ts";
import type { Step } from "../../model/stages/types.ts";
import type { DroppedColumn, Json } from "../../model/types.ts";
import type { BackendChoice } from "../../tensor/choose-backend.ts";
import type { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import type { Checkpoint, JobOptions } from "../../tensor/progress.ts";
import type { Random } from "../../tensor/random.ts";
import type { ColumnOptions } from "../column-choice.ts";
import type { HoldOutColumns } from "../hold-outs.ts";
import type { LabelOptions } from "../label.ts";
import type { SettingTable } from "../settings.ts";
import type { Draft } from "./draft.ts";

/** As a learner's, but only stages that sample or select by the outcome need a label. */
export interface StageFitOptions extends Partial<LabelOptions>, ColumnOptions, HoldOutColumns, JobOptions {
  seed?: number;
  backend?: BackendChoice;
}

export interface StageContext {
  /** The table as the earlier stages left it. Every row of it has a label, if there is one. */
  draft: Draft;
  /** For that table's rows. Whatever a stage takes from its workspace is freed afterwards. */
  scanner: ColumnScanner;
  options: StageFitOptions;
  random: Random;
  checkpoint: Checkpoint;
  warn(code: string, column: string | null, message: string): void;
}

export interface StageOutcome {
  /** What the stage does to any row, now and when scoring. */
  steps?: Step[];
  /** Columns that the steps' outputs stand in for. */
  replaced?: string[];
  /** Outputs that number the categories of a column, with the name of each from 0 up. */
  indexed?: Map<string, string[]>;
  /** Outputs that by design follow from the others, which a learner need not point out. */
  implied?: string[];
  dropped?: DroppedColumn[];
  /** Columns to learn from even if they look like identifiers, dates or free text. */
  admitted?: string[];
  /** Other rows to go on with. The columns are the same. */
  rows?: DataFrame;
  /** How many times those rows multiply the odds of bad, by sampling on the label alone. */
  inflation?: number;
  /** What the training record needs beside the settings. */
  record?: Record<string, Json>;
}

/** The mathematics of a stage. `Stage` wraps it in what all stages share. */
export interface StageDefinition<Settings> {
  /** That of its class. */
  name: string;
  settings: SettingTable<Settings>;
  /** Throws if settings that are each allowed do not go together. */
  check?(settings: Settings): void;
  fit(settings: Settings, context: StageContext): StageOutcome | Promise<StageOutcome>;
}
