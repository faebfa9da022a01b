// A model file as an ONNX file. Every operation is one of the scorer's own, in its order, so the bits are the same.
import type { ColumnType, ModelFile } from "../../model/types.ts";
import { buildFeatures } from "./features.ts";
import { Graph, type Wire } from "./graph.ts";
import { buildLearner, calibrate } from "./learners.ts";
import { encodeModel, type Port } from "./protobuf.ts";
import { checkInputs } from "./refusals.ts";

const ROWS = ["rows"];

const INPUTS: Record<ColumnType, Omit<Port, "name">> = {
  number: { type: "double", description: "A number. NaN if missing." },
  boolean: { type: "double", description: "0 or 1. NaN if missing." },
  date: { type: "double", description: "Milliseconds since 1970 UTC. NaN if missing." },
  text: { type: "string", description: "A category. Empty if missing." },
};

const OUTPUTS = {
  probability: { type: "double", description: "The probability of bad." },
  prediction: { type: "int64", description: "1 if the probability is at least the cut-off, else 0." },
  points: { type: "double", description: "The scorecard's total." },
} as const;

/** The version of the file format that came with the newest opset in use. */
function irVersionFor(opsets: Map<string, number>): number {
  if ((opsets.get("") ?? 0) >= 20) return 9;
  return opsets.has("ai.onnx.ml") ? 8 : 6;
}

export function writeOnnx(file: ModelFile): Uint8Array {
  const { inputs, learner, calibration, cutoff, training } = file;
  checkInputs(inputs, ["probability", "prediction", ...(learner.kind === "scorecard" ? ["points"] : [])]);
  const graph = new Graph(inputs.map(({ name, type }) => ({ name, shape: ROWS, ...INPUTS[type] })));

  const learnt = buildLearner(graph, learner, buildFeatures(graph, file));
  graph.refuse(
    graph.isMissing(learnt.probability),
    "A row's numbers are too large to score. Check their units.",
  );
  const probability = graph.unlessRefused(calibrate(graph, calibration, learnt.probability));
  const prediction = graph.toInteger(graph.not(graph.less(probability, cutoff)));

  const output = (name: keyof typeof OUTPUTS, wire: Wire): Port & { wire: Wire } => ({
    name,
    wire,
    shape: ROWS,
    ...OUTPUTS[name],
  });
  const outputs = [output("probability", probability), output("prediction", prediction)];
  if (learnt.points) outputs.push(output("points", learnt.points));
  return encodeModel({
    irVersion: irVersionFor(graph.opsets),
    opsets: graph.opsets,
    graph: graph.finish("scorewright", outputs),
    metadata: { algorithm: training?.algorithm ?? learner.kind, cutoff: String(cutoff) },
  });
}
