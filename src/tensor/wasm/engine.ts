import { threads } from "#threads";
import { ScorewrightError } from "../../model/errors.ts";
import { type Kernels, MEMORY_FLAGS_AT, WASM } from "../generated/kernels.ts";
import { reserveMemory } from "../reserve-memory.ts";
import { Heap, PAGE_BYTES } from "./heap.ts";
import { Pool } from "./pool.ts";

/** An idle engine larger than this is dropped. */
const KEPT_BYTES = 64 * 2 ** 20;
/** Long enough for the next fit of a loop to reuse the memory. */
const IDLE_MILLISECONDS = 250;
const SHARED_FLAG = 2;

let compiled: WebAssembly.Module | undefined;
let current: Engine | undefined;

function compile(shared: boolean): WebAssembly.Module {
  const text = atob(WASM);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  // One binary serves both kinds of memory: only this flag of its import differs.
  if (shared) bytes[MEMORY_FLAGS_AT] |= SHARED_FLAG;
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    const message =
      "WebAssembly with SIMD is unavailable here. If the page has a content security policy, add 'wasm-unsafe-eval' to its script-src.";
    throw new ScorewrightError("backend", message, { cause });
  }
}

/**
 * The kernels, their memory and their threads, shared by all the jobs of a process.
 * WebAssembly memory cannot shrink, so it goes back to the system by dropping the whole engine.
 */
export class Engine {
  readonly memory: WebAssembly.Memory;
  readonly kernels: Kernels;
  readonly heap: Heap;
  readonly #pool?: Pool;
  #users = 0;
  #retirement?: ReturnType<typeof setTimeout>;

  private constructor() {
    const shared = threads.canShareMemory();
    compiled ??= compile(shared);
    this.memory = reserveMemory(shared);
    const { exports } = new WebAssembly.Instance(compiled, { env: { memory: this.memory } });
    this.kernels = exports as unknown as Kernels;
    this.heap = new Heap(this.memory);
    if (shared) this.#pool = new Pool(compiled, this.memory, exports);
  }

  /** Absent where memory cannot be shared or threads cannot start. */
  get pool(): Pool | undefined {
    return this.#pool?.isRefused ? undefined : this.#pool;
  }

  static acquire(): Engine {
    current ??= new Engine();
    current.#users++;
    clearTimeout(current.#retirement);
    return current;
  }

  release(): void {
    if (--this.#users > 0 || this.heap.pages * PAGE_BYTES <= KEPT_BYTES) return;
    this.#retirement = threads.idleTimer(() => {
      this.pool?.stop();
      current = undefined;
    }, IDLE_MILLISECONDS);
  }
}

/** What the engine holds at this moment. */
export function engineUsage(): { bytesInUse: number; bytesReserved: number; workers: number } {
  return {
    bytesInUse: current?.heap.bytesInUse ?? 0,
    bytesReserved: (current?.heap.pages ?? 0) * PAGE_BYTES,
    workers: current?.pool?.size ?? 0,
  };
}

/** How many tasks the engine's workers have run. A worker that has merely started proves nothing. */
export function tasksHelped(): number {
  return current?.pool?.tasksHelped ?? 0;
}
