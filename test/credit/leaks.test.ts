import { describe, expect, test } from "vitest";
import { namesLaterEvent } from "../../src/algorithms/review/leak-names.ts";
import { byPriority, leakWarning } from "../../src/algorithms/review/priority.ts";
import { warningNotes } from "../../src/cli/warning-notes.ts";
import { compare, GradientBoosting, LogisticRegression, NaiveBayes } from "../../src/index.ts";
import { coin, drawTable } from "../support/loans.ts";

const bell = (random) => 2 * (random.uniform() + random.uniform() + random.uniform() - 1.5);
const columnsOf = ({ warnings }, wanted = "possible-leak") =>
  warnings.filter(({ code }) => code === wanted).map(({ column }) => column);

function fit(rows, extra, learner = new NaiveBayes(), options = {}) {
  const draw = (random, row) => {
    const y = coin(random, 0.15);
    return { y, bureau: bell(random) + 0.7 * y, ...extra(y, random, row) };
  };
  return learner.fit(drawTable(rows, draw, 1), { label: "y", ...options });
}

describe("a small pure region", () => {
  test.each([
    ["a flag", (y, random) => (y && coin(random, 0.04) ? "Y" : "N")],
    ["an amount", (y, random) => (y && coin(random, 0.04) ? 1000 * random.uniform() : null)],
    ["one category of many", (y, random) => (y && coin(random, 0.05) ? "legal" : `desk ${random.below(9)}`)],
    ["a flag of goods", (y, random) => !y && coin(random, 0.06) === 1],
  ])("is found in %s", async (_, draw) => {
    expect(columnsOf(await fit(8000, (y, random) => ({ x: draw(y, random) })))).toEqual(["x"]);
  });

  test.each([
    ["a strong rare flag", (y, random) => coin(random, y ? 0.15 : 0.015)],
    [
      "a count whose risk rises by degrees",
      (y, random) => (coin(random, y ? 0.2 : 0.015) ? 1 + random.below(y ? 6 : 4) : 0),
    ],
    ["many categories of noise", (_, random) => `dealer ${random.below(200)}`],
  ])("is not seen in %s", async (_, draw) => {
    expect(columnsOf(await fit(8000, (y, random) => ({ x: draw(y, random) })))).toEqual([]);
  });
});

test("a column that is filled with a leak is named, and one that is as sparse is not", async () => {
  const model = await fit(6000, (y, random) => {
    const isHelped = coin(random, y ? 0.08 : 0.03);
    return {
      hardship_plan: isHelped ? "yes" : "no",
      x: isHelped ? random.uniform() : null,
      z: coin(random, y ? 0.08 : 0.03) ? random.uniform() : null,
    };
  });
  expect(columnsOf(model)).toEqual(["hardship_plan", "x"]);
});

test("a fee that moves with a later score is named, and one that does not is not", async () => {
  const model = await fit(8000, (y, random) => {
    const trouble = bell(random);
    const fee = (isCharged) => (isCharged ? 50 * random.uniform() : 0);
    return {
      later: trouble + 2 * y,
      x: fee(coin(random, y ? 0.25 : trouble > 1 ? 0.25 : 0.01)),
      z: fee(coin(random, y ? 0.25 : 0.05)),
    };
  });
  expect(columnsOf(model)).toEqual(["later", "x"]);
});

test("a column that is weak alone and carries the model is named", async () => {
  const draw = (y, random) => {
    const [amount, rate] = [bell(random), bell(random)];
    return { amount, rate, x: amount + rate - 0.7 * y + 0.4 * bell(random) };
  };
  const model = await fit(
    12_000,
    (y, random) => ({ ...draw(y, random), bureau: bell(random) }),
    new LogisticRegression(),
  );
  expect(columnsOf(model)).toEqual(["x"]);
});

test("independent columns that matter only together raise no leak", async () => {
  const draw = (random) => {
    const [a, b] = [bell(random), bell(random)];
    return { a, b, y: coin(random, a * b > 0 ? 0.6 : 0.1) };
  };
  const model = await new GradientBoosting({ maxIter: 40 }).fit(drawTable(4000, draw, 1), { label: "y" });
  expect(columnsOf(model)).toEqual([]);
});

test("a model that memorises noise raises no leak", async () => {
  const learner = new GradientBoosting({ maxIter: 60, maxDepth: 8 });
  const model = await fit(1500, (_, random) => ({ a: random.uniform(), b: random.uniform() }), learner);
  expect(columnsOf(model)).toEqual([]);
});

describe("names", () => {
  test.each([
    "InterestReceived",
    "amt_recovered",
    "WRITE_OFF_AMOUNT",
    "late fees paid",
    "principal_outstanding",
  ])("%s speaks of a later event", (name) => expect(namesLaterEvent(name)).toBe("likely"));

  test.each([
    "PAY_AMT1",
    "pub_rec",
    "prior_write_off_amount",
    "collections_12_mths",
    "NumberOfTimes90DaysLate",
    "down_payment",
  ])("%s does not", (name) => expect(namesLaterEvent(name)).toBeUndefined());

  test("a doubtful one needs a strong column", async () => {
    const model = await fit(6000, (y, random) => ({
      collections: coin(random, y ? 0.2 : 0.1),
      interest_received_on_savings: coin(random, 0.3),
      restructured: coin(random, y ? 0.2 : 0.01),
    }));
    expect(columnsOf(model)).toEqual(["restructured"]);
  });
});

describe("identifiers", () => {
  test("large amounts and counts of days are kept, and serial numbers are not", async () => {
    const model = await fit(1500, (_, random, row) => ({
      income: 10_000_000 + random.below(80_000_000),
      x: Math.round(3e7 + 6e6 * bell(random)),
      DAYS_ID_PUBLISH: -random.below(6000),
      SK_ID_CURR: 100_000 + 37 * row,
      income_id: 50 * row,
      reference: 10_000_000 + random.below(89_000_000),
    }));
    expect(model.features).toEqual(["bureau", "income", "x", "DAYS_ID_PUBLISH"]);
    expect(columnsOf(model, "unused-predictor")).toEqual([]);
  });

  test("one that predicts is warned of, and so is free text", async () => {
    const model = await fit(3000, (y, random, row) => ({
      customer_id: 10_000 * random.below(y ? 50 : 100) + row,
      note: `${coin(random, y ? 0.5 : 0.1) ? "urgent" : "usual"} request ${row}`,
      remark: `seen by clerk ${row}`,
    }));
    expect(model.features).toEqual(["bureau"]);
    expect(columnsOf(model, "unused-predictor")).toEqual(["customer_id", "note"]);
  });
});

describe("output", () => {
  const other = (code) => ({ code, column: null, message: code });

  test("leaks come first, then the label, and unknown codes before housekeeping", () => {
    const given = [
      other("empty-columns"),
      other("new"),
      other("unfinished-label"),
      leakWarning("a", "x"),
      leakWarning("a", "y"),
    ];
    expect(byPriority(given)).toEqual([given[3], given[2], given[1], given[0]]);
  });

  test("the terminal gives the leaks as one note, with a list that a shell takes", () => {
    const notes = warningNotes([leakWarning("paid", "x"), leakWarning("it's, late", "y"), other("new")]);
    expect(notes.map((lines) => lines.at(-1))).toEqual(["  --drop 'paid,it'\\''s* late'", "new"]);
  });

  test("a comparison with a leak names no winner", async () => {
    const table = drawTable(400, (random, row) => ({ y: row % 2, x: (row % 2) + random.uniform() / 2 }), 1);
    const { verdict } = await compare(table, { label: "y", models: ["naive-bayes", "logistic"], folds: 2 });
    expect(verdict).toMatch(/^Do not rely/);
    expect(verdict).not.toContain("wins");
  });
});
