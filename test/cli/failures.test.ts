import { symlinkSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { beforeAll, expect, it } from "vitest";
import { loansCsv, scratchFolder, TRAIN } from "./run.ts";

const { run, json, start, read, write, list, path } = scratchFolder();
const OLD = "the earlier output";
const train = (file = "loans.csv") => `${TRAIN.replace("loans.csv", file)} --out old`;
const score = (model, file = "loans.csv") => `score ${model} ${file} --out old`;

beforeAll(() => {
  const loans = loansCsv(400);
  write("loans.csv", loans);
  write("old", OLD);
  write("empty.csv", "");
  write("tiny.csv", "x,status\n1,Charged Off\n2,Fully Paid\n3,Fully Paid\n");
  write("one-class.csv", loans.replaceAll("Charged Off", "Fully Paid"));
  write("ragged.csv", loans.replace("\n1000200,", "\n1000200,extra,"));
  write("word.csv", loans.replace(/\n(1000200,[^,]*),\d+/, "\n$1,lots"));
  write("cut.csv.gz", gzipSync(loans).subarray(0, 4000));
  write("long.csv", loans + loans.slice(loans.indexOf("\n") + 1).repeat(600));
  symlinkSync("loans.csv", path("link.csv"));
  json(TRAIN);
  const model = read("model.json");
  write("cut.json", model.slice(0, -100));
  write("newer.json", model.replace('"version": 2', '"version": 3'));
  write("damaged.json", model.replace('"left":[1', '"left":[0'));
});

it.each([
  ["trian", /unknown command 'trian'.*train/],
  ["train loans.csv --out old", /--label/],
  [train("absent.csv"), /absent.csv: there is no such file/],
  [train("."), /folder/],
  [train("empty.csv"), /empty/],
  [train("tiny.csv"), /too few.*--test-fraction 0/],
  [train("one-class.csv"), /only one class/],
  [train("ragged.csv"), /line 201/],
  [train("cut.csv.gz"), /cut.csv.gz.*gzip/],
  ["train loans.csv --label status --out old", /--bad.*"Fully Paid" \(\d+\)/],
  [`${train()} --label statos --features grade`, /Did you mean "status"/],
  [`${train()} --features grade,porpose`, /Did you mean "purpose"/],
  [`${train()} --drop z*`, /No column matches "z\*"/],
  [`${train()} --weight grade`, /Weight column "grade"/],
  [`${train()} --test tiny.csv`, /tiny.csv has no column/],
  [`${train()} --test loans.csv --test-fraction 0.1`, /cannot be used with/],
  [`${train()} --test-fraction 1`, /--test-fraction/],
  [`${train()} --seed 1.5`, /--seed.*whole number/],
  [`${train()} --threads 0`, /--threads.*whole number/],
  [`${train()} --model forrest`, /boosting, logistic/],
  [`${train()} --backend gpu`, /auto, wasm/],
  [`${train()} --type grade=word`, /column=type/],
  [`${train()} --set maxDepth`, /name=value/],
  [`${train()} --set monotone=grade`, /column:value/],
  // With a file that cannot be read, so these must be found first.
  [`${train("ragged.csv")} --set maxDeph=3`, /Did you mean "maxDepth"/],
  [`${train("ragged.csv")} --set maxDepth=0`, /maxDepth must be/],
  [`${train("ragged.csv")} --set regParam=`, /regParam must be/],
  [`${train("ragged.csv")} --set __proto__=a:1`, /no setting "__proto__"/],
  [`${train("ragged.csv")} --test absent.csv`, /absent.csv/],
  [`${train("ragged.csv")} --out nowhere/m.json`, /no folder nowhere/],
  [`${train("ragged.csv")} --out .`, /is a folder/],
  [`${train()} --out link.csv`, /is an input/],
  [`${score("model.json")} --out ./model.json`, /is an input/],
  [`${score("model.json")} --out - --json`, /--json/],
  [`${score("model.json")} --keep name`, /no column "name"/],
  [`${score("model.json")} --keep probability`, /its own column/],
  [`${score("model.json")} --type grade=number`, /reads "grade" as text/],
  [score("model.json", "tiny.csv"), /no column "loan_amount"/],
  [score("model.json", "word.csv"), /line 201.*"loan_amount".*"lots"/],
  [score("model.json", "cut.csv.gz"), /gzip/],
  [score("absent.json"), /no such file/],
  [score("cut.json"), /cut.json is not valid JSON/],
  [score("newer.json"), /Upgrade/],
  [score("damaged.json"), /damaged.json is damaged: learner.trees\[0\].left\[0\]/],
  ["evaluate loans.csv model.json", /not a model file/],
  ["evaluate model.json one-class.csv", /both classes/],
])("%s fails with one line and changes nothing", (words, cause) => {
  const before = list();
  const { status, stdout, stderr } = run(words);
  expect(stderr).toMatch(/^error: [^\n]+\n$/);
  expect(stderr).toMatch(cause);
  expect({ status, stdout, files: list(), old: read("old") }).toEqual({
    status: 1,
    stdout: "",
    files: before,
    old: OLD,
  });
});

it.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s during a write leaves the old output and no stray file", async (signal, status) => {
  const before = list();
  const { child, ended } = start(score("model.json", "long.csv"));
  while (list().length === before.length && child.exitCode === null) await setTimeout(2);
  child.kill(signal);
  expect(await ended).toEqual({ status, stderr: "error: Interrupted.\n" });
  expect([list(), read("old")]).toEqual([before, OLD]);
});

// With enough bads and no constant column, training has nothing to warn of.
const UNWARNED = `${TRAIN.replace("loans", "plenty")} --drop currency --test-fraction 0 --out /dev/null`;

it.each(["--help", UNWARNED, "score model.json loans.csv --out -"])(
  "%s is quiet when its reader has gone",
  async (words) => {
    write("plenty.csv", loansCsv(1200));
    const { child, ended } = start(words);
    child.stdout.destroy();
    expect(await ended).toEqual({ status: 0, stderr: "" });
  },
);
