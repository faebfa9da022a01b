// Gives the learners that far-off values would ruin a fair chance in a comparison.
import type { FitOptions } from "../../algorithms/estimator.ts";
import { LogisticRegression } from "../../algorithms/learners.ts";
import {
  findHarms,
  flagsFor,
  type Harm,
  remedyFor,
  usesDistances,
} from "../../algorithms/review/far-values.ts";
import { labelledTable } from "../../algorithms/review/sample.ts";
import type { DataFrame } from "../../dataframe/data-frame.ts";
import { describeFarValues } from "../../features/far-values.ts";
import { fitStages } from "../../features/stages/stage.ts";
import type { Warning } from "../../model/errors.ts";
import { withWorkspace } from "../../tensor/workspace.ts";
import { fitPrepared } from "../prepared.ts";
import { partsOf } from "../search/fold-tasks.ts";
import { isRefusal } from "../search/trial.ts";
import { withSpecialCodes } from "../special-codes.ts";
import { type Contender, type Contest, contendersFor, type Size, TITLES } from "./contenders.ts";

/** A logistic regression is quick, and what blinds it blinds the others. */
async function probe(sample: DataFrame, { special, clip }: Contest, given: FitOptions): Promise<Harm[]> {
  const options = { ...given, onProgress: undefined };
  const { stages, learner } = partsOf(withSpecialCodes(new LogisticRegression(), special, clip));
  try {
    const { model } = await fitPrepared(await fitStages(stages, sample, options), learner, options);
    const rows = await labelledTable(sample, model.label, options.weight);
    return await withWorkspace({ threads: 1 }, (workspace) => findHarms(workspace, { model, ...rows }));
  } catch (error) {
    // The search says which models cannot fit the table.
    if (isRefusal(error)) return [];
    throw error;
  }
}

/** The contenders, with a remedy before each learner that needs one. `sample` has training rows only. */
export async function remediedContenders(
  contest: Contest,
  size: Size,
  sample: DataFrame,
  options: FitOptions,
): Promise<{ contenders: Contender[]; warnings: Warning[] }> {
  const plain = contendersFor(contest, size);
  const isExposed = ({ name, params }: Contender): boolean => usesDistances(name, params);
  const harms = plain.some(isExposed) ? await probe(sample, contest, options) : [];
  if (harms.length === 0) return { contenders: plain, warnings: [] };

  const { special, clip } = remedyFor(harms);
  const remedied = contendersFor(
    { ...contest, special: [...(contest.special ?? []), ...special], clip: { ...contest.clip, ...clip } },
    size,
  );
  const titles = [...new Set(plain.filter(isExposed).map(({ name }) => TITLES[name]))].join(", ");
  return {
    contenders: plain.map((contender, at) => (isExposed(contender) ? remedied[at] : contender)),
    warnings: harms.map((harm) => ({
      code: "far-values-treated",
      column: harm.column,
      message:
        `${describeFarValues(harm.column, harm)}. So these models were fitted with ${flagsFor(remedyFor([harm]))}: ` +
        `${titles}. Give that to train as well.`,
    })),
  };
}
