// What is needed to fit the same model again.
import { fileOf } from "../../algorithms/model.ts";
import { MAX_LABEL_VALUES } from "../../features/label.ts";
import { listCounted } from "../../features/label-warnings.ts";
import type { DroppedColumn, Json } from "../../model/types.ts";
import type { ValidationFigures } from "../figures/validation.ts";
import { facts, lead, type Section, table } from "../page/blocks.ts";
import { brief, count, listed, plural } from "../page/format.ts";
import { type Content, type Html, html } from "../page/html.ts";
import { describeLabel, describeTestRows, describeWeights, titleOf } from "./names.ts";

/** Facts of the run that only its caller knows, such as the command. */
export type About = Record<string, string>;

export function aboutFacts(about: About): [string, Content][] {
  return Object.entries(about).map(([name, value]) => [name, html`<code>${value}</code>`]);
}

function settingsOf(settings: Record<string, Json> | object): Html {
  const pairs = Object.entries(settings).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
  return html`<code>${pairs.length > 0 ? pairs.map((pair) => html`${pair} `) : "defaults"}</code>`;
}

function leftOut(dropped: DroppedColumn[]): Content {
  if (dropped.length === 0) return null;
  const reasons = new Map<string, string[]>();
  for (const { column, reason } of dropped) reasons.set(reason, [...(reasons.get(reason) ?? []), column]);
  const rows = [...reasons].map(([reason, columns]) => [brief(reason, 200), listed(columns, 100)]);
  return html`${lead("Columns left out", "The model does not use these.")}<div class="even">${table("Columns left out", "ll", ["Reason", "Columns"], rows)}</div>`;
}

export function reproduceSection(figures: ValidationFigures, about: About): Section {
  const { model, comparison, hashes, performance } = figures;
  const { training = {}, reading, inputs } = fileOf(model);
  const { train, test } = performance;
  const skipped = train.skipped + (test?.skipped ?? 0);
  const rows =
    `${count(train.rows)} for training and ${test ? count(test.rows) : "none"} for testing.` +
    (skipped > 0 ? ` ${count(skipped)} more were neither good nor bad.` : "");
  const searches = comparison?.models.map(({ title, candidates, params }) => [
    title,
    count(candidates.length),
    settingsOf(params),
  ]);
  const body = html`<p class="intro">The same data, settings and seed give the same model file, on any number of threads.</p>
    ${facts([
      ...aboutFacts(about),
      [
        "Model",
        `${titleOf(model)} on ${plural(inputs.length, "column")}${model.backend ? `, fitted on ${model.backend === "wasm" ? "WebAssembly" : "WebGPU"}` : ""}.`,
      ],
      ["Outcome", describeLabel(model.label)],
      ...(["bad", "good"] as const).map((side): [string, Content] | false => {
        const values = model.labelValues.filter(({ outcome }) => outcome === side);
        return values.length > 0 && [`Counted as ${side} in training`, listCounted(values, MAX_LABEL_VALUES)];
      }),
      ["Rows", rows],
      test && ["Test rows", describeTestRows(performance)],
      reading && ["Reading", settingsOf(reading)],
      typeof training.weight === "string" && ["Weights", describeWeights(training.weight, performance)],
      ...(training.stages ?? []).map(({ stage, settings }, at): [string, Content] => [
        `Stage ${at + 1}`,
        html`${stage} ${settingsOf(settings)}`,
      ]),
      training.settings && ["Settings", settingsOf(training.settings)],
      training.calibratedOn && [
        "Calibration",
        `By the ${training.calibratedOn.method} method, on ${count(training.calibratedOn.rows)} held-out rows.`,
      ],
      training.seed !== undefined && ["Seed", training.seed],
      ["Cut-off", model.cutoff],
      hashes && ["Data hash", html`<code>${hashes.data}</code>`],
      hashes && ["Model's SHA-256", html`<code>${hashes.model}</code>`],
    ])}
    ${searches && html`<div class="whole">${lead("The search", "Each model's best settings. Those not named have their defaults.")}${table("The search", "lrl", ["Model", "Tried", "Best settings"], searches)}</div>`}
    ${leftOut(model.dropped)}`;
  return { id: "reproduce", title: "Reproducing the run", body };
}
