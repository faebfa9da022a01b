// Finds a value among a category's levels, as `levelFinder` and `numberFinder` do.
import { isMissingText } from "../../model/cells.ts";
import { quote } from "../../model/errors.ts";
import { levelFinder } from "../../model/levels.ts";
import { fold, lookalikes } from "../../model/names.ts";
import { MOST_LEVELS, type ReadingSpec } from "../../model/types.ts";
import { AMBIGUOUS_COMMA, levelValues } from "../level-values.ts";
import type { Graph, Wire } from "./graph.ts";
import { countBelow } from "./numbers.ts";
import { checkLevels } from "./refusals.ts";
import { anyOf, foldedPattern, literal, missingPattern, padded, VALUE_PATTERNS } from "./spellings.ts";

/** A level's index; or for a missing value the number of levels, and for an unseen one, one more. */
export type Position = Wire;

/** Strings as the user gave them, or a look-up's results. */
export type Text = { strings: Wire } | LookedUpText;

export interface LookedUpText {
  index: Wire;
  /** By index. Null is missing. */
  results: (string | null)[];
  /** What the look-up was given, which the index after the last result leaves as it is. */
  kept?: Text;
}

export interface Category {
  /** For messages. */
  column: string;
  levels: string[];
  reading: ReadingSpec;
  /** See `levelFinder`. */
  mayBeRare: boolean;
}

type Choice = [pattern: string, position: number];

/** RE2 has a memory limit for each pattern. */
const LONGEST_PATTERN = 60_000;

/** What goes round each list of patterns, so that they need not each repeat it. */
type Frame = (pattern: string) => string;

function matchesAny(graph: Graph, strings: Wire, patterns: string[], frame: Frame = String): Wire {
  const batches: string[][] = [];
  let room = 0;
  for (const pattern of patterns) {
    if (pattern.length > room) {
      batches.push([]);
      room = LONGEST_PATTERN;
    }
    batches[batches.length - 1].push(pattern);
    room -= pattern.length;
  }
  return graph.any(
    batches.map((batch) =>
      graph.op("RegexFullMatch", [strings], { pattern: { string: frame(anyOf(batch)) } }),
    ),
  );
}

/**
 * The position that goes with the pattern that matches, of which there is at most one. Each bit of the
 * pattern's number is one match against half of them, so 255 levels take 8 matches.
 */
function choose(graph: Graph, strings: Wire, choices: Choice[], otherwise: Wire, frame?: Frame): Wire {
  if (choices.length === 0) return otherwise;
  const bits: Wire[] = [];
  for (let bit = 1; bit <= choices.length; bit *= 2) {
    const patterns = choices.filter((_, index) => (index + 1) & bit).map(([pattern]) => pattern);
    bits.push(graph.where(matchesAny(graph, strings, patterns, frame), BigInt(bit), 0n));
  }
  const number = bits.reduce((sum, bit) => graph.add(sum, bit));
  const chosen = graph.lookUp([0, ...choices.map(([, position]) => position)], number, "int64");
  return graph.where(graph.equal(number, 0n), otherwise, chosen);
}

const isTrimmed = (text: string): boolean => text === text.trim();

function findValue(graph: Graph, strings: Wire, { levels, reading, mayBeRare }: Category): Position {
  const values = levelValues(levels, reading, mayBeRare);
  const unseen = graph.repeat(BigInt(levels.length + 1));
  const choices = (["number", "boolean", "date"] as const).flatMap((type) =>
    [...values[type]].map(
      ([value, index]): Choice => [VALUE_PATTERNS[type](value), Number.isNaN(index) ? levels.length : index],
    ),
  );
  const position = choose(graph, strings, choices, unseen, padded);
  if (values.number.size === 0) return position;
  return graph.where(matchesAny(graph, strings, [padded(AMBIGUOUS_COMMA)]), unseen, position);
}

/** From the loosest rule to the strictest, each overruling those before it. */
function findString(graph: Graph, strings: Wire, category: Category): Position {
  const { column, levels, reading, mayBeRare } = category;
  checkLevels(column, levels);
  const [missing, unseen, ambiguous] = [0, 1, 2].map((after) => levels.length + after);
  const resembling = lookalikes(levels);
  const hasTwin = (level: string): boolean => resembling(level).length > 1;
  const refusesTwins = !mayBeRare && levels.length !== MOST_LEVELS && levels.some(hasTwin);
  const listed = (reading.missing ?? []).filter((text) => isTrimmed(text) && !isMissingText(text));

  const ofTwins = refusesTwins ? ambiguous : unseen;
  const byFold = new Map(levels.map((level, index) => [fold(level), hasTwin(level) ? ofTwins : index]));
  const folded = [...byFold].map(([text, position]): Choice => [foldedPattern(text), position]);
  let position = choose(graph, strings, folded, findValue(graph, strings, category));
  position = graph.where(matchesAny(graph, strings, [missingPattern(listed)]), BigInt(missing), position);

  // Those rules find most levels. The rest are found as they are spelt: with padding, and then without.
  const lost = [...levels.entries()].filter(
    ([, level]) => hasTwin(level) || isMissingText(level) || listed.includes(level.trim()),
  );
  const trimmed = lost.filter(([, level]) => isTrimmed(level));
  const untrimmed = lost.filter(([, level]) => !isTrimmed(level));
  position = choose(
    graph,
    strings,
    trimmed.map(([index, level]) => [padded(literal(level)), index]),
    position,
  );
  position = choose(
    graph,
    strings,
    untrimmed.map(([index, level]) => [literal(level), index]),
    position,
  );

  if (refusesTwins) {
    const message = `Column ${quote(column)}: a value could be either of two categories that the model tells apart. Spell it as one of them.`;
    graph.refuse(graph.equal(position, BigInt(ambiguous)), message);
    return graph.where(graph.equal(position, BigInt(ambiguous)), BigInt(unseen), position);
  }
  return position;
}

export function findText(graph: Graph, text: Text, category: Category): Position {
  if ("strings" in text) return findString(graph, text.strings, category);
  const { column, levels, reading, mayBeRare } = category;
  const find = levelFinder(column, levels, reading, mayBeRare);
  const positions = text.results.map((result) => {
    const found = result === null ? Number.NaN : (find(result) ?? levels.length + 1);
    return Number.isNaN(found) ? levels.length : found;
  });
  if (!text.kept) return graph.lookUp(positions, text.index, "int64");
  return graph.where(
    graph.equal(text.index, BigInt(positions.length)),
    findText(graph, text.kept, category),
    graph.lookUp([...positions, 0], text.index, "int64"),
  );
}

export function findNumber(graph: Graph, x: Wire, levels: number[]): Position {
  const order = [...levels.keys()].sort((a, b) => levels[a] - levels[b]);
  const rising = order.map((index) => levels[index]);
  const rank = countBelow(graph, x, rising);
  return graph.where(
    graph.equal(graph.lookUp([...rising, Number.NaN], rank), x),
    graph.lookUp([...order, 0], rank, "int64"),
    graph.where(graph.isMissing(x), BigInt(levels.length), BigInt(levels.length + 1)),
  );
}
