// Raw columns through dense layers in f64: a perceptron's scores, and the projection of PCA.
import type { Layer, Scaling } from "../../model/kinds/perceptron.ts";
import type { Block } from "../block.ts";
import { ACTIVATIONS, type Activation } from "../matrices.ts";
import type { Workspace } from "../workspace.ts";
import type { FeatureValues } from "./feature-values.ts";

export interface ForwardInput {
  column: FeatureValues;
  /** Null for a category. */
  scaling: Scaling | null;
  /** The rows of the first layer's weights for the number or the first level, and for a missing value. */
  first: number;
  missing: number;
}

export interface ForwardPass {
  inputs: ForwardInput[];
  layers: Layer[];
  /** Between the layers. */
  activation?: Activation;
  /** Whether to give, in place of two last units, the second one's share of their softmax. */
  toProbability?: boolean;
}

interface LoadedInput {
  source: Float64Array | Int32Array;
  /** Room for a chunk of it. */
  block: Block<Float64Array | Int32Array>;
  /** The `Input` of kernels/asm/lib/layers.ts. */
  record: number[];
}

/** The columns are copied in this many rows at a time. */
const ROWS_PER_CHUNK = 8192;
const ROWS_PER_TASK = 256;

export const padded = (units: number): number => Math.ceil(units / 8) * 8;

export function loadLayer(workspace: Workspace, { biases, weights }: Layer): Block<Float64Array> {
  const width = padded(biases.length);
  const block = workspace.allocate(Float64Array, (1 + weights.length) * width);
  for (const [index, row] of [biases, ...weights].entries()) block.view.set(row, index * width);
  return block;
}

export function loadInput(workspace: Workspace, input: ForwardInput, rows: number): LoadedInput {
  const { column, scaling, first, missing } = input;
  const isNumber = "values" in column;
  const block = isNumber ? workspace.allocate(Float64Array, rows) : workspace.allocate(Int32Array, rows);
  const slots = isNumber ? 0 : workspace.copy(Uint32Array.from(column.slots)).address;
  const { centre, scale, limit } = scaling ?? { centre: 0, scale: 1, limit: 1 };
  const record = [block.address, slots, first, missing, centre, scale, limit];
  return { source: isNumber ? column.values : column.codes, block, record };
}

/** A column for each result. */
export function forward(
  workspace: Workspace,
  rows: number,
  { inputs, layers, activation = "relu", toProbability = false }: ForwardPass,
  pause: (done: number) => Promise<void>,
): Promise<Float64Array[]> {
  return workspace.scoped(async () => {
    const chunk = Math.min(rows, ROWS_PER_CHUNK);
    const loaded = inputs.map((input) => loadInput(workspace, input, chunk));
    const records = workspace.copy(Float64Array.from(loaded.flatMap(({ record }) => record)));
    const units = layers.map(({ biases }) => biases.length);
    const list = layers.flatMap((layer, index) => [loadLayer(workspace, layer).address, units[index]]);
    const network = [records, inputs.length, workspace.copy(Uint32Array.from(list)), layers.length] as const;
    const room = padded(units.reduce((most, count) => Math.max(most, count), inputs.length));
    const scratch = workspace.allocate(Float64Array, Math.ceil(chunk / ROWS_PER_TASK) * 3 * room);
    const results = Array.from(
      { length: toProbability ? 1 : units[units.length - 1] },
      () => new Float64Array(rows),
    );
    const out = workspace.allocate(Float64Array, results.length * chunk);
    const rest = [ACTIVATIONS.indexOf(activation), scratch, room, Number(toProbability), out, chunk] as const;

    for (let start = 0; start < rows; start += chunk) {
      await pause(start);
      const count = Math.min(chunk, rows - start);
      for (const { source, block } of loaded) block.view.set(source.subarray(start, start + count));
      workspace.parallel("forwardRows", count, ROWS_PER_TASK, ROWS_PER_TASK, ...network, ...rest);
      for (const [index, result] of results.entries()) {
        result.set(out.view.subarray(index * chunk, index * chunk + count), start);
      }
    }
    return results;
  });
}
