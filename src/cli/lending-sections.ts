// Calibration and the price of decisions, in words and tables.
import { fileOf, type Model } from "../algorithms/model.ts";
import type { CutoffEvaluation } from "../credit/cutoffs.ts";
import type { Cell, CutoffOutcome } from "../credit/loan-book.ts";
import type { Reliability } from "../credit/reliability.ts";
import type { LendingFigures } from "../workflow/fit-for-lending.ts";
import type { Section } from "./terminal.ts";
import { columns, count, money, percent, plural } from "./text.ts";

const CELLS = [
  ["Good, approved", "goodApproved"],
  ["Bad, approved", "badApproved"],
  ["Good, refused", "goodRefused"],
  ["Bad, refused", "badRefused"],
] as const;

const CHOSEN_ON = {
  training: "training rows",
  "out-of-fold": "training rows, each scored out of fold",
  calibration: "calibration rows",
  given: "rows",
};

/** For a summary's overview: whatever moved the probabilities or the cut-off from the learner's own. */
export function lendingOverview(model: Model): string[][] {
  const { calibration, cutoff, training } = fileOf(model);
  const { calibratedOn, cutoffBasis } = training ?? {};
  const lines: string[][] = [];
  if (calibratedOn)
    lines.push(["Calibration", `${calibratedOn.method}, on ${plural(calibratedOn.rows, "held-out row")}`]);
  else if (calibration?.kind === "prior")
    lines.push([
      "Calibration",
      `odds x ${calibration.factor.toPrecision(3)}, to undo the balancing of classes`,
    ]);
  if (cutoffBasis?.criterion === "profit") {
    const rows = `${count(cutoffBasis.rows)} ${CHOSEN_ON[cutoffBasis.chosenOn]}`;
    lines.push(["Cut-off", `${cutoff.toPrecision(3)}, the most profitable on ${rows}`]);
  }
  return lines;
}

export function reliabilitySections(title: string, result: Reliability | undefined): Section[] {
  if (!result) return [];
  const rows = result.bands.map(({ lowest, highest, rows, meanProbability, badRate, badRateInterval }) => {
    const { lower, upper } = badRateInterval;
    return [
      `${lowest.toFixed(3)} to ${highest.toFixed(3)}`,
      money(rows),
      percent(meanProbability),
      percent(badRate),
      `${percent(lower)} to ${percent(upper)}`,
      meanProbability < lower ? "too low" : meanProbability > upper ? "too high" : "",
    ];
  });
  const header = ["Probability", "Rows", "Predicted", "Bad rate", "Its 95% interval"];
  const overall = `  Overall ${percent(result.meanProbability)} predicted and ${percent(result.badRate)} bad; bands are off by ${(100 * result.calibrationError).toFixed(1)} points on average.`;
  return [
    {
      title: `${title}: predicted against actual`,
      lines: [...columns("lrrrrl", [header, ...rows]), overall],
    },
  ];
}

function moneyOf({ exposure, profit }: Cell | CutoffOutcome): string[] {
  return [exposure, profit].filter((figure) => figure !== null).map(money);
}

export function cutoffSections(title: string, result: CutoffEvaluation | undefined): Section[] {
  if (!result) return [];
  const { current, best, cells, cutoffs } = result;
  const figures = [...(current.exposure === null ? [] : ["Exposure"]), ...(best ? ["Profit"] : [])];
  const notes = new Map([[current, "the model's"]]);
  if (best) notes.set(best, "best on these rows");
  const rows = [...cutoffs, ...notes.keys()]
    .sort((a, b) => a.cutoff - b.cutoff)
    .map((outcome) => [
      outcome.cutoff.toFixed(4),
      percent(outcome.approvalRate),
      percent(outcome.badRate),
      ...moneyOf(outcome),
      notes.get(outcome) ?? "",
    ]);
  const header = ["Cut-off", "Approved", "Their bad rate", ...figures];
  const table = {
    title: `${title} at each cut-off`,
    lines: columns(`${"r".repeat(header.length)}l`, [header, ...rows]),
  };
  if (figures.length === 0) return [table];
  const byCell = CELLS.map(([name, cell]) => [name, money(cells[cell].rows), ...moneyOf(cells[cell])]);
  const lines = columns("lrrr", [["", "Rows", ...figures], ...byCell]);
  return [{ title: `${title}: money at the cut-off of ${current.cutoff.toPrecision(3)}`, lines }, table];
}

/** `rows` names those that the figures are of. */
export function lendingSections(
  rows: string,
  { reliability, decisions, weightedBy }: LendingFigures,
): Section[] {
  const title = weightedBy === undefined ? rows : `${rows} weighted by ${weightedBy}`;
  return [...reliabilitySections(title, reliability), ...cutoffSections(title, decisions)];
}
