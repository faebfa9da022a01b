import { type Command, Option } from "commander";
import { Model } from "../../algorithms/model.ts";
import { TABLE_FORMATS, type TableFormat } from "../../dataframe/write-table.ts";
import { wholeNumber } from "../../features/settings.ts";
import { ScorewrightError, type Warning } from "../../model/errors.ts";
import { MOST_REASONS } from "../../model/reasons/reasons.ts";
import type { ScoreOptions } from "../../model/scorer.ts";
import { scoreFile } from "../../workflow/score-file.ts";
import { addJobFlags, commaList, type JobFlags, numberFlag } from "../flags.ts";
import { checkOutput, outFlag } from "../paths.ts";
import { addReadingFlags, type ReadingFlags, readingOptions } from "../reading-flags.ts";
import { addReasonFlags, type ReasonFlags, readReasonFlags } from "../reason-flags.ts";
import type { Terminal } from "../terminal.ts";
import { count, examples, percent, plural } from "../text.ts";

interface Flags extends ReadingFlags, JobFlags, ScoreOptions, ReasonFlags {
  out: string;
  format?: TableFormat;
  keep?: string[];
}

const EXAMPLES = examples(
  "score model.json applicants.csv --keep id --out scores.csv",
  "score model.json applicants.csv --keep id --reasons 4 --out scores.csv",
  "score model.json applicants.parquet --keep id --out scores.parquet",
  "score model.json applicants.csv.gz --out - | head",
);

async function run(modelFile: string, file: string, flags: Flags, terminal: Terminal): Promise<void> {
  const { out, format, keep, reasons, contributions, strict } = flags;
  checkOutput(flags, [modelFile, file, flags.reasonCodes ?? []].flat());
  const { reasonBaseline, reasonCodes } = await readReasonFlags(flags);
  if (reasonCodes ? !reasons : reasonBaseline && !reasons && !contributions) {
    const flag = reasonCodes ? "--reason-codes" : "--reason-baseline";
    throw new ScorewrightError("setting", `${flag} does nothing without --reasons. Add --reasons 4.`);
  }
  const saved = await Model.load(modelFile);
  const model = reasonCodes ? saved.withReasonCodes(reasonCodes) : saved;
  const warnings: Warning[] = [];
  const reading = readingOptions(flags, terminal.job(flags.threads), warnings);
  const output = { format, keep, reasons, contributions, reasonBaseline, strict };
  const { rows, predictedBad } = await scoreFile(model, file, out, { ...reading, ...output });

  const { cutoff } = model;
  const refused = `${count(predictedBad)} (${percent(predictedBad / rows)})`;
  const lines = rows > 0 ? [`  ${refused} predicted bad at the cut-off of ${cutoff.toPrecision(3)}`] : [];
  const summary = [{ title: `Scored ${plural(rows, "row")} into ${out}`, lines }];
  terminal.finish(flags, { rows, predictedBad, cutoff, out, warnings }, summary);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description(
      "Write one row per input row, in order: the kept columns, probability (of bad), prediction (1 for bad) and a scorecard's points.",
    )
    .usage("<model> <file> --out <scores.csv> [options]")
    .argument("<model>", "a model file that train saved")
    .argument("<file>", "a table with the model's inputs, in any order")
    .optionsGroup("Output:")
    .addOption(outFlag("scores.csv", "where to write the scores; - for standard output"))
    .addOption(
      new Option("--format <name>", "of the output; by default, from its extension").choices(TABLE_FORMATS),
    )
    .option("--keep <a,b>", "columns to copy to the output", commaList)
    .option(
      "--reasons <n>",
      "add the n columns that hurt each row most, and by how much",
      numberFlag(wholeNumber(0, MOST_REASONS)),
    )
    .option("--contributions", "add the base value and every column's contribution")
    .option(
      "--strict",
      "stop at a suspect value, such as an unknown category or a number far outside training",
    );
  addReasonFlags(command, "the model's own");
  addReadingFlags(command);
  addJobFlags(command);
  command.addHelpText("after", EXAMPLES).action((model, file, flags) => run(model, file, flags, terminal));
}
