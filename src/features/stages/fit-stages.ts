// Fits a list of stages, each on what the ones before it made.
import type { DataFrame } from "../../dataframe/data-frame.ts";
import type { Warning } from "../../model/errors.ts";
import type { Step } from "../../model/stages/types.ts";
import type { FeatureSpec, Json, StageRecord } from "../../model/types.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import { rowsMarked } from "../../tensor/host/resample.ts";
import { checkpoints } from "../../tensor/progress.ts";
import { DEFAULT_SEED, Random } from "../../tensor/random.ts";
import { type Workspace, withWorkspace } from "../../tensor/workspace.ts";
import { checkFit } from "../fit-options.ts";
import { recordInputs } from "../input-records.ts";
import { BAD, encodeLabels } from "../label.ts";
import { StagedColumns, schemaOf, withColumns } from "./apply.ts";
import type { StageContext, StageFitOptions, StageOutcome } from "./definition.ts";
import type { Draft } from "./draft.ts";
import { NOT_ASSEMBLED } from "./select.ts";
import { startDraft } from "./start.ts";
import type { Transformation } from "./transform.ts";

/** A stage's definition with its settings. */
export interface Recipe {
  name: string;
  settings: Record<string, Json>;
  fit(context: StageContext): StageOutcome | Promise<StageOutcome>;
}

/** What fitting some stages gave. Nothing changes it afterwards, so any number of learners can share it. */
export interface Preparation {
  /** Its table is the transformed training table. */
  draft: Draft;
  /** What does the same to other rows. Its inputs are all the raw columns. */
  transformation: Transformation;
  /** The raw columns that the first stage was given as features, but for those that the user then left out. */
  candidates: string[];
  outcomes: StageOutcome[];
  records: StageRecord[];
  warnings: Warning[];
}

/** The categories that the steps look up, as features have them. */
export function levelsIn(steps: readonly Step[]): FeatureSpec[] {
  return steps
    .filter((step) => step.kind === "recode")
    .map(({ input, levels }) => ({
      name: input,
      levels: levels.filter((level) => typeof level === "string"),
    }));
}

/** Those of the raw columns alone: a step may make a category, such as "NA", that the file never had. */
function rawLevelsIn(steps: readonly Step[]): FeatureSpec[] {
  const made = new Set<string>();
  return steps.flatMap((step) => {
    const levels = levelsIn([step]).filter(({ name }) => !made.has(name));
    made.add(step.output);
    return levels;
  });
}

function countBads(workspace: Workspace, { table, label }: Draft): number {
  return label ? rowsMarked(workspace, workspace.copy(encodeLabels(table, label)), BAD).length : 0;
}

export async function advance(
  outcome: StageOutcome,
  { draft, scanner, checkpoint }: Pick<StageContext, "draft" | "scanner" | "checkpoint">,
): Promise<void> {
  const { steps = [], replaced = [], indexed = [], dropped = [], admitted = [] } = outcome;
  if (steps.length > 0) {
    const columns = new StagedColumns({ inputs: schemaOf(draft.table) }, draft.table, scanner);
    await columns.apply(steps, checkpoint);
    draft.table = withColumns(draft.table, columns.derived).drop(...replaced);
  }
  for (const name of [...steps.map(({ output }) => output), ...replaced]) {
    draft.unfit.delete(name);
    draft.indexed.delete(name);
  }
  for (const name of admitted) draft.unfit.delete(name);
  for (const [name, levels] of indexed) draft.indexed.set(name, levels);
  for (const { column, reason } of dropped)
    if (!draft.excluded.has(column)) draft.excluded.set(column, reason);
  draft.table = outcome.rows ?? draft.table;
}

export async function fitRecipes(
  recipes: Recipe[],
  table: DataFrame,
  options: StageFitOptions,
): Promise<Preparation> {
  checkFit(table, options);
  const checkpoint = checkpoints(options);
  const size = { threads: options.threads, cells: table.rowCount * table.columnNames.length };
  return withWorkspace(size, async (workspace) => {
    const warnings: Warning[] = [];
    const warn: StageContext["warn"] = (code, column, message) =>
      void warnings.push({ code, column, message });
    const draft = await workspace.scoped(() => startDraft(workspace, table, options, checkpoint, warnings));
    const offered = draft.features;
    const outcomes: StageOutcome[] = [];
    const records: StageRecord[] = [];
    let bads = countBads(workspace, draft);

    for (const [index, { name, settings, fit }] of recipes.entries()) {
      await checkpoint("fitting stages", index, recipes.length);
      await workspace.scoped(async () => {
        const rows = draft.table.rowCount;
        const random = new Random(options.seed ?? DEFAULT_SEED, `stage ${index}`);
        const context = {
          draft,
          scanner: new ColumnScanner(workspace, rows),
          options,
          random,
          checkpoint,
          warn,
        };
        draft.begin(name);
        const { rows: changed, ...outcome } = await fit(context);
        await advance({ ...outcome, rows: changed }, context);
        outcomes.push(outcome);
        records.push({ stage: name, settings: { ...settings, ...outcome.record }, rows, bads });
        if (!changed || !draft.label) return;
        bads = countBads(workspace, draft);
        if (bads === 0 || bads === changed.rowCount) {
          draft.fail(
            "data",
            `it leaves no ${bads === 0 ? "bad" : "good"} row. Widen its range, or name fewer columns.`,
          );
        }
      });
    }
    const steps = outcomes.flatMap((outcome) => outcome.steps ?? []);
    // A later stage may have taken the name of a replaced column.
    const features = new Set(draft.features);
    const removed = outcomes
      .flatMap(({ replaced = [], dropped = [] }) => [...replaced, ...dropped.map(({ column }) => column)])
      .filter((name) => !features.has(name));
    const transformation = {
      ...recordInputs(table, schemaOf(table), rawLevelsIn(steps)),
      steps,
      removed,
    };
    const candidates = offered.filter((name) => draft.excluded.get(name) !== NOT_ASSEMBLED);
    return { draft, transformation, candidates, outcomes, records, warnings };
  });
}
