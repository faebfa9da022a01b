// SAS data sets (.sas7bdat). This module is loaded only for one.
import { quote } from "../../model/errors.ts";
import { matchNames } from "../../model/names.ts";
import type { Batch, ReadJob } from "../batch.ts";
import type { Column } from "../column.ts";
import type { ReadOptions } from "../read-options.ts";
import { Remarks } from "../remarks.ts";
import { type Piece, readColumnar } from "../stored/columnar.ts";
import type { Content } from "../unpack.ts";
import { ColumnReader, type Rows } from "./columns.ts";
import { openSas } from "./file.ts";
import { TextReader } from "./text.ts";

/** Room for all the rows is made at once only if they are at most this many times the file's size. */
const MAX_TRUSTED_GROWTH = 16;

function warnOfSpecial({ name, special }: ColumnReader, remarks: Remarks): void {
  if (special.size === 0) return;
  const counts = Array.from(special, ([code, count]) => `${count} of ${code}`).join(", ");
  const message = `column ${quote(name)} has special missing values (${counts}), which are all read as missing.`;
  const advice = `To tell them apart, recode them in SAS, or read the column as categories with --type ${name}=text.`;
  remarks.warn("special-missing", name, `${message} ${advice}`);
}

export async function* read(content: Content, options: ReadOptions, job: ReadJob): AsyncIterable<Batch> {
  const { source } = content;
  const remarks = new Remarks(source.name, options.onWarning, "row");
  const { header, variables, rowCount, rowBytes, blocks } = await openSas(content, remarks);
  const text = new TextReader(header.encodingCode, options.encoding, remarks);
  const columns = variables.map((variable) => new ColumnReader(variable, text, header.isLittleEndian));

  const types = Object.entries(options.types ?? {});
  const asText = matchNames(
    types.filter(([, type]) => type === "text").map(([name]) => name),
    columns.map(({ name }) => name),
  );
  for (const column of columns) column.keepsSpecial = asText.includes(column.name);

  function* decode(rows: Rows, fields: number[]): Iterable<[number, Column]> {
    for (const field of fields) for (const cells of columns[field].read(rows)) yield [field, cells];
  }
  async function* pieces(fields: number[]): AsyncIterable<Piece> {
    for await (const rows of blocks) yield { rows: rows.count, columns: decode(rows, fields) };
    for (const column of columns) warnOfSpecial(column, remarks);
  }
  const isPlausible = rowCount * rowBytes <= (source.size ?? 0) * MAX_TRUSTED_GROWTH;
  yield* readColumnar(
    {
      name: source.name,
      fields: columns.map(({ name, type }) => ({ name, type })),
      rowCount: isPlausible ? rowCount : undefined,
      progress: () => [source.bytesRead, source.size],
      pieces,
    },
    options,
    job,
  );
}
