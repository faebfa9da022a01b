// What the training rows looked like, for monitoring. It holds aggregates only, and no score depends on it.
import { type Field, rising } from "./field.ts";
import { type InputSpec, MOST_LEVELS } from "./types.ts";

/** The first count is of missing values. */
export type Distribution =
  /** Then a count up to and including each edge, and one above the last. */
  | { edges: number[]; counts: number[] }
  /** Then a count for each level, and one for all other categories. */
  | { levels: string[]; counts: number[] };

export interface Baseline {
  /** If the fit had weights, their column. Every figure is then weighted, and counts are in effective rows. */
  weight?: string;
  /** Before any resampling, like everything here. */
  badRate: number;
  /** Null if too few rows were bad, or good, to measure it. */
  auc: { value: number; standardError: number } | null;
  /** Whether `auc` comes from rows that the scoring model had not seen. */
  heldOut: boolean;
  score: Distribution;
  /** One for each of the model's inputs. */
  inputs: Distribution[];
}

function parseDistribution(distribution: Field, isText: boolean, isWeighted: boolean): Distribution {
  const name = isText ? "levels" : "edges";
  const { [name]: cuts, counts } = distribution.fields(name, "counts");
  const { length } = cuts.list((item) => item);
  if (length >= MOST_LEVELS) cuts.fail("is too long");
  const tally = counts.list((item) => (isWeighted ? item.between(0, 2 ** 53) : item.whole()), length + 2);
  if (!tally.some((count) => count > 0)) counts.fail("counts no row");
  if (isText) return { levels: cuts.distinct((item) => item.text()), counts: tally };
  return { edges: rising(cuts), counts: tally };
}

export function parseBaseline(baseline: Field, inputs: InputSpec[]): Baseline {
  const fields = baseline.fields("weight", "badRate", "auc", "heldOut", "score", "inputs");
  const heldOut = fields.heldOut.value;
  const isWeighted = fields.weight.value !== undefined;
  return {
    ...fields.weight.ifPresent((field) => ({ weight: field.text() })),
    badRate: fields.badRate.between(0, 1),
    auc: fields.auc.orNull((auc) => {
      const { value, standardError } = auc.fields("value", "standardError");
      return { value: value.between(0, 1), standardError: standardError.between(0, 1) };
    }),
    heldOut: typeof heldOut === "boolean" ? heldOut : fields.heldOut.fail("must be true or false"),
    score: parseDistribution(fields.score, false, isWeighted),
    inputs: fields.inputs.list(
      (item, index) => parseDistribution(item, inputs[index].type === "text", isWeighted),
      inputs.length,
    ),
  };
}
