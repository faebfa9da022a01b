// Exact TreeSHAP, step for step as src/model/reasons/tree-shap.ts, which explains it.
// A block of rows visits every node together, two rows to a vector. At a split a row is in one of three states,
// so the divisions are done once for the block, into a table for the nine states of a pair of rows.
import { addressOf, get, set } from "./lib/memory";
import { goesRight, Node, nodeAt } from "./lib/tree-records";

const BLOCK_ROWS = 64;
/** A state is 0 for left, 1 for right, or this if the row has left the path at an earlier split on the feature. */
const ASTRAY = 2;
/** For one point and one state of a pair: the factors of both children, then their changes of pull. */
const ENTRY_BYTES: usize = 64;
/** Per point, a level has both children's products for a block, and a table. */
const LEVEL_BYTES_PER_POINT: usize = 2 * 8 * BLOCK_ROWS + 9 * ENTRY_BYTES;

/** The last split on a feature along the path. All zeros if there is none. */
@unmanaged
class Passage {
  /** The address of the rows' states there, u8. */
  states: usize;
  side: u32;
  reach: f64;
}

/** The head of a task's scratch. A passage for each feature follows, and then the levels. */
@unmanaged
class Walk {
  nodes: usize;
  points: usize;
  pointCount: i32;
  rows: i32;
  /** These two start at the block's first row. */
  columns: usize;
  out: usize;
  stride: i32;
}
const WALK_BYTES: usize = 32;

export function treeShapScratchBytes(features: i32, depth: i32, points: i32): i32 {
  const level = BLOCK_ROWS + points * <i32>LEVEL_BYTES_PER_POINT;
  return (<i32>WALK_BYTES + features * offsetof<Passage>() + (depth + 1) * level + 63) & ~63;
}

function pull(t: f64, reach: f64): f64 {
  return (1 - reach) / ((1 - t) * reach + t);
}

/** A split's value is the share that goes left. */
function shareOf(node: Node, side: u32): f64 {
  return side ? 1 - node.value : node.value;
}

function isLeaf(nodes: usize, index: u32): bool {
  return nodeAt(nodes, index).left == index;
}

/** Writes one field of the nine entries, given its value in each state. */
function spread(field: usize, step: usize, left: f64, right: f64, astray: f64): void {
  for (let second = 0; second < 3; second++, field += 3 * step) {
    const pair = f64x2.splat(second == 0 ? left : second == 1 ? right : astray);
    v128.store(field, f64x2.replace_lane(pair, 0, left));
    v128.store(field + step, f64x2.replace_lane(pair, 0, right));
    v128.store(field + 2 * step, f64x2.replace_lane(pair, 0, astray));
  }
}

/** table: 9 x points entries. A leaf's value is part of its factor. */
function fillTable(walk: Walk, node: Node, reach: f64, table: usize): void {
  const step = walk.pointCount * ENTRY_BYTES;
  for (let side: u32 = 0; side < 2; side++) {
    const share = shareOf(node, side);
    const further = reach * share;
    const value = isLeaf(walk.nodes, node.left + side) ? nodeAt(walk.nodes, node.left + side).value : 1;
    for (let point = 0; point < walk.pointCount; point++) {
      const t = get<f64>(walk.points, point);
      const before = (1 - t) * reach + t;
      const on = (((1 - t) * further + t) / before) * value;
      const off = (((1 - t) * further) / before) * value;
      const pullOn = pull(t, further) - pull(t, reach);
      const pullOff = -1 / (1 - t) - pull(t, reach);
      const field = table + point * ENTRY_BYTES + 16 * side;
      spread(field, step, side ? off : on, side ? on : off, share * value);
      spread(field + 32, step, side ? pullOff : pullOn, side ? pullOn : pullOff, 0);
    }
  }
}

function findStates(walk: Walk, node: Node, last: Passage, states: usize): void {
  const bins = walk.columns + node.feature * <usize>walk.stride;
  const earlier = last.states;
  const side = last.side;
  for (let row = 0, rows = walk.rows; row < rows; row++) {
    const follows = earlier == 0 || get<u8>(earlier, row) == side;
    set<u8>(states, row, <u8>select<u32>(goesRight(node, get<u8>(bins, row)), ASTRAY, follows));
  }
}

function entriesOf(table: usize, bytes: usize, states: usize, row: i32): usize {
  return table + 4 * bytes * (<usize>load<u8>(states + row) + 3 * <usize>load<u8>(states + row, 1));
}

/** Turns the path's products in `own`, pairs x points x v128, into their sums over the leaves below. */
function visit(walk: Walk, index: u32, own: usize, level: usize): void {
  const node = nodeAt(walk.nodes, index);
  const last = changetype<Passage>(changetype<usize>(walk) + WALK_BYTES + node.owner * offsetof<Passage>());
  const earlierStates = last.states;
  const earlierSide = last.side;
  const reach = earlierStates ? last.reach : 1;
  const rows = walk.rows;
  const bytes = <usize>walk.pointCount * 16;
  const states = level;
  const lefts = states + BLOCK_ROWS;
  const rights = lefts + (BLOCK_ROWS / 2) * bytes;
  const table = rights + (BLOCK_ROWS / 2) * bytes;
  findStates(walk, node, last, states);
  fillTable(walk, node, reach, table);

  for (let row = 0, at: usize = 0; row < rows; row += 2) {
    let entry = entriesOf(table, bytes, states, row);
    for (const end = at + bytes; at < end; at += 16, entry += ENTRY_BYTES) {
      const product = v128.load(own + at);
      v128.store(lefts + at, f64x2.mul(product, v128.load(entry)));
      v128.store(rights + at, f64x2.mul(product, v128.load(entry, 16)));
    }
  }
  for (let side: u32 = 0; side < 2; side++) {
    if (isLeaf(walk.nodes, node.left + side)) continue;
    last.states = states;
    last.side = side;
    last.reach = reach * shareOf(node, side);
    visit(walk, node.left + side, side ? rights : lefts, table + 9 * 4 * bytes);
  }
  last.states = earlierStates;
  last.side = earlierSide;
  last.reach = reach;

  const amounts = addressOf<f64>(walk.out, node.owner * walk.stride);
  for (let row = 0, at: usize = 0; row < rows; row += 2) {
    let entry = entriesOf(table, bytes, states, row);
    let paidLeft = f64x2.splat(0);
    let paidRight = paidLeft;
    for (const end = at + bytes; at < end; at += 16, entry += ENTRY_BYTES) {
      const left = v128.load(lefts + at);
      const right = v128.load(rights + at);
      paidLeft = f64x2.add(paidLeft, f64x2.mul(left, v128.load(entry, 32)));
      paidRight = f64x2.add(paidRight, f64x2.mul(right, v128.load(entry, 48)));
      v128.store(own + at, f64x2.add(left, right));
    }
    const amount = addressOf<f64>(amounts, row);
    v128.store(amount, f64x2.add(v128.load(amount), f64x2.add(paidLeft, paidRight)));
  }
}

/**
 * Adds each tree's contributions, in order, to rows [start, end) of `out`, features x stride, f64.
 * trees: (nodes' address, rule's address, points), u32; a rule is its points and then its weights, f64.
 * columns: `stride` bins each, u8. Ranges start at an even row, and the stride is even.
 * scratch: `scratchBytes` for each task, at first all zeros.
 */
export function addTreeShap(
  start: i32,
  end: i32,
  rowsPerTask: i32,
  trees: usize,
  treeCount: i32,
  columns: usize,
  features: i32,
  stride: i32,
  scratch: usize,
  scratchBytes: i32,
  out: usize,
): void {
  const walk = changetype<Walk>(scratch + <usize>(start / rowsPerTask) * scratchBytes);
  const root = changetype<usize>(walk) + WALK_BYTES + features * offsetof<Passage>();
  walk.stride = stride;
  for (let block = start; block < end; block += BLOCK_ROWS) {
    walk.rows = min(BLOCK_ROWS, (end - block + 1) & ~1);
    walk.columns = columns + block;
    walk.out = addressOf<f64>(out, block);
    for (let tree = 0; tree < treeCount; tree++) {
      const count = get<i32>(trees, 3 * tree + 2);
      walk.nodes = get<u32>(trees, 3 * tree);
      walk.points = get<u32>(trees, 3 * tree + 1);
      walk.pointCount = count;
      if (isLeaf(walk.nodes, 0)) continue;
      let at = root;
      for (let row = 0; row < BLOCK_ROWS; row += 2) {
        for (let point = 0; point < count; point++, at += 16) {
          v128.store(at, v128.load64_splat(addressOf<f64>(walk.points, count + point)));
        }
      }
      visit(walk, 0, root, at);
    }
  }
}
