import { beforeAll, expect, it } from "vitest";
import { DecisionTree, PCA, Pipeline, readTable, syntheticLoans } from "../../src/index.ts";
import { loadModel } from "../../src/model/index.ts";
import { loansCsv, scratchFolder, TRAIN } from "./run.ts";

const { run, json, path, read, write } = scratchFolder();
const SCORE = "score model.json loans.csv --out scores.csv";

beforeAll(() => {
  write("loans.csv", loansCsv(400).replace("interest_rate", "=rate").replace("id,", "reason_3,"));
  json(`${TRAIN} --test-fraction 0`);
});

it("writes the reasons and contributions of scoreOne, and keeps a column's name from being a formula", async () => {
  expect(json(`${SCORE} --reasons 2 --contributions`).warnings).toEqual([]);
  expect(read("scores.csv")).toMatch(
    /^probability,prediction,reason_1,reason_2,contribution_1,contribution_2,base_value,contribution_of_/,
  );
  expect(read("scores.csv")).toContain(",'=rate,");
  const [loans, scores] = [await readTable(path("loans.csv")), await readTable(path("scores.csv"))];
  const scorer = loadModel(read("model.json"));
  for (let row = 0; row < loans.rowCount; row++) {
    const { reasons, contributions } = scorer.scoreOne(loans.row(row), { reasons: 2, contributions: true });
    expect(scores.row(row)).toMatchObject({
      reason_2: reasons[1]?.column.replace("=", "'=") ?? null,
      contribution_2: reasons[1]?.contribution ?? null,
      base_value: contributions.base,
      contribution_of_grade: contributions.values.grade,
    });
  }
});

it("refuses a count that is not one, and a kept column that a reason would replace", () => {
  expect(run(`${SCORE} --reasons many`).stderr).toContain("whole number");
  expect(run(`${SCORE} --reasons 3 --keep reason_3`).stderr).toContain('Cannot keep "reason_3"');
});

it("warns when reasons are shared out of a projection", async () => {
  const options = { label: "status", bad: "Charged Off", features: ["credit_score", "loan_amount"] };
  const model = await new Pipeline([new PCA(), new DecisionTree()]).fit(
    syntheticLoans({ rows: 400 }),
    options,
  );
  await model.save(path("mixed.json"));
  const { warnings } = json("score mixed.json loans.csv --out scores.csv --reasons 1");
  expect(warnings).toMatchObject([{ code: "projected-reasons", column: "pc1" }]);
});

it("keeps a baseline and codes in the model, and writes them as text", async () => {
  write("codes.csv", "column,code,text\n=rate,01,=SUM(A1)\ngrade,01,\n*_amount,02,Amount is high\n");
  const flags = "--reason-codes codes.csv --reason-baseline cutoff";
  const worded = TRAIN.replace("model.json", "worded.json");
  const { warnings } = json(`${worded} --test-fraction 0 ${flags}`);
  expect(warnings.map(({ code }) => code)).toContain("uncoded-reasons");
  json("score worded.json loans.csv --out worded.csv --reasons 1");
  expect(read("worded.csv")).toMatch(
    /^probability,prediction,reason_1,contribution_1,reason_code_1,reason_text_1,reason_value_1\r?\n/,
  );
  expect(read("worded.csv")).toContain(",01,'=SUM(A1),");
  json(`${SCORE} --reasons 1 ${flags}`);
  expect(read("scores.csv")).toBe(read("worded.csv"));
});

it.each([
  [
    "bad.csv",
    "column,code,text\ngrde,1,Grade\n",
    'There is no column "grde", given in reason code "1". Did you mean "grade"?',
  ],
  ["bad.csv", "column,code,text\ngrade,,Grade\n", "bad.csv, data row 1 has no code"],
  ["bad.csv", "column,code,sentence\ngrade,1,Grade\n", '"text"'],
  ["bad.json", "{", "bad.json is not JSON"],
  ["bad.json", "{}", "no list of reason codes"],
])("refuses faulty codes (%#)", (name, text, message) => {
  write(name, text);
  expect(run(`${SCORE} --reasons 1 --reason-codes ${name}`).stderr).toContain(message);
});
