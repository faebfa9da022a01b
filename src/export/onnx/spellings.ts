// RE2 patterns for the spellings that our scorer takes as one category. They list each letter's forms, since
// StringNormalizer needs a locale that many machines lack, and RE2's own way to ignore case is not ours.
import { MISSING } from "../../model/cells.ts";
import { fold } from "../../model/names.ts";

/** JavaScript's `\s`, which is also what `trim` removes. */
const SPACE =
  "[\\t-\\r \\x{a0}\\x{1680}\\x{2000}-\\x{200a}\\x{2028}\\x{2029}\\x{202f}\\x{205f}\\x{3000}\\x{feff}]";
/** No character from here on has a case or a decomposition. */
const END_OF_LETTERS = 0x30000;
/** A letter with more accents is matched with them in their standard order only. */
const MOST_REORDERED = 4;

let formsByLetter: Map<string, string[]> | undefined;

/** The single characters that are `letter` once in lower case and decomposed. */
function formsOf(letter: string): string[] {
  if (!formsByLetter) {
    // A capital sigma's lower case depends on its place in the word.
    formsByLetter = new Map([["ς", ["Σ"]]]);
    for (let code = 0; code < END_OF_LETTERS; code++) {
      const form = String.fromCodePoint(code);
      const plain = form.toLowerCase().normalize("NFD");
      if (plain !== form) formsByLetter.set(plain, [...(formsByLetter.get(plain) ?? []), form]);
    }
  }
  return formsByLetter.get(letter) ?? [];
}

function orders(marks: string[]): string[][] {
  if (marks.length < 2 || marks.length > MOST_REORDERED) return [marks];
  return marks.flatMap((mark, index) => orders(marks.toSpliced(index, 1)).map((rest) => [mark, ...rest]));
}

/** Ways to write a letter with its accents: in either case, and with any number of them joined to it. */
function candidatesFor(cluster: string): string[] {
  const [base, ...marks] = cluster.normalize("NFD");
  const candidates = orders(marks).flatMap((order) =>
    [0, ...order.map((_, index) => index + 1)].flatMap((joined) => {
      const letter = (base + order.slice(0, joined).join("")).normalize("NFD");
      return [letter, ...formsOf(letter)].map((form) => form + order.slice(joined).join(""));
    }),
  );
  return [...new Set([cluster, ...candidates])];
}

export function literal(text: string): string {
  return text.replace(/[^a-zA-Z0-9]/gu, (character) => `\\x{${character.codePointAt(0)?.toString(16)}}`);
}

export function anyOf(patterns: string[]): string {
  return patterns.length === 1 ? patterns[0] : `(?:${patterns.join("|")})`;
}

export function padded(pattern: string): string {
  return `${SPACE}*${pattern}${SPACE}*`;
}

/** The texts that are missing in any column, and those that are `listed`. */
export function missingPattern(listed: string[]): string {
  return padded(anyOf([`(?i:${MISSING.source.slice(1, -1)})`, ...listed.map(literal)]));
}

function lettersPattern(folded: string): string {
  return folded.replace(/ |[^ ]\p{M}*/gu, (cluster, at: number) => {
    if (cluster === " ") return `${SPACE}+`;
    const [before, after] = [folded.slice(0, at), folded.slice(at + cluster.length)];
    const forms = candidatesFor(cluster).filter((form) => fold(` ${before}${form}${after}`) === folded);
    const areSingle = forms.every((form) => [...form].length === 1);
    return areSingle && forms.length > 1 ? `[${literal(forms.join(""))}]` : anyOf(forms.map(literal));
  });
}

/** The texts that `fold` makes into `folded`. */
export function foldedPattern(folded: string): string {
  // An apostrophe that keeps text from being a formula is dropped, but only at the very start.
  const start = /^[-+=@]/.test(folded) ? "'?" : /^' ?[-+=@]/.test(folded) ? SPACE : "";
  return start + padded(lettersPattern(folded));
}

/** With any zeros before and after, either decimal mark, or one digit before the mark and an exponent. */
function numberPattern(value: number): string {
  const [mantissa, exponent] = Math.abs(value).toExponential().split("e");
  const [digits, power] = [mantissa.replace(".", ""), Number(exponent)];
  const withPoint = (places: number): string => {
    const whole = places > 0 ? digits.slice(0, places).padEnd(places, "0") : "0";
    const fraction = places > 0 ? digits.slice(places) : "0".repeat(-places) + digits;
    return `0*${whole}${fraction ? `[.,]${fraction}0*` : "(?:[.,]0+)?"}`;
  };
  if (value === 0) return `[-+]?${withPoint(1)}(?:[eE][-+][0-9]+)?`;
  const plain = `${withPoint(power + 1)}(?:[eE][-+]0+)?`;
  const scientific = `${withPoint(1)}[eE][${exponent[0]}]0*${Math.abs(power)}`;
  return (value < 0 ? "-" : "[+]?") + anyOf(power === 0 ? [plain] : [plain, scientific]);
}

/** In ISO 8601 and UTC. The parts of the time that are 0 may be left out. */
function datePattern(value: number): string {
  const [day, hour, minute, second, fraction] = new Date(value).toISOString().split(/[T:.Z]/);
  const unless = (isZero: boolean, pattern: string): string => (isZero ? `(?:${pattern})?` : pattern);
  const decimals = unless(fraction === "000", `[.,]${fraction.replace(/0{1,2}$/, "")}0*`);
  const seconds = unless(value % 60_000 === 0, `:${second}${decimals}`);
  const time = `[T ]${hour}:${minute}${seconds} ?(?:Z|UTC|[+]00(?::?00)?)?`;
  return literal(day) + unless(value % 86_400_000 === 0, time);
}

/** The trimmed texts that have a value, as a loader would spell it. No text matches two values. */
export const VALUE_PATTERNS = {
  number: numberPattern,
  boolean: (value: number): string => lettersPattern(String(value === 1)),
  date: datePattern,
};
