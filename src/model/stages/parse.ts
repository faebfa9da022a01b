import { quote } from "../errors.ts";
import { type Field, number, rising } from "../field.ts";
import type { ColumnType } from "../types.ts";
import { inputsOf, outputType, resultsOf } from "./columns.ts";
import type { Listed, RecodeStep, StandIn, Step, StepValue } from "./types.ts";

type Types = Map<string, ColumnType>;
type Parser<Spec> = (step: Field, types: Types) => Omit<Spec, "kind" | "input" | "output">;

const numberOrNull = (field: Field): number | null => field.orNull(number);
const stepValue = (field: Field): StepValue =>
  typeof field.value === "string" ? field.value : numberOrNull(field);
const listed = (field: Field): Listed =>
  field.value === "inf" || field.value === "-inf" ? field.value : numberOrNull(field);

function column(field: Field, types: Types, mayBeText = false): string {
  const name = field.text();
  const type = types.get(name) ?? field.fail("is neither an input nor the output of an earlier step");
  return type === "text" && !mayBeText ? field.fail("is text, and must be a number") : name;
}

function fieldsOf<Name extends string>(step: Field, ...names: Name[]): Record<Name, Field> {
  return step.fields<string>("kind", "input", "output", ...names);
}

const parseRecode: Parser<RecodeStep> = (step, types) => {
  const fields = fieldsOf(step, "levels", "values", "missing", "unseen", "refuse");
  const fromText = types.get(step.get("input").text()) === "text";
  const levels = fields.levels.distinct((level) => (fromText ? level.text() : level.number()));
  const values = fields.values.list(stepValue, levels.length);
  const missing = stepValue(fields.missing);
  const mayKeep = fromText && [missing, ...values].some((value) => typeof value === "string");
  return {
    levels,
    values,
    missing,
    ...(mayKeep && fields.unseen.value === undefined ? {} : { unseen: stepValue(fields.unseen) }),
    ...fields.refuse.ifPresent((list) => ({
      refuse: list.distinct((item) => item.oneOf("missing", "unseen")),
    })),
  };
};

const PARSERS: { [Spec in Step as Spec["kind"]]: Parser<Spec> } = {
  fill(step) {
    const { when, value } = fieldsOf(step, "when", "value");
    return { when: when.distinct(listed), value: numberOrNull(value) };
  },
  indicator: (step) => ({ when: fieldsOf(step, "when").when.distinct(listed) }),
  clip(step) {
    const fields = fieldsOf(step, "min", "max");
    const [min, max] = [fields.min, fields.max].map(numberOrNull);
    return min !== null && max !== null && min > max ? fields.min.fail("is above max") : { min, max };
  },
  affine(step) {
    const { centre, scale } = fieldsOf(step, "centre", "scale");
    return { centre: centre.number(), scale: scale.number() || scale.fail("must not be 0") };
  },
  log(step) {
    fieldsOf(step);
    return {};
  },
  buckets(step) {
    const fields = fieldsOf(step, "edges", "values", "missing");
    const edges = rising(fields.edges);
    const values = fields.values.list(stepValue, edges.length + 1);
    return { edges, values, missing: stepValue(fields.missing) };
  },
  recode: parseRecode,
  project(step, types) {
    const fields = step.fields("kind", "inputs", "output", "weights");
    const inputs = fields.inputs.distinct((input) => column(input, types));
    if (inputs.length === 0) fields.inputs.fail("is empty");
    return { inputs, weights: fields.weights.list(number, inputs.length) };
  },
};

/** `types` holds those of the inputs, and is left holding those of the columns that the learner can see. */
export function parseSteps(steps: Field, types: Types): Step[] {
  return steps.list((field) => {
    const kind = field.get("kind").text() as Step["kind"];
    if (!Object.hasOwn(PARSERS, kind)) field.failUnknown(`kind ${quote(kind)}`);
    const step = {
      kind,
      ...(kind !== "project" && { input: column(field.get("input"), types, kind === "recode") }),
      output: field.get("output").text(),
      ...PARSERS[kind](field, types),
    } as Step;
    const type = outputType(step, types.get(inputsOf(step)[0]));
    if (type === "text" && "values" in step && resultsOf(step).some((value) => typeof value === "number")) {
      field.fail("gives both numbers and text");
    }
    types.set(step.output, type);
    return step;
  });
}

export function parseStandIns(list: Field, types: Types): StandIn[] {
  return list.distinct(
    (item) =>
      item.shape<StandIn>({
        column: (field) => column(field, types),
        negative: numberOrNull,
        positive: numberOrNull,
      }),
    (standIn) => standIn.column,
  );
}
