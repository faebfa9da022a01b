// The flags and the summary of a scorecard.
import { resolve } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { files } from "#files";
import type { Model } from "../algorithms/model.ts";
import { pointsCsv } from "../credit/points-csv.ts";
import { formatFor } from "../dataframe/write-table.ts";
import { ScorewrightError } from "../model/errors.ts";
import type { Clips } from "../workflow/special-codes.ts";
import { toNumber } from "./flags.ts";
import { checkOutput, isStandardOutput } from "./paths.ts";
import type { Section } from "./terminal.ts";
import { columns, percent } from "./text.ts";

export interface ScorecardFlags {
  special?: number[];
  clip?: Clips;
  points?: string;
}

const BIN_WIDTH = 40;

function codeList(text: string, earlier: number[] = []): number[] {
  const codes = text.split(",").map((code) => toNumber(code.trim()));
  if (codes.every((code) => code !== undefined)) return [...earlier, ...codes];
  throw new InvalidArgumentError("Give numbers with one comma between each, as in --special=-9,-8.");
}

function clipList(text: string, earlier: Clips = {}): Clips {
  const [, column, ...ends] = /^(.+)=([^=:]*):([^=:]*)$/.exec(text) ?? [];
  const [min, max] = ends.map((end) => (end.trim() === "" ? null : toNumber(end.trim())));
  if (min !== undefined && max !== undefined && (min ?? max) !== null)
    return { ...earlier, [column]: { min, max } };
  throw new InvalidArgumentError(
    "Give a column and one or both bounds, as in --clip income=0:250000 or --clip income=:250000.",
  );
}

export function addSpecialFlag(command: Command): Command {
  return command
    .option(
      "--special <a,b>",
      "numbers that are codes, not amounts. A scorecard gives each a bin; other learners see a missing value and a flag",
      codeList,
    )
    .option(
      "--clip <column=min:max>",
      "bring a column's values within bounds, of which one may be empty; repeatable. A scorecard needs none",
      clipList,
    );
}

export function addScorecardFlags(command: Command): void {
  addSpecialFlag(command).option("--points <table.csv>", "where to save a scorecard's table of points");
}

export function checkPointsOutput(
  { points, model, out }: ScorecardFlags & { model: string; out: string },
  inputs: string[],
): void {
  if (points === undefined) return;
  if (model !== "scorecard")
    throw new ScorewrightError(
      "setting",
      `--model ${model} has no points. Use --model scorecard, or leave out --points.`,
    );
  if (points === "-" || isStandardOutput(points))
    throw new ScorewrightError("file", "The summary prints the points already. Give --points a file name.");
  if (resolve(points) === resolve(out))
    throw new ScorewrightError(
      "file",
      `Cannot write ${points}: the model goes there. Choose another --points.`,
    );
  if (formatFor(points) !== "csv")
    throw new ScorewrightError(
      "setting",
      `Cannot write ${points}: the points are saved as CSV. End the name in .csv.`,
    );
  checkOutput({ out: points }, [...inputs, out], "--points");
}

export async function savePoints(
  model: Model,
  { points }: ScorecardFlags,
  signal?: AbortSignal,
): Promise<void> {
  if (points !== undefined) await files.writeAtomically(points, pointsCsv(model), { signal });
}

export function scorecardSections({ scorecard }: Model): Section[] {
  if (!scorecard) return [];
  const { basePoints, baseOdds, pdo, intercept } = scorecard;
  // Calibration leaves a scale that is not in round numbers.
  const rounded = (points: number): number => Number(points.toFixed(3));
  const rows = scorecard.columns.flatMap(({ name, iv, strength, bins }) => [
    [name, "", "", "", "", `IV ${iv.toFixed(3)}, ${strength}`],
    ...bins
      .filter(({ kind, share, points }) => kind === "interval" || share > 0 || points !== 0)
      .map(({ bin, share, badRate, woe, observedWoe, points }) => [
        `  ${bin.length > BIN_WIDTH ? `${bin.slice(0, BIN_WIDTH - 1)}…` : bin}`,
        percent(share),
        badRate === null ? "" : percent(badRate),
        woe.toFixed(3),
        String(points),
        share > 0 && Math.abs(woe - observedWoe) >= 0.001 ? `observed WoE ${observedWoe.toFixed(3)}` : "",
      ]),
  ]);
  const bestIn = (gap: "missing" | "special"): string[] =>
    scorecard.columns
      .filter(({ bins }) => {
        const values = bins.filter(({ kind }) => kind === "interval" || kind === "levels");
        const best = Math.max(...values.map(({ points }) => points));
        return bins.some(({ kind, points }) => kind === gap && points > best);
      })
      .map(({ name }) => name);
  const [blankIsBest, codeIsBest] = [bestIn("missing"), bestIn("special")];
  const codeNote = `  A special code earns more points than any amount in ${codeIsBest.join(", ")}. Check that applicants cannot choose it.`;
  const blankNote = `  A blank earns the most points in ${blankIsBest.join(", ")}. If applicants can choose to leave it so, use --set missingPolicy=neutral or worst.`;
  const header = ["", "Rows", "Bad rate", "WoE", "Points"];
  return [
    {
      title: `Scorecard: ${rounded(basePoints)} points at odds of ${baseOdds} to 1, which double every ${rounded(pdo)}`,
      lines: [
        ...columns("lrrrrl", [header, ["Everyone starts with", "", "", "", String(intercept)], ...rows]),
        "  An unseen category counts as missing. Missing values and codes that are not listed get 0 points.",
        ...(blankIsBest.length > 0 ? [blankNote] : []),
        ...(codeIsBest.length > 0 ? [codeNote] : []),
      ],
    },
  ];
}
