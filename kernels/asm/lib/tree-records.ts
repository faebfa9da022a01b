// The records that src/tensor/trees/records.ts writes and reads, field for field.

/**
 * Sums over rows fit one vector. Lane 0 is the gradient; lane 1 has the Hessian in its low bits and the
 * row count above them. One integer add updates all three, in any order, with no rounding.
 */
export const HESSIAN_BITS: u64 = 38;
export const SUMS_BYTES: usize = 16;

/** 256 bins and three cache lines more, so that the low bins of different features use different cache sets. */
export const FEATURE_BYTES: usize = (256 + 12) * SUMS_BYTES;

/** Rows and histograms are padded to whole groups of four features. */
export function paddedFeatures(features: i32): i32 {
  return (features + 3) & ~3;
}

export function gradientOf(sums: v128): i64 {
  return i64x2.extract_lane(sums, 0);
}

export function hessianOf(sums: v128): i64 {
  return i64x2.extract_lane(sums, 1) & ((1 << HESSIAN_BITS) - 1);
}

export function rowsOf(sums: v128): i32 {
  return <i32>(i64x2.extract_lane(sums, 1) >>> HESSIAN_BITS);
}

/** A leaf has no bits set and is its own left child, so a walk can stay there without a branch. */
@unmanaged
export class Node {
  /** 256 bits: which bins go right. */
  private rightBins0: v128;
  private rightBins1: v128;
  feature: u32;
  left: u32;
  value: f64;
  /** The value in fixed point, for training. */
  marginStep: i32;
  /** Set if the bins that go left are one run. A bin goes right if bin + runShift > runLimit, as signed bytes. */
  isRun: bool;
  runShift: i8;
  runLimit: i8;
  /** For reasons: the model's feature, which may be spread over several columns of bins. */
  owner: u32;
}
export const NODE_BYTES: usize = 64;

export function nodeAt(nodes: usize, index: u32): Node {
  return changetype<Node>(nodes + <usize>index * NODE_BYTES);
}

/** 1 or 0. A shift uses only the low five bits of its count. */
export function goesRight(node: Node, bin: u32): u32 {
  return (load<u32>(changetype<usize>(node) + ((bin >> 5) << 2)) >> bin) & 1;
}

@unmanaged
export class Feature {
  /** Bin 0, for missing values, included. */
  bins: i32;
  categorical: i32;
  /** 1 for rising, -1 for falling, 0 for free. */
  trend: i32;
  private unused: i32;
}

export function featureAt(features: usize, index: i32): Feature {
  return changetype<Feature>(features + <usize>index * offsetof<Feature>());
}

@unmanaged
export class Rules {
  leastHessian: i64;
  leastLevelRows: i32;
  /** A sum of the flags below. */
  mode: i32;
  lambda: f32;
  categorySmoothing: f32;
  categoryPenalty: f32;
}

/** Splits are scored by entropy, not by the second-order gain. */
export const ENTROPY = 1;
/** Each feature offers one cut, drawn at random. */
export const RANDOM_CUTS = 2;

/** One histogram to build from rows, and perhaps its sibling's to derive from their parent's. */
@unmanaged
export class Job {
  node: i32;
  slot: i32;
  /** Position in the level. */
  built: i32;
  /** The sibling's position in the level, or -1. */
  derived: i32;
  parentSlot: i32;
}

export function jobAt(jobs: usize, index: i32): Job {
  return changetype<Job>(jobs + <usize>index * offsetof<Job>());
}

/** What one node may do. A bit for each feature that it may use follows the record. */
@unmanaged
export class Request {
  lower: f32;
  upper: f32;
  leastRows: i32;
  /** For its random cuts and ties. With 0, a tie goes to the lowest feature. */
  key: u32;
}

export function requestAt(requests: usize, position: i32, featureCount: i32): Request {
  return changetype<Request>(requests + position * (offsetof<Request>() + 4 * ((featureCount + 31) >> 5)));
}

export function mayUse(request: Request, feature: i32): bool {
  const word = load<u32>(changetype<usize>(request) + 4 * (feature >> 5), offsetof<Request>());
  return ((word >> feature) & 1) != 0;
}

@unmanaged
export class Split {
  rightBins0: v128;
  rightBins1: v128;
  left: v128;
  total: v128;
  /** -1 if no split is allowed. */
  feature: i32;
  score: f32;
}
export const SPLIT_BYTES: usize = 80;

/** A row's target is one word: weight << 9 | fold << 1 | label. */
export function labelOf(target: u32): u32 {
  return target & 1;
}

export function foldOf(target: u32): u32 {
  return (target >> 1) & 255;
}

export function weightOf(target: u32): u32 {
  return target >> 9;
}

/** A thread's slice of the rows. `order` lists them node by node, and `ranges` has each node's (start, end). */
@unmanaged
export class Shard {
  start: i32;
  end: i32;
  order: usize;
  spare: usize;
  ranges: usize;
  /** Room for each of its tasks to gather a block of rows. */
  blocks: usize;
  /** Where it builds a batch's histograms. The first shard has none: it builds straight into the slots. */
  partials: usize;
  /** Its histograms take this piece of each node's rows, of so many. */
  piece: i32;
  pieces: i32;
}

export function shardAt(shards: usize, index: i32): Shard {
  return changetype<Shard>(shards + <usize>index * offsetof<Shard>());
}
