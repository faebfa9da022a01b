// Weka's Attribute-Relation File Format. This module is loaded only for a file of it.
import { quote, ScorewrightError } from "../../model/errors.ts";
import { fold } from "../../model/names.ts";
import { type Batch, checkWidth, type ReadJob } from "../batch.ts";
import { FIRST_YEAR_ADVICE, inCentury, USUAL_FIRST_YEAR } from "../cell-format.ts";
import type { Column } from "../column.ts";
import { openText } from "../csv/decode.ts";
import type { ReadOptions } from "../read-options.ts";
import { Remarks } from "../remarks.ts";
import { BATCH_CELLS } from "../stored/batch.ts";
import { type Piece, readColumnar } from "../stored/columnar.ts";
import { listedFor, missingFlag, type TypingOptions } from "../typing-rules.ts";
import type { Content } from "../unpack.ts";
import { type Attribute, numeric, parseAttribute } from "./attributes.ts";
import { type Cell, Cursor, LineFault, parseRow, type Row } from "./cells.ts";
import { type Line, readLines } from "./lines.ts";

const WEIGHT = "instance_weight";
/** Beyond both, a small file of sparse rows would fill the memory. */
const MAX_SPARSE_CELLS = 16_000_000;
const MAX_CELLS_PER_CHARACTER = 20;
/** KEEL's dialect adds the last two. */
const IGNORED_KEYWORD = /^@(relation|inputs?|outputs?)$/;

function onLine<T>({ text, number }: Line, remarks: Remarks, parse: (text: string) => T): T {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof LineFault)) throw error;
    throw remarks.error(number, null, error.message);
  }
}

/** The attributes, and the rows in the rest of the block in which the header ends. */
async function readHeader(blocks: AsyncIterator<Line[]>, remarks: Remarks): Promise<[Attribute[], Line[]]> {
  const attributes: Attribute[] = [];
  for (let block = await blocks.next(); !block.done; block = await blocks.next()) {
    for (const [index, line] of block.value.entries()) {
      const cursor = new Cursor(line.text);
      const keyword = onLine(line, remarks, () => cursor.word()?.text.toLowerCase() ?? "");
      if (IGNORED_KEYWORD.test(keyword)) continue;
      if (keyword === "@data" && attributes.length > 0) {
        onLine(line, remarks, () => cursor.end());
        return [attributes, block.value.slice(index + 1)];
      }
      if (keyword !== "@attribute") {
        const message = `${quote(line.text)} is not a declaration. List each @attribute, and then @data.`;
        throw remarks.error(line.number, null, message);
      }
      attributes.push(onLine(line, remarks, () => parseAttribute(cursor)));
      checkWidth(remarks.file, attributes.length);
    }
  }
  throw new ScorewrightError(
    "data",
    `${remarks.file} ends before its @data line. Download or write it again.`,
  );
}

function toColumn(
  { name, type, parse, expected, zero, hasShortYears }: Attribute,
  cells: (Cell | undefined)[],
  lines: Line[],
  options: TypingOptions,
  remarks: Remarks,
): Column {
  const contract = options.contracts?.find((input) => fold(input.name) === fold(name));
  const missing = [
    ...(options.missing ?? []),
    ...listedFor(name, options.missing),
    ...(contract?.missing ?? []),
  ];
  const values = cells.map((cell, row) => {
    if (typeof cell !== "string") return cell === null ? null : zero;
    const value = parse(cell);
    if (value !== undefined) return value;
    if (missing.includes(cell)) return null;
    const message = `${quote(cell)} is not ${expected}. Fix the cell, or list it with ${missingFlag(name, cell)}.`;
    throw remarks.error(lines[row].number, name, message);
  });
  if (hasShortYears) {
    // The rows come a piece at a time, so the column's other years cannot decide the century as they do in CSV.
    const known = options.firstYear ?? contract?.firstYear;
    const firstYear = known ?? USUAL_FIRST_YEAR;
    const message = `the two-digit years of column ${quote(name)} are read as ${firstYear} to ${firstYear + 99}. ${FIRST_YEAR_ADVICE}`;
    if (!known) remarks.warn("two-digit-year", name, message);
    return {
      type: "date",
      values: Float64Array.from(values, (time) => inCentury(firstYear, (time ?? Number.NaN) as number)),
    };
  }
  if (type === "number" || type === "date")
    return { type, values: new Float64Array(values.map((value) => (value ?? Number.NaN) as number)) };
  const codes = new Int32Array(values.map((value, row) => (value === null ? -1 : row)));
  return { type: "text", codes, levels: values.map(String) };
}

export async function* read(content: Content, options: ReadOptions, job: ReadJob): AsyncIterable<Batch> {
  const { source } = content;
  const remarks = new Remarks(source.name, options.onWarning);
  const blocks = readLines((await openText(content, options.encoding)).reader, remarks);
  const [attributes, firstLines] = await readHeader(blocks, remarks);
  const width = attributes.length;
  const rowOf = (line: Line): Row => onLine(line, remarks, (text) => parseRow(text, width));

  // The header does not say whether rows have weights, so the first rows must.
  const ahead = [...firstLines, ...((await blocks.next()).value ?? [])];
  const hasWeights = ahead.some((line) => line.text.includes("}") && rowOf(line).weight !== undefined);
  if (hasWeights) {
    let name = WEIGHT;
    while (attributes.some((attribute) => attribute.name === name)) name += "_";
    attributes.push({ ...numeric(name), zero: 1 });
    const message = `the rows have weights, which are read as the column ${quote(name)}.`;
    remarks.warn(
      "row-weights",
      name,
      `${message} Name it with --weight, so that it is not taken for a feature.`,
    );
  }

  function* decode(lines: Line[], fields: number[]): Iterable<[number, Column]> {
    const rows = lines.map(rowOf);
    const stray = hasWeights ? -1 : rows.findIndex(({ weight }) => weight !== undefined);
    if (stray >= 0) {
      const message =
        "this is the first row with a weight, and it comes too late. Add , {1} to the first row.";
      throw remarks.error(lines[stray].number, null, message);
    }
    for (const field of fields) {
      const cells = rows.map((row) => (field === width ? row.weight : row.cells[field]));
      yield [field, toColumn(attributes[field], cells, lines, options, remarks)];
    }
  }
  async function* pieces(fields: number[]): AsyncIterable<Piece> {
    // The columns have their types even if there are no rows.
    yield { rows: 0, columns: decode([], fields) };
    // A short line can stand for a wide sparse row.
    const pieceRows = Math.ceil(BATCH_CELLS / 4 / width);
    let [cells, characters] = [0, 0];
    for (let block: Line[] | undefined = ahead; block; block = (await blocks.next()).value) {
      cells += job.batched ? 0 : block.length * fields.length;
      for (const { text } of block) characters += text.length;
      if (cells > Math.max(MAX_SPARSE_CELLS, characters * MAX_CELLS_PER_CHARACTER)) {
        const message = `${source.name} is too sparse to load: nearly all its cells would be zeros. Load fewer columns.`;
        throw new ScorewrightError("limit", message);
      }
      for (let start = 0; start < block.length; start += pieceRows) {
        const lines = block.slice(start, start + pieceRows);
        yield { rows: lines.length, columns: decode(lines, fields) };
      }
    }
  }
  const fields = attributes.map(({ name, type }) => ({ name, type }));
  const progress = (): [number, number | null] => [source.bytesRead, source.size];
  yield* readColumnar({ name: source.name, fields, progress, pieces }, options, job);
}
