// The stages that bring the classes closer in number. They count rows, and each row keeps its weight.
import type { Column } from "../../dataframe/column.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import type { Block } from "../../tensor/block.ts";
import { ColumnScanner } from "../../tensor/host/column-scanner.ts";
import { standardise } from "../../tensor/host/column-statistics.ts";
import { lookUpNumbers } from "../../tensor/host/column-steps.ts";
import { foundFamilies } from "../../tensor/host/families.ts";
import { NeighbourSearch } from "../../tensor/host/neighbours.ts";
import { Offspring, resampleClass, rowsMarked } from "../../tensor/host/resample.ts";
import { BAD, encodeLabels, GOOD } from "../label.ts";
import { scanLevels } from "../levels.ts";
import { type SettingTable, share, wholeNumber } from "../settings.ts";
import { FAMILY_COLUMN } from "../training-set.ts";
import { withColumns } from "./apply.ts";
import type { StageContext, StageDefinition, StageOutcome } from "./definition.ts";
import { type ColumnKind, numbersOf } from "./draft.ts";

export interface SamplerSettings {
  /** The rows of the smaller class for each row of the larger, afterwards. If there are more already, nothing changes. */
  ratio: number;
}

export interface SMOTESettings extends SamplerSettings {
  /** How many of its nearest neighbours a row may be mixed with. */
  k: number;
}

const SAMPLER_SETTINGS: SettingTable<SamplerSettings> = {
  ratio: { rule: share, default: 1, help: "rows of the smaller class for each of the larger" },
};

interface Class {
  label: number;
  rows: Uint32Array;
}

function classesOf({ draft, scanner: { workspace } }: StageContext): {
  labels: Block<Uint8Array>;
  smaller: Class;
  larger: Class;
} {
  const labels = workspace.copy(encodeLabels(draft.table, draft.needLabel()));
  const [smaller, larger] = [BAD, GOOD]
    .map((label) => ({ label, rows: rowsMarked(workspace, labels, label) }))
    .sort((a, b) => a.rows.length - b.rows.length);
  return { labels, smaller, larger };
}

/** The class with that `label` has become `growth` times as large. */
function resampled(
  { draft, warn }: StageContext,
  rows: DataFrame,
  label: number,
  growth: number,
): StageOutcome {
  const message = `${draft.stage} changed the share of bads in training, so probabilities rank applicants but are not default rates.`;
  warn("resampled", null, message);
  return { rows, inflation: label === BAD ? growth : 1 / growth };
}

/** The table with a family for each of `members`, which the rows that are made from one inherit. */
function withFamilies({ draft, scanner }: StageContext, members: Uint32Array): DataFrame {
  const earlier = draft.hiddenColumns.includes(FAMILY_COLUMN) ? draft.numbers(FAMILY_COLUMN) : undefined;
  const values = foundFamilies(scanner.workspace, scanner.rows, members, earlier);
  return withColumns(draft.table, new Map([[FAMILY_COLUMN, { type: "number", values }]]));
}

function resize(
  context: StageContext,
  labels: Block<Uint8Array>,
  { label, rows }: Class,
  wanted: number,
): StageOutcome {
  const { draft, scanner, random } = context;
  const list = resampleClass(
    scanner.workspace,
    labels,
    { label, present: rows.length, wanted },
    random.word(),
  );
  const table = wanted > rows.length ? withFamilies(context, rows) : draft.table;
  return resampled(context, table.take(list), label, wanted / rows.length);
}

export const randomUnderSampler: StageDefinition<SamplerSettings> = {
  name: "RandomUnderSampler",
  settings: SAMPLER_SETTINGS,
  fit({ ratio }, context) {
    const { labels, smaller, larger } = classesOf(context);
    const wanted = Math.round(smaller.rows.length / ratio);
    return wanted < larger.rows.length ? resize(context, labels, larger, wanted) : {};
  },
};

export const randomOverSampler: StageDefinition<SamplerSettings> = {
  name: "RandomOverSampler",
  settings: SAMPLER_SETTINGS,
  fit({ ratio }, context) {
    const { labels, smaller, larger } = classesOf(context);
    const wanted = Math.round(larger.rows.length * ratio);
    return wanted > smaller.rows.length ? resize(context, labels, smaller, wanted) : {};
  },
};

const isMeasured = (kind: ColumnKind): boolean => kind === "number" || kind === "date";

/** Over the features: numbers standardised among the members, and the rest as categories, missing being one. */
function findNeighbours(context: StageContext, members: Uint32Array, k: number): Promise<Int32Array> {
  const { draft, random, checkpoint } = context;
  const { features } = draft;
  const table = draft.table.take(members);
  const scanner = new ColumnScanner(context.scanner.workspace, members.length);
  const search = new NeighbourSearch(scanner.workspace, members.length, features.length);
  for (const name of features) {
    const isCategory = !isMeasured(draft.kindOf(name));
    if (isCategory) {
      const length = scanLevels(scanner, table.column(name)).length + 1;
      lookUpNumbers(
        scanner,
        Float64Array.from({ length }, (_, slot) => slot),
      );
    } else standardise(scanner.loadNumbers(numbersOf(table, name)));
    search.add(scanner, isCategory);
  }
  return search.nearest(k, random, checkpoint);
}

function joined<T extends Uint32Array | Float64Array>(target: T, first: T, second: T): T {
  target.set(first);
  target.set(second, first.length);
  return target;
}

export const smote: StageDefinition<SMOTESettings> = {
  name: "SMOTE",
  settings: { ...SAMPLER_SETTINGS, k: { rule: wholeNumber(1, 100), default: 5, help: "nearest neighbours" } },
  async fit({ ratio, k }, context) {
    const { draft, scanner, random } = context;
    const { workspace, rows } = scanner;
    const { smaller, larger } = classesOf(context);
    const members = smaller.rows;
    const count = Math.round(larger.rows.length * ratio) - members.length;
    if (count <= 0) return {};
    if (members.length < 2)
      draft.fail("data", "the smaller class has one row, and mixing takes two. Use RandomOverSampler.");

    const neighbours = await findNeighbours(context, members, Math.min(k, members.length - 1));
    const offspring = new Offspring(workspace, members, neighbours, count, random.word());
    const mixed = new Map<string, Column>();
    for (const name of draft.features) {
      const type = draft.kindOf(name);
      if (type !== "number" && type !== "date") continue;
      const values = draft.numbers(name);
      const added = offspring.interpolate(scanner.loadNumbers(values));
      mixed.set(name, { type, values: joined(new Float64Array(rows + count), values, added) });
    }
    // In every other column, a new row is its nearer parent, so one-hot columns stay in step.
    const everyRow = rowsMarked(workspace, workspace.allocate(Uint8Array, rows), 0);
    const copies = withFamilies(context, members).take(
      joined(new Uint32Array(rows + count), everyRow, offspring.near.read()),
    );
    return resampled(context, withColumns(copies, mixed), smaller.label, 1 + count / members.length);
  },
};
