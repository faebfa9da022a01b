// Whether the bad rate rises with the score, and whether the probabilities are default rates.
import { barY, dot, line, ruleX, ruleY, text } from "@observablehq/plot";
import { isStray, type Reliability } from "../../credit/reliability.ts";
import type { PerformanceFigures } from "../figures/performance.ts";
import { figure, halves, lead, legend, type Section, table } from "../page/blocks.ts";
import { COLOURS, chart, DOTTED, HALO } from "../page/chart.ts";
import { count, fixed, percent, roundPercent } from "../page/format.ts";
import { type Html, html } from "../page/html.ts";
import { judgedRows } from "./names.ts";

function badRates({ bands, badRate }: Reliability): Html {
  const channels = { x: (_: unknown, at: number) => at + 1, y: "badRate" };
  const drawn = chart("Bad rate in each score band, as in the table below", {
    x: { type: "band", label: "Score band, riskiest first", tickSize: 0 },
    y: { label: "Bad rate", grid: true, nice: true, ticks: 5, tickFormat: roundPercent },
    marks: [
      barY(bands, { ...channels, fill: COLOURS.bad }),
      ruleY([0]),
      ruleY([badRate], { strokeDasharray: "4 3" }),
      text(bands, {
        ...channels,
        text: (band) => (100 * band.badRate).toFixed(1),
        dy: -8,
        fontSize: 11,
        ...HALO,
      }),
    ],
  });
  const keys = legend([{ label: `All loans, ${percent(badRate)}`, colour: COLOURS.ink, shape: "dashes" }]);
  const caption = "The bars should fall steadily from left to right. The steeper the fall, the better.";
  return figure("Bad rate by band", [keys, drawn], caption);
}

function calibration({ bands, calibrationError }: Reliability): Html {
  const points = bands.map((band) => ({
    ...band,
    ...band.badRateInterval,
    colour: isStray(band) ? COLOURS.bad : COLOURS.good,
    fill: isStray(band) ? "#fff" : COLOURS.good,
  }));
  const most = Math.max(...points.flatMap(({ upper, meanProbability }) => [upper, meanProbability]));
  const reach = Math.min(1, Math.ceil(20 * most) / 20);
  const axis = { domain: [0, reach], grid: true, ticks: 5, tickFormat: roundPercent };
  const drawn = chart(
    `Observed against predicted bad rate. They differ by ${percent(calibrationError)} on average`,
    {
      x: { ...axis, label: "Predicted bad rate" },
      y: { ...axis, label: "Observed bad rate" },
      marks: [
        line([0, reach], { x: (end) => end, y: (end) => end, ...DOTTED }),
        ruleX(points, { x: "meanProbability", y1: "lower", y2: "upper", stroke: "colour", strokeWidth: 1.5 }),
        dot(points, { x: "meanProbability", y: "badRate", stroke: "colour", fill: "fill", r: 3 }),
      ],
    },
  );
  const keys = legend([
    { label: "As predicted", colour: COLOURS.good, shape: "dot" },
    { label: "Further off than chance", colour: COLOURS.bad, shape: "ring" },
  ]);
  const caption =
    "Each band's 95% interval should cross the diagonal. Above it, the model understates the risk.";
  return figure("Calibration", [keys, drawn], caption);
}

export function calibrationSection(figures: PerformanceFigures): Section {
  const { reliability, judged } = figures;
  let caught = 0;
  const rows = reliability.bands.map((band, at) => {
    caught += band.bads;
    return [
      html`<span class="unbroken">${at + 1}<span class="aside">${percent(band.lowest)} to ${percent(band.highest)}</span></span>`,
      count(band.rows),
      count(band.bads),
      percent(band.meanProbability),
      isStray(band) ? html`<b>* ${percent(band.badRate)}</b>` : percent(band.badRate),
      fixed(band.badRate / reliability.badRate, 2),
      percent(caught / judged.bads),
    ];
  });
  const header = ["Band and probability", "Loans", "Bad", "Predicted", "Observed", "Lift", "Bads so far"];
  const body = html`${halves(badRates(reliability), calibration(reliability))}<div class="whole">
    ${lead("Score bands", `The ${judgedRows(figures)} in slices that are as equal as tied scores allow. A star marks a band that is further from its prediction than chance explains, which one in twenty will be anyway. Lift is the band's bad rate over that of all loans.`)}
    ${table("Score bands", "lrrrrrr", header, rows)}</div>`;
  return { id: "calibration", title: "Risk by score", body };
}
