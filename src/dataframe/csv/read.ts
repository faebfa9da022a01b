import { quote } from "../../model/errors.ts";
import { checkpoints } from "../../tensor/progress.ts";
import { Workspace } from "../../tensor/workspace.ts";
import { type Batch, checkCells, chooseColumns, type ReadJob } from "../batch.ts";
import type { ChunkReader } from "../chunks.ts";
import { noteLayout } from "../file-layout.ts";
import type { ReadOptions } from "../read-options.ts";
import { Remarks } from "../remarks.ts";
import type { OpenSource } from "../source.ts";
import { plainMark, typingRules } from "../typing-rules.ts";
import type { Content } from "../unpack.ts";
import { CellDecoder } from "./cell-decoder.ts";
import { openText } from "./decode.ts";
import { finishBatch } from "./finish.ts";
import { detectLayout, type Head } from "./layout.ts";
import { SkippedLines } from "./notes.ts";
import { RawTable } from "./raw-table.ts";
import { Scanner } from "./scanner.ts";
import { unwrapRows } from "./unwrap.ts";
import { findWrapping } from "./wrapping.ts";

/** The layout is judged from this much text, and a file no longer than this starts no threads. */
const HEAD_BYTES = 2 ** 20;
/** Small enough that a slice's cells are still in the cache when they are copied out. */
const SLICE_BYTES = 2 ** 17;
const BATCH_BYTES = 2 ** 23;
/** Guessing too many rows costs only address space, while too few means copying every column. */
const SPARE_ROWS = 1.25;

/** How long the text will be, going by how much of it the source has given so far. Unpacking makes it longer. */
function expectTextBytes({ size, bytesRead }: OpenSource, textBytes: number): number {
  return size === null ? textBytes * 2 : Math.max(size, (size * textBytes) / bytesRead);
}

async function headOf(reader: ChunkReader): Promise<Head> {
  const bytes = await reader.peek(HEAD_BYTES);
  return { bytes, isWhole: bytes.length < HEAD_BYTES };
}

function warnOfEncoding({ guessed }: CellDecoder, remarks: Remarks): void {
  if (guessed === undefined) return;
  const message = `the text is not UTF-8, so it is read as Windows-1252, as in ${quote(guessed)}.`;
  remarks.warn("encoding", null, `${message} If that looks wrong, use --encoding.`);
}

/** Streams a CSV file into at least one batch. */
export async function* readCsv(content: Content, options: ReadOptions, job: ReadJob): AsyncIterable<Batch> {
  const checkpoint = checkpoints(options);
  const { source } = content;
  const { reader: text, encoding } = await openText(content, options.encoding);
  const remarks = new Remarks(source.name, options.onWarning);
  const decoder = new CellDecoder();
  const skipped = new SkippedLines();
  function report(): void {
    skipped.report(remarks);
    warnOfEncoding(decoder, remarks);
  }
  let workspace: Workspace | undefined;
  try {
    const head = await headOf(text);
    const wrapping = findWrapping(head, options.delimiter);
    const reader = wrapping ? unwrapRows(text, 1, wrapping, remarks) : text;
    const { bytes, isWhole } = wrapping ? await headOf(reader) : head;
    const layout = detectLayout({ bytes, isWhole }, options, decoder, remarks);
    skipped.addRecords("title", layout.titles, 1);
    job.onNames?.(layout.names);
    const wanted = chooseColumns(layout, options, job, source.name);
    const rules = typingRules(layout, options, remarks);

    workspace = new Workspace({ threads: options.threads, cells: isWhole ? 0 : undefined });
    const columns = wanted.map(({ field, type, verbatim }) => ({
      field,
      asText: verbatim.length > 0 || (type !== "number" && type !== "guess"),
    }));
    const grammar = { ...layout, decimal: plainMark(rules), columns };
    const sliceBytes = job.sliceBytes ?? Math.min(SLICE_BYTES, Math.ceil(bytes.length / 8));
    const scanner = new Scanner(
      workspace,
      { reader, isUnwrapped: wrapping !== undefined, layout, skipped, remarks },
      grammar,
      sliceBytes,
    );

    let parsedBytes = 0;
    const expectRows = (rows: number): number => {
      const textBytes = isWhole ? bytes.length : expectTextBytes(source, scanner.bytesRead);
      return (rows * SPARE_ROWS * (job.batched ? Math.min(textBytes, BATCH_BYTES) : textBytes)) / parsedBytes;
    };
    const names = wanted.map(({ name }) => name);
    let raw = new RawTable(names, decoder, expectRows);
    for (let more = true, batches = 0; more; ) {
      more = await scanner.advance((slice, text, line) => {
        parsedBytes += slice.bytes;
        raw.append(slice, text, line);
      });
      // The text so far is a fair sample after a batch's worth, and twice the limit leaves room for error.
      const leastRows = Math.max(raw.rowCount, parsedBytes > BATCH_BYTES ? expectRows(raw.rowCount) / 2 : 0);
      checkCells(source.name, leastRows, wanted.length);
      await checkpoint("reading", source.bytesRead, source.size);
      if (!more) report();
      if (more ? !job.batched || parsedBytes < BATCH_BYTES : raw.rowCount === 0 && batches > 0) continue;
      yield noteLayout(finishBatch(raw, wanted, rules, job.verbatim), {
        encoding: decoder.guessed === undefined ? encoding : "windows-1252",
        delimiter: layout.delimiter,
        header: layout.header,
        decimal: rules.decimal.given ?? rules.decimal.usual ?? null,
        dateOrder: rules.dateOrder.given ?? rules.dateOrder.usual ?? null,
      });
      raw = new RawTable(names, decoder, expectRows);
      parsedBytes = 0;
      batches++;
    }
  } catch (error) {
    // What was skipped or guessed so far may be the cause.
    report();
    throw error;
  } finally {
    workspace?.close();
  }
}
