import { expect, test } from "vitest";
import { applicantWarnings } from "../../src/algorithms/review/applicants.ts";
import { compare, DataFrame, Imputer, NaiveBayes, Pipeline } from "../../src/index.ts";
import { readApplicants } from "../../src/workflow/read-loans.ts";
import { trainModel } from "../../src/workflow/train.ts";
import { coin, drawTable } from "../support/loans.ts";

const person = (random) => ({
  income: 100 * random.uniform(),
  age: 20 + random.below(50),
  region: `r${random.below(30)}`,
  owner: coin(random, 0.7) === 1,
  rare: coin(random, 0.02),
  sparse: coin(random, 0.1) ? random.uniform() : null,
  plan: coin(random, 0.1) ? "yes" : "no",
  balance: 50 * random.uniform(),
});
const loans = drawTable(2000, (random) => ({ y: coin(random, 0.2), ...person(random) }), 1);
const options = { label: "y" };
const told = (warnings) => warnings.map(({ code, column }) => `${code} ${column}`);
const changed = (random) => {
  const { income: _, ...rest } = person(random);
  return {
    ...rest,
    sparse: null,
    plan: "no",
    age: 20 + Math.max(random.below(50), random.below(50)),
    balance: 50 + random.uniform(),
  };
};
const applicants = drawTable(400, changed, 2);
const FOUND = [
  "possible-leak income",
  "possible-leak sparse",
  "possible-leak plan",
  "possible-leak balance",
  "applicant-shift age",
];

test("a fit, a pipeline and a comparison name what is absent, empty, constant or shifted", async () => {
  const given = { ...options, applicants };
  for (const learner of [new NaiveBayes(), new Pipeline([new Imputer(), new NaiveBayes()])])
    expect(told((await learner.fit(loans, given)).warnings)).toEqual(FOUND);
  const result = await compare(loans, { ...given, models: ["naive-bayes"], folds: 2 });
  expect(told(result.warnings).filter((text) => FOUND.includes(text))).toEqual(FOUND);
  expect(result.verdict).toContain("4 columns may give away");
});

test("honest samples of any size seldom raise an alarm", async () => {
  let alarms = 0;
  for (let seed = 2; seed < 62; seed++) {
    const sample = drawTable([1, 3, 10, 30, 100, 500][seed % 6], person, seed);
    const warnings = await applicantWarnings(sample, loans, options);
    alarms += Number(warnings.some(({ column }) => column !== null));
  }
  expect(alarms).toBeLessThanOrEqual(2);
});

test("a file is read for the columns that it has", async () => {
  const text = new TextEncoder().encode(`AGE,plan,other\n${"30,,x\n41,,y\n55,,z\n62,,z\n".repeat(2)}`);
  const { warnings } = await trainModel(new NaiveBayes(), loans, {
    ...options,
    features: ["age", "plan", "income"],
    applicants: (schema) => readApplicants(text, schema, {}),
  });
  expect(told(warnings)).toEqual(["possible-leak income", "possible-leak plan", "few-applicants null"]);
});

test.each([
  [DataFrame.fromRows([{ other: 1 }]), /none of the training columns/],
  [applicants.take([]), /no rows/],
  ["applicants.csv", /must be a DataFrame/],
])("unfit applicants are refused", async (given, message) => {
  await expect(new NaiveBayes().fit(loans, { ...options, applicants: given })).rejects.toThrow(message);
});
