// `scorewright/score`: synchronous scoring of single rows, with no dependencies and no WebAssembly.

import { checkScoreOptions, createScorer, type ScoreOptions, type Scorer } from "./scorer.ts";
import { openModelFile, parseScoringFile } from "./scoring-file.ts";

export { type ErrorCode, ScorewrightError } from "./errors.ts";
export type { Contributions, Reason, ReasonOptions } from "./reasons/reasons.ts";
export type { Score, ScoreOptions, Scorer } from "./scorer.ts";
export type { ColumnType, InputSpec } from "./types.ts";

/** Checks what scoring needs of a model file, given as JSON text or already parsed, and prepares it for scoring. `strict` holds for every row. */
export function loadModel(json: string | object, options?: Pick<ScoreOptions, "strict"> | number): Scorer {
  // `files.map(loadModel)` passes an index.
  const given = typeof options === "object" && options !== null ? options : {};
  checkScoreOptions("loadModel", given, ["strict"]);
  return createScorer(parseScoringFile(openModelFile(json)), given.strict);
}
