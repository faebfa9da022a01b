import type { WorkerSetup } from "./worker.ts";

export interface ScriptThread {
  post(message: unknown): void;
  stop(): void;
}

/** What the pool needs of its host. `#threads` resolves to the Node or the browser version. */
export interface Threads {
  cores(): number;
  canShareMemory(): boolean;
  /** The bytes that the process may still reserve. Infinite if no limit is known. */
  freeAddressSpace(): number;
  /** False on a page's main thread, where `Atomics.wait` throws. */
  canBlock(): boolean;
  /**
   * Starts a thread that keeps no process alive, and returns the function that stops it.
   * A host that refuses either throws, or calls `onFailure` later.
   */
  start(setup: WorkerSetup, onFailure: () => void): () => void;
  /**
   * Starts a thread on a script that defines `worker.answer`, whose result for each message comes back as one.
   * It keeps the process alive until it is stopped. A host that refuses behaves as for `start`.
   */
  startScript(script: string, onReply: (reply: unknown) => void, onFailure: () => void): ScriptThread;
  /** Lets timers, signals and messages run. */
  yieldToEvents(): Promise<void>;
  /** A timer that keeps no process alive. */
  idleTimer(action: () => void, milliseconds: number): ReturnType<typeof setTimeout>;
}
