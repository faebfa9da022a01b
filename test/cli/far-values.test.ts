import { expect, it } from "vitest";
import { csvText } from "../../src/dataframe/csv/write.ts";
import { coin, drawTable } from "../support/loans.ts";
import { scratchFolder } from "./run.ts";

const { run, json, write } = scratchFolder();
const TRAIN = "train loans.csv --label y --model logistic --out model.json";

it("gives a flag for a wild tail that works as it is written", () => {
  const loans = drawTable(2000, (random) => {
    const [place, age] = [random.uniform(), random.uniform()];
    const income = (20_000 + 60_000 * place) * (coin(random, 0.02) ? 1000 : 1);
    return { "net income": income, age, y: coin(random, 0.6 * (1 - place) ** 3) };
  });
  write("loans.csv", csvText(loans));
  const [, bounds] = /--clip '(net income=:\d+)'/.exec(run(TRAIN).stderr);
  const { test, warnings } = json(TRAIN, "--clip", bounds);
  expect([test.auc > 0.75, warnings.filter(({ code }) => code === "far-values")]).toEqual([true, []]);
  expect(run(`${TRAIN} --clip age=3`).stderr).toContain("one or both bounds");
});
