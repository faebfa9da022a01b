// A job's warnings as the terminal shows them.
import { LEAK, leaksIn, withoutAdvice } from "../algorithms/review/priority.ts";
import type { Warning } from "../model/errors.ts";
import { plural } from "./text.ts";

const MAX_EXPLAINED = 10;

/** A comma would divide the name, and padding would be trimmed, so a wildcard stands for each. */
function dropArgument(columns: string[]): string {
  const list = columns.map((name) => name.replace(/,|^\s+|\s+$|\p{Cc}/gu, "*")).join();
  const word = /^[\p{L}\p{N}_.,-]+$/u.test(list) ? list : `'${list.replaceAll("'", "'\\''")}'`;
  return `--drop${list.startsWith("-") ? "=" : " "}${word}`;
}

function leakLines(leaks: Warning[]): string[] {
  const [isOne, rest] = [leaks.length === 1, leaks.length - MAX_EXPLAINED];
  const drop = dropArgument(leaks.flatMap(({ column }) => column ?? []));
  if (isOne) return [leaks[0].message, `  ${drop}`];
  return [
    `${plural(leaks.length, "column")} may leak the outcome. Strongest first:`,
    ...leaks.slice(0, MAX_EXPLAINED).map((leak) => `  ${withoutAdvice(leak)}`),
    ...(rest > 0 ? [`  And ${rest} more, which --json and --report name too.`] : []),
    "  The model cannot use what is known only after the decision. To leave them all out, run again with:",
    `  ${drop}`,
  ];
}

/** The lines of each note. All the leaks make one, the first. */
export function warningNotes(warnings: Warning[]): string[][] {
  const leaks = leaksIn(warnings);
  const others = warnings.filter(({ code }) => code !== LEAK).map(({ message }) => [message]);
  return leaks.length > 0 ? [leakLines(leaks), ...others] : others;
}
