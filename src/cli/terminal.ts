import { byPriority } from "../algorithms/review/priority.ts";
import type { Warning } from "../model/errors.ts";
import type { JobOptions, Progress } from "../tensor/progress.ts";
import { isStandardOutput } from "./paths.ts";
import { bar, count, printable } from "./text.ts";
import { warningNotes } from "./warning-notes.ts";

/** A part of a summary. */
export interface Section {
  title: string;
  lines: string[];
}

type Result = Record<string, unknown> & { warnings?: Warning[] };

const MILLISECONDS_BETWEEN_FRAMES = 80;
const BAR_WIDTH = 30;
const CLEAR_LINE = "\r\x1b[K";
const STYLES = { bold: 1, red: 31, yellow: 33 };

function styled(stream: NodeJS.WriteStream, style: keyof typeof STYLES, text: string): string {
  return stream.isTTY && stream.hasColors() ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

function progressLine({ stage, done, total }: Progress): string {
  const amount = total
    ? `▕${bar(done / total, BAR_WIDTH)}▏ ${Math.floor((100 * done) / total)}%`
    : count(done);
  return `${stage.padEnd(9)} ${amount}`;
}

/** All that commands print goes through here: results to standard output, the rest to standard error. */
export class Terminal {
  readonly signal: AbortSignal;
  #lastFrame = performance.now();
  #showsProgress = false;

  constructor(signal: AbortSignal) {
    this.signal = signal;
  }

  /** Options that tie a job to this terminal's interrupt key and progress bar. */
  job(threads?: number): JobOptions {
    const isLive = process.stderr.isTTY && process.env.TERM !== "dumb";
    return {
      signal: this.signal,
      threads,
      onProgress: isLive ? (progress) => this.#draw(progress) : undefined,
    };
  }

  /** Prints a command's warnings, then its result as JSON or as a summary. */
  finish(flags: { json?: boolean; out?: string }, result: Result, summary: Section[]): void {
    const warnings = result.warnings && byPriority(result.warnings);
    for (const note of warningNotes(warnings ?? [])) this.#note("yellow", "warning:", note);
    const lines = flags.json
      ? JSON.stringify({ ...result, warnings }, null, 2)
          .split("\n")
          .map(printable)
      : summary.flatMap(({ title, lines }, index) => [
          ...(index > 0 ? [""] : []),
          styled(process.stdout, "bold", printable(title)),
          ...lines.map(printable),
        ]);
    this.#clearProgress();
    // A summary after the output itself would spoil it.
    if (!isStandardOutput(flags.out)) process.stdout.write(`${lines.join("\n")}\n`);
  }

  error(message: string): void {
    this.#note("red", "error:", [message]);
  }

  #note(style: keyof typeof STYLES, kind: string, lines: string[]): void {
    this.#clearProgress();
    const text = lines.map((line) => printable(line.replaceAll("\n", " "))).join("\n");
    process.stderr.write(`${styled(process.stderr, style, kind)} ${text}\n`);
  }

  #draw(progress: Progress): void {
    if (performance.now() - this.#lastFrame < MILLISECONDS_BETWEEN_FRAMES) return;
    this.#lastFrame = performance.now();
    this.#showsProgress = true;
    // A line that wraps could not be cleared.
    process.stderr.write(CLEAR_LINE + progressLine(progress).slice(0, process.stderr.columns - 1));
  }

  #clearProgress(): void {
    if (this.#showsProgress) process.stderr.write(CLEAR_LINE);
    this.#showsProgress = false;
  }
}
