// This module is loaded only for an Excel workbook.
import { quote } from "../../model/errors.ts";
import { checkpoints } from "../../tensor/progress.ts";
import { type Batch, chooseColumns, type ReadJob } from "../batch.ts";
import type { ReadOptions } from "../read-options.ts";
import { Remarks } from "../remarks.ts";
import type { Ranges } from "../source.ts";
import { finishStored, rulesFor } from "../stored/batch.ts";
import type { Gathered } from "../stored/retype.ts";
import { type Content, contentRanges } from "../unpack.ts";
import { chooseSheet } from "./choose-sheet.ts";
import { gatherColumn } from "./column.ts";
import { Grid } from "./grid.ts";
import { findTable } from "./layout.ts";
import { openPackage } from "./package.ts";
import type { Tab } from "./sheet.ts";
import { removeStandIns } from "./uncalculated.ts";
import { openXls } from "./xls.ts";
import { XLSB } from "./xlsb.ts";
import { XLSX } from "./xlsx.ts";

async function tabsOf({ format, source }: Content, ranges: Ranges): Promise<Tab[]> {
  if (format === "xls") return openXls(source.name, ranges);
  const { zipEntries } = await import("../zip.ts");
  return openPackage(source.name, await zipEntries(source.name, ranges), format === "xlsb" ? XLSB : XLSX);
}

/** A sheet is always one batch, since the library holds all of it anyway. */
export async function* read(content: Content, options: ReadOptions, job: ReadJob): AsyncIterable<Batch> {
  const checkpoint = checkpoints(options);
  const { name: file } = content.source;
  const remarks = new Remarks(file, options.onWarning, "row");
  const ranges = await contentRanges(content);
  const sheet = await chooseSheet(await tabsOf(content, ranges), options.sheet, remarks);
  const grid = new Grid(file, sheet);
  const { names, namedWidth, dataRows } = findTable(grid, options.header, remarks);
  job.onNames?.(names);
  const wanted = chooseColumns({ names, namedWidth }, options, job, file);
  const uncalculated = removeStandIns(sheet, dataRows);
  for (const row of dataRows) grid.fillMergesFrom(row);

  const lineOf = (row: number): number => dataRows[row] + 1;
  const columns: Gathered[] = [];
  for (const { name, field } of wanted) {
    const doubt = uncalculated.get(grid.left + field);
    if (doubt) remarks.warn("uncalculated", name, `column ${quote(name)} ${doubt}`);
    const cells = dataRows.map((row) => grid.cellAt(row, field));
    columns.push(gatherColumn(name, cells, lineOf, grid.reader, remarks));
    await checkpoint("reading", Math.round((ranges.size * columns.length) / wanted.length), ranges.size);
  }
  yield finishStored(columns, dataRows.length, wanted, rulesFor(columns, options, remarks), job.verbatim);
}
