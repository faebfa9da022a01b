#!/usr/bin/env node
// The process: its signals, its streams and its exit status.
import { constants } from "node:os";
import { CommanderError } from "commander";
import { isOutOfMemory, tooLarge } from "../dataframe/damaged.ts";
import { ScorewrightError } from "../model/errors.ts";
import { createProgram } from "./program.ts";
import { needsRelaunch, relaunch } from "./relaunch.ts";
import { Terminal } from "./terminal.ts";

/** How long an interrupted job gets to tidy up. */
const GRACE_MILLISECONDS = 3000;

const interruption = new AbortController();
const terminal = new Terminal(interruption.signal);

for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.on(name, () => {
    process.exitCode = 128 + constants.signals[name];
    interruption.abort();
    // A read from a silent pipe cannot be aborted.
    setTimeout(() => process.removeAllListeners(name).kill(process.pid, name), GRACE_MILLISECONDS).unref();
  });
}

/** A reader such as `head` may leave early, which is no fault. */
function isClosedPipe(error: unknown): boolean {
  return error instanceof Error && (("code" in error && error.code === "EPIPE") || isClosedPipe(error.cause));
}

let hasFailed = false;

process.stdout.on("error", (cause) => {
  report(new ScorewrightError("file", `Cannot write to standard output: ${cause.message}.`, { cause }));
});
// There is nowhere left to report this one.
process.stderr.on("error", () => {});

function report(error: unknown): void {
  if (hasFailed || isClosedPipe(error)) return;
  hasFailed = true;
  if (error instanceof CommanderError) {
    // Commander has printed its own message.
    process.exitCode = error.exitCode;
    return;
  }
  process.exitCode ||= 1;
  if (interruption.signal.aborted) terminal.error("Interrupted.");
  else if (error instanceof ScorewrightError) terminal.error(error.message);
  else if (process.env.SCOREWRIGHT_DEBUG) console.error(error);
  else if (isOutOfMemory(error)) terminal.error(tooLarge("The job", error).message);
  else terminal.error(`Unexpected ${String(error)}. Set SCOREWRIGHT_DEBUG=1 to see where.`);
}

try {
  const args = process.argv.slice(2);
  if (needsRelaunch(args)) {
    const status = await relaunch(interruption.signal);
    process.exitCode ||= status;
  } else {
    const program = await createProgram(args, terminal);
    await program.parseAsync(args.length > 0 ? args : ["--help"], { from: "user" });
  }
} catch (error) {
  report(error);
}
