import { clearTable, intern } from "./lib/csv-dictionary";
import { NOT_PLAIN, parsePlain, parseShort } from "./lib/csv-number";
import { byteAt, endOfBreak, findBreakOr, isBreak, QUOTE, SPACE, skipSpaces } from "./lib/csv-scan";
import { addressOf, get, set } from "./lib/memory";

// The u32 words that describe a slice. src/dataframe/csv/slice.ts explains them.
const START = 0;
const LIMIT = 1;
const VALUES = 2;
const SHAPES = 3;
const ROW_LINES = 4;
const ENTRIES = 5;
const TABLE = 6;
const END = 7;
const ROWS = 8;
const LINES = 9;
const BLANK_LINES = 10;
const TRAILING_BLANK_LINES = 11;
const ENTRY_COUNT = 12;
const STOPPED = 13;
/** The kernel's own: the lines of the record in hand. */
const RECORD_LINES = 14;
const LONE_CELLS = 15;
const SLICE_WORDS = 16;

const NINE: u32 = 57;
const EMPTY_SHAPE = 254;
const TEXT_SHAPE = 255;

function add(slice: usize, word: i32, amount: i32): void {
  set<i32>(slice, word, get<i32>(slice, word) + amount);
}

/** The closing quote of the cell whose text starts at `from`, or `textEnd` if there is none. */
function findClosingQuote(from: usize, textEnd: usize, slice: usize): usize {
  let at = from;
  while (true) {
    at = findBreakOr(i8x16.splat(<i8>QUOTE), at);
    const isQuote = byteAt(at) == QUOTE;
    if (at == textEnd || (isQuote && byteAt(at + 1) != QUOTE)) return at;
    if (!isQuote) add(slice, RECORD_LINES, 1);
    at = min(isQuote ? at + 2 : endOfBreak(at) + 1, textEnd);
  }
}

/** Stores the cell in [from, to) if it is blank or a plain number, and returns its shape. */
function storeNumber(from: usize, to: usize, mark: u32, target: usize): i32 {
  let shape = parseShort(from, to, mark, target);
  if (shape != NOT_PLAIN) return shape;
  if (byteAt(from) > NINE) return TEXT_SHAPE;
  let last = to;
  while (last > from && byteAt(last - 1) == SPACE) last--;
  if (last == from) return EMPTY_SHAPE;
  shape = parsePlain(skipSpaces(from), last, mark, target);
  return shape == NOT_PLAIN ? TEXT_SHAPE : shape;
}

/** Stores the text in [from, to) as the index of its entry. */
function storeText(from: usize, to: usize, owner: u32, slice: usize, tableBits: i32, target: usize): void {
  const count = get<i32>(slice, ENTRY_COUNT);
  const table = get<u32>(slice, TABLE);
  const entry = intern(from, <u32>(to - from), owner, table, tableBits, get<u32>(slice, ENTRIES), count);
  if (entry == count) add(slice, ENTRY_COUNT, 1);
  store<f64>(target, <f64>entry);
}

/** Whether the `count` bytes before `end` are all the delimiter. */
function endsEmpty(end: usize, count: i32, delimiter: u32): bool {
  for (let back = 1; back <= count; back++) if (byteAt(end - back) != delimiter) return false;
  return true;
}

/** Counts the record in hand as a row or as a blank line. */
function countRecord(slice: usize, isRow: bool): void {
  if (isRow) {
    set<i32>(get<u32>(slice, ROW_LINES), get<i32>(slice, ROWS), get<i32>(slice, LINES));
    add(slice, ROWS, 1);
    set<i32>(slice, TRAILING_BLANK_LINES, 0);
  } else {
    add(slice, BLANK_LINES, 1);
    add(slice, TRAILING_BLANK_LINES, 1);
  }
  add(slice, LINES, get<i32>(slice, RECORD_LINES));
}

/**
 * Parses slices [start, end) of CSV text into columns, each slice as if it began outside quotes.
 * A slice takes the records that start before its limit. It stops early at one that is malformed, has
 * other than `width` fields, or does not end before `textEnd`, where there must be a line feed.
 * plan: an i32 per field: -1 to skip it, or else its column x 2, + 1 to keep even numbers as text.
 * A slice's values (f64) and shapes (u8) are columns x rowCapacity. A text cell's value is its entry.
 */
export function parseCsvSlices(
  start: i32,
  end: i32,
  slices: usize,
  text: usize,
  textEnd: usize,
  plan: usize,
  width: i32,
  delimiter: u32,
  mark: u32,
  rowCapacity: i32,
  tableBits: i32,
): void {
  const delimiters = i8x16.splat(<i8>delimiter);
  for (let index = start; index < end; index++) {
    const slice = addressOf<u32>(slices, index * SLICE_WORDS);
    const limit = text + get<u32>(slice, LIMIT);
    for (let word = ROWS; word <= ENTRY_COUNT; word++) set<i32>(slice, word, 0);
    set<i32>(slice, LONE_CELLS, 0);
    let record = text + get<u32>(slice, START);

    while (record < limit) {
      const values = addressOf<f64>(get<u32>(slice, VALUES), get<i32>(slice, ROWS));
      const shapes = addressOf<u8>(get<u32>(slice, SHAPES), get<i32>(slice, ROWS));
      set<i32>(slice, RECORD_LINES, 1);
      let at = record;
      let fields = 0;
      let filled = false;
      while (true) {
        let from = at;
        let to = findBreakOr(delimiters, at);
        let quoted = false;
        if (byteAt(at) == SPACE) {
          at = skipSpaces(at);
          if (delimiter == SPACE) {
            if (fields > 0 && isBreak(byteAt(at))) break;
            from = at;
            to = findBreakOr(delimiters, at);
          }
        }
        if (byteAt(at) == QUOTE) {
          quoted = true;
          from = at + 1;
          to = findClosingQuote(from, textEnd, slice);
          // In a table of one column, a pair of quotes is how a missing value differs from a blank line.
          if (to > from || width == 1) filled = true;
          at = min(to + 1, textEnd);
          if (delimiter != SPACE) at = skipSpaces(at);
        } else {
          if (to > at) filled = true;
          at = to;
        }

        const use = fields < width ? get<i32>(plan, fields) : -1;
        fields++;
        if (use >= 0) {
          const cell = (use >> 1) * rowCapacity;
          const target = addressOf<f64>(values, cell);
          let shape = EMPTY_SHAPE;
          if (to != from) shape = (use & 1) == 0 ? storeNumber(from, to, mark, target) : TEXT_SHAPE;
          set<u8>(shapes, cell, <u8>shape);
          if (shape == EMPTY_SHAPE) store<f64>(target, NaN);
          if (shape == TEXT_SHAPE) storeText(from, to, (use & ~1) | <i32>quoted, slice, tableBits, target);
        }

        if (byteAt(at) != delimiter) break;
        // A run of spaces is one delimiter, which the next field skips.
        if (delimiter != SPACE) at++;
      }

      if (!isBreak(byteAt(at)) || endOfBreak(at) >= textEnd || (filled && fields != width)) break;
      if (byteAt(record) == QUOTE && filled && endsEmpty(at, width - 1, delimiter)) add(slice, LONE_CELLS, 1);
      countRecord(slice, filled);
      record = endOfBreak(at) + 1;
    }

    set<u32>(slice, END, <u32>(record - text));
    set<i32>(slice, STOPPED, <i32>(record < limit));
    clearTable(get<u32>(slice, TABLE), get<u32>(slice, ENTRIES), get<i32>(slice, ENTRY_COUNT));
  }
}
