import { createHash } from "node:crypto";
import { parseHTML } from "linkedom/worker";
import { beforeAll, describe, expect, test, vi } from "vitest";
import {
  compare,
  evaluate,
  LogisticRegression,
  Model,
  monitor,
  profile,
  renderReport,
  Scorecard,
  syntheticLoans,
} from "../../src/index.ts";
import { serialiseModel } from "../../src/model/serialise.ts";
import { coin, drawTable } from "../support/loans.ts";

const ELEMENTS = new Set(
  `html head meta title style body header nav main section footer h1 h2 h3 p a ol ul li dl dt dd div span b i small code
  figure figcaption table thead tbody tr th td svg g path line rect circle text tspan`.split(/\s+/),
);

/** Parses a report, and checks what must hold of every one. */
async function open(subject, options) {
  const warn = vi.spyOn(console, "warn");
  const page = await renderReport(subject, options);
  expect(warn).not.toHaveBeenCalled();
  const { document } = parseHTML(page);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const faults = all("*").flatMap(({ localName, attributes }) => [
    ...(ELEMENTS.has(localName) ? [] : [localName]),
    ...[...attributes]
      .filter(({ name, value }) => /^on|src/.test(name) || (/href/.test(name) && value[0] !== "#"))
      .map(({ name }) => name),
  ]);
  expect(faults).toEqual([]);
  expect(page.match(/.{0,40}(NaN|undefined|Infinity|\[object|url\(|@import).{0,40}/)?.[0]).toBeUndefined();
  expect(all("meta[http-equiv]")[0].getAttribute("content")).toMatch(/^default-src 'none'/);
  expect(all("svg:not([role=img][aria-label])")).toEqual([]);
  expect(all("figure").filter((figure) => !figure.querySelector("figcaption"))).toEqual([]);
  expect(Buffer.byteLength(page)).toBeLessThan(2e6);
  const texts = (selector) => all(selector).map(({ textContent }) => textContent);
  return { page, texts, text: (selector) => texts(selector).join(" ") };
}

const LABEL = { label: "status", bad: "Charged Off" };
const loans = syntheticLoans({ rows: 1200 }).select(
  "status",
  "credit_score",
  "loan_amount",
  "interest_rate",
  "purpose",
);
const [train, held] = loans.split([0.7, 0.3], { stratify: "status" });
let model;
beforeAll(async () => {
  model = await new LogisticRegression().fit(train, LABEL);
});

describe("a model's report", () => {
  test("of a comparison has every part, the verdict first, and the winner's own figures", async () => {
    const result = await compare(loans, { ...LABEL, folds: 2, models: ["scorecard", "tree", "logistic"] });
    const { texts, text } = await open(result);
    expect(texts("h2").slice(0, 3)).toEqual(["Verdict", "Warnings", "Leaderboard"]);
    const parts = `95% intervals,Train against test,ROC,Precision and recall,KS,Calibration,Score distributions,Bad rate by band,
      Profit by cut-off,Confusion matrix,Importance,Weight of evidence,Points table,top of the tree,PCA loadings,
      coloured by risk,Distributions,Correlation map,Reproducing`;
    for (const part of parts.split(/,\s*/)) expect(text("h2, h3")).toContain(part);
    expect(text("#verdict")).toContain(result.verdict);
    expect(texts("#leaderboard tbody th")).toEqual(result.models.map(({ title }) => title));
    expect(texts(".tiles dd")[0]).toContain(result.best.test.auc.toFixed(3));
    const file = serialiseModel(result.best.model.toJSON());
    expect(text("#reproduce")).toContain(createHash("sha256").update(file).digest("hex"));
  });

  test("tells of a sampled search in the leaderboard, and holds it not against the winner", async () => {
    const options = { ...LABEL, folds: 2, models: ["logistic"], searchRows: 400 };
    const { text } = await open(await compare(loans, options));
    expect(text("#leaderboard")).toContain("400 training rows. Each model was then fitted on all 900");
    expect(text("#warnings")).not.toContain("sample of");
  });

  test("draws a small gap between train and test on a wide axis", async () => {
    const { texts } = await open(await compare(loans, { ...LABEL, folds: 2, models: ["naive-bayes"] }));
    const ticks = texts("#leaderboard figure:last-child text").map(Number).filter(Number.isFinite);
    expect(Math.max(...ticks) - Math.min(...ticks)).toBeGreaterThan(0.09);
  });

  test("gives no all-clear when the probabilities are off", async () => {
    const draw = (lift) =>
      drawTable(1000, (random) => {
        const x = random.uniform();
        return { x, bad: coin(random, lift + x / 2) };
      });
    const [train, test] = [draw(0), draw(0.3)];
    const { text } = await open({
      model: await new LogisticRegression().fit(train, { label: "bad" }),
      train,
      test,
    });
    expect(text(".headline.caution")).toMatch(
      /differ from the real bad rates\. Calibrate it before using them\./,
    );
  });

  test("says in the verdict that it weighs rows as training did", async () => {
    const weighted = await new LogisticRegression().fit(train, { ...LABEL, weight: "loan_amount" });
    const { text } = await open({ model: weighted, train, test: held });
    expect(text("#verdict")).toContain("Rows are weighted by loan_amount");
  });

  test("counts the test rows' decisions at the prices given, and is the same on any threads", async () => {
    const subject = { model, train, test: held };
    const { texts, text, page } = await open(subject, { gain: 2, loss: 7, threads: 1 });
    const { trueNegatives, falsePositives, falseNegatives, truePositives } = (await evaluate(model, held))
      .confusion;
    expect(texts(".matrix b").map(Number)).toEqual([
      trueNegatives,
      falsePositives,
      falseNegatives,
      truePositives,
    ]);
    expect(text(".matrix")).toContain(`Profit ${2 * trueNegatives}`);
    expect(text("#decisions")).not.toContain("example");
    expect(await renderReport(subject, { gain: 2, loss: 7, threads: 2 })).toBe(page);
  });

  test("says when the model is untested, loaded, or priced by example", async () => {
    const { text } = await open({ model: Model.fromJSON(model.toJSON()).withCutoff(0), train });
    expect(text(".headline.stop")).toContain("untested");
    expect(text("#warnings")).toContain("loaded from a file");
    expect(text("#decisions")).toContain("No prices were given");
    expect(text("#verdict")).toContain("Nobody is approved");
  });

  test.each([
    ["a leak", (bad, random) => bad * (1 + random.below(50)), "1 column may give away the outcome"],
    ["noise in one column of text", (_, random) => `kind ${random.below(3)}`, "any better than chance"],
  ])("does not praise %s", async (_, draw, verdict) => {
    const [train, test] = drawTable(800, (random) => {
      const bad = coin(random, 0.3);
      return { bad, x: draw(bad, random) };
    }).split([0.7, 0.3]);
    const { text } = await open({
      model: await new LogisticRegression().fit(train, { label: "bad" }),
      train,
      test,
    });
    expect(text(".headline.stop")).toContain(verdict);
    expect(text("#borrowers")).toContain("There is no map");
  });
});

test("names and values from the data stay text, in charts too", async () => {
  const names = [
    "</text><script>alert(1)</script>",
    '"><img src=x onerror=alert(1)>',
    "__proto__",
    "a\u202eb\n*",
    "outcome",
  ];
  const levels = ["<b>x</b>", "&lt;i&gt;", "red", "</svg></style><iframe>", `<a href=//x>${"y".repeat(30)}`];
  const [label, bad] = ["</title><object>", "<embed>"];
  const table = drawTable(600, (random) => {
    const [level, ...numbers] = [5, 90, 90, 90, 90].map((most) => random.below(most));
    const isBad = coin(random, 0.05 + level / 12 + numbers.reduce((a, b) => a + b) / 900);
    const cells = [levels[level], ...numbers].map((value, at) => [names[at], value]);
    return Object.fromEntries([...cells, [label, isBad ? bad : "ok"]]);
  });
  const model = await new Scorecard({ minIv: 0, shrinkage: false }).fit(table, { label, bad });
  const framing = {
    title: label,
    about: { [names[0]]: names[1] },
    warnings: [{ code: "x", column: null, message: names[1] }],
  };
  const reports = [
    await open({ model, train: table }, framing),
    await open(await profile(table, { label, bad }), { table, ...framing }),
    await open(await monitor(model, table), framing),
  ];
  for (const { texts, text, page } of reports) {
    expect(texts("h1")).toEqual([label]);
    expect(texts("svg text")).toEqual(expect.arrayContaining(levels.slice(0, 3)));
    expect(texts("th")).toEqual(expect.arrayContaining([...names.slice(0, 3), "a\\u202eb\\u000a*"]));
    expect(text("#warnings")).toContain(names[1]);
    expect(page).not.toContain("cannot be drawn");
    expect(page).not.toMatch(/<script|<img|<iframe|<object|<embed|\u202e/);
  }
});

describe("a profile's report", () => {
  test("of 150 columns with long names draws them all", async () => {
    const names = Array.from({ length: 150 }, (_, at) => `${"<&>".repeat(100)}${at}`);
    const table = drawTable(30, (random) =>
      Object.fromEntries([["bad", coin(random, 0.4)], ...names.map((name) => [name, random.uniform()])]),
    );
    const { texts } = await open(await profile(table, { label: "bad" }), { table });
    expect(texts(".thirds svg")).toHaveLength(150);
  });

  test("copes with awkward columns, with its table, without it, and with no rows", async () => {
    const table = drawTable(40, (random, row) => ({
      empty: null,
      same: 1,
      huge: (random.uniform() - 0.5) * 1e308,
      tiny: random.uniform() * 1e-300,
      endless: row % 9 ? row : Number.POSITIVE_INFINITY,
      day: new Date(1e12 + row * 1e9),
      flag: row % 3 === 0,
      id: `loan ${row}`,
    }));
    const result = await profile(table);
    const alone = await open(JSON.parse(JSON.stringify(result)));
    expect(alone.texts("#verdict .facts dd")).toEqual(["empty.", "same.", "endless."]);
    expect(alone.texts(".thirds b")).toEqual(["huge", "tiny", "endless", "day", "flag"]);
    expect((await open(result, { table })).text("h3")).toContain("Correlation map");
    const none = table.head(0);
    expect((await open(await profile(none), { table: none })).text(".headline")).toContain("0 rows");
  });
});

test("a monitoring report leads with a shift in the scores", async () => {
  const risky = held.filter("credit_score", (score) => score < 680).drop("status");
  const { text } = await open(await monitor(model, risky));
  expect(text(".headline.stop")).toContain("shifted a long way");
  expect(text("#verdict")).toMatch(/shift in .*credit_score.*No outcomes are known/);
});

test("bad calls are refused in one line", async () => {
  const described = await profile(held);
  const calls = [
    [[model], /needs \{ model, train, test \}/],
    [[Promise.resolve(described)], /awaited result/],
    [[{ model, train, tset: held }], /no field "tset".*"test"/],
    [[{ model }], /train/],
    [[{ model, train }, { titel: "x" }], /no option "titel"/],
    [[{ model, train }, { gain: 1 }], /both gain and loss/],
    [[described, { table: train }], /not the one that was profiled/],
    [[described, { about: { Rows: 1 } }], /about must be/],
    [[described, { signal: AbortSignal.abort() }], /abort/],
  ];
  for (const [args, message] of calls) await expect(renderReport(...args)).rejects.toThrow(message);
});

test("every column of a scorecard is drawn", async () => {
  const names = Array.from({ length: 18 }, (_, at) => `flag${at}`);
  const table = drawTable(2000, (random) => {
    const y = Number(coin(random, 0.3));
    return { ...Object.fromEntries(names.map((name) => [name, Number(coin(random, 0.35 + 0.2 * y))])), y };
  });
  const model = await new Scorecard().fit(table, { label: "y" });
  const { page, text } = await open({ model, train: table, test: table });
  expect(names.filter((name) => !new RegExp(`Weight of evidence of ${name}\\b`).test(page))).toEqual([]);
  expect(text("#drivers")).not.toContain("These are the first");
});
