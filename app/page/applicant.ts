// Step 6: one applicant, scored from the very file that is downloaded.
import type { ModelFile } from "scorewright";
import { type InputSpec, loadModel, type Score } from "scorewright/score";
import type { ColumnProfile, Overview } from "../messages.ts";
import { byId, columnName, element, numberCell, rowHeader, say } from "./dom.ts";
import { errorLine, percent } from "./wording.ts";

const REASONS = 4;
const UNITS: Record<string, [heading: string, spell: (size: number) => string]> = {
  points: ["Points lost", (size) => (size < 0.5 ? "<1" : size.toFixed(0))],
  probability: ["Probability added", percent],
  "log-odds": ["Log-odds added", (size) => (size < 0.005 ? "<0.01" : size.toFixed(2))],
};

type Field = HTMLInputElement | HTMLSelectElement;

const form = byId<HTMLFormElement>("applicant");
let fields = new Map<string, Field>();
/** What the user typed, by column, so that the next model can be tried on the same applicant. */
const typed = new Map<string, string>();

/** The median, or the commonest category, as the model's file would spell it. Nothing if most rows have nothing. */
function typicalValue(
  { type, top, quantiles, missing }: ColumnProfile,
  rows: number,
  decimal: string,
): string {
  if (missing > rows / 2) return "";
  if (type === "text" || type === "boolean") return String(top[0]?.value ?? "");
  const median = quantiles?.p50 ?? "";
  if (typeof median === "string") return median.slice(0, 10);
  return String(Number(median.toPrecision(Math.abs(median) < 1e6 ? 6 : 15))).replace(".", decimal);
}

function fieldFor({ name, type }: InputSpec, column: ColumnProfile, typical: string): Field {
  const values = column.top
    .map(({ value }) => String(value))
    .sort(new Intl.Collator("en", { numeric: true }).compare);
  const options =
    type === "boolean"
      ? [new Option("Yes", "true"), new Option("No", "false")]
      : values.map((value) => new Option(value, value));
  const field =
    type === "text" || type === "boolean"
      ? element("select", {}, new Option("(missing)", ""), ...options)
      : element("input", {
          type: type === "date" ? "date" : "text",
          placeholder: "(missing)",
          spellcheck: false,
        });
  const earlier = typed.get(name);
  field.value = earlier ?? "";
  if (field.value !== earlier) field.value = typical;
  field.oninput = () => typed.set(name, field.value);
  return field;
}

function reasonsTable({ reasons = [], contributions }: Score): HTMLElement {
  if (reasons.length === 0) return element("p", {}, "Nothing counts against this applicant.");
  const [heading, spell] = UNITS[contributions?.unit ?? "log-odds"];
  const rows = reasons.map(({ column, contribution, code, text }) => {
    const field = fields.get(column);
    const shown = field instanceof HTMLSelectElement ? field.selectedOptions[0]?.text : field?.value;
    const value = element("small", {}, shown || "(missing)");
    const wording = text ? [`${code}: ${text}`, element("br", {})] : [];
    return element(
      "tr",
      {},
      rowHeader(...wording, columnName(column), " ", value),
      numberCell(spell(contribution)),
    );
  });
  const head = element(
    "tr",
    {},
    element("th", { scope: "col" }, "Main reasons"),
    element("th", { scope: "col", className: "number" }, heading),
  );
  return element("table", {}, element("thead", {}, head), element("tbody", {}, ...rows));
}

function verdict(score: Score, cutoff: number): HTMLElement[] {
  const { prediction, probability, points, warnings = [] } = score;
  const total = points === undefined ? "" : `, from ${points} points`;
  return [
    element(
      "p",
      { className: prediction ? "decision refuse" : "decision" },
      prediction ? "Refuse" : "Approve",
    ),
    element("p", {}, "Probability of bad: ", element("strong", {}, percent(probability)), `${total}.`),
    element("p", { className: "note" }, `The cut-off is ${percent(cutoff)}.`),
    ...warnings.map(({ message }) => element("p", { className: "warning" }, message)),
    reasonsTable(score),
  ];
}

function clearScore(): void {
  byId("score").replaceChildren();
  say("applicant-error", "");
  for (const field of fields.values()) field.ariaInvalid = null;
}

export function showApplicant(json: string, { columns, rows }: Overview): void {
  const file: ModelFile = JSON.parse(json);
  const scorer = loadModel(file);
  fields = new Map(
    columns.flatMap((column) => {
      const input = file.inputs.find(({ name }) => name === column.name);
      return input
        ? [[input.name, fieldFor(input, column, typicalValue(column, rows, input.decimal ?? "."))] as const]
        : [];
    }),
  );
  const labelled = [...fields].map(([name, field], index) => {
    field.id = `input-${index}`;
    return element(
      "div",
      { className: "field" },
      element("label", { htmlFor: field.id }, columnName(name)),
      field,
    );
  });
  byId("inputs").replaceChildren(...labelled);
  clearScore();

  const row = (only?: string): object =>
    Object.fromEntries(
      [...fields].map(([name, { value }]) => [name, ((only ?? name) === name && value) || null]),
    );
  const isFaulty = (name: string): boolean => {
    try {
      return !scorer.scoreOne(row(name));
    } catch {
      return true;
    }
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    clearScore();
    try {
      const score = scorer.scoreOne(row(), { reasons: REASONS, contributions: true });
      byId("score").replaceChildren(...verdict(score, scorer.cutoff));
      byId("score").scrollIntoView({ block: "nearest" });
    } catch (error) {
      say("applicant-error", errorLine(error));
      const faulty = [...fields].filter(([name]) => isFaulty(name)).map(([, field]) => field);
      for (const field of faulty) field.ariaInvalid = "true";
      faulty[0]?.focus();
    }
  };
}

// A score never stands beside values that it was not made from.
form.addEventListener("input", () => byId("score").replaceChildren());
byId("applicant-clear").onclick = () => {
  for (const [name, field] of fields) {
    field.value = "";
    typed.set(name, "");
  }
  clearScore();
};
