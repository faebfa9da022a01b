// Writes synthetic .sas7bdat files, with only the fields that readers use.
import { bytesOf } from "../support.ts";
import { packRdc, packRle } from "./sas-compress.ts";

const MAGIC = "c2ea8160b31411cfbd92080009c7318c181f1011".match(/../g).map((hex) => Number.parseInt(hex, 16));
const HEADER_BYTES = 1024;
const COMPRESSIONS = { rle: ["SASYZCRL", packRle], rdc: ["SASYZCR2", packRdc] };
const MISSING_CODES = "_.ABCDEFGHIJKLMNOPQRSTUVWXYZ";

export const LAYOUTS = [4, 8].flatMap((word) =>
  [true, false].flatMap((little) =>
    [undefined, "rle", "rdc"].map((compression) => ({ word, little, compression })),
  ),
);

const joined = (parts) => Uint8Array.from(parts.flatMap((part) => Array.from(part)));

/** Each field is an offset and then bytes, or an offset, an integer and its size. */
function record({ little }, length, ...fields) {
  const bytes = new Uint8Array(length);
  for (const [at, value, size] of fields) {
    if (size === undefined) bytes.set(bytesOf(value), at);
    for (let byte = 0; byte < size; byte++)
      bytes[at + (little ? byte : size - 1 - byte)] = Number((BigInt(value) >> BigInt(8 * byte)) & 255n);
  }
  return bytes;
}

/** A number may be null, a special missing value such as ".A", or its bytes from the most significant. */
function cellBytes({ little }, { text, width = text ?? 8 }, value) {
  const bytes = new Uint8Array(text ?? 8);
  if (text) bytes.fill(0x20).set(bytesOf(value ?? ""));
  else if (typeof value === "number") new DataView(bytes.buffer).setFloat64(0, value);
  else bytes.set(Array.isArray(value) ? value : [255, 255, ~MISSING_CODES.indexOf(value?.[1] ?? ".")]);
  return little && !text ? bytes.slice(0, width).reverse() : bytes.slice(0, width);
}

/** The subheaders that describe the columns, and the block of text that has their names. */
function descriptions(layout, columns, widths, rowCount, mixRows) {
  const { word, compression, deleted, amended } = layout;
  const subheader = (signature, length, ...fields) =>
    record(layout, length, [0, signature, signature < 0 ? word : 4], ...fields);
  const list = (signature, bytes, ...fields) =>
    subheader(signature, bytes + 2 * word + 12, [word, bytes + 8, 2], ...fields);
  const start = [...bytesOf(`\0\0\0\0${COMPRESSIONS[compression]?.[0] ?? "        "}`)];
  const texts = [...start];
  const reference = (at, text) => [
    [at, amended ? 1 : 0, 2],
    [at + 2, 8 + texts.push(...bytesOf(text)) - bytesOf(text).length, 2],
    [at + 4, bytesOf(text).length, 2],
  ];
  const names = columns.flatMap(({ name }, index) => reference(word + 8 + 8 * index, name));
  const formats = columns.map(({ format = "" }) =>
    subheader(-1026, 40 + 3 * word, ...reference(3 * word + 22, format)),
  );
  const offsetOf = (index) => widths.slice(0, index).reduce((sum, width) => sum + width, 0);
  const attributes = columns.flatMap(({ text }, index) => {
    const at = (word + 8) * (index + 1);
    return [
      [at, offsetOf(index), word],
      [at + word, widths[index], 4],
      [at + word + 6, text ? 2 : 1, 1],
    ];
  });
  const block = (bytes) => list(-3, bytes.length, [word + 8, bytes]);
  const rowSizeBytes = word === 4 ? 480 : 808;
  const counts = {
    5: offsetOf(columns.length),
    6: rowCount,
    7: deleted.length,
    9: columns.length,
    15: mixRows,
  };
  const all = [
    subheader(
      0xf7f7f7f7,
      rowSizeBytes,
      ...Object.entries(counts).map(([at, count]) => [at * word, count, word]),
      [rowSizeBytes - 116, 12, 2],
      [rowSizeBytes - 114, compression ? 8 : 0, 2],
    ),
    subheader(0xf6f6f6f6, 3 * word, [word, columns.length, word]),
    block(amended ? start : texts),
    list(-1, 8 * columns.length, ...names),
    list(-4, (word + 8) * columns.length, ...attributes),
    ...formats,
  ];
  return [all.map((bytes) => ({ bytes, flags: 0 })), { bytes: block(texts), flags: 0 }];
}

const rowsStart = ({ word, foreign }, { subheaders }) => {
  const end = 4 * word + 8 + 3 * word * subheaders.length;
  return foreign ? end : Math.ceil(end / 8) * 8;
};

function freeBytes(layout, page) {
  const held = [...page.subheaders, ...page.rows].reduce((sum, { bytes }) => sum + bytes.length, 0);
  return layout.pageBytes - rowsStart(layout, page) - held - Math.ceil(page.rows.length / 8);
}

function pageBytesOf(layout, page) {
  const { word, pageBytes } = layout;
  const { subheaders, rows } = page;
  const type = page.type | (rows.some(({ isDeleted }) => isDeleted) ? 0x80 : 0);
  const fields = [
    [3 * word, freeBytes(layout, page), word],
    [4 * word, type, 2],
    [4 * word + 2, subheaders.length + rows.length, 2],
    [4 * word + 4, subheaders.length, 2],
  ];
  let end = pageBytes;
  for (const [index, { bytes, flags }] of subheaders.entries()) {
    const at = 4 * word + 8 + 3 * word * index;
    end -= bytes.length;
    fields.push([end, bytes], [at, end, word], [at + word, bytes.length, word], [at + 2 * word, [flags, 1]]);
  }
  const bits = new Uint8Array(Math.ceil(rows.length / 8));
  for (const [index, { bytes, isDeleted }] of rows.entries()) {
    fields.push([rowsStart(layout, page) + index * bytes.length, bytes]);
    if (isDeleted) bits[index >> 3] |= 0x80 >> (index & 7);
  }
  return record(layout, pageBytes, ...fields, [end - bits.length, bits]);
}

/**
 * A column has a `name`, its `values`, and perhaps a `format` and either a `text` width or a numeric `width`.
 * `deleted` and `moved` list rows. `amended` puts the names behind the rows. `foreign` is as Stat/Transfer writes.
 */
export function sasFile(columns, options = {}) {
  const layout = { word: 8, little: true, pageBytes: 2048, encoding: 20, deleted: [], moved: [], ...options };
  const { word, compression, deleted, moved } = layout;
  const widths = columns.map(({ text, width }) => text ?? width ?? 8);
  const rows = (columns[0]?.values ?? []).map((_, row) =>
    joined(columns.map((column) => cellBytes(layout, column, column.values[row]))),
  );
  const pages = [{ type: 0, subheaders: [], rows: [] }];
  function add(part, item, type = 0) {
    pages.at(-1)[part].push(item);
    if (freeBytes(layout, pages.at(-1)) >= 0) return;
    pages.at(-1)[part].pop();
    pages.push({ type, subheaders: [], rows: [], [part]: [item] });
  }
  const [described, names] = descriptions(layout, columns, widths, rows.length, 0);
  for (const subheader of described) add("subheaders", subheader);
  const mix = pages.at(-1);
  if (!compression) mix.type = 0x200;
  for (const [row, bytes] of rows.entries()) {
    const isDeleted = deleted.includes(row);
    const packed = COMPRESSIONS[compression]?.[1](bytes);
    const flags = (isDeleted ? 1 : 0) + (moved.includes(row) ? 2 : 0);
    if (!packed) add("rows", { bytes, isDeleted }, 0x100);
    else
      add(
        "subheaders",
        packed.length < bytes.length ? { bytes: packed, flags: flags + 4 } : { bytes, flags },
      );
  }
  [[pages[0].subheaders[0]]] = descriptions(layout, columns, widths, rows.length, mix.rows.length);
  if (layout.amended) pages.push({ type: 0x400, subheaders: [names], rows: [] });

  const [size, sizes] = word === 8 ? [0x33, 200] : [0x22, 196];
  const header = record(
    layout,
    HEADER_BYTES,
    [12, MAGIC],
    [32, [size, 0x22, 0, size, size, Number(layout.little)]],
    [70, [layout.encoding]],
    [sizes, HEADER_BYTES, 4],
    [sizes + 4, layout.pageBytes, 4],
    [sizes + 8, pages.length, word],
    [sizes + 16 + word, layout.foreign ? "9.0000M0" : "9.0401M6"],
  );
  return joined([header, ...pages.map((page) => pageBytesOf(layout, page))]);
}
