import { MARGIN_UNIT } from "../tree-data.ts";

export const NODE_WORDS = 16;
const FEATURE_WORD = 8;
const LEFT_WORD = 9;
const VALUE_WORD = 10;
const MARGIN_STEP_WORD = 12;
const RUN_WORD = 13;
const OWNER_WORD = 14;

/** A `Node`'s run fields, for a threshold with missing values on either side. 0 for any other set of bins. */
function runWord(rightBins: Uint32Array): number {
  const firstLeft = rightBins[0] & 1;
  let lastLeft = -1;
  for (let word = 0; word < 8; word++) {
    const left = ~rightBins[word] | (word === 0 ? firstLeft : 0);
    if (left === 0) continue;
    if (lastLeft !== 32 * word - 1 || (left & (left + 1)) !== 0) return 0;
    lastLeft += 32 - Math.clz32(left);
  }
  return lastLeft < firstLeft ? 0 : 1 | ((128 - firstLeft) << 8) | (((lastLeft - firstLeft) ^ 128) << 16);
}

/** A tree as the kernels walk it: the `Node` records of kernels/asm/lib/tree-records.ts. It starts as a leaf. */
export class NodeTable {
  count = 1;
  depth = 0;
  readonly #depths = [0];
  #words = new Uint32Array(128 * NODE_WORDS);
  #values = new Float64Array(this.#words.buffer);

  get words(): Uint32Array {
    return this.#words.subarray(0, this.count * NODE_WORDS);
  }

  /** Gives a leaf two children, and returns the left one's index. */
  split(node: number, feature: number, rightBins: Uint32Array, owner = feature): number {
    const left = this.count;
    this.count += 2;
    if (this.count * NODE_WORDS > this.#words.length) this.#grow();
    const words = this.#words;
    words.set(rightBins, node * NODE_WORDS);
    words[node * NODE_WORDS + FEATURE_WORD] = feature;
    words[node * NODE_WORDS + OWNER_WORD] = owner;
    words[node * NODE_WORDS + LEFT_WORD] = left;
    words[node * NODE_WORDS + RUN_WORD] = runWord(rightBins);
    words[left * NODE_WORDS + LEFT_WORD] = left;
    words[(left + 1) * NODE_WORDS + LEFT_WORD] = left + 1;
    const depth = this.#depths[node] + 1;
    this.#depths.push(depth, depth);
    this.depth = Math.max(this.depth, depth);
    return left;
  }

  setValue(leaf: number, value: number): void {
    this.#values[(leaf * NODE_WORDS + VALUE_WORD) / 2] = value;
    this.#words[leaf * NODE_WORDS + MARGIN_STEP_WORD] = value * MARGIN_UNIT;
  }

  #grow(): void {
    const words = new Uint32Array(2 * this.#words.length);
    words.set(this.#words);
    this.#words = words;
    this.#values = new Float64Array(words.buffer);
  }
}
