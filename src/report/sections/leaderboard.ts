// The models of a comparison, side by side.
import { dot, gridX, type Markish, ruleX, ruleY } from "@observablehq/plot";
import type { Metrics } from "../../evaluation/measure.ts";
import { describeRefits } from "../../workflow/compare/samples.ts";
import type { ComparedModel, Comparison } from "../../workflow/compare/types.ts";
import { asRanked } from "../../workflow/compare/verdict.ts";
import { figure, halves, legend, note, type Section, table } from "../page/blocks.ts";
import { COLOURS, chart } from "../page/chart.ts";
import { count, fixed, interval, NONE, plural } from "../page/format.ts";
import { type Content, type Html, html } from "../page/html.ts";

const { ink, grey, good } = COLOURS;
/** Of the AUC axis, so that a small gap looks small. */
const LEAST_SPAN = 0.1;

function ranking(description: string, models: ComparedModel[], marks: Markish[]): Html {
  const titles = models.map(({ title }) => title);
  return chart(description, {
    height: 50 + 30 * models.length,
    marginTop: 4,
    marginLeft: 124,
    x: { label: "AUC", ticks: 4, nice: true, inset: 6 },
    y: { domain: titles, label: null, tickSize: 0 },
    marks: [gridX({ ticks: 4 }), ...marks],
  });
}

function intervals(models: ComparedModel[]): Html {
  const marksOf = (part: "cv" | "test", dy: number, stroke: string, fill: string): Markish[] => {
    const rows = models.flatMap((entry) => {
      const metrics = entry[part];
      return metrics ? { title: entry.title, auc: metrics.auc, ...metrics.aucInterval } : [];
    });
    return [
      ruleY(rows, { y: "title", x1: "lower", x2: "upper", stroke, strokeWidth: 1.5, dy }),
      dot(rows, { y: "title", x: "auc", stroke, fill, r: 3.5, dy }),
    ];
  };
  const marks = [...marksOf("cv", -5, good, good), ...marksOf("test", 5, ink, "#fff")];
  return ranking("Each model's AUC with its 95% interval, as in the table above", models, marks);
}

function gaps(models: ComparedModel[]): Html {
  const rows = models.map(({ title, train, test, cv }) => ({
    title,
    seen: train.auc,
    unseen: (test ?? cv).auc,
  }));
  const highest = Math.max(...rows.flatMap(({ seen, unseen }) => [seen, unseen]));
  return ranking("Each model's AUC on rows it learnt from and on others, as in the table above", models, [
    ruleX([highest - LEAST_SPAN], { stroke: "none" }),
    ruleY(rows, { y: "title", x1: "unseen", x2: "seen", stroke: COLOURS.rule, strokeWidth: 5 }),
    dot(rows, { y: "title", x: "seen", fill: grey, r: 4 }),
    dot(rows, { y: "title", x: "unseen", stroke: ink, fill: "#fff", r: 3.5 }),
  ]);
}

function withInterval(metrics: Metrics | null): Content {
  return metrics ? html`${fixed(metrics.auc)}<small>${interval(metrics.aucInterval)}</small>` : NONE;
}

export function leaderboardSection({ models: entries, folds, rows, skipped, best }: Comparison): Section {
  const models = entries.map(asRanked);
  const lines = models.map(({ title, cv, behind, train, test }) => [
    behind ? title : html`<b>${title}</b>`,
    withInterval(cv),
    behind
      ? html`${fixed(behind.difference)}<small>${behind.withinNoise ? "within noise" : "beyond noise"}</small>`
      : html`<b>Winner</b>`,
    withInterval(test),
    fixed(train.auc),
    fixed(test?.ks ?? null),
    fixed(test?.brier ?? null),
  ]);
  const header = [
    "Model",
    "Cross-validated AUC",
    "Behind by",
    "Test AUC",
    "Training AUC",
    "Test KS",
    "Test Brier",
  ];
  const tried = models.reduce((sum, { candidates }) => sum + candidates.length, 0);
  const searched =
    rows.search < rows.train
      ? `a sample of ${count(rows.search)} training rows. ${describeRefits({ rows, models })}`
      : "the training rows.";
  const unseen = { label: rows.test > 0 ? "Test" : "Cross-validated", colour: ink, shape: "ring" } as const;
  const body = html`<p>The search tried ${plural(tried, "candidate")} by ${folds}-fold cross-validation on ${searched}
    Each model is shown at its best settings, with the 95% interval under each AUC.${best.weighted && " The figures are weighted, and so is the order."} The test rows had no say in the order. The rest of the report is about the winner, unless it says otherwise.</p>
    ${table("Leaderboard", "lrrrrrr", header, lines)}
    ${skipped.map(({ title, reason }) => note(`${title} could not be fitted. ${reason}`))}
    ${halves(
      figure(
        "AUC with 95% intervals",
        [
          legend([
            { label: "Cross-validated", colour: good, shape: "dot" },
            ...(rows.test > 0 ? [unseen] : []),
          ]),
          intervals(models),
        ],
        "Further right is better. Intervals can overlap though one model is reliably ahead on the same rows: “Behind by” tests that.",
      ),
      figure(
        "Train against test",
        [legend([unseen, { label: "Training", colour: grey, shape: "dot" }]), gaps(models)],
        "A long bar means that the model remembers its training rows. That is usual for forests and boosting, whose training figures should not be quoted.",
      ),
    )}`;
  return { id: "leaderboard", title: "Leaderboard", body };
}
