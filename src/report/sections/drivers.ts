// Which columns matter, and how.
import type { BinRow, BinTable } from "../../features/binning/table.ts";
import type { Branch } from "../figures/tree-top.ts";
import type { Source, Unavailable, ValidationFigures } from "../figures/validation.ts";
import { bars, fitLabel, pixelsOf } from "../page/bars.ts";
import { figure, halves, lead, note, panel, type Section, table, thirds } from "../page/blocks.ts";
import { COLOURS, WIDTHS } from "../page/chart.ts";
import { amount, brief, count, fixed, percent } from "../page/format.ts";
import { type Content, type Html, html } from "../page/html.ts";
import { judgedRows } from "./names.ts";

const MOST_IMPORTANCES = 15;
const MOST_EVIDENCE_PLOTS = 9;
const MOST_BINS = 40;
const BIN_PIXELS = 130;
/** So that a weak column looks weak. */
const LEAST_WOE_REACH = [-1, 1];

const EVIDENCE_SOURCES: Record<Source, string> = {
  model: "These are the model's own bins.",
  rival: "These are the bins of the comparison's scorecard, not the winner's.",
  sketch: "Each column is binned alone, on training rows, so this describes the data and not the model.",
};

const TREE_SOURCES: Record<Source, string> = {
  model: "These are the model's first splits.",
  rival: "These are the first splits of the comparison's decision tree, not the winner's.",
  sketch: "This small tree was fitted to training rows to describe the data. It is not the model.",
};

export function unavailable(title: string, { reason }: Unavailable): Html {
  return lead(title, `This cannot be drawn for these data. ${reason}`);
}

function firstOf(shown: number, total: number): string {
  return total > shown ? ` These are the first ${shown} of ${count(total)} columns.` : "";
}

function importances({ model, shuffled, performance }: ValidationFigures): Html {
  const own = model.importances;
  // Every column of a scorecard earns points, and so must be answered for.
  const limit = model.scorecard ? Infinity : MOST_IMPORTANCES;
  const ownRows = own.map(({ column, importance }) => ({ label: column, values: [importance] }));
  const shuffledRows = shuffled.map(({ column, importance }) => ({ label: column, values: [importance] }));
  const measured = figure(
    "AUC lost when a column is shuffled",
    bars("AUC lost", shuffledRows.slice(0, limit), { format: fixed, colours: [COLOURS.good] }),
    `Measured on ${judgedRows(performance)}. Ask whether the leading ones are known, and lawful to use, when a loan is decided. Columns that say the same thing cover for each other.${firstOf(limit, shuffled.length)}`,
  );
  if (own.length === 0) return measured;
  return halves(
    measured,
    figure(
      "Importance in training",
      bars("Importance", ownRows.slice(0, limit), { format: percent, colours: [COLOURS.grey] }),
      `Each column's share of what the model learnt. One that is high here, but loses no AUC when shuffled, may be fitting noise.${firstOf(limit, own.length)}`,
    ),
  );
}

/** Bins for gaps and codes that no row had say nothing. */
function isUsed({ kind, share }: BinRow): boolean {
  return kind === "interval" || share > 0;
}

/** "(25, 35]" in words. The edges keep every digit, since a points table is applied by hand. */
function binName({ bin, kind }: BinRow): string {
  const [, above, upTo] = (kind === "interval" && bin.match(/^\((.+), (.+)[\])]$/)) || [];
  if (above === undefined) return bin;
  if (above === "-inf") return upTo === "inf" ? "any value" : `up to ${upTo}`;
  return upTo === "inf" ? `over ${above}` : `over ${above} to ${upTo}`;
}

/** For a chart, which has little room. */
function shortBinName(row: BinRow, levels: string[] | undefined): string {
  if (row.kind === "interval")
    return binName(row).replace(/\d+\.\d{3,}(?![\dZe])/g, (edge) =>
      String(Number(Number(edge).toPrecision(5))),
    );
  if (!levels || levels.length < 2 || pixelsOf(row.bin) <= BIN_PIXELS) return row.bin;
  const others = ` +${levels.length - 1}`;
  return fitLabel(levels[0], BIN_PIXELS - pixelsOf(others)) + others;
}

function evidencePlots(source: Source, columns: BinTable[]): Html {
  const shown = source === "sketch" ? columns.slice(0, MOST_EVIDENCE_PLOTS) : columns;
  const panels = shown.map(({ name, iv, strength, bins, groups }) => {
    const rows = bins
      .map((row, at) => ({ ...row, label: shortBinName(row, groups?.[at]) }))
      .filter(isUsed)
      .slice(0, MOST_BINS)
      .map((row) => ({
        label: row.label,
        values: [row.woe],
        colour: row.woe < 0 ? COLOURS.bad : COLOURS.good,
      }));
    const options = { format: (woe: number) => fixed(woe, 2), width: WIDTHS.third, reach: LEAST_WOE_REACH };
    return panel(
      brief(name),
      `IV ${fixed(iv)}, ${strength === "suspicious" ? "very strong" : strength}`,
      bars(`Weight of evidence of ${brief(name)}`, rows, options),
    );
  });
  const guide =
    "Bars to the left are riskier than average, and bars to the right safer. Look for a pattern that a lender can explain. " +
    "The information value (IV) is the column's strength: if it is very strong, check that the column is known when the loan is decided.";
  return html`${lead("Weight of evidence", `${guide} ${EVIDENCE_SOURCES[source]}${firstOf(shown.length, columns.length)}`)}${thirds(panels)}`;
}

function tree(source: Source, branches: Branch[]): Html {
  const rows = branches.map(({ depth, condition, share, probability }) => [
    html`<span class="${depth > 1 ? "branch" : "trunk"}" style="margin-left:${Math.max(0, depth - 2) * 1.25 + (depth > 1 ? 0.5 : 0)}rem">${brief(condition, 160)}</span>`,
    percent(share),
    html`${percent(probability)}<span class="meter"><i style="width:${(100 * probability).toFixed(1)}%"></i></span>`,
  ]);
  return html`<div class="whole">${lead("The top of the tree", `Each line divides the group that it is indented under. Look for groups that are both large and far from the average. Thresholds are rounded. ${TREE_SOURCES[source]}`)}
    ${table("The top of the tree", "lrr", ["Group", "Share of loans", "Chance of bad"], rows)}</div>`;
}

export function driversSection(figures: ValidationFigures): Section {
  const { evidence, tree: top } = figures;
  const body = html`${importances(figures)}
    ${"reason" in evidence ? unavailable("Weight of evidence", evidence) : evidencePlots(evidence.source, evidence.columns)}
    ${"reason" in top ? unavailable("The top of the tree", top) : tree(top.source, top.branches)}`;
  return { id: "drivers", title: "What drives the score", body };
}

export function pointsSection({ source, table: card }: NonNullable<ValidationFigures["points"]>): Section {
  const cards = card.columns.map(({ name, bins }): Content => {
    const rows = bins
      .filter((bin) => isUsed(bin) || bin.points !== 0)
      .map((row) => [
        brief(binName(row), 1000),
        percent(row.share),
        percent(row.badRate),
        html`<b>${fixed(row.points, 0)}</b>`,
      ]);
    return html`<div>${table(`Points for ${brief(name)}`, "lrrr", [brief(name), "Loans", "Bad rate", "Points"], rows)}</div>`;
  });
  const body = html`<p class="intro">${source === "rival" && "This is the comparison's scorecard, not the winner. "}Everyone
    starts with <b>${fixed(card.intercept, 0)} points</b>, and adds those of one line in each table. More is safer:
    ${amount(card.basePoints)} points are odds of ${amount(card.baseOdds)} good loans to one bad, and every ${amount(card.pdo)} more double them.</p>
    <div class="cards">${cards}</div>
    ${note("A range of whole numbers or categories includes both ends, and one that starts with “over” only its upper end. Bins with few loans get fewer points than their bad rate alone would give. An unseen category counts as missing. Missing values and codes that are not listed get 0 points. The model file has every category, should a list be cut short here.")}`;
  return { id: "points", title: "Points table", body };
}
