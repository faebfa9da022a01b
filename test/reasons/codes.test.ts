import { expect, test } from "vitest";
import { traitOf } from "../../src/algorithms/review/protected-traits.ts";
import {
  compare,
  DataFrame,
  Imputer,
  LogisticRegression,
  Model,
  Pipeline,
  readTable,
  Scorecard,
  StandardScaler,
} from "../../src/index.ts";
import { linearFile, ROW } from "../model/examples.ts";
import { coin, drawTable } from "../support/loans.ts";
import { explainBothWays } from "./support.ts";

/** The terms of ROW with no date are 1, -1, -0.5 and 0.75. */
function withMeans(means) {
  const file = linearFile();
  const terms = file.learner.terms.map((term, index) => ({ ...term, mean: means[index] }));
  return Model.fromJSON({ ...file, learner: { ...file.learner, terms } });
}

const entry = (code, ...columns) => ({ code, text: `Sentence ${code}`, columns });
const undated = DataFrame.fromRows([{ ...ROW, issued: null }]);

test("groups are summed before ranking, and go by the column that hurt most", async () => {
  // The contributions are 1, 1.5, -0.5 and 2.
  const model = withMeans([0, -2.5, 0, -1.25]);
  const reasonsOf = async (...codes) =>
    (await explainBothWays(model.withReasonCodes(codes), undated))[0].reasons;
  expect(await reasonsOf(entry("A", "rate", "grade"), entry("B", "verified"), entry("B", "iss*"))).toEqual([
    { column: "grade", contribution: 2.5, code: "A", text: "Sentence A", value: ROW.grade },
    { column: "issued", contribution: 1.5, code: "B", text: "Sentence B", value: "missing" },
  ]);
  const partly = model.withReasonCodes([entry("A", "rate")]);
  expect(partly.warnings).toMatchObject([{ code: "uncoded-reasons" }]);
  expect((await explainBothWays(partly, undated))[0].reasons[0]).toMatchObject({ code: null, text: null });
  const plain = partly.withReasonCodes([]).scoreOne(undated.row(0), { reasons: 1 });
  expect(plain.reasons).toStrictEqual([{ column: "issued", contribution: 2 }]);
});

test("a value is the applicant's own, whatever the stages make of it", async () => {
  const drawn = drawTable(400, (random) => ({ n: random.below(30), bad: coin(random, 0.3) }));
  const lines = Array.from({ length: 400 }, (_, row) => {
    const { n, bad } = drawn.row(row);
    return [
      `${n}.5%`,
      `2020-01-1${row % 7}`,
      row % 3 ? "true" : "false",
      ["007", "car", "NA"][(row % 5) % 3],
      row % 11 || "",
      bad,
    ];
  });
  const table = await readTable(Buffer.from(["used,opened,owner,kind,count,bad", ...lines].join("\n")));
  const features = ["used", "opened", "owner", "kind", "count"];
  const stages = [
    new Imputer({ inputCols: ["count"] }),
    new StandardScaler({ inputCols: ["used", "count"] }),
  ];
  const reasonCodes = features.map((name) => entry(name, name));
  const model = await new Pipeline([...stages, new LogisticRegression({ regParam: 0 })]).fit(table, {
    label: "bad",
    features,
    reasonCodes,
  });
  const given = (await explainBothWays(model, table)).flatMap(({ reasons }, row) =>
    reasons.map((reason) => [row, reason]),
  );
  for (const [row, { column, value }] of given) {
    const cell = String(lines[row][features.indexOf(column)]);
    expect(value).toBe({ "": "missing", NA: "missing", true: "yes", false: "no" }[cell] ?? cell);
  }
  expect(new Set(given.map(([, { column }]) => column)).size).toBe(features.length);
});

test.each([
  [[entry("A", "rtae")], 'Did you mean "rate"'],
  [[entry("A", "rate"), entry("B", "ra*")], '"rate" has the reason codes "A" and "B"'],
  [[entry("A", "rate"), { ...entry("A", "grade"), text: "Other" }], "two sentences"],
  [[entry("A")], "has no columns"],
  [[entry("", "rate")], "has no code"],
  [[{ code: "A", columns: ["rate"] }], "has no text"],
  [[{ code: "A", text: "B", column: "rate" }], 'Did you mean "columns"'],
  [{ rate: "A" }, "must be a list"],
])("faulty codes are refused (%#)", (codes, message) => {
  expect(() => Model.fromJSON(linearFile()).withReasonCodes(codes)).toThrow(message);
});

test("a file's codes must name its inputs", () => {
  const file = { ...linearFile(), reasons: { codes: [entry("A", "other")] } };
  expect(() => Model.fromJSON(file)).toThrow("reasons.codes[0].columns[0] is not an input");
});

const people = drawTable(1500, (random) => {
  const [SEX, MARRIAGE, debt] = [random.below(2), random.below(3), random.below(100)];
  return {
    SEX,
    MARRIAGE,
    debt,
    race: "x",
    bad: coin(random, 0.05 + 0.2 * SEX + 0.1 * MARRIAGE + debt / 400),
  };
});
const ofTraits = ({ warnings }) => warnings.filter(({ code }) => code === "protected-trait");

test("codes may name columns that the model leaves out", async () => {
  const reasonCodes = [entry("A", "debt", "race"), entry("B", "SEX")];
  const model = await new Scorecard().fit(people, { label: "bad", features: ["debt"], reasonCodes });
  expect(model.toJSON().reasons.codes).toEqual([entry("A", "debt")]);
});

test("one warning names the protected traits that a model uses", async () => {
  const [warning, ...others] = ofTraits(
    await compare(people, { label: "bad", models: ["scorecard", "tree"], folds: 2 }),
  );
  expect(others).toEqual([]);
  expect(warning.message).toContain(': "MARRIAGE" (marital status), "SEX" (sex).');
  expect(ofTraits(await new Scorecard().fit(people, { label: "bad", drop: ["MARRIAGE"] }))).toMatchObject([
    { column: "SEX" },
  ]);
  expect(ofTraits(await new Scorecard().fit(people, { label: "bad", features: ["debt"] }))).toEqual([]);
});

test("names are read by their words", () => {
  const traits =
    `SEX CODE_GENDER applicantSex custgender is_female Sex...Marital.Status derived-race Ethnicity2 RELIGION
    nationality foreign_worker ForeignWorker country_of_birth native.country MARRIAGE NAME_FAMILY_STATUS personal_status
    maritalstatus isMarried`.split(/\s+/);
  expect(traits.filter((name) => !traitOf(name))).toEqual([]);
  const others =
    `Essex trace grace_period terrace sextile bracelet engendered foreign_currency CNT_FAM_MEMBERS loan_status
    personal_loan origination_date country good_faith_deposit SeniorCitizen email`.split(/\s+/);
  expect(others.filter(traitOf)).toEqual([]);
});
