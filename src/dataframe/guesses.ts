// A column or a label value that is not found has often been hidden by a guess of the reader's.
import { ScorewrightError, type Warning } from "../model/errors.ts";

/** Whether a warning tells of a choice that decides what the columns are called, or how text is spelled. */
export function isGuess({ code, message }: Warning): boolean {
  if (code === "skipped-lines") return /: skipped \d+ title line/.test(message);
  return ["encoding", "sheet", "no-header"].includes(code);
}

/** The error with the guesses that could explain it, which are the messages of warnings. Others pass through. */
export function withGuesses(error: unknown, guesses: readonly string[] = []): unknown {
  if (!(error instanceof ScorewrightError) || (error.code !== "column" && error.code !== "label"))
    return error;
  const unsaid = guesses.filter((guess) => !error.message.includes(guess));
  if (unsaid.length === 0) return error;
  return new ScorewrightError(error.code, `${error.message} Note on ${unsaid.join(" Note on ")}`, {
    cause: error,
  });
}
