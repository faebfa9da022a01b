// Cuts JSON text into its objects: one on each line, spread over lines, or the items of one array.
import { SkippedLines } from "../csv/notes.ts";
import type { Chunks } from "../files.ts";
import type { Remarks } from "../remarks.ts";

const MOST_ROW_MEGABYTES = 16;
const [LINE_FEED, RETURN, SPACE, QUOTE, BACKSLASH, OPEN, CLOSE] = Array.from('\n\r "\\{}', (char) =>
  char.charCodeAt(0),
);

/** A string, so that nothing in it is touched; a number; or what Python writes for numbers that JSON lacks. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|NaN|-?Infinity/g;
/** Between objects: comments, and the fences of Markdown. */
const COMMENT_STARTS = "#/`";
const NEEDS_CARE = /(?<![.\d])\d{16}|NaN|Infinity/;

function mend(token: string): string {
  if (token === "NaN") return "null";
  if (/^-?Infinity$/.test(token)) return token.replace("Infinity", "1e999");
  // As in CSV, an integer that a double would round is kept as text.
  return /^-?\d{16,}$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
}

export interface NumberedRow {
  row: object;
  /** Where it is in the source, counting from 1. */
  line: number;
}

class Splitter {
  readonly #remarks: Remarks;
  /** The start of an object that the text so far has not closed. */
  #pending = "";
  #depth = 0;
  #inString = false;
  #isEscaped = false;
  #inComment = false;
  readonly #skipped = new SkippedLines();
  #line = 1;
  #startLine = 1;
  #previous = 0;
  #array: "unknown" | "none" | "open" | "closed" = "unknown";

  constructor(remarks: Remarks) {
    this.#remarks = remarks;
  }

  get line(): number {
    return this.#line;
  }

  split(text: string): NumberedRow[] {
    const rows: NumberedRow[] = [];
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const char = text.charCodeAt(at);
      if (this.#inString) {
        if (char === LINE_FEED) throw this.#invalid();
        this.#inString = this.#isEscaped || char !== QUOTE;
        this.#isEscaped = !this.#isEscaped && char === BACKSLASH;
      } else if (char <= SPACE) {
        if (char === RETURN || (char === LINE_FEED && this.#previous !== RETURN)) this.#line++;
        if (char === RETURN || char === LINE_FEED) this.#inComment = false;
      } else if (this.#depth === 0) {
        if (!this.#inComment) this.#between(text[at]);
        start = at;
      } else if (char === QUOTE) this.#inString = true;
      else if (char === OPEN) this.#depth++;
      else if (char === CLOSE && --this.#depth === 0) {
        rows.push(this.#parse(this.#pending + text.slice(start, at + 1)));
        this.#pending = "";
      }
      this.#previous = char;
    }
    if (this.#depth > 0) this.#pending += text.slice(start);
    if (this.#pending.length > MOST_ROW_MEGABYTES * 2 ** 20) {
      const message = `the object is not closed within ${MOST_ROW_MEGABYTES} MB. Write one object for each row.`;
      throw this.#remarks.error(this.#startLine, null, message, "limit");
    }
    return rows;
  }

  finish(): void {
    const unclosed = (what: string): string =>
      `the ${what} is never closed. Close it, or check that the file is whole.`;
    if (this.#depth > 0) throw this.#remarks.error(this.#startLine, null, unclosed("object"));
    if (this.#array === "open") throw this.#remarks.error(this.#line, null, unclosed("array"));
    this.#skipped.report(this.#remarks);
  }

  #between(char: string): void {
    if (char === "{" && this.#array !== "closed") {
      [this.#depth, this.#startLine] = [1, this.#line];
      if (this.#array === "unknown") this.#array = "none";
    } else if (char === "[" && this.#array === "unknown") this.#array = "open";
    else if (char === "]" && this.#array === "open") this.#array = "closed";
    else if (COMMENT_STARTS.includes(char)) {
      this.#inComment = true;
      this.#skipped.add("comment", 1, this.#line);
    }
    // Files that were joined may each have had a byte-order mark.
    else if (char !== "," && char !== "\ufeff" && char !== "\x1a")
      throw this.#remarks.error(
        this.#line,
        null,
        "this is not a JSON object. Write one object for each row.",
      );
  }

  #parse(text: string): NumberedRow {
    try {
      return {
        row: JSON.parse(NEEDS_CARE.test(text) ? text.replace(TOKEN, mend) : text),
        line: this.#startLine,
      };
    } catch {
      throw this.#invalid();
    }
  }

  #invalid(): Error {
    const message = "the object is not valid JSON. Fix it, or check that the file is whole.";
    return this.#remarks.error(this.#startLine, null, message);
  }
}

/** The objects in each chunk of UTF-8. */
export async function* jsonRows(chunks: Chunks, remarks: Remarks): AsyncIterable<NumberedRow[]> {
  const splitter = new Splitter(remarks);
  const decoder = new TextDecoder("utf-8", { fatal: true });
  function decode(chunk?: Uint8Array): string {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      const message = "the text from here on is not all UTF-8. Name its encoding with --encoding.";
      throw remarks.error(splitter.line, null, message);
    }
  }
  for await (const chunk of chunks) yield splitter.split(decode(chunk));
  splitter.finish();
  decode();
}
