import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { loadModel } from "../../src/model/index.ts";
import { syntheticLoans } from "../../src/workflow/synthetic-loans.ts";
import { loansCsv, scratchFolder, TRAIN } from "./run.ts";

const { run, json, read, write } = scratchFolder();
const lines = (name) => read(name).trimEnd().split("\n");

beforeAll(() => {
  write("loans.csv", loansCsv(2000));
  write("later.csv", loansCsv(500, 2));
});

it("prints its version, help and engine", () => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(run("--version").stdout).toBe(`${version}\n`);
  expect(run("")).toMatchObject({ status: 0, stdout: expect.stringContaining("Examples:") });
  expect(run("help train").stdout).toMatch(/maxDepth=auto.*elasticNetParam=0/s);
  expect(run("score --help").stdout).toContain("--keep");
  expect(json("info")).toMatchObject({ version, backends: ["wasm"], simd: true });
});

it("runs the demo, and calls its data synthetic", () => {
  const { status, stdout, stderr } = run("demo");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toContain("synthetic");
  expect(stdout).toMatch(/Gradient boosting +0\.7[5-9].*\n +Scorecard +0\.7[5-9]/);
  expect(stdout).toContain("Gradient boosting wins");
});

describe("train", () => {
  it("reports the job, with the same bad rate in both parts", () => {
    const report = json(TRAIN);
    expect(report).toMatchObject({
      rows: { read: 2000, train: 1500, test: 500, skipped: 0 },
      backend: "wasm",
      seconds: { read: expect.any(Number), fit: expect.any(Number) },
      warnings: [
        { code: "train-test-gap", column: null },
        { code: "constant-columns", column: "currency" },
      ],
    });
    expect(report.dropped.map(({ column }) => column)).toEqual([
      "id",
      "issue_date",
      "description",
      "currency",
    ]);
    expect(Math.abs(report.train.bads - 3 * report.test.bads)).toBeLessThan(4);
  });

  it("tests on another file just as evaluate does", () => {
    const report = json(`${TRAIN} --test later.csv`);
    expect(report.rows).toEqual({ read: 2000, train: 2000, test: 500, skipped: 0 });
    expect(json("evaluate model.json later.csv")).toEqual(report.test);
    expect(run("evaluate model.json later.csv").stdout).toContain(report.test.auc.toFixed(4));
  });

  it("can hold nothing out", () => {
    expect(json(`${TRAIN} --test-fraction 0`)).toMatchObject({ rows: { train: 2000, test: 0 }, test: null });
  });

  it("skips and counts rows that are neither good nor bad", () => {
    const { rows } = json(
      "train loans.csv --label grade --bad E --good A --good B --model logistic --out m.json",
    );
    const { codes, levels } = syntheticLoans({ rows: 2000 }).column("grade");
    const skipped = codes.filter((code) => !"ABE".includes(levels[code])).length;
    expect([rows.skipped, rows.train + rows.test]).toEqual([skipped, 2000 - skipped]);
  });

  it("prints the label it understood", () => {
    const { stdout } = run("train loans.csv --label income_verified --model logistic --out m.json");
    expect(stdout).toContain('income_verified: bad is "true"; good is "false"');
  });

  it("parses settings", () => {
    const sets = ["stepSize=1e-1", "earlyStopping=false", "featureSubsetStrategy=sqrt"];
    sets.push("monotone=interest_rate:1,credit_score:-1", "monotone=utilisation:1");
    expect(json(TRAIN, ...sets.flatMap((set) => ["--set", set])).settings).toMatchObject({
      stepSize: 0.1,
      earlyStopping: false,
      featureSubsetStrategy: "sqrt",
      monotone: { interest_rate: 1, credit_score: -1, utilisation: 1 },
    });
  });

  it("does not parse the columns it leaves out", () => {
    write("vague.csv", read("loans.csv").replaceAll("USD", "01/02/2024"));
    const train = `${TRAIN.replace("loans", "vague")} --type currency=date`;
    expect(run(train).status).toBe(1);
    expect(json(`${train} --features grade,annual_*`).features).toEqual(["grade", "annual_income"]);
    expect(json(`${train} --drop curr*`).dropped).toContainEqual({
      column: "currency",
      reason: "dropped on request",
    });
  });

  it("passes the reading flags on", () => {
    const rows = Array.from(
      { length: 200 },
      (_, row) => `${row % 9 ? `${row % 7},5` : "none yet"}\t${row % 3}\t${row % 2}`,
    );
    write("bare.csv", rows.join("\n"));
    const flags =
      "--no-header --delimiter tab --decimal , --type column_2=text --encoding utf-8 --date-order dmy";
    json(`train bare.csv --label column_3 --out m.json ${flags} --missing`, "none yet");
    expect(JSON.parse(read("m.json")).inputs.map(({ type }) => type)).toEqual(["number", "text"]);
  });

  it("keeps control characters from the terminal", () => {
    const name = "rate\u001b[2J\u009b\u202e";
    write("odd.csv", read("loans.csv").replace("interest_rate", name));
    const train = TRAIN.replace("loans", "odd");
    for (const { stdout, stderr } of [run(train), run(`${train} --json`), run(`${train} --drop x`)]) {
      expect(stdout + stderr).toContain("rate\\u001b[2J\\u009b\\u202e");
      expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]/u);
    }
    expect(json(train).features).toContain(name);
  });
});

describe.each(["boosting", "logistic"])("score with %s", (model) => {
  beforeAll(() => void json(`${TRAIN} --model ${model}`));

  it("equals the single-row scorer, bit for bit", () => {
    const report = json("score model.json later.csv --keep id,grade --out scores.csv");
    const scorer = loadModel(read("model.json"));
    const loans = syntheticLoans({ rows: 500, seed: 2 });
    const expected = Array.from({ length: 500 }, (_, index) => {
      const row = loans.row(index);
      const { probability, prediction } = scorer.scoreOne(row);
      return [row.id, row.grade, probability, prediction].join();
    });
    expect(lines("scores.csv")).toEqual(["id,grade,probability,prediction", ...expected]);
    expect(report).toMatchObject({
      rows: 500,
      predictedBad: expected.filter((line) => line.endsWith(",1")).length,
    });
  });
});

describe("score", () => {
  beforeAll(() => void json(`${TRAIN} --model logistic --features grade,loan_amount`));

  it("binds by name, reads by the model's types, and keeps cells as typed", () => {
    write("one.csv", "ref,grade,loan_amount\n007,1,5000.50\n");
    const { stdout } = run("score model.json one.csv --keep loan_amount,ref --out -");
    const { probability, prediction } = loadModel(read("model.json")).scoreOne({
      grade: "1",
      loan_amount: 5000.5,
    });
    expect(stdout).toBe(`loan_amount,ref,probability,prediction\n5000.50,007,${probability},${prediction}\n`);
  });

  it("writes only the header for a file with no rows", () => {
    write("none.csv", "grade,loan_amount\n");
    expect(json("score model.json none.csv --out scores.csv").rows).toBe(0);
    expect(read("scores.csv")).toBe("probability,prediction\n");
  });

  it("warns once of unseen categories, over several batches", () => {
    const note = "x".repeat(500);
    write("long.csv", `grade,loan_amount,note\n${`Z,9000,${note}\nA,9000,${note}\n`.repeat(20_000)}`);
    const { warnings } = json("score model.json long.csv --out scores.csv");
    expect(warnings).toEqual([
      { code: "unseen-category", column: "grade", message: expect.stringMatching(/20,?000 rows/) },
    ]);
    expect(lines("scores.csv")).toHaveLength(40_001);
  });
});
