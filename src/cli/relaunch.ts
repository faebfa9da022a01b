// Node reserves 10 GB of address space for each WebAssembly memory, unless it was started with a flag.
// So under a low `ulimit -v` a command runs in a second process that has the flag.
import { ScorewrightError } from "../model/errors.ts";
import { freeAddressSpace } from "../tensor/address-space.node.ts";

const FLAG = "--disable-wasm-trap-handler";
const GIGABYTE = 2 ** 30;
/** Room for the engine, one that is being dropped, and the Parquet library. */
const AMPLE_BYTES = 40 * GIGABYTE;
/** With less, Node itself is apt to abort. */
const MIN_BYTES = GIGABYTE / 2;
const PAGE_BYTES = 2 ** 16;
const ABORTS = ["SIGABRT", "SIGTRAP", "SIGILL", "SIGSEGV"];
const HELP_FLAGS = ["-h", "--help", "-V", "--version"];
const REMEDY = "Raise `ulimit -v`: a small job needs 2 GB.";

export function needsRelaunch(args: string[]): boolean {
  if (args.length === 0 || args[0] === "help" || args.some((arg) => HELP_FLAGS.includes(arg))) return false;
  if (process.execArgv.includes(FLAG) || freeAddressSpace() >= AMPLE_BYTES) return false;
  return process.allowedNodeEnvironmentFlags.has(FLAG);
}

/** The standard three, and any other that an argument names, as a shell's `<(…)` does. */
function descriptors(args: string[]): (number | "ignore")[] {
  const named = args
    .flatMap((arg) => /\/(?:dev|proc\/self)\/fd\/(\d{1,3})$/.exec(arg)?.[1] ?? [])
    .map(Number);
  const { existsSync } = process.getBuiltinModule("node:fs");
  const open = [0, 1, 2, ...named.filter((fd) => existsSync(`/dev/fd/${fd}`))];
  return Array.from({ length: Math.max(...open) + 1 }, (_, fd) => (open.includes(fd) ? fd : "ignore"));
}

/** Gives the exit status. */
export async function relaunch(signal: AbortSignal): Promise<number> {
  const free = freeAddressSpace();
  if (free < MIN_BYTES)
    throw new ScorewrightError(
      "limit",
      `The limit on virtual memory leaves too little to work in. ${REMEDY}`,
    );
  // A quarter each for the engine and the Parquet library, and the rest for tables and threads.
  const pages = Math.floor(Math.min(free / 4, 4 * GIGABYTE) / PAGE_BYTES);
  const args = [...process.execArgv, FLAG, `--wasm-max-mem-pages=${pages}`, ...process.argv.slice(1)];
  const child = process.getBuiltinModule("node:child_process").spawn(process.execPath, args, {
    stdio: descriptors(args),
    // Or glibc would reserve 64 MB for each thread.
    env: { MALLOC_ARENA_MAX: "1", ...process.env },
    signal,
  });
  return new Promise((resolve, reject) => {
    child.on("error", (error) => signal.aborted || reject(error));
    child.on("exit", (status, ending) => {
      if (!ABORTS.includes(ending ?? "")) return resolve(status ?? 1);
      reject(
        new ScorewrightError("limit", `Node stopped, most likely at the limit on virtual memory. ${REMEDY}`),
      );
    });
  });
}
