// A model's decisions and errors in each group of applicants.

import { binCommonest } from "../algorithms/review/distributions.ts";
import { pick } from "../algorithms/review/sample.ts";
import type { Column } from "../dataframe/column.ts";
import { scanLevels } from "../features/levels.ts";
import { quote, type Warning } from "../model/errors.ts";
import { Binner } from "../tensor/host/binning.ts";
import { ColumnScanner } from "../tensor/host/column-scanner.ts";
import { countClasses, Ranking } from "../tensor/host/ranking.ts";
import { rowsMarked } from "../tensor/host/resample.ts";
import { infiniteRows, spanOf } from "../tensor/host/span.ts";
import { type Workspace, withWorkspace } from "../tensor/workspace.ts";
import { sharesDiffer } from "./chance.ts";
import { delongInterval, type Metrics } from "./measure.ts";
import { loadOutcomes, type Outcomes } from "./outcomes.ts";
import { percent, rangeNames } from "./wording.ts";

/** A row is approved when it is predicted good. A rate is null when it would be a share of nothing. */
export interface GroupMetrics extends Pick<Metrics, "rows" | "bads" | "badRate" | "aucInterval"> {
  /** A value or a range of the column, or "(other)" for its rarest categories. Null for rows with no value. */
  group: string | null;
  /** Too few rows to judge. Such a group is never the reference, and raises no warning. */
  small: boolean;
  approvalRate: number;
  /** Its approval rate over the reference group's. */
  approvalRatio: number | null;
  /** The share of the goods that are refused. */
  falsePositiveRate: number | null;
  /** The share of the bads that are approved. */
  falseNegativeRate: number | null;
  auc: number | null;
}

export interface Fairness {
  column: string;
  /** The group that is approved most often. Null if none is fit to compare with. */
  reference: string | null;
  groups: GroupMetrics[];
}

/** A group, with what its ratio is judged by. */
interface Measured {
  metrics: GroupMetrics;
  /** Kish's, if there are weights. */
  effectiveRows: number;
  /** Whether its rows have a value in common. */
  isNamed: boolean;
}

const MOST_CATEGORIES = 50;
/** A numeric column with more values is a quantity and not a code. */
const MOST_CODES = 12;
const RANGES = 5;
const ENOUGH_ROWS = 30;
/** The four-fifths rule. */
const LEAST_RATIO = 0.8;

/** Adds the column, and names its bins from bin 1. A bin beyond the names holds the rarest categories. */
function binGroups(binner: Binner, scanner: ColumnScanner, column: Column): string[] {
  if (column.type === "text") return binCommonest(binner, scanner, column, MOST_CATEGORIES);
  const { values } = scanner.loadNumbers(column.values).distinct();
  if (values.length > MOST_CODES || infiniteRows(spanOf(column.values)) > 0)
    return rangeNames([...binner.addByQuantiles(column.values, RANGES)], column.type);
  binner.addByEdges(column.values, values.slice(0, -1));
  return scanLevels(scanner, column).map(({ text }) => text);
}

function measureGroup(
  workspace: Workspace,
  scores: Float64Array,
  { labels, weights }: Omit<Outcomes, "names">,
  cutoff: number,
): Pick<Measured, "effectiveRows"> & Omit<GroupMetrics, "group"> {
  const targets = { labels: workspace.copy(labels), weights: weights && workspace.copy(weights) };
  const [good, bad] = countClasses(workspace, targets);
  const ranking = new Ranking(workspace, scores, targets);
  const { falsePositives, falseNegatives, trueNegatives } = ranking.confusion(cutoff);
  const weight = good.weight + bad.weight;
  const effectiveRows = (weight * weight) / (good.squaredWeight + bad.squaredWeight);
  const auc = good.rows > 0 && bad.rows > 0 ? ranking.summary().auc : null;
  return {
    effectiveRows,
    rows: good.rows + bad.rows,
    bads: bad.rows,
    small: Math.round(effectiveRows) < ENOUGH_ROWS,
    badRate: bad.weight / weight,
    approvalRate: (trueNegatives + falseNegatives) / weight,
    approvalRatio: null,
    falsePositiveRate: good.rows > 0 ? falsePositives / good.weight : null,
    falseNegativeRate: bad.rows > 0 ? falseNegatives / bad.weight : null,
    auc,
    aucInterval: auc === null ? null : delongInterval(auc, ranking.curveSummary(auc), bad, good),
  };
}

function measureGroups(
  column: Column,
  scores: Float64Array,
  outcomes: Outcomes,
  cutoff: number,
): Promise<Measured[]> {
  return withWorkspace({ threads: 1 }, async (workspace) => {
    const labels = loadOutcomes(workspace, outcomes).targets.labels.read();
    const binner = new Binner(workspace, scores.length, 1);
    const names = binGroups(binner, new ColumnScanner(workspace, scores.length), column);
    const bins = binner.finish().columns.first(scores.length);
    const groups: Measured[] = [];
    for (const [index, group] of [...names, "(other)", null].entries()) {
      await workspace.scoped(async () => {
        const rows = rowsMarked(workspace, bins, group === null ? 0 : index + 1);
        const own = { labels: pick(labels, rows), weights: outcomes.weights && pick(outcomes.weights, rows) };
        const { effectiveRows, ...metrics } = measureGroup(workspace, pick(scores, rows), own, cutoff);
        if (metrics.rows > 0)
          groups.push({ metrics: { group, ...metrics }, effectiveRows, isNamed: index < names.length });
      });
    }
    return groups;
  });
}

function gapWarnings(column: string, { metrics, effectiveRows }: Measured, reference: Measured): Warning[] {
  const { group, small, approvalRate, approvalRatio } = metrics;
  const best = reference.metrics;
  if (small || approvalRatio === null || approvalRatio >= LEAST_RATIO) return [];
  if (!sharesDiffer(approvalRate, effectiveRows, best.approvalRate, reference.effectiveRows)) return [];
  const message =
    `Where ${quote(column)} is ${group === null ? "missing" : quote(group)}, ${percent(approvalRate)} of rows are ` +
    `approved, under four fifths of the ${percent(best.approvalRate)} for ${quote(best.group ?? "")}. ` +
    "Check that risk justifies it, and whether other features would narrow it.";
  return [{ code: "approval-gap", column, message }];
}

export async function measureFairness(
  { name, column }: { name: string; column: Column },
  scores: Float64Array,
  outcomes: Outcomes,
  cutoff: number,
): Promise<{ fairness: Fairness; warnings: Warning[] }> {
  const groups = await measureGroups(column, scores, outcomes, cutoff);
  const reference = groups
    .filter(({ isNamed, metrics }) => isNamed && !metrics.small && metrics.approvalRate > 0)
    .sort((a, b) => b.metrics.approvalRate - a.metrics.approvalRate)
    .at(0);
  if (reference)
    for (const { metrics } of groups)
      metrics.approvalRatio = metrics.approvalRate / reference.metrics.approvalRate;
  return {
    fairness: {
      column: name,
      reference: reference?.metrics.group ?? null,
      groups: groups.map(({ metrics }) => metrics),
    },
    warnings: reference ? groups.flatMap((group) => gapWarnings(name, group, reference)) : [],
  };
}
