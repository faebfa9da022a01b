// The contract between the learners and a device. A learner loads its rows once. Each later call is a
// pass over those rows where they lie, and only small results come back.

import type { Block } from "./block.ts";
import type { ClassColumns, ClassSums } from "./class-sums.ts";
import type { Part } from "./cluster/part.ts";
import type { Families } from "./host/families.ts";
import type { Design, LinearData } from "./linear-data.ts";
import type { Matrices } from "./matrices.ts";
import type { BinnedTable, GrowthRules, TreeData, TreeTargets } from "./tree-data.ts";

export type BackendName = "wasm" | "webgpu";

export interface Targets {
  /** 1 for bad, 0 for good. */
  labels: Block<Uint8Array>;
  /** Finite and above 0. Absent when every row weighs 1. */
  weights?: Block<Float64Array>;
  /** Present after oversampling, and with groups or times. */
  families?: Families;
  /** Present when other tasks hold the rest of the table. */
  part?: Part;
}

export interface Backend {
  readonly name: BackendName;
  loadBins(table: BinnedTable, targets: TreeTargets, rules: GrowthRules): Promise<TreeData>;
  loadDesign(design: Design, targets: Targets): Promise<LinearData>;
  /** One result per column, in one read-back. */
  sumByClass(columns: ClassColumns, targets: Targets): Promise<ClassSums[]>;
  /** Dense algebra, for the learners that are made of matrix products. */
  matrices(): Matrices;
  /** Frees all that was loaded onto the device. */
  close(): void;
}
