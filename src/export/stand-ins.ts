import type { StandIn } from "../model/stages/types.ts";
import type { ModelFile } from "../model/types.ts";

/** Per feature, what the learner takes in place of its infinities. Undefined where they need no replacing. */
export function standInsOf({ version, infinities = [], learner }: ModelFile): (StandIn | undefined)[] {
  const listed = new Map(infinities.map((standIn) => [standIn.column, standIn]));
  return learner.features.map(({ name, levels }, at) => {
    if (levels || version === 1) return undefined;
    const multiplies =
      learner.kind === "perceptron" || (learner.kind === "linear" && !learner.terms[at].edges);
    return listed.get(name) ?? (multiplies ? { column: name, negative: null, positive: null } : undefined);
  });
}
