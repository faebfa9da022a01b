import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import { freeAddressSpace } from "../address-space.node.ts";
import { WORKER_SCRIPT } from "../generated/worker.ts";
import type { Threads } from "./threads.ts";

/** The address space that a thread may reserve: for its code and stack, and for a WebAssembly memory of its own. */
const THREAD_BYTES = 2 ** 30;
const MEMORY_BYTES = 10 * 2 ** 30;

/** Set aside for the live threads, which reserve theirs some time after they start. */
let promised = 0;

function startWorker(script: string, bytes: number, onFailure: () => void, workerData?: unknown): Worker {
  // A thread that meets `ulimit -v` aborts the whole process.
  if (freeAddressSpace() - promised < bytes + THREAD_BYTES) throw new Error("There is no room for a thread.");
  // Loaded late, since a small job starts no thread.
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  // The host's own flags, such as loaders and --input-type, must not apply to this script.
  const worker = new Worker(script, { eval: true, workerData, execArgv: [], env: {} });
  promised += bytes;
  return worker.on("error", onFailure).once("exit", () => {
    promised -= bytes;
  });
}

export const threads: Threads = {
  cores: availableParallelism,
  canShareMemory: () => true,
  freeAddressSpace,
  canBlock: () => true,
  start(setup, onFailure) {
    const script = `${WORKER_SCRIPT}\nworker.serve(require("node:worker_threads").workerData);`;
    const worker = startWorker(script, THREAD_BYTES, onFailure, setup);
    worker.unref();
    return () => void worker.terminate();
  },
  startScript(script, onReply, onFailure) {
    const listen = `const port = require("node:worker_threads").parentPort;
      port.on("message", async (message) => port.postMessage(await worker.answer(message)));`;
    const worker = startWorker(`${script}\n${listen}`, THREAD_BYTES + MEMORY_BYTES, onFailure).on(
      "message",
      onReply,
    );
    return { post: (message) => worker.postMessage(message), stop: () => void worker.terminate() };
  },
  yieldToEvents: () => setImmediate(),
  idleTimer: (action, milliseconds) => setTimeout(action, milliseconds).unref(),
};
