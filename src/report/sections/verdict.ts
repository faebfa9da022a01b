// What the figures of a model come to, in plain words.
import { fileOf } from "../../algorithms/model.ts";
import { leakCaution } from "../../algorithms/review/priority.ts";
import { describeBads } from "../../credit/expected-bads.ts";
import { isMiscalibrated, isStray } from "../../credit/reliability.ts";
import type { Warning } from "../../model/errors.ts";
import type { PerformanceFigures } from "../figures/performance.ts";
import type { ValidationFigures } from "../figures/validation.ts";
import { facts, type Headline, opening, type Section } from "../page/blocks.ts";
import { count, fixed, interval, listed, percent, plural } from "../page/format.ts";
import { html } from "../page/html.ts";
import { describeLabel, describeTestRows, describeWeights, judgedRows } from "./names.ts";

/** By the least AUC of each. */
const STRENGTHS = [
  [0.8, "very good"],
  [0.7, "good"],
  [0.6, "moderately good"],
  [0, "weak"],
] as const;

function headline({ test, reliability }: PerformanceFigures, warnings: Warning[]): Headline {
  const caution = leakCaution(warnings);
  if (caution) return { tone: "stop", text: caution };
  if (!test)
    return {
      tone: "stop",
      text: "This model is untested. Every figure here is of rows that it learnt from, and flatters it.",
    };
  if (warnings.some(({ code }) => code === "same-applicant"))
    return {
      tone: "stop",
      text: "Do not rely on these figures yet: the model was tested on applicants that it had seen.",
    };
  if ((test.aucInterval?.lower ?? 0) <= 0.5)
    return {
      tone: "stop",
      text: "The test does not show that this model ranks risk any better than chance.",
    };
  const strength = STRENGTHS.find(([least]) => test.auc >= least) ?? STRENGTHS[3];
  const isOff = isMiscalibrated(reliability);
  const others = isOff ? warnings.filter(({ code }) => code !== "misstated-risk") : warnings;
  const text =
    `On loans that it has not seen, the model is ${strength[1]} at ranking risk` +
    `${isOff ? ", but its probabilities differ from the real bad rates" : ""}. ` +
    (others.length > 0
      ? `Read the ${warnings.length > 1 ? `${count(warnings.length)} warnings` : "warning"} before using it.`
      : isOff
        ? "Calibrate it before using them."
        : "No warning concerns it.");
  return { tone: isOff || warnings.length > 0 || strength === STRENGTHS[3] ? "caution" : "sound", text };
}

function ranking({ judged, train, test }: PerformanceFigures): string {
  const pairs = judged.auc < 1 && judged.auc >= 0.995 ? "over 99" : Math.round(100 * judged.auc);
  const seen = test ? ` On the rows that it learnt from, the AUC is ${fixed(train.auc)}.` : "";
  return `Given one bad loan and one good one, it rates the bad one as riskier ${pairs} times in 100. That share is the AUC, and guessing gets 50.${seen}`;
}

function decisions(figures: PerformanceFigures): string {
  const { judged, decisions } = figures;
  return (
    `Refusing from a probability of ${percent(judged.cutoff)} turns away ${percent(judged.recall)} of the bad loans, ` +
    `and with them ${percent(1 - judged.specificity)} of the good ones.` +
    (decisions.current.approvalRate > 0 ? "" : " Nobody is approved.")
  );
}

function probabilities({ reliability }: PerformanceFigures): string {
  const { meanProbability, badRate, bands, totals } = reliability;
  const strays = bands.filter(isStray).length;
  const conclusion = isMiscalibrated(reliability)
    ? "Calibrate the model before using it for prices or provisions."
    : strays > 1
      ? "That is too little to call them wrong, but keep watch."
      : "There is no clear sign that they misstate the risk.";
  return (
    `It expects ${percent(meanProbability)} of the loans to go bad, and ${percent(badRate)} did. ` +
    `That is ${describeBads(totals.all)}. ` +
    (totals.approved.rows > 0 ? `Among the approved it is ${describeBads(totals.approved)}. ` : "") +
    `In ${strays || "none"} of ${plural(bands.length, "score band")} the gap is more than chance explains. ${conclusion}`
  );
}

export function verdictSection(figures: ValidationFigures, warnings: Warning[]): Section {
  const { model, comparison, performance, shuffled } = figures;
  const { judged, train, test } = performance;
  const { approvalRate, badRate } = performance.decisions.current;
  const drivers = shuffled.filter(({ importance }) => importance > 0.001).slice(0, 3);
  const weight = fileOf(model).training?.weight ?? null;
  const tested = test
    ? `was tested on ${count(test.rows)} others, of which ${count(test.bads)} went bad`
    : "was not tested on any others";
  const body = html`${opening(headline(performance, warnings), [
    [test ? "Test AUC" : "Training AUC", fixed(judged.auc), `95% interval ${interval(judged.aucInterval)}`],
    ["Gini", fixed(judged.gini), `KS ${fixed(judged.ks)}`],
    ["Approved", percent(approvalRate), `of ${count(judged.rows)} ${judgedRows(performance)}`],
    [
      "Bad rate if approved",
      percent(approvalRate > 0 ? badRate : null),
      `${percent(judged.badRate)} among all`,
    ],
  ])}${facts([
    comparison && ["Choice of model", comparison.verdict],
    ["Ranking", ranking(performance)],
    ["Decisions", decisions(performance)],
    ["Probabilities", probabilities(performance)],
    test && ["Test rows", describeTestRows(performance)],
    weight !== null && ["Weights", describeWeights(weight, performance)],
    drivers.length > 0 && ["Drivers", `It depends most on ${listed(drivers.map(({ column }) => column))}.`],
    ["Evidence", `It learnt from ${plural(train.rows, "loan")} and ${tested}. ${describeLabel(model.label)}`],
    [
      "Limits",
      "Only loans that were granted have outcomes, so nothing here says how refused applicants would have done, or how the model will do when conditions change.",
    ],
  ])}`;
  return { id: "verdict", title: "Verdict", body };
}
