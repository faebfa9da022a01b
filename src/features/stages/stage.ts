import type { DataFrame } from "../../dataframe/data-frame.ts";
import type { Warning } from "../../model/errors.ts";
import { checkOptionNames } from "../../model/options.ts";
import type { Step } from "../../model/stages/types.ts";
import type { DroppedColumn, Json } from "../../model/types.ts";
import { JOB_OPTIONS } from "../../tensor/progress.ts";
import { checkTable } from "../fit-options.ts";
import { resolveSettings } from "../settings.ts";
import { checkOutputCols } from "./column-settings.ts";
import type { StageDefinition, StageFitOptions } from "./definition.ts";
import { fitRecipes, type Preparation, type Recipe } from "./fit-stages.ts";
import { type Transformation, type TransformOptions, transformTable } from "./transform.ts";

/** What one stage learnt. It is immutable, and does not keep the table. */
export class FittedStage {
  readonly warnings: readonly Warning[];
  readonly #transformation: Transformation;
  readonly #dropped: DroppedColumn[];

  constructor({ transformation, outcomes, warnings }: Preparation) {
    this.warnings = warnings;
    this.#transformation = transformation;
    this.#dropped = outcomes.flatMap(({ dropped = [] }) => dropped);
  }

  /** Its means, edges, levels and so on, as a model file's `stages` would hold them. */
  get steps(): Step[] {
    return structuredClone(this.#transformation.steps);
  }

  /** The columns that it leaves out, and why. */
  get dropped(): DroppedColumn[] {
    return structuredClone(this.#dropped);
  }

  /** Keeps every row, in order: stages that filter or sample act while fitting only. */
  async transform(table: DataFrame, options: TransformOptions = {}): Promise<DataFrame> {
    checkTable(table, "transform");
    checkOptionNames("transform", options, [...JOB_OPTIONS, "onWarning"]);
    return transformTable(this.#transformation, table, options);
  }
}

/** Fits each stage on what the ones before it made. */
export let fitStages: (
  stages: readonly Stage[],
  table: DataFrame,
  options: StageFitOptions,
) => Promise<Preparation>;

/** A step of preparation with its settings. It can be fitted any number of times, alone or in a `Pipeline`. */
export class Stage<Settings extends object = object> {
  readonly #recipe: Recipe;

  static {
    fitStages = (stages, table, options) =>
      fitRecipes(
        stages.map((stage) => stage.#recipe),
        table,
        options,
      );
  }

  protected constructor(definition: StageDefinition<Settings>, given: Partial<Settings>) {
    const { name } = definition;
    const settings: Settings & Record<string, Json> = resolveSettings(name, definition.settings, given);
    checkOutputCols(settings);
    definition.check?.(settings);
    this.#recipe = { name, settings, fit: (context) => definition.fit(settings, context) };
  }

  /** Every setting, defaults included. */
  get settings(): Settings {
    return structuredClone(this.#recipe.settings) as Settings;
  }

  async fit(table: DataFrame, options: StageFitOptions = {}): Promise<FittedStage> {
    return new FittedStage(await fitStages([this], table, options));
  }

  /** The table that a pipeline would go on to train on: only the labelled rows, filtered or sampled. */
  async fitTransform(table: DataFrame, options: StageFitOptions = {}): Promise<DataFrame> {
    const { draft, outcomes } = await fitStages([this], table, options);
    const unwanted = outcomes.flatMap(({ dropped = [] }) => dropped.map(({ column }) => column));
    return draft.table.drop(...unwanted, ...draft.hiddenColumns);
  }
}
