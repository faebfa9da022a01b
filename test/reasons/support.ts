import { expect } from "vitest";
import { loadModel } from "../../src/model/index.ts";

export const sum = (values) => Array.from(values).reduce((total, value) => total + value, 0);

/** Explains a table in batch, checks that `scorewright/score` gives the same bits, and returns its answers. */
export async function explainBothWays(model, table, options = {}) {
  const reasons = 3;
  const batch = await model.score(table, { reasons, contributions: true, ...options });
  const scorer = loadModel(JSON.stringify(model));
  const rows = Array.from({ length: table.rowCount }, (_, row) => row);
  const byRow = rows.map((row) =>
    scorer.scoreOne(table.row(row), { reasons, contributions: true, reasonBaseline: options.reasonBaseline }),
  );
  const fromBatch = rows.map((row) => {
    const cells = batch.reasons.row(row);
    const listed = [1, 2, 3].map((n) => ({
      column: cells[`reason_${n}`],
      contribution: cells[`contribution_${n}`],
      code: cells[`reason_code_${n}`],
      text: cells[`reason_text_${n}`],
      value: cells[`reason_value_${n}`],
    }));
    return {
      reasons: listed.filter(({ column, contribution }) => column !== null || contribution !== null),
      contributions: { ...batch.contributions, values: batch.contributions.values.row(row) },
    };
  });
  expect(fromBatch).toEqual(byRow.map(({ reasons, contributions }) => ({ reasons, contributions })));
  return byRow;
}

/** How far the base and the contributions are from the learner's own score, at most. */
export function largestGap(scores) {
  const gaps = scores.map(({ probability, points, contributions: { base, unit, values } }) => {
    const total = sum(Object.values(values));
    if (unit === "points") return base - total - points;
    return base + total - (unit === "probability" ? probability : Math.log(probability / (1 - probability)));
  });
  return Math.max(...gaps.map(Math.abs));
}
