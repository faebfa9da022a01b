// Warnings, gathered by kind, each kind under what it means for someone who decides on the model.
import { byPriority } from "../../algorithms/review/priority.ts";
import type { Warning } from "../../model/errors.ts";
import type { Section } from "../page/blocks.ts";
import { count, listed } from "../page/format.ts";
import { type Html, html } from "../page/html.ts";

interface Kind {
  codes: string[];
  title: string;
  meaning?: string;
}

/** Gravest first. */
const KINDS: Kind[] = [
  {
    codes: ["possible-leak"],
    title: "Some columns may give away the outcome",
    meaning:
      "A column that is filled in after the loan is decided makes a model look far better than it will be.",
  },
  {
    codes: ["unmatched-label", "unresolved-label", "label-near-miss", "unfinished-label", "unseen-label"],
    title: "The definition of bad needs checking",
  },
  {
    codes: ["same-applicant"],
    title: "The same applicants are in training and in the test",
    meaning: "The test then rewards memory, and flatters the model.",
  },
  { codes: ["applicant-shift"], title: "Applicants differ from the training rows" },
  {
    codes: ["train-test-gap"],
    title: "Results are worse on test rows than in training",
    meaning: "Only the test figures are a guide to new applicants.",
  },
  {
    codes: ["misstated-risk"],
    title: "The probabilities are not the real bad rates",
    meaning: "The ranking may still be sound, but expected losses and prices would be wrong.",
  },
  {
    codes: ["few-bads", "few-goods", "few-test-bads", "few-test-goods", "few-calibration-rows", "few-rows"],
    title: "There is little data to go on",
    meaning: "Another sample of the same borrowers could give quite different figures.",
  },
  { codes: ["far-values", "far-values-treated"], title: "Some columns have far-off values" },
  { codes: ["performance-drop"], title: "The model ranks risk less well than it did" },
  { codes: ["bad-rate-shift"], title: "The bad rate has moved" },
  { codes: ["score-drift"], title: "The scores have moved" },
  { codes: ["feature-drift", "missing-shift"], title: "The applicants' data has changed" },
  { codes: ["unused-predictor"], title: "A column that was left out predicts the outcome" },
  { codes: ["extreme-cutoff"], title: "The cut-off decides nothing" },
  {
    codes: ["not-converged", "collapsed", "saturated", "no-split", "weak-scorecard", "table-of-counts"],
    title: "A fit fell short",
  },
  { codes: ["one-class-bin", "small-bin", "empty-bin"], title: "Some scorecard bins rest on few loans" },
  { codes: ["unseen-category"], title: "Some categories were not seen in training" },
];
const OTHERS: Kind = { codes: [], title: "Other points" };
const RIVALS: Kind = {
  codes: [],
  title: "About the other models",
  meaning: "These do not concern the winner.",
};
const MOST_OF_A_KIND = 10;

/** The closing sentences that all the messages share, which need saying only once. */
function sharedAdvice(messages: string[]): string {
  if (messages.length < 2) return "";
  const sentences = messages[0].split(/(?<=\.)(?= )/);
  const endings = sentences.map((_, from) => sentences.slice(from).join("")).slice(1);
  return endings.find((ending) => messages.every((message) => message.endsWith(ending))) ?? "";
}

function group({ title, meaning }: Kind, warnings: Warning[]): Html {
  const messages = warnings.slice(0, MOST_OF_A_KIND).map(({ message }) => message);
  const advice = sharedAdvice(messages);
  const rest = warnings.slice(MOST_OF_A_KIND);
  const columns = rest.flatMap(({ column }) => column ?? []);
  return html`<div class="warning"><h3>${title}</h3>${meaning && html`<p>${meaning}</p>`}<ul>
    ${messages.map((message) => html`<li>${message.slice(0, message.length - advice.length)}</li>`)}
    ${rest.length > 0 && html`<li>And ${count(rest.length)} more${columns.length > 0 && `, on ${listed(columns, 20)}`}.</li>`}
    </ul>${advice && html`<p><b>For each:</b>${advice}</p>`}</div>`;
}

export function distinct(warnings: readonly Warning[]): Warning[] {
  return byPriority([...new Map(warnings.map((warning) => [warning.message, warning])).values()]);
}

/** `ifNone` says what was checked. */
export function warningsSection(warnings: Warning[], ifNone: string, ofRivals: Warning[] = []): Section {
  const kindOf = ({ code }: Warning): Kind => KINDS.find(({ codes }) => codes.includes(code)) ?? OTHERS;
  const groups = [...KINDS, OTHERS].flatMap((kind) => {
    const members = warnings.filter((warning) => kindOf(warning) === kind);
    return members.length > 0 ? group(kind, members) : [];
  });
  return {
    id: "warnings",
    title: "Warnings",
    body: html`${groups.length > 0 ? groups : html`<p>${ifNone}</p>`}${ofRivals.length > 0 && group(RIVALS, ofRivals)}`,
  };
}
