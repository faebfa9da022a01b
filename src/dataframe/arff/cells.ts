// The cells of one line. `%` starts a comment, and either kind of quote protects what is inside it.

/** Null is missing. */
export type Cell = string | null;

/** What is wrong with a line. Whoever catches it knows which line that is. */
export class LineFault extends Error {
  constructor(
    problem: string,
    advice = "Fix the line, and put quotes round any value with spaces or marks.",
  ) {
    super(`${problem} ${advice}`);
  }
}

interface Word {
  text: string;
  isQuoted: boolean;
}

const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f" };
const SPACE = /\s*/y;
const BARE_WORD = /[^\s,{}%]+/y;
/** A line with none of these can simply be split at its commas. */
const SPECIAL = /['"{}%]/;

const unescaped = (text: string): string =>
  text.replace(/\\(?:u([\da-fA-F]{4})|([0-3][0-7]{2})|(.))/g, (_, hex, octal, letter) =>
    letter ? (ESCAPES[letter] ?? letter) : String.fromCharCode(Number.parseInt(hex ?? octal, hex ? 16 : 8)),
  );

/** A place in a line. */
export class Cursor {
  readonly #line: string;
  #at = 0;

  constructor(line: string) {
    this.#line = line;
  }

  /** Moves past the mark, if it comes next. */
  take(mark: string): boolean {
    const isNext = this.#next() === mark;
    if (isNext) this.#at++;
    return isNext;
  }

  /** Undefined at a comma, a brace, a comment or the end. */
  word(): Word | undefined {
    const line = this.#line;
    const first = this.#next();
    const start = this.#at;
    if (first !== "'" && first !== '"') {
      const text = this.#match(BARE_WORD);
      return text ? { text, isQuoted: false } : undefined;
    }
    let end = start + 1;
    while (end < line.length && line[end] !== first) end += line[end] === "\\" ? 2 : 1;
    if (end >= line.length) throw new LineFault("a quote is not closed.");
    this.#at = end + 1;
    return { text: unescaped(line.slice(start + 1, end)), isQuoted: true };
  }

  /** The words between each comma and the next, up to a brace, a comment or the end. */
  groups(): Word[][] {
    const groups: Word[][] = [];
    do {
      const words: Word[] = [];
      for (let word = this.word(); word; word = this.word()) words.push(word);
      groups.push(words);
    } while (this.take(","));
    return groups;
  }

  /** The groups after an opening brace. */
  groupsInBraces(): Word[][] {
    const groups = this.groups();
    if (!this.take("}")) throw new LineFault("a brace is not closed.");
    return groups.filter((words) => words.length > 0);
  }

  end(): void {
    const next = this.#next();
    if (next !== undefined && next !== "%") throw new LineFault(`"${next}" is out of place.`);
  }

  #next(): string | undefined {
    this.#match(SPACE);
    return this.#line[this.#at];
  }

  #match(pattern: RegExp): string {
    pattern.lastIndex = this.#at;
    const text = pattern.exec(this.#line)?.[0] ?? "";
    this.#at += text.length;
    return text;
  }
}

const bareCell = (text: string): Cell => (text === "?" || text === "" ? null : text);

/** Weka wants quotes round a value with spaces, but files written by hand often lack them. */
function toCell(words: Word[]): Cell {
  if (!words.some(({ isQuoted }) => isQuoted)) return bareCell(words.map(({ text }) => text).join(" "));
  if (words.length > 1) throw new LineFault("a comma is missing beside a quoted value.");
  return words[0].text;
}

/** Where there are no commas, spaces or tabs separate the cells. */
export function toCells(groups: Word[][]): Cell[] {
  return groups.length === 1 ? groups[0].map((word) => toCell([word])) : groups.map(toCell);
}

export interface Row {
  /** By attribute. Those that a sparse row leaves out are undefined. */
  cells: (Cell | undefined)[];
  weight?: Cell;
}

function denseCells(cells: Cell[], width: number, endsInComma: boolean): Cell[] {
  if (cells.length === width || (endsInComma && cells.length === width + 1)) return cells;
  const count = `${cells.length} ${cells.length === 1 ? "value" : "values"}`;
  throw new LineFault(`the row has ${count}, but the header declares ${width}.`);
}

function sparseCells(groups: Word[][], width: number): Row["cells"] {
  const cells: Row["cells"] = [];
  for (const [{ text }, ...value] of groups) {
    const index = /^\d+$/.test(text) ? Number(text) : width;
    if (index >= width || value.length === 0 || cells[index] !== undefined)
      throw new LineFault(`a sparse row needs pairs of a new index from 0 to ${width - 1} and a value.`);
    cells[index] = toCell(value);
  }
  return cells;
}

/** Either `1,2,a` or the sparse `{0 1, 2 a}`, and then perhaps a weight, as in `, {0.5}`. */
export function parseRow(line: string, width: number): Row {
  if (!SPECIAL.test(line) && !/\s/.test(line))
    return { cells: denseCells(line.split(",").map(bareCell), width, line.endsWith(",")) };
  const cursor = new Cursor(line);
  const isSparse = cursor.take("{");
  const groups = isSparse ? cursor.groupsInBraces() : cursor.groups();
  if (isSparse) cursor.take(",");
  const weights = cursor.take("{") ? toCells(cursor.groupsInBraces()) : undefined;
  if (weights && weights.length !== 1) throw new LineFault("a row's weight must be one number.");
  cursor.end();
  const weight = weights?.[0];
  if (isSparse) return { cells: sparseCells(groups, width), weight };
  const endsInComma = groups.at(-1)?.length === 0;
  if (weights && endsInComma) groups.pop();
  return { cells: denseCells(toCells(groups), width, endsInComma && !weights), weight };
}
