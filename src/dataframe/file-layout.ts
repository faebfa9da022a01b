import type { DateOrder, DecimalMark } from "../model/cells.ts";
import { type DataFrame, provenanceOf, withProvenance } from "./data-frame.ts";
import { withGuesses } from "./guesses.ts";

/** How a file turned out to be written. All but the first two and the last are for CSV. */
export interface FileLayout {
  format: string;
  /** Whether it came in a gzip or zip archive. */
  packed: boolean;
  encoding?: string;
  delimiter?: string;
  header?: boolean;
  /** Given, or shown by the first rows. Null if neither, and then each column's own cells decided. */
  decimal?: DecimalMark | null;
  dateOrder?: DateOrder | null;
  /** For any format: the warnings that could explain why a column or a label value is not found. */
  guesses?: readonly string[];
}

/** Adds to what a batch's table remembers of its file. */
export function noteLayout<Batch extends { table: DataFrame }>(
  batch: Batch,
  found: Partial<FileLayout>,
): Batch {
  const provenance = provenanceOf(batch.table);
  const layout = { ...found, ...provenance.layout } as FileLayout;
  return { ...batch, table: withProvenance(batch.table, { ...provenance, layout }) };
}

/** An error about a table's columns or label, with what the reader guessed of its file. */
export function explained(table: DataFrame, error: unknown): unknown {
  return withGuesses(error, provenanceOf(table).layout?.guesses);
}
