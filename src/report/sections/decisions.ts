// What the cut-off does, and what others would have done.
import { dot, line, ruleY } from "@observablehq/plot";
import { fileOf, type Model } from "../../algorithms/model.ts";
import type { Cell, CutoffOutcome } from "../../credit/loan-book.ts";
import type { Pricing } from "../../credit/pricing.ts";
import type { PerformanceFigures } from "../figures/performance.ts";
import { figure, halves, legend, type Section, table } from "../page/blocks.ts";
import { COLOURS, chart, SHARE_AXIS } from "../page/chart.ts";
import { amount, brief, compact, count, fixed, percent, roundPercent } from "../page/format.ts";
import { type Html, html } from "../page/html.ts";
import { judgedRows } from "./names.ts";

const { ink, bad } = COLOURS;
const APPROVED = { ...SHARE_AXIS, label: "Loans approved, safest first" };
const CURRENT = { fill: bad, stroke: "#fff", r: 5 };
const CURRENT_KEY = { label: "The cut-off", colour: bad, shape: "dot" } as const;
const LISTED_APPROVAL_RATES = [0.5, 0.6, 0.7, 0.8, 0.9, 1];

function describePrices({ costs, gain, loss, exposure }: Pricing): string {
  if (costs)
    return `approving a bad loan costs ${amount(costs.badApproved)}, and refusing a good one ${amount(costs.goodRefused)}`;
  const spell = (price: Pricing["gain"] = 0): string =>
    typeof price === "string"
      ? `its ${brief(price)}`
      : amount(price) + (exposure ? ` × its ${brief(exposure)}` : "");
  return `a good loan earns ${spell(gain)} and a bad one loses ${spell(loss)}`;
}

function basisOf(model: Model): string {
  const basis = fileOf(model).training?.cutoffBasis;
  if (!basis)
    return "It balances catching bad loans against keeping good ones, and takes no account of money.";
  if (basis.criterion === "given") return "It was given, not fitted.";
  return `It earned most on the ${count(basis.rows)} ${basis.chosenOn} rows that chose it.`;
}

function profit({
  decisions: { cutoffs, current, best },
  pricing,
  isPriceAssumed,
}: PerformanceFigures): Html {
  const channels = { x: "approvalRate", y: "profit" };
  const peak = best ?? current;
  const points = [...cutoffs, current, peak].sort((a, b) => a.approvalRate - b.approvalRate);
  const outcome = `The peak is ${amount(peak.profit ?? 0)}, at a cut-off of ${percent(peak.cutoff)}`;
  const drawn = chart(`Profit by share of loans approved. ${outcome}`, {
    marginLeft: 64,
    x: APPROVED,
    y: {
      label: pricing.costs ? "Profit: the cost of mistakes, negated" : "Profit",
      grid: true,
      nice: true,
      ticks: 5,
      tickFormat: compact,
    },
    marks: [
      ruleY([0]),
      line(points, { ...channels, stroke: ink, strokeWidth: 2 }),
      dot([peak], { ...channels, stroke: ink, fill: "#fff", r: 6 }),
      dot([current], { ...channels, ...CURRENT }),
    ],
  });
  const prices = `${isPriceAssumed ? "No prices were given, so as an example" : "Here"} ${describePrices(pricing)}.`;
  return figure(
    isPriceAssumed ? "Profit by cut-off, at example prices" : "Profit by cut-off",
    [legend([CURRENT_KEY, { label: "The best in hindsight", colour: ink, shape: "ring" }]), drawn],
    `${prices} ${outcome}. Look for a cut-off near the top of the curve.`,
  );
}

function tradeOff({ decisions: { cutoffs, current } }: PerformanceFigures): Html {
  const channels = { x: "approvalRate", y: "badRate" };
  const approving = (outcomes: CutoffOutcome[]): CutoffOutcome[] =>
    outcomes.filter(({ approvalRate }) => approvalRate > 0).sort((a, b) => a.approvalRate - b.approvalRate);
  const drawn = chart("Bad rate among the approved loans, by the share approved", {
    x: APPROVED,
    y: { label: "Bad rate among the approved", grid: true, nice: true, ticks: 5, tickFormat: roundPercent },
    marks: [
      ruleY([0]),
      line(approving([...cutoffs, current]), { ...channels, stroke: ink, strokeWidth: 2 }),
      dot(approving([current]), { ...channels, ...CURRENT }),
    ],
  });
  const caption = "Find the bad rate that the lender can bear, and read off how many loans can be approved.";
  return figure("Volume against risk", [legend([CURRENT_KEY]), drawn], caption);
}

function confusion({ decisions: { cells }, judged, isPriceAssumed }: PerformanceFigures): Html {
  const cell = ({ rows, exposure, profit }: Cell, other: Cell, kind: string): Html =>
    html`<b>${count(rows)}</b><small>${percent(rows / (rows + other.rows))} of ${kind}</small>
    ${exposure !== null && html`<small>Exposure ${amount(exposure)}</small>`}
    ${!isPriceAssumed && profit !== null && html`<small>Profit ${amount(profit)}</small>`}`;
  const { goodApproved, goodRefused, badApproved, badRefused } = cells;
  const matrix = table(
    "Confusion matrix",
    "lrr",
    ["Outcome", "Approved", "Refused"],
    [
      ["Good", cell(goodApproved, goodRefused, "goods"), cell(goodRefused, goodApproved, "goods")],
      ["Bad", cell(badApproved, badRefused, "bads"), cell(badRefused, badApproved, "bads")],
    ],
  );
  return figure(
    "Confusion matrix",
    html`<div class="matrix">${matrix}</div>`,
    `The shaded cells are the mistakes. Accuracy ${fixed(judged.accuracy)}, precision ${fixed(judged.precision)}, recall ${fixed(judged.recall)}, specificity ${fixed(judged.specificity)}, F1 ${fixed(judged.f1)}.`,
  );
}

function alternatives({ decisions: { cutoffs, current }, isPriceAssumed }: PerformanceFigures): Html {
  const nearest = (rate: number): CutoffOutcome =>
    cutoffs.reduce((a, b) => (Math.abs(b.approvalRate - rate) < Math.abs(a.approvalRate - rate) ? b : a));
  // Tied scores can put several of them at much the same rate.
  const others = new Map(
    LISTED_APPROVAL_RATES.map(nearest).map((outcome) => [percent(outcome.approvalRate), outcome]),
  );
  others.set(percent(current.approvalRate), current);
  const rows = [...others.values()]
    .sort((a, b) => a.approvalRate - b.approvalRate)
    .map((outcome) =>
      [
        outcome.approvalRate === 1 && outcome !== current ? "None" : percent(outcome.cutoff),
        percent(outcome.approvalRate),
        percent(outcome.approvalRate > 0 ? outcome.badRate : null),
        amount(outcome.profit ?? 0),
      ].map((text) => (outcome === current ? html`<b>${text}</b>` : text)),
    );
  const header = ["Cut-off", "Approved", "Bad rate", isPriceAssumed ? "Example profit" : "Profit"];
  const caption = "The model's own is in bold. The bad rate is among the approved.";
  return figure("Other cut-offs", table("Other cut-offs", "lrrr", header, rows), caption);
}

export function decisionsSection(model: Model, figures: PerformanceFigures): Section {
  const body = html`<p class="intro">A loan is refused when its probability of going bad reaches the cut-off of ${percent(model.cutoff)}.
    ${basisOf(model)} The figures are of the ${judgedRows(figures)}.</p>
    ${halves(profit(figures), tradeOff(figures))}${halves(confusion(figures), alternatives(figures))}`;
  return { id: "decisions", title: "Decisions", body };
}
