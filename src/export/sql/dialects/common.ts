// What several dialects share.
import { AMBIGUOUS_COMMA } from "../../level-values.ts";
import { chunks } from "../layout.ts";
import type { Parsing, Rewrite } from "./dialect.ts";

/** SQLite's parser has a stack of 100 before version 3.46, and an open call takes three places. */
const DEEPEST_CALLS = 12;

export function doubleQuoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function asciiLower(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

/** For engines without escapes. Line breaks are spelt out, since editors and clients change them. */
export function splicedText(text: string, character: string): string {
  if (!/\p{Cc}/u.test(text)) return singleQuoted(text);
  const parts = text
    .split(/(\p{Cc})/u)
    .map((part, at) => (at % 2 ? `${character}(${part.charCodeAt(0)})` : singleQuoted(part)));
  return `(${parts.filter((part) => part !== "''").join(" || ")})`;
}

/** Doubles backslashes, and spells out control characters. */
export function backslashed(text: string): string {
  const escaped = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replaceAll("\\", "\\\\").replace(/\p{Cc}/gu, escaped);
}

/** Each pair is the SQL of what to find and of what to put there. */
export function replacing(pairs: [string, string][]): Rewrite[] {
  return chunks(pairs, DEEPEST_CALLS).map((some) => (text) => [
    `${"replace(".repeat(some.length)}${text},`,
    ...chunks(some, 4).map((line, at, lines) => {
      const calls = line.map(([from, to]) => `${from}, ${to})`).join(", ");
      return `  ${calls}${at < lines.length - 1 ? "," : ""}`;
    }),
  ]);
}

/** For a `lower` that knows only ASCII: lowers the other letters that `keys` hold. */
export function loweringBeyondAscii(keys: string[]): Rewrite[] {
  const letters = keys.join(" ");
  // These two lower to letters whose capitals they are not.
  const capitals = new Set(["İ", "ẞ", ...[...letters].map((letter) => letter.toUpperCase())]);
  const wanted = [...capitals].filter((capital) => {
    const small = capital.toLowerCase();
    return /^\P{ASCII}$/u.test(capital) && small !== capital && letters.includes(small);
  });
  return replacing(wanted.map((capital) => [singleQuoted(capital), singleQuoted(capital.toLowerCase())]));
}

const NUMERAL = "[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?";
/** The bounds keep it within a double's range, beyond which a cast may fail. */
const CODE = "[-+]?[0-9]{1,99}([.,][0-9]{1,99})?(e[-+]0*[0-9]{1,2})?";

/** For an engine with the standard's TRIM, and a way to say that a text `matches` a regular expression. */
export function standardParsing(
  matches: (text: string, pattern: string) => string,
): Pick<Parsing, "strip" | "position" | "mask" | "isNumeral" | "isCode"> {
  return {
    strip: (side, text, characters) => `trim(${side} ${characters} FROM ${text})`,
    position: (text, part) => `position((${part}) IN ${text})`,
    mask: (text) => `translate(${text}, '012345678', '999999999')`,
    isNumeral: (text) => matches(text, `'^${NUMERAL}$'`),
    isCode: (text) => `${matches(text, `'^${CODE}$'`)} AND NOT ${matches(text, `'^${AMBIGUOUS_COMMA}$'`)}`,
  };
}
