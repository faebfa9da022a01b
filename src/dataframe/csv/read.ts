import { quote } from "../../model/errors.ts";
import { checkpoints } from "../../tensor/progress.ts";
import { Workspace } from "../../tensor/workspace.ts";
import { type Batch, checkCells, chooseColumns, type ReadJob } from "../batch.ts";
import { noteLayout } from "../file-layout.ts";
import type { ReadOptions } from "../read-options.ts";
import { Remarks } from "../remarks.ts";
import type { OpenSource } from "../source.ts";
import { plainMark, typingRules } from "../typing-rules.ts";
import type { Content } from "../unpack.ts";
import { CellDecoder } from "./cell-decoder.ts";
import { openText } from "./decode.ts";
import { finishBatch } from "./finish.ts";
import { detectLayout } from "./layout.ts";
import { RawTable } from "./raw-table.ts";
import { Scanner } from "./scanner.ts";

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

/** Streams a CSV file into at least one batch. */
export async function* readCsv(content: Content, options: ReadOptions, job: ReadJob): AsyncIterable<Batch> {
  const checkpoint = checkpoints(options);
  const { source } = content;
  const { reader, encoding } = await openText(content, options.encoding);
  let workspace: Workspace | undefined;
  try {
    const remarks = new Remarks(source.name, options.onWarning);
    const decoder = new CellDecoder();
    const bytes = await reader.peek(HEAD_BYTES);
    const isWhole = bytes.length < HEAD_BYTES;
    const layout = detectLayout({ bytes, isWhole }, options, decoder, remarks);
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
    const scanner = new Scanner(workspace, layout, grammar, sliceBytes, remarks);

    let parsedBytes = 0;
    const expectRows = (rows: number): number => {
      const textBytes = isWhole ? bytes.length : expectTextBytes(source, reader.position);
      return (rows * SPARE_ROWS * (job.batched ? Math.min(textBytes, BATCH_BYTES) : textBytes)) / parsedBytes;
    };
    const names = wanted.map(({ name }) => name);
    let raw = new RawTable(names, decoder, expectRows);
    for (let more = true, batches = 0; more; ) {
      more = await scanner.advance(reader, (slice, text, line) => {
        parsedBytes += slice.bytes;
        raw.append(slice, text, line);
      });
      // The text so far is a fair sample after a batch's worth, and twice the limit leaves room for error.
      const leastRows = Math.max(raw.rowCount, parsedBytes > BATCH_BYTES ? expectRows(raw.rowCount) / 2 : 0);
      checkCells(source.name, leastRows, wanted.length);
      await checkpoint("reading", source.bytesRead, source.size);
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
    scanner.skipped.report(remarks);
    if (decoder.guessed !== undefined) {
      const message = `the text is not UTF-8, so it is read as Windows-1252, as in ${quote(decoder.guessed)}.`;
      remarks.warn("encoding", null, `${message} If that looks wrong, use --encoding.`);
    }
  } finally {
    workspace?.close();
  }
}
