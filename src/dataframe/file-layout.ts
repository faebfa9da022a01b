import type { DateOrder, DecimalMark } from "../model/cells.ts";
import { type DataFrame, provenanceOf, withProvenance } from "./data-frame.ts";

/** How a file turned out to be written. All but the first two are for CSV. */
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
