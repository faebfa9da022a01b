import { beforeAll, expect, it } from "vitest";
import { csvText } from "../../src/dataframe/csv/write.ts";
import { CODED } from "../credit/support.ts";
import { scratchFolder } from "./run.ts";

const { run, json, read, write, list } = scratchFolder();
const TRAIN = "train loans.csv --label y --test-fraction 0 --special=-9,-8 --out model.json";

beforeAll(() => write("loans.csv", csvText(CODED)));

it("prints and saves the points, and score writes their total", () => {
  const { stdout } = run(`${TRAIN} --model scorecard --set splits=x:0/7 --points card.csv`);
  expect(stdout).toMatch(/1 to 7 +23\.8% +20\.0% +0\.493 +14\n/);
  expect(stdout).toContain("A special code earns more points than any amount in x.");
  const card = read("card.csv");
  const [intercept, ofCode] = [/\(intercept\),,(\d+)/, /\(special -9\),(-\d+)/].map((row) =>
    Number(row.exec(card)[1]),
  );
  write("one.csv", "x\n-9.0\n");
  expect(run("score model.json one.csv --out -").stdout).toMatch(
    new RegExp(`^probability,prediction,points\n0\\.7\\d+,1,${intercept + ofCode}\n$`),
  );
  expect(run("score model.json one.csv --keep points --out -").stderr).toContain('Cannot keep "points"');
});

it.each([
  ["worst", "worst"],
  ["x:worst", { x: "worst" }],
])("takes missingPolicy=%s", (given, missingPolicy) => {
  expect(json(`${TRAIN} --model scorecard --set missingPolicy=${given}`).settings).toMatchObject({
    missingPolicy,
  });
});

it("gives other learners a flag for each special code", () => {
  expect(json(`${TRAIN} --model logistic`).features).toEqual(["x", "x=-9", "x=-8"]);
});

it.each([
  ["--points new.csv", "--model boosting has no points"],
  ["--model scorecard --points loans.csv", "it is an input. Choose another --points"],
  ["--model scorecard --points ./model.json", "the model goes there"],
  ["--model scorecard --set special=x:1", "given twice"],
  ["--model scorecard --points card.parquet", "saved as CSV"],
  ["--special none", "Give numbers"],
])("refuses %s", (flags, message) => {
  const { status, stderr } = run(`${TRAIN} ${flags}`);
  expect(stderr).toContain(message);
  expect(status).not.toBe(0);
  expect(list()).not.toContain("new.csv");
});
