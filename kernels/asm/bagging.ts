// The rows of a forest's trees. A row's (gradient, Hessian) is (weight if bad, weight), times its draws,
// so a node's best value is its bad rate and its second-order gain is half the fall in Gini impurity.
import { NEVER_DRAWN } from "./lib/families";
import { addressOf, get, set } from "./lib/memory";
import { randomWord } from "./lib/random";
import { foldOf, labelOf, shardAt, weightOf } from "./lib/tree-records";
import { leavesOf, stepsOf } from "./lib/walk";

/** Out-of-bag votes have 16 fractional bits, so that 65,535 of them fit a word. */
const VOTE_SHIFT = 4;

/**
 * Starts a tree on shards [start, end): lists the drawn rows as the root's. A row is drawn once for each
 * of the eight `limits`, i32, that its 30 random bits reach. A row that is not drawn has a Hessian of 0.
 * Rows whose targets have the same lot share their bits, so a family is in the bag or out of it as one.
 */
export function drawRows(
  start: i32,
  end: i32,
  shards: usize,
  targets: usize,
  key: u32,
  limits: usize,
  gradients: usize,
): void {
  const low = v128.load(limits);
  const high = v128.load(limits, 16);
  for (let index = start; index < end; index++) {
    const shard = shardAt(shards, index);
    const order = shard.order;
    let drawn = 0;
    for (let row = shard.start, last = shard.end; row < last; row++) {
      const target = get<u32>(targets, row);
      const lot = foldOf(target);
      const bits = i32x4.splat(lot == NEVER_DRAWN ? -1 : <i32>(randomWord(key, lot ? ~lot : row) >> 2));
      const draws = popcnt(
        i16x8.bitmask(i16x8.narrow_i32x4_s(i32x4.ge_s(bits, low), i32x4.ge_s(bits, high))),
      );
      const weight = weightOf(target) * draws;
      set<i32>(gradients, 2 * row, weight * labelOf(target));
      set<i32>(gradients, 2 * row + 1, weight);
      set<i32>(order, drawn, row);
      drawn += i32(draws > 0);
    }
    set<i32>(shard.ranges, 0, 0);
    set<i32>(shard.ranges, 1, drawn);
  }
}

function vote(votes: usize, row: i32, step: i32): void {
  const at = addressOf<i64>(votes, row);
  store<i64>(at, load<i64>(at) + <i64>(step >> VOTE_SHIFT) + (1 << 32));
}

/** Lets a finished tree vote on the rows of shards [start, end) that it did not see. votes: (sum, count), u32. */
export function voteOutOfBag(
  start: i32,
  end: i32,
  shards: usize,
  nodes: usize,
  depth: i32,
  columns: usize,
  stride: usize,
  gradients: usize,
  votes: usize,
): void {
  for (let index = start; index < end; index++) {
    const shard = shardAt(shards, index);
    const unseen = shard.spare;
    let count = 0;
    for (let row = shard.start, last = shard.end; row < last; row++) {
      set<i32>(unseen, count, row);
      count += i32(get<i32>(gradients, 2 * row + 1) == 0);
    }
    for (let at = 0; at < count; at += 4) {
      const a = get<i32>(unseen, at);
      const b = get<i32>(unseen, min(at + 1, count - 1));
      const c = get<i32>(unseen, min(at + 2, count - 1));
      const d = get<i32>(unseen, min(at + 3, count - 1));
      const steps = stepsOf(
        leavesOf(nodes, depth, columns + a, columns + b, columns + c, columns + d, stride),
      );
      vote(votes, a, i32x4.extract_lane(steps, 0));
      if (b != a) vote(votes, b, i32x4.extract_lane(steps, 1));
      if (c != b) vote(votes, c, i32x4.extract_lane(steps, 2));
      if (d != c) vote(votes, d, i32x4.extract_lane(steps, 3));
    }
  }
}

/** Writes the mean vote, f64, of rows [start, end); NaN for a row with none. */
export function meanVotes(start: i32, end: i32, votes: usize, out: usize): void {
  for (let row = start; row < end; row++) {
    const count = <f64>get<u32>(votes, 2 * row + 1);
    set<f64>(out, row, <f64>get<u32>(votes, 2 * row) / (count * <f64>(1 << (20 - VOTE_SHIFT))));
  }
}
