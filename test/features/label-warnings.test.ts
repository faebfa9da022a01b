import { describe, expect, test } from "vitest";
import {
  DataFrame,
  encodeTable,
  evaluate,
  LogisticRegression,
  Model,
  monitor,
  Pipeline,
  RandomOverSampler,
  reliability,
} from "../../src/index.ts";
import { scratchFolder } from "../cli/run.ts";

/** `counts` says how many rows have each status. */
function loans(counts) {
  const status = Object.entries(counts).flatMap(([value, rows]) => Array(rows).fill(value));
  return DataFrame.fromColumns({ x: status.map((_, row) => row % 17), status });
}
const fit = (table, options, learner = new LogisticRegression()) =>
  learner.fit(table, { label: "status", bad: "Charged Off", ...options });
const ofLabel = ({ warnings }) => warnings.filter(({ code }) => code.includes("label"));
const FINISHED = { "Fully Paid": 170, "Charged Off": 30 };

async function codesWith(value, options, usual = FINISHED) {
  const warnings = ofLabel(await fit(loans({ ...usual, [value]: 7 }), options));
  for (const { message } of warnings) expect(message).toContain(`"${value}" (7)`);
  return warnings.map(({ code }) => code);
}

test.each([
  "Does not meet the credit policy. Status:Charged Off",
  "Charged-Off",
  "CHARGEDOFF",
  "Charge Off",
  "Chargd Off",
  "Default",
  "Written off",
])("%s is a near miss, whether it counts as good or is left out", async (value) => {
  expect(await codesWith(value)).toEqual(["label-near-miss"]);
  expect(await codesWith(value, { good: "Fully Paid" })).toEqual(["label-near-miss"]);
  expect(await codesWith(value, { good: ["Fully Paid", value] })).toEqual([]);
});

test.each(["Current", "ACTIVE", "In Grace Period", "Late (31-120 days)", "past_due", "Issued"])(
  "%s is unfinished, unless it is left out or named",
  async (value) => {
    expect(await codesWith(value)).toEqual(["unfinished-label"]);
    expect(await codesWith(value, { good: "Fully Paid" })).toEqual([]);
    expect(await codesWith(value, { bad: ["Charged Off", value] })).toEqual([]);
  },
);

test.each(["Not charged off", "No default", "Paid late", "Prepaid", "Calculated", "Inactive"])(
  "%s is neither",
  async (value) => {
    expect(await codesWith(value)).toEqual([]);
  },
);

test("values that are bad only because they are not good, or through a wildcard, are checked too", async () => {
  const onlyGood = { bad: undefined, good: "Fully Paid" };
  expect(await codesWith("Old. Status:Fully Paid", onlyGood)).toEqual(["label-near-miss"]);
  expect(await codesWith("Current", onlyGood)).toEqual(["unfinished-label"]);
  expect(await codesWith("Late", onlyGood)).toEqual([]);
  expect(await codesWith("Not Charged Off", { bad: "*Charged Off" })).toEqual(["label-near-miss"]);
  expect(await codesWith("Stage 2", { bad: "Stage 3" }, { "Stage 1": 170, "Stage 3": 30 })).toEqual([]);
});

test("a model keeps the values of each side as the table had them, and warns once", async () => {
  const table = loans({ ...FINISHED, Current: 9 });
  const model = await fit(table, {}, new Pipeline([new RandomOverSampler(), new LogisticRegression()]));
  expect(ofLabel(model)).toHaveLength(1);
  expect(Model.fromJSON(JSON.stringify(model)).labelValues).toEqual([
    { value: "Fully Paid", outcome: "good", rows: 170 },
    { value: "Charged Off", outcome: "bad", rows: 30 },
    { value: "Current", outcome: "good", rows: 9 },
  ]);
});

describe("statuses that training never saw", async () => {
  const model = await fit(loans({ "Fully Paid": 1700, "Charged Off": 300 }));
  const later = loans({ "Fully Paid": 780, Current: 777, "Charged Off": 220 });

  test("do not lower the monitored bad rate if they are still running", async () => {
    const { performance, warnings } = await monitor(model, later);
    expect(performance).toMatchObject({ rows: 1000, badRate: 0.22 });
    expect(performance.labelValues).toContainEqual({ value: "Current", outcome: "skipped", rows: 777 });
    expect(ofLabel({ warnings })).toMatchObject([
      { code: "unseen-label", message: expect.stringContaining('left out: "Current" (777)') },
    ]);
    expect(warnings.find(({ code }) => code === "bad-rate-shift").message).toContain("22.0%, against 15.0%");
  });

  test("are left out of every other measure too", async () => {
    const finished = later.filter("status", (status) => status !== "Current");
    expect(await evaluate(model, later)).toMatchObject({ rows: 1000, skipped: 777, badRate: 0.22 });
    expect((await reliability(model, later)).badRate).toBe((await reliability(model, finished)).badRate);
  });

  test("raise no fall of the bad rate if they look bad", async () => {
    const { warnings } = await monitor(
      model,
      loans({ "Fully Paid": 1700, "Charged Off": 100, "Written Off": 200 }),
    );
    expect(warnings.map(({ code }) => code)).toEqual(["unseen-label"]);
  });

  test("are named by evaluate, and other spellings of the old ones are not", async () => {
    const { warnings } = await evaluate(model, loans({ "FULLY PAID": 50, "Charged Off": 9, Sold: 4 }));
    expect(warnings).toMatchObject([
      { code: "unseen-label", message: expect.stringContaining('good: "Sold" (4).') },
    ]);
  });

  test("cannot be told by a file without that record, which still warns of running loans", async () => {
    const { training, ...file } = model.toJSON();
    expect(ofLabel(await monitor(Model.fromJSON(file), later))).toMatchObject([{ code: "unfinished-label" }]);
  });
});

const folder = scratchFolder();

test.each(["train --model logistic --out model.json", "compare --models logistic --folds 2"])(
  "%s lists the values of the whole file, and warns once",
  (command) => {
    const rows = loans({ ...FINISHED, "Old: Charged Off": 12 }).toRows();
    folder.write("loans.csv", `x,status\n${rows.map(({ x, status }) => `${x},${status}\n`).join("")}`);
    const words = [`${command} loans.csv --label status --bad`, "Charged Off"];
    const result = folder.json(...words);
    expect(ofLabel(result)).toMatchObject([{ message: expect.stringContaining('"Old: Charged Off" (12)') }]);
    expect(result.labelValues).toHaveLength(3);
    expect(folder.run(...words).stdout).toMatch(/Good +"Fully Paid" \(170\), "Old: Charged Off" \(12\)/);
  },
);

test("evaluate says when it leaves out the weights that training had", async () => {
  const rows = loans(FINISHED).withColumns({ n: Array.from({ length: 200 }, (_, row) => 1 + (row % 3)) });
  await (await fit(rows, { weight: "n" })).save(folder.path("weighted.json"));
  folder.write("counts.csv", await encodeTable(rows));
  const codes = (flags) =>
    folder.json(`evaluate weighted.json counts.csv ${flags}`).warnings.map(({ code }) => code);
  expect([codes(""), codes("--weight n")]).toEqual([["unweighted-rows"], []]);
});
