import { beforeAll, describe, expect, test } from "vitest";
import { GradientBoosting, monitor, NaiveBayes, readTable, Scorecard } from "../../src/index.ts";
import { trainModel } from "../../src/workflow/train.ts";
import { hasSharedData, sharedData } from "../support/needs.ts";

const LABEL = { label: "loan_status", bad: "*Charged Off" };
const APPLICATION =
  "loan_amnt term int_rate installment grade emp_length home_ownership annual_inc verification_status purpose dti " +
  "delinq_2yrs fico_range_low inq_last_6mths open_acc pub_rec revol_bal revol_util total_acc";
const features = APPLICATION.split(" ");
const ALARMS = ["possible-leak", "same-applicant", "train-test-gap"];

const alarmsOf = async (table, options) =>
  (await trainModel(new NaiveBayes(), table, options)).warnings.filter(({ code }) => ALARMS.includes(code));

describe.runIf(hasSharedData())("on real loans", () => {
  let early;
  beforeAll(async () => {
    early = await readTable(sharedData("lending-club-2007-2011.csv.gz"));
  });

  test.each([1, 2])(
    "Lending Club's post-outcome columns are found, and no others (split %d)",
    async (seed) => {
      const columns = (await alarmsOf(early, { ...LABEL, seed })).map(({ column }) => column);
      const leaks = ["recoveries", "total_rec_prncp", "total_pymnt", "last_fico_range_high"];
      expect(columns).toEqual(expect.arrayContaining(leaks));
      expect(
        columns.filter((name) => !/^(last_|total_pymnt|total_rec_)|recover|settlement/.test(name)),
      ).toEqual([]);
    },
  );

  test("dropping what is warned of leaves an honest AUC, and no further warning", async () => {
    const drop = (await alarmsOf(early, LABEL)).map(({ column }) => column);
    const { test, warnings } = await trainModel(new Scorecard(), early, { ...LABEL, drop });
    expect(warnings.filter(({ code }) => ALARMS.includes(code))).toEqual([]);
    expect(test.auc).toBeGreaterThan(0.69);
    expect(test.auc).toBeLessThan(0.73);
  });

  test("a scorecard warns of the leaks that it passes over, too", async () => {
    const { warnings, features } = await new Scorecard().fit(early.sample({ rows: 10_000 }), LABEL);
    const leaks = warnings.filter(({ code }) => code === "possible-leak").map(({ column }) => column);
    expect(leaks).toEqual(expect.arrayContaining(["total_pymnt", "total_pymnt_inv", "last_fico_range_high"]));
    expect(leaks.filter((column) => !features.includes(column))).not.toEqual([]);
  });

  test.each([
    ["hmeq.csv", { label: "BAD" }],
    ["taiwan-default.csv", { label: "default_payment_next_month" }],
    ["german-credit.csv", { label: "Creditability", bad: 0 }],
  ])("%s raises no alarm", async (file, options) => {
    expect(await alarmsOf(await readTable(sharedData(file)), options)).toEqual([]);
  });

  test("card applicants who have several IDs are found", async () => {
    const applications = await readTable(sharedData("card-application-record.csv.gz"));
    const some = applications.take([...Array(20_000).keys()]);
    const alarms = await alarmsOf(some, { label: "FLAG_OWN_CAR", bad: "Y" });
    expect(alarms.map(({ code }) => code)).toEqual(["same-applicant"]);
  });

  test("later loans have drifted, and a random half has not", async () => {
    const [first, second] = early.split([0.5, 0.5]);
    const model = await new GradientBoosting({ maxIter: 40, maxDepth: 3 }).fit(first, { ...LABEL, features });

    const same = await monitor(model, second);
    expect(Math.max(...[same.score, ...same.features].map(({ psi }) => psi))).toBeLessThan(0.01);
    expect(same.warnings.filter(({ code }) => code !== "unseen-category")).toEqual([]);

    const later = await monitor(model, await readTable(sharedData("lending-club-2007-2018-sample.csv")));
    const drifted = later.warnings.filter(({ code }) => code === "feature-drift").map(({ column }) => column);
    expect(drifted).toEqual(expect.arrayContaining(["dti", "purpose", "fico_range_low", "loan_amnt"]));
  });
});
