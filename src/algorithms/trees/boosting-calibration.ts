// Platt scaling of boosted trees, from the margins of held-out rows. The rows are first counted into cells, in
// whole numbers, so the line is the same on any back end and however a table is divided among tasks.
import { BAD } from "../../features/label.ts";
import type { TrainingSet } from "../../features/training-set.ts";
import type { Platt } from "../../model/kinds/linear.ts";
import type { TreesSpec } from "../../model/kinds/trees.ts";
import { sigmoid } from "../../model/sigmoid.ts";
import { allRows } from "../../tensor/cluster/part.ts";
import { LARGEST_STEP, toMarginStep } from "./booster.ts";

const CELLS_PER_UNIT = 64;
const CELLS = 2 * LARGEST_STEP * CELLS_PER_UNIT + 1;
/** What a row of average weight counts for. */
const WEIGHT_UNIT = 1024;
const NEWTON_STEPS = 25;
/** With two degrees of freedom, true probabilities exceed this once in a hundred. */
const MIN_CHI_SQUARE = 9.21;
/** With fewer held-out rows of either class, the line would add more noise than it removes. */
const MIN_CLASS_ROWS = 30;

/** In units of an average row. `squares` sums the squared weights. */
interface Cell {
  margin: number;
  goods: number;
  bads: number;
  squares: { goods: number; bads: number };
}

async function countCells(margins: Float64Array, data: TrainingSet): Promise<Cell[]> {
  const { targets } = data;
  const [labels, weights] = [targets.labels.read(), targets.weights?.read()];
  const scale = (WEIGHT_UNIT * allRows(targets)) / (data.badWeight + data.goodWeight);
  // cells x (weight, squared weight) x class
  const own = new Float64Array(4 * CELLS);
  for (let row = 0; row < labels.length; row++) {
    if (Number.isNaN(margins[row])) continue;
    const margin = Math.min(Math.max(margins[row], -LARGEST_STEP), LARGEST_STEP);
    const at = 4 * Math.round((margin + LARGEST_STEP) * CELLS_PER_UNIT) + Number(labels[row] === BAD);
    const weight = weights ? Math.round(weights[row] * scale) : WEIGHT_UNIT;
    own[at] += weight;
    own[at + 2] += Math.round((weight * weight) / WEIGHT_UNIT);
  }
  const tasks = targets.part ? await targets.part.peers.gather(own) : [own];
  const sumAt = (at: number): number => tasks.reduce((sum, counts) => sum + counts[at], 0) / WEIGHT_UNIT;
  return Array.from({ length: CELLS }, (_, cell) => ({
    margin: cell / CELLS_PER_UNIT - LARGEST_STEP,
    goods: sumAt(4 * cell),
    bads: sumAt(4 * cell + 1),
    squares: { goods: sumAt(4 * cell + 2), bads: sumAt(4 * cell + 3) },
  })).filter(({ goods, bads }) => goods + bads > 0);
}

/** Newton's step on the log loss. `chiSquare` is the score test of the line that it starts from. */
function newtonStep(cells: Cell[], { slope, offset }: Platt): Platt & { chiSquare: number } {
  let [gap, tilt, h00, h01, h11, errors, weightedErrors] = [0, 0, 0, 0, 0, 0, 0];
  for (const { margin, goods, bads, squares } of cells) {
    const p = sigmoid(margin * slope + offset);
    const [residual, curvature] = [bads - (goods + bads) * p, (goods + bads) * p * (1 - p)];
    gap += residual;
    tilt += residual * margin;
    h00 += curvature;
    h01 += curvature * margin;
    h11 += curvature * margin * margin;
    errors += goods * p * p + bads * (1 - p) * (1 - p);
    weightedErrors += squares.goods * p * p + squares.bads * (1 - p) * (1 - p);
  }
  const determinant = h00 * h11 - h01 * h01;
  const step = {
    slope: (h00 * tilt - h01 * gap) / determinant,
    offset: (h11 * gap - h01 * tilt) / determinant,
  };
  // Uneven weights hold less evidence than their sum suggests.
  return { ...step, chiSquare: ((gap * step.offset + tilt * step.slope) * errors) / weightedErrors };
}

/**
 * `margins` is NaN for a row that was not held out. There is no line if the rows cannot settle a rising one or,
 * unless `always`, if chance explains how far off the margins are.
 */
export async function heldOutLine(
  margins: Float64Array,
  data: TrainingSet,
  always: boolean,
): Promise<Platt | undefined> {
  const cells = await countCells(margins, data);
  const line = { slope: 1, offset: 0 };
  let step = newtonStep(cells, line);
  const effectiveRows = (side: "goods" | "bads"): number => {
    const weight = cells.reduce((sum, cell) => sum + cell[side], 0);
    return (weight * weight) / cells.reduce((sum, cell) => sum + cell.squares[side], 0);
  };
  const hasEvidence = Math.min(effectiveRows("goods"), effectiveRows("bads")) >= MIN_CLASS_ROWS;
  if (!always && !(hasEvidence && step.chiSquare > MIN_CHI_SQUARE)) return undefined;
  for (let done = 0; done < NEWTON_STEPS; done++) {
    // A full step from a very confident line overshoots.
    const damping = Math.max(1, Math.abs(step.slope) / (line.slope / 4), Math.abs(step.offset));
    line.slope += step.slope / damping;
    line.offset += step.offset / damping;
    step = newtonStep(cells, line);
  }
  // Margins that part the classes have no best slope, and those that rank nothing have no rising one.
  return Math.abs(step.slope) < 1e-6 * line.slope ? line : undefined;
}

/** The line goes into the leaves, so that scorers, reasons and exports need know nothing of it. */
export function rescaleTrees(learner: TreesSpec, line?: Platt): TreesSpec {
  if (!line) return learner;
  const scaled = (value: number): number => toMarginStep(value * line.slope);
  return {
    ...learner,
    base: scaled(learner.base) + toMarginStep(line.offset),
    trees: learner.trees.map((tree) => ({ ...tree, value: tree.value.map(scaled) })),
  };
}
