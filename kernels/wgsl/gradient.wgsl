// Gradients in integers alone, bit for bit as in kernels/asm/gradient.ts and bagging.ts. One thread to a row of a shard.

struct Params {
  rows: u32,
  firstRow: u32,
  heldOutFold: u32,
  sampleKey: u32,
  sampleLimit: u32,
  margin: i32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read> targets: array<u32>;
@group(0) @binding(2) var<storage, read_write> margins: array<i32>;
// (sigmoid(-m), ln(1 + e^-m)), 128 steps to a unit of margin.
@group(0) @binding(3) var<storage, read> table: array<vec2u>;
@group(0) @binding(4) var<storage, read_write> gradients: array<vec2i>;
@group(0) @binding(5) var<storage, read_write> order: array<u32>;
// The root's (start, end) in `order`, zero beforehand.
@group(0) @binding(6) var<storage, read_write> ranges: array<atomic<u32>>;
@group(0) @binding(7) var<storage, read_write> loss: array<atomic<u32>, 2>;
// A row is drawn once for each limit that its 30 random bits reach.
@group(0) @binding(8) var<storage, read> limits: array<vec4u, 2>;

const ONE = 1u << 24;
const STEP_BITS = 13u;

var<workgroup> tally: array<atomic<u32>, 2>;
var<workgroup> firstPlace: u32;

fn sizeOf(margin: i32) -> u32 {
  return min(u32(abs(margin)), ONE - 1);
}

fn interpolate(size: u32) -> vec2u {
  let below = table[size >> STEP_BITS];
  let above = table[(size >> STEP_BITS) + 1];
  return below - (((below - above) * (size & ((1u << STEP_BITS) - 1))) >> vec2u(STEP_BITS));
}

// a x b / 2^24, rounded.
fn scale(a: u32, b: u32) -> u32 {
  let product = addWide(multiplyWide(a, b), vec2u(ONE / 2, 0));
  return (product.y << 8) | (product.x >> 24);
}

fn leansWrong(word: u32, margin: i32) -> bool {
  return (labelOf(word) == 1) != (margin >= 0);
}

fn isSampled(row: u32) -> bool {
  let draw = randomWord(params.sampleKey, params.firstRow + row);
  return foldOf(targets[row]) != params.heldOutFold && draw <= params.sampleLimit;
}

@compute @workgroup_size(256)
fn fillMargins(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < params.rows) {
    margins[id.x] = params.margin;
  }
}

// Lists a row in `order`, with one global atomic per workgroup.
fn enrol(row: u32, sampled: bool, thread: u32) {
  var place = 0u;
  if (sampled) {
    place = atomicAdd(&tally[0], 1);
  }
  workgroupBarrier();
  if (thread == 0) {
    firstPlace = atomicAdd(&ranges[1], atomicLoad(&tally[0]));
  }
  workgroupBarrier();
  if (sampled) {
    order[firstPlace + place] = row;
  }
}

// Gives each sampled row its (gradient, Hessian).
@compute @workgroup_size(256)
fn logLossGradients(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) thread: u32) {
  let row = id.x;
  let sampled = row < params.rows && isSampled(row);
  if (sampled) {
    let word = targets[row];
    let tail = interpolate(sizeOf(margins[row])).x;
    let error = i32(scale(select(tail, ONE - tail, leansWrong(word, margins[row])), weightOf(word)));
    let hessian = scale(scale(tail, ONE - tail), weightOf(word));
    gradients[row] = vec2i(select(-error, error, labelOf(word) == 1), i32(max(hessian, 1)));
  }
  enrol(row, sampled, thread);
}

// Gives each row (weight if bad, weight), times its draws. Rows of one lot are drawn together, and lot 255 never.
@compute @workgroup_size(256)
fn drawRows(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) thread: u32) {
  let row = id.x;
  var weight = 0u;
  if (row < params.rows) {
    let lot = foldOf(targets[row]);
    let bits = vec4u(randomWord(params.sampleKey, select(params.firstRow + row, ~lot, lot != 0)) >> 2);
    weight = weightOf(targets[row]) * dot(vec4u(bits >= limits[0]) + vec4u(bits >= limits[1]), vec4u(1));
    weight *= u32(lot != 255);
    gradients[row] = vec2i(vec2u(weight * labelOf(targets[row]), weight));
  }
  enrol(row, weight > 0, thread);
}

// Adds the held-out rows' weighted loss to a 64-bit total. Carries come from what each atomic returns.
@compute @workgroup_size(256)
fn heldOutLogLoss(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) thread: u32) {
  let row = id.x;
  if (row < params.rows && foldOf(targets[row]) == params.heldOutFold) {
    let size = sizeOf(margins[row]);
    let slope = select(0, size << 4, leansWrong(targets[row], margins[row]));
    let rowLoss = scale(interpolate(size).y + slope, weightOf(targets[row]));
    if (atomicAdd(&tally[0], rowLoss) > ~rowLoss) {
      atomicAdd(&tally[1], 1);
    }
  }
  workgroupBarrier();
  if (thread == 0) {
    let low = atomicLoad(&tally[0]);
    atomicAdd(&loss[1], atomicLoad(&tally[1]) + u32(atomicAdd(&loss[0], low) > ~low));
  }
}
