import { WORKER_SCRIPT } from "../generated/worker.ts";
import type { Threads } from "./threads.ts";

const scriptUrls = new Map<string, string>();

function startWorker(script: string, onFailure: () => void): Worker {
  const url = scriptUrls.get(script) ?? URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  scriptUrls.set(script, url);
  const worker = new Worker(url);
  worker.onerror = (event) => {
    // Or the page would see it as an uncaught error of its own.
    event.preventDefault();
    onFailure();
  };
  return worker;
}

export const threads: Threads = {
  cores: () => navigator.hardwareConcurrency || 1,
  canShareMemory: () => globalThis.crossOriginIsolated === true,
  freeAddressSpace: () => Number.POSITIVE_INFINITY,
  canBlock: () => "WorkerGlobalScope" in globalThis,
  start(setup, onFailure) {
    const worker = startWorker(
      `${WORKER_SCRIPT}\nonmessage = (event) => worker.serve(event.data);`,
      onFailure,
    );
    worker.postMessage(setup);
    return () => worker.terminate();
  },
  startScript(script, onReply, onFailure) {
    const listen = "onmessage = async (event) => postMessage(await worker.answer(event.data));";
    const worker = startWorker(`${script}\n${listen}`, onFailure);
    worker.onmessage = (event) => onReply(event.data);
    return { post: (message) => worker.postMessage(message), stop: () => worker.terminate() };
  },
  // A message, because timers are throttled in background tabs.
  yieldToEvents: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(null);
    }),
  idleTimer: (action, milliseconds) => setTimeout(action, milliseconds),
};
