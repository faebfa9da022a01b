// What the data holds: a table of the columns, their distributions and their correlations.
import { ruleY, tickX } from "@observablehq/plot";
import type { ColumnProfile } from "../../dataframe/profile-column.ts";
import { sum } from "../../model/sum.ts";
import type { DataFigures } from "../figures/data.ts";
import type { Distribution } from "../figures/distributions.ts";
import { bars } from "../page/bars.ts";
import { lead, legend, note, panel, table, thirds } from "../page/blocks.ts";
import { COLOURS, chart, WIDTHS } from "../page/chart.ts";
import { amount, brief, compact, count, listed, NONE, percent } from "../page/format.ts";
import { histogramChart } from "../page/histogram.ts";
import { type Html, html } from "../page/html.ts";
import { correlationFigures } from "./correlations.ts";

const MOST_LISTED = 1000;
const MOST_EMPTY = 60;
const YEAR = 365 * 86_400_000;
const SMALL = { width: WIDTHS.third, marginTop: 8, marginBottom: 22, marginRight: 16 };

function position(value: number | string | null | undefined): string {
  if (value === null || value === undefined) return NONE;
  return typeof value === "string" ? value.replace(/T.*/, "") : amount(value);
}

function columnTable({ profile: { columns, rows } }: DataFigures): Html {
  const filled = columns.filter(({ missing }) => missing < rows);
  const empty = columns.filter(({ missing }) => missing === rows).map(({ name }) => name);
  const lines = filled
    .slice(0, MOST_LISTED)
    .map(({ name, type, missing, distinct, min, max, quantiles, top }) => [
      brief(name),
      type,
      missing > 0 ? percent(missing / rows) : NONE,
      count(distinct),
      ...[min, quantiles?.p50, max].map((value) => position(type === "boolean" ? null : value)),
      top[0]?.count > 1
        ? html`${typeof top[0].value === "number" ? amount(top[0].value) : brief(String(top[0].value), 40)} <span class="aside">${percent(top[0].count / rows)}</span>`
        : NONE,
    ]);
  const header = ["Column", "Type", "Missing", "Distinct", "Least", "Median", "Greatest", "Commonest"];
  return html`<div class="columns">${table("Columns", "llrrrrrr", header, lines)}</div>
    ${filled.length > MOST_LISTED && note(`These are the first ${count(MOST_LISTED)} of ${count(filled.length)} columns.`)}
    ${empty.length > 0 && note(`Empty: ${listed(empty, MOST_EMPTY)}.`)}`;
}

function distributionChart({ name, type }: ColumnProfile, distribution: Distribution): Html {
  const description = `Distribution of ${brief(name)}`;
  if (distribution.kind === "categories") {
    const { values, shares } = distribution;
    const rows = values.map((label, bin) => ({ label, values: shares.map((series) => series[bin]) }));
    const colours = shares.length > 1 ? [COLOURS.sky, COLOURS.bad] : [COLOURS.good];
    return bars(description, rows, { format: percent, colours, width: WIDTHS.third });
  }
  const span =
    distribution.kind === "histogram"
      ? distribution.to - distribution.from
      : distribution.values[6] - distribution.values[0];
  const x =
    type === "date"
      ? ({ type: "utc", ticks: 3, tickFormat: span > YEAR ? "%b %Y" : "%-d %b" } as const)
      : { ticks: 4, tickFormat: compact };
  if (distribution.kind === "histogram")
    return histogramChart(description, distribution, {
      ...SMALL,
      height: 135,
      marginLeft: 38,
      x,
      y: { ticks: 3 },
    });
  const { values } = distribution;
  const spans = [1, 6, 22].map((strokeWidth, at) =>
    ruleY([0], { x1: values[at], x2: values[6 - at], stroke: COLOURS.good, strokeWidth }),
  );
  const median = tickX([values[3]], { stroke: COLOURS.ink, strokeWidth: 2 });
  return chart(description, {
    ...SMALL,
    height: 64,
    marginLeft: 16,
    x,
    y: { axis: null },
    marks: [...spans, median],
  });
}

/** A histogram has no bar for gaps, yet they can tell more than the values. */
function gapsOf(share: number, distribution: Distribution): string {
  if (share === 0) return "None missing";
  if (distribution.kind !== "histogram" || distribution.shares.length < 2) return `${percent(share)} missing`;
  const [goods, bads] = distribution.shares.map((series) => percent(Number((1 - sum(series)).toFixed(9))));
  return `Missing in ${goods} of goods, ${bads} of bads`;
}

function distributionCharts({ distributions, profile, sampled }: DataFigures): Html | null {
  if (distributions.length === 0) return null;
  const kinds = distributions.map(({ distribution }) => distribution);
  const isByClass = kinds.some((kind) => "shares" in kind && kind.shares.length > 1);
  const guide = [
    isByClass
      ? "Each shows the share of the good loans, and of the bad ones, at each value. Where the two differ, the column tells them apart."
      : "Look for spikes and gaps, which often mean codes or faults in the data.",
    kinds.some(({ kind }) => kind === "histogram") && "The outer 1% at each end is counted in the end bar.",
    kinds.some(({ kind }) => kind === "quantiles") &&
      "A box holds the middle half of the values, its thick line 90% and its thin line 98%.",
    sampled && `Drawn from a sample of ${count(sampled)} rows.`,
    distributions.length < profile.columns.length - 1 &&
      `${count(distributions.length)} of the ${count(profile.columns.length)} columns are drawn.`,
  ];
  const panels = distributions.map(({ column, distribution }) =>
    panel(
      brief(column.name),
      gapsOf(column.missing / profile.rows, distribution),
      distributionChart(column, distribution),
    ),
  );
  const keys = [
    { label: "Good loans", colour: COLOURS.sky },
    { label: "Bad loans", colour: COLOURS.bad },
  ];
  return html`${lead("Distributions", guide.filter(Boolean).join(" "))}${isByClass && legend(keys)}${thirds(panels)}`;
}

export function dataParts(figures: DataFigures): Html {
  return html`${distributionCharts(figures)}${figures.correlations && correlationFigures(figures.correlations)}
    ${lead("Columns", "Look for many missing values, impossible extremes, and one value that is far commoner than it should be.")}
    ${columnTable(figures)}`;
}
