import { expect, it } from "vitest";
import { comparisonSummary } from "../../src/cli/compare-summary.ts";
import { readGrids } from "../../src/cli/grid-flags.ts";
import { compare, readTable } from "../../src/index.ts";
import { loansCsv, scratchFolder } from "./run.ts";

const { path, read, write, run, json } = scratchFolder();
write("loans.csv", loansCsv(800));
const DATA = "loans.csv --label status --bad Charged*";

it("compares, saves the winner, and finds it again among the runs", () => {
  const report = json(
    `compare ${DATA} --models tree,logistic --grid tree.maxDepth=1,2 --folds 2 --out best.json --runs log`,
  );
  const figures = { cv: { auc: expect.any(Number) }, test: { auc: expect.any(Number) } };
  expect(report).toMatchObject({
    best: "logistic",
    rows: { train: 600, test: 200 },
    models: [
      { model: "logistic", params: { regParam: expect.anything() }, ...figures },
      { model: "tree", candidates: [{}, {}], ...figures },
    ],
  });
  expect(json("runs log --best --out again.json")).toMatchObject({
    best: { id: report.models[0].run },
    on: "cv",
  });
  expect(read("again.json")).toBe(read("best.json"));

  // The same split as the comparison's, with a column fewer.
  const trained = json(`train ${DATA} --model tree --drop term --out tree.json --runs log --run-name fewer`);
  const { stdout, stderr } = run("runs log --model tree");
  expect(stderr).toBe("");
  expect(stdout).toContain("2 runs in log");
  expect(stdout).toMatch(
    new RegExp(`${trained.run} +fewer +tree +loans.csv .* ${trained.test.auc.toFixed(4)}`),
  );
});

it("prices and calibrates, and before an out-of-time test has the library's folds", async () => {
  const { models, verdict } = json(
    `compare ${DATA} --models logistic --folds 2 --out-of-time issue_date --calibrate --costs 5:1 --report r.html`,
  );
  const { best } = await compare(await readTable(path("loans.csv")), {
    label: "status",
    bad: "Charged*",
    models: ["logistic"],
    folds: 2,
    outOfTime: "issue_date",
    calibrate: "platt",
    costs: { badApproved: 5, goodRefused: 1 },
  });
  const { cv, decisions, reliability, model } = best;
  expect(models[0]).toMatchObject({ cv: { auc: cv.auc }, cutoff: model.cutoff, reliability, decisions });
  expect(verdict).toContain('later rows than it learnt from. On the latest rows by "issue_date"');
  expect(read("r.html")).toContain("approving a bad loan costs 5");
});

it("ends its summary with a caution if the winner may rest on a leak", async () => {
  const loans = (await readTable(path("loans.csv"))).select("status", "loan_amount");
  const leaky = loans.derive("recovered", ["status", "loan_amount"], (status, amount) =>
    status === "Charged Off" ? amount : 0,
  );
  const result = await compare(leaky, {
    label: "status",
    bad: "Charged*",
    models: ["naive-bayes"],
    folds: 2,
  });
  const { lines } = comparisonSummary("", result).at(-1);
  expect(lines.join(" ").replace(/ +/g, " ")).toContain("1 column may give away the outcome");
});

it("refuses a run log that it could not write before it trains", () => {
  const { status, stderr } = run(`compare ${DATA} --runs loans.csv/log`);
  expect(status).not.toBe(0);
  expect(stderr).toMatch(/^error: .*is not a folder\. Choose another --runs\.\n$/);
});

it("reads grids from files and flags", async () => {
  write("grids.json", '{ "tree": { "maxDepth": [9], "maxBins": [10, 20] } }');
  expect(
    await readGrids([path("grids.json"), "tree.maxDepth=3, 5", "mlp.layers=8/4,16", "svm.regParam=auto,0.1"]),
  ).toEqual({
    tree: { maxDepth: [3, 5], maxBins: [10, 20] },
    mlp: { layers: [[8, 4], [16]] },
    svm: { regParam: ["auto", 0.1] },
  });
  write("flat.json", '{ "maxDepth": [9] }');
  await expect(readGrids([path("flat.json")])).rejects.toThrow("a grid for each model");
  await expect(readGrids([path("loans.csv")])).rejects.toThrow("is not JSON");
  await expect(readGrids(["maxDepth=3"])).rejects.toThrow("model.setting=values");
  await expect(readGrids(["boosting.monotone=x:1"])).rejects.toThrow("JSON file");
});
