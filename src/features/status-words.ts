// What the words of a loan's status suggest. They only ever raise a warning: the user says what is bad.
import { editDistance } from "../model/suggest.ts";

const UNFINISHED =
  /\b(current|active|open|issued|pending|ongoing|running|live|performing|outstanding|disbursed|in (progress|repayment)|up to date|not yet|grace|defer\w*|forbear\w*)\b/;
const LATE = /\b(late|delinquen\w*|arrears?|overdue|past due|dpd)\b/;
const LOST =
  /\b(default\w*|charged? ?offs?|writ(e|ten) ?offs?|bankrupt\w*|insolven\w*|repossess\w*|foreclos\w*|collections?|fraud\w*|loss|non ?performing|npl)\b/;
const ENDED = /\b(paid|repaid|closed|settled|completed|matured)\b/;
const NEGATION = /^(not?|non|never|without|un)$/;
/** Shorter words, and numbers, differ by one character on purpose: Stage 1 and Stage 3, class A and class B. */
const MIN_MISSPELT_LENGTH = 5;

function wordsOf(text: string): string[] {
  return (
    text
      .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
      .toLowerCase()
      .match(/\p{L}+|\d+/gu) ?? []
  );
}

/** Whether the text has such a word, and no "not" just before it. */
function says(text: string, words: RegExp): boolean {
  const plain = wordsOf(text).join(" ");
  const found = words.exec(plain);
  return found !== null && !NEGATION.test(plain.slice(0, found.index).trim().split(" ").at(-1) ?? "");
}

const hasEnded = (text: string): boolean => says(text, ENDED) || says(text, LOST);

export const soundsLost = (text: string): boolean => says(text, LOST);
export const soundsLate = (text: string): boolean => says(text, LATE) && !hasEnded(text);
export const soundsUnfinished = (text: string): boolean =>
  soundsLate(text) || (says(text, UNFINISHED) && !hasEnded(text));

function isSameWord(first: string, second: string): boolean {
  const [short, long] = first.length <= second.length ? [first, second] : [second, first];
  if (short === long) return true;
  if (short.length < MIN_MISSPELT_LENGTH || /\d/.test(short)) return false;
  return long.startsWith(short) ? long.length - short.length <= 3 : editDistance(short, long) <= 1;
}

/** Whether a text holds a phrase, despite case, punctuation, an ending or a slip, or denies it. */
export function mentionOf(phrase: string, text: string): "holds" | "denies" | undefined {
  const [sought, words] = [wordsOf(phrase), wordsOf(text)];
  if (!sought.some((word) => /\p{L}{3}/u.test(word))) return undefined;
  if (sought.join("") === words.join("")) return "holds";
  if (
    words.some((word) => /^(non|not|un)/.test(word) && word.replace(/^(non|not|un)/, "") === sought.join(""))
  )
    return "denies";
  const start = words.findIndex((_, at) =>
    sought.every((word, next) => isSameWord(word, words[at + next] ?? "")),
  );
  if (start < 0) return undefined;
  return NEGATION.test(words[start - 1] ?? "") ? "denies" : "holds";
}
