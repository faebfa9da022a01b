// The order that a category's names plainly have, if any. It looks at the names alone.

export interface LevelOrder {
  /** The ordered levels, lowest first. A few, such as "unknown", may be left out. */
  levels: number[];
  /** Letters may be grades, or mere names of regions. Amounts and words of degree are sure. */
  isSure: boolean;
}

const MIN_ORDERED_LEVELS = 3;
const MAX_OTHER_LEVELS = 2;

const NUMBER = /(?<![\d.])(-(?=\d))?(\d+(?:,\d{3})*(?:\.\d+)?)(k\b)?/g;
const BELOW = /^(<|≤|under|below|less than|fewer than|up to|at most)|or (less|fewer|under)|and (under|below)/;
const ABOVE = /^(>|≥|over|above|more than|at least)|\+|plus|or (more|over|older)|and (over|above|up)/;
const LINKS =
  /or (less|fewer|more|older)|(less|fewer|more) than|at (least|most)|\b(under|below|over|above|up|to|and|or|plus|from|between|x|inf)\b/g;
const DAYS: Record<string, number> = { day: 1, week: 7, wk: 7, month: 30, mo: 30, year: 360, yr: 360 };

/** A place on the line for each of "< 1 year", "6 months", "18-25", "$10k to $20k" and "10+". */
function amountKeys(names: string[]): (number | undefined)[] {
  const parsed = names.map((name) => {
    const text = name.toLowerCase().replace(/^[.…\s]+/, "");
    const numbers = [...text.matchAll(NUMBER)].map(
      ([, minus, digits, k]) => Number(digits.replaceAll(",", "")) * (k ? 1000 : 1) * (minus ? -1 : 1),
    );
    const words =
      text
        .replace(NUMBER, " ")
        .replace(LINKS, " ")
        .match(/\p{L}+/gu) ?? [];
    const unit = words.at(-1)?.replace(/s$/, "") ?? "";
    const side = BELOW.test(text) || /-inf/.test(text) ? -1 : Number(ABOVE.test(text) || /inf\)/.test(text));
    // In "Branch 12", "D83" and "12A" the number is a name.
    const isCode = /^\p{L}/u.test(text.replace(LINKS, "").trim()) || unit.length === 1;
    const isRange = numbers.length === 2 && numbers[0] <= numbers[1];
    if (isCode || !(isRange || numbers.length === 1)) return undefined;
    const days = Object.hasOwn(DAYS, unit) ? DAYS[unit] : undefined;
    const [low, high] = [numbers[0], numbers[numbers.length - 1]].map((value) => value * (days ?? 1));
    const isMarked = isRange || side !== 0 || days !== undefined || /[%$€£]/.test(text);
    return { low, high, side: isRange ? 0 : side, isMarked, unit: days ? "day" : unit };
  });
  const found = parsed.filter((amount) => amount !== undefined);
  const spans = found.filter(({ side }) => side === 0).sort((a, b) => a.low - b.low || a.high - b.high);
  const overlaps = spans.some(({ low }, at) => at > 0 && low < spans[at - 1].high);
  const units = new Set(found.map(({ unit }) => unit).filter(Boolean));
  // Bare numbers in a column of text are codes.
  if (overlaps || units.size > 2 || !found.some(({ isMarked }) => isMarked)) return [];
  return parsed.map((amount) => amount && (amount.low + amount.high) / 2 + amount.side * 1e-6);
}

const SCALES = [
  "none,very low,low,medium low,medium,moderate,mid,middle,medium high,high,very high",
  "very poor,very bad,poor,bad,fair,average,good,very good,excellent,exceptional",
  "micro,very small,small,medium,large,very large",
  "deep subprime,subprime,near prime,prime,prime plus,super prime",
].map((scale) => scale.replaceAll(" ", "").split(","));

function wordKeys(names: string[], scale: string[]): (number | undefined)[] {
  const ranks = names.map((name) => scale.indexOf(name.toLowerCase().replace(/[\s_-]/g, "")));
  return ranks.map((rank) => (rank < 0 ? undefined : rank));
}

/** "A" to "G", "A1" to "G5", and ratings such as "AAA", "AA-" and "BB+". */
function gradeKeys(names: string[]): (number | undefined)[] {
  const matches = names.map((name) => name.trim().match(/^(([A-Z])\2{0,2})(\d?)([+-]?)$/));
  const letters = [...new Set(matches.flatMap((match) => (match ? [match[2].charCodeAt(0) - 65] : [])))];
  // Grades start at A and skip little, unlike the initials M, S and D.
  if (letters.length < 2 || !letters.includes(0) || Math.max(...letters) > letters.length) return [];
  return matches.map((match) => {
    if (!match) return undefined;
    const [, run, letter, digit, sign] = match;
    return letter.charCodeAt(0) * 1000 - run.length * 100 + Number(digit) * 3 + ["+", "", "-"].indexOf(sign);
  });
}

const MOODYS = ["aaa", "aa", "a", "baa", "ba", "b", "caa", "ca", "c"];

/** "Aaa", "Aa1" to "Aa3", and so on down to "C". */
function moodysKeys(names: string[]): (number | undefined)[] {
  // Without one of these, they are plain letter grades.
  if (!names.some((name) => /^(Aaa?|[BC][Aa]{1,2}|[bc]aa)[1-3]?$/.test(name.trim()))) return [];
  return names.map((name) => {
    const [, letters = "", digit] = /^([a-c]+)([1-3]?)$/i.exec(name.trim()) ?? [];
    const rank = MOODYS.indexOf(letters.toLowerCase());
    return rank < 0 ? undefined : rank * 4 + Number(digit || 2);
  });
}

export function orderOf(names: string[]): LevelOrder | undefined {
  const sure = [amountKeys(names), ...SCALES.map((scale) => wordKeys(names, scale))];
  for (const keys of [...sure, moodysKeys(names), gradeKeys(names)]) {
    const levels = [...keys.keys()].filter((level) => keys[level] !== undefined);
    if (levels.length < Math.max(MIN_ORDERED_LEVELS, names.length - MAX_OTHER_LEVELS)) continue;
    levels.sort((a, b) => (keys[a] as number) - (keys[b] as number));
    return { levels, isSure: sure.includes(keys) };
  }
  return undefined;
}
