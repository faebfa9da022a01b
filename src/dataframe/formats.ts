// The one place where a format is recognised, by its first bytes and never by the file's name.

import type { ChunkReader } from "./chunks.ts";

/** Enough for every signature below. */
export const SIGNATURE_BYTES = 1024;
/** An ARFF file may start with pages of comments. */
const MAX_COMMENT_BYTES = 2 ** 20;

/** Zeros count as space, since the text may be UTF-16. */
const GAP = String.raw`[\s\0]*`;
const MARK_AND_NOTES = String.raw`(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?(${GAP}(//|#|\x60{3})[^\r\n]*[\r\n])*`;
const OBJECT_START = String.raw`\{${GAP}("([^"\\]|\\.)*"${GAP}:|\}[\s\0,]*([{\]]|$))`;
/** An object, perhaps in an array, or an empty array. */
const JSON_START = new RegExp(
  String.raw`^${MARK_AND_NOTES}${GAP}((\[${GAP})?${OBJECT_START}|\[${GAP}\]${GAP}$)`,
);

/** The type and length of the first record of an .xls file that has no OLE container. */
const BIFF_STARTS = ["\t\0\x04\0", "\t\x02\x06\0", "\t\x04\x06\0", "\t\b\x06\0", "\t\b\b\0", "\t\b\x10\0"];
const SAS_START = `${"\0".repeat(12)}\xc2\xea\x81`;
/** A version from 102 to 115, a byte order, and the type of file. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: the format is binary.
const OLD_STATA_START = /^[\x66-\x73][\x01\x02]\x01/;
/** A workspace, or one object as text. */
const R_START = /^(RD[ABX][1-3]\r?\n[ABX]|A\r?\n[23]\r?\n\d{6}\r?\n(131840|197888))\r?\n/;
/** A name of 100 bytes, and then three numbers in octal. */
const TAR_START = /^[^\0][\s\S]{99}([0-7 ]{7}\0){3}/;
/** Ciphertext may start with any bytes, but soon has one that a header such as `PARENT,CHILD` would not. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells it from text
const ENCRYPTED_PARQUET_START = /^PAR[1E].*[\0\x02-\x08\x0e-\x19]/s;

/** Each format: what messages call it, and how it starts, with one character for each byte. */
const FORMATS = {
  gzip: ["a gzip archive", "\x1f\x8b"],
  zip: ["a zip archive", "PK\x03\x04", "PK\x05\x06"],
  /** These two are zip archives, told from others by their entries. */
  xlsx: ["an Excel workbook"],
  xlsb: ["a binary Excel workbook"],
  xls: ["an old Excel workbook", "\xd0\xcf\x11\xe0", ...BIFF_STARTS],
  parquet: ["a Parquet file", "PAR1\x15", ENCRYPTED_PARQUET_START],
  arrow: ["an Arrow file", "ARROW1\0"],
  arrowStream: ["an Arrow stream", "\xff\xff\xff\xff"],
  sasCatalog: ["a SAS catalog", `${SAS_START}\x63`],
  sas: ["a SAS data set", `${SAS_START}\x60`],
  sasTransport: ["a SAS transport file", "HEADER RECORD*******LIB", "**COMPRESSED** **COMPRESSED**"],
  stata: ["a Stata file", "<stata_dta>", OLD_STATA_START],
  spss: ["an SPSS file", /^\$FL[23]@\(#\)/, /^[\s\S]{456,470}SPSSPORT/],
  r: ["R data", R_START, "X\n\0\0\0", "B\n\x02\0\0\0", "B\n\x03\0\0\0"],
  tar: ["a tar archive", TAR_START],
  /** Told by its first line that is not a comment. */
  arff: ["an ARFF file"],
  json: ["JSON", JSON_START],
  orc: ["an ORC file", /^ORC[^ -~\t\r\n]/],
  avro: ["an Avro file", "Obj\x01"],
  markup: [
    "a web page or XML",
    /^(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|(table|meta|head|style|div)[\s>])/i,
    "MIME-Version:",
  ],
  pdf: ["a PDF document", "%PDF-"],
  sqlite: ["an SQLite database", "SQLite format 3\0"],
  bzip2: ["a bzip2 archive", /^BZh\d1AY/],
  xz: ["an xz archive", "\xfd7zXZ"],
  zstandard: ["a Zstandard archive", "\x28\xb5\x2f\xfd"],
  utf32: ["UTF-32 text", "\xff\xfe\0\0"],
  /** Whatever is nothing else. */
  csv: ["CSV"],
} satisfies Record<string, [name: string, ...starts: (string | RegExp)[]]>;

export type Format = keyof typeof FORMATS;

/** Without zeros or a byte-order mark, so that ASCII reads the same in UTF-16 as in UTF-8. */
function asciiOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes.filter((byte) => byte > 0 && byte < 128));
}

export function recognise(firstBytes: Uint8Array): Format {
  const signature = String.fromCharCode(...firstBytes);
  const fits = (start: string | RegExp): boolean =>
    typeof start === "string" ? signature.startsWith(start) : start.test(signature);
  return (Object.keys(FORMATS) as Format[]).find((format) => FORMATS[format].slice(1).some(fits)) ?? "csv";
}

/** Also finds ARFF, for which it may look further. It uses up none of the reader's bytes. */
export async function recogniseAhead(reader: ChunkReader): Promise<Format> {
  const signature = await reader.peek(SIGNATURE_BYTES);
  const format = recognise(signature);
  if (format !== "csv") return format;
  const bytes = /^\s*%/.test(asciiOf(signature)) ? await reader.peek(MAX_COMMENT_BYTES) : signature;
  const firstLine = /^[ \t]*[^%\s].*/m.exec(asciiOf(bytes))?.[0] ?? "";
  return /^\s*@(relation|attribute)(\s|$)/i.test(firstLine) ? "arff" : "csv";
}

export function describeFormat(format: Format): string {
  return FORMATS[format][0];
}

const ADVICE: Partial<Record<Format, string>> = {
  markup: "Save its table as CSV first. If it is named .xls, Excel can open it and save it as .xlsx.",
  sasCatalog: "It has formats and no rows: give the .sas7bdat file instead.",
  sasTransport: "Restore it to a .sas7bdat file in SAS, or save it as CSV first.",
  stata: "Save it as CSV first, with Stata's export delimited or with pandas.read_stata.",
  spss: "Save it as CSV first, with Save As in SPSS or with pyreadstat.",
  r: "Save the data frame as CSV or Parquet first, with write.csv or arrow::write_parquet.",
  tar: "Unpack it with tar -xf, and give the table that is in it.",
};

/** What to do with a file of a format that has no reader. */
export function adviceFor(format: Format): string {
  return ADVICE[format] ?? "Unpack it or save it as CSV first.";
}
