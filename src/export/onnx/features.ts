// From the inputs, through the steps, to the learner's features: src/model/row.ts and stages/row.ts as a graph.
import { type Contract, contractsOf } from "../../model/contract.ts";
import { quote } from "../../model/errors.ts";
import { missingValues } from "../../model/reading.ts";
import { listedNumber, outputType, resultsOf } from "../../model/stages/columns.ts";
import { Lineage } from "../../model/stages/lineage.ts";
import type { BucketsStep, RecodeStep, StandIn, Step, StepValue } from "../../model/stages/types.ts";
import type { ModelFile } from "../../model/types.ts";
import { standInsOf } from "../stand-ins.ts";
import { findNumber, findText, type Position, type Text } from "./categories.ts";
import type { Graph, Wire } from "./graph.ts";
import { binOf, clip, finite, isAmong, logarithm } from "./numbers.ts";

/** A wire holds doubles, with NaN for missing. */
type Column = Wire | Text;

function readInput(graph: Graph, contract: Contract): Column {
  const { name, type } = contract;
  if (type === "text") return { strings: name };
  const listed =
    type === "boolean"
      ? (contract.missing ?? [])
          .filter((text) => String(Number(text)) === text)
          .map(Number)
          .filter((code) => code !== 0 && code !== 1)
      : missingValues(type, contract);
  let x = contract.infinityIsMissing || type !== "number" ? finite(graph, name) : name;
  if (listed.length > 0) x = graph.where(isAmong(graph, x, listed), Number.NaN, x);
  if (type === "boolean") {
    const message = `Column ${quote(name)}: a value is not a boolean. Give 0 or 1, or NaN if it is missing.`;
    graph.refuse(graph.not(isAmong(graph, x, [0, 1, Number.NaN])), message);
  }
  return x;
}

/** `index` counts through the step's values, then its `missing`, then its `unseen`. */
function resultAt(graph: Graph, step: BucketsStep | RecodeStep, index: Wire, input: Column): Column {
  const results: StepValue[] = resultsOf(step);
  if (outputType(step, undefined) !== "text") {
    return graph.lookUp(
      results.map((result) => (result as number | null) ?? Number.NaN),
      index,
    );
  }
  const texts = results as (string | null)[];
  const keeps = step.kind === "recode" && step.unseen === undefined;
  return keeps ? { index, results: texts.slice(0, -1), kept: input as Text } : { index, results: texts };
}

function refuseInvalid(
  graph: Graph,
  { levels, refuse = [] }: RecodeStep,
  position: Position,
  column: string,
): void {
  for (const kind of refuse) {
    const [at, what] =
      kind === "missing" ? [levels.length, "a missing value"] : [levels.length + 1, "an unseen category"];
    const message = `Column ${quote(column)}: the model refuses ${what}. Fix it, or fit with another handleInvalid.`;
    graph.refuse(graph.equal(position, BigInt(at)), message);
  }
}

function replaceInfinities(graph: Graph, x: Wire, standIn: StandIn | undefined): Wire {
  if (!standIn) return x;
  // Equal would need a newer opset.
  const raised = graph.where(graph.less(x, -Number.MAX_VALUE), standIn.negative ?? Number.NaN, x);
  return graph.where(graph.less(Number.MAX_VALUE, x), standIn.positive ?? Number.NaN, raised);
}

function calculate(
  graph: Graph,
  step: Exclude<Step, RecodeStep>,
  wireOf: (name: string) => Wire,
  infinityIsMissing: boolean,
): Column {
  if (step.kind === "project") {
    const products = step.inputs.map((name, index) => graph.mul(wireOf(name), step.weights[index]));
    return finite(
      graph,
      products.reduce((sum, product) => graph.add(sum, product)),
    );
  }
  const x = wireOf(step.input);
  switch (step.kind) {
    case "fill":
      return graph.where(isAmong(graph, x, step.when.map(listedNumber)), step.value ?? Number.NaN, x);
    case "indicator":
      return graph.toDouble(isAmong(graph, x, step.when.map(listedNumber)));
    case "clip":
      return clip(graph, x, step.min, step.max);
    case "affine": {
      const scaled = graph.div(graph.sub(x, step.centre), step.scale);
      return infinityIsMissing ? finite(graph, scaled) : scaled;
    }
    case "log":
      return graph.where(graph.less(Number.MAX_VALUE, graph.op("Abs", [x])), x, logarithm(graph, x));
    case "buckets":
      return resultAt(graph, step, binOf(graph, x, step.edges), x);
  }
}

/** A wire per feature: doubles for a number, and a `Position` for a category. */
export function buildFeatures(graph: Graph, file: ModelFile): Wire[] {
  const { stages = [], learner } = file;
  const inputs = contractsOf(file);
  const columns = new Map(inputs.map((input) => [input.name, readInput(graph, input)]));
  const columnOf = (name: string): Column => columns.get(name) as Column;
  const lineage = new Lineage();
  // One-hot columns are a step each, and all look for the same levels.
  const found = new Map<Column, Map<string, Position>>();

  function find(name: string, levels: (string | number)[], forStep: boolean): Position {
    const values = columnOf(name);
    const known = found.get(values) ?? new Map<string, Position>();
    const key = JSON.stringify([levels, forStep]);
    let position = known.get(key);
    if (typeof values === "string") position ??= findNumber(graph, values, levels as number[]);
    else {
      // A contract describes the user's cells, and not what the steps make of them.
      const isInput = "strings" in values;
      const contract = isInput ? inputs.find((input) => input.name === name) : undefined;
      const rules = { reading: contract ?? {}, mayBeRare: forStep || !isInput };
      position ??= findText(graph, values, {
        column: lineage.nameFor(name),
        levels: levels as string[],
        ...rules,
      });
    }
    found.set(values, known.set(key, position));
    return position;
  }

  for (const step of stages) {
    if (step.kind === "recode") {
      const position = find(step.input, step.levels, true);
      refuseInvalid(graph, step, position, lineage.nameFor(step.input));
      columns.set(step.output, resultAt(graph, step, position, columnOf(step.input)));
    } else
      columns.set(
        step.output,
        calculate(graph, step, (name) => columnOf(name) as Wire, file.version === 1),
      );
    lineage.add(step);
  }
  const standIns = standInsOf(file);
  return learner.features.map(({ name, levels }, at) =>
    levels ? find(name, levels, false) : replaceInfinities(graph, columnOf(name) as Wire, standIns[at]),
  );
}
