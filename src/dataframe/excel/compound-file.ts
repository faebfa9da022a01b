// The OLE compound file ([MS-CFB]) around an .xls workbook, and around other things.
import { CFB } from "@e965/xlsx";
import { ScorewrightError } from "../../model/errors.ts";

/** Places in the header. */
const [SECTOR_SHIFT, NEXT_LIST, HEADER_LIST] = [30, 68, 76];
const LISTED_IN_HEADER = 109;

/** Other kinds of compound file, by the name of a stream in them. */
const NOT_WORKBOOKS = {
  WordDocument: "a Word document",
  "PowerPoint Document": "a PowerPoint presentation",
  "__properties_version1.0": "an Outlook message",
};

export function hasPassword(file: string): ScorewrightError {
  return new ScorewrightError("data", `${file} has a password. Open it in Excel and save it without one.`);
}

/** SheetJS would follow a chain of sectors that loops until the memory ran out. */
function checkChains(bytes: Uint8Array): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const size = view.getUint16(SECTOR_SHIFT, true) === 12 ? 4096 : 512;
  const [sectors, perSector] = [Math.ceil(bytes.length / size) - 1, size / 4];
  const numberAt = (at: number): number => (at >= 0 && at + 4 <= bytes.length ? view.getInt32(at, true) : -1);
  const entry = (sector: number, index: number): number =>
    sector >= 0 ? numberAt((sector + 1) * size + index * 4) : -1;
  // The sectors of the allocation table are listed in the header, and then in a chain of their own.
  const tables = Array.from({ length: LISTED_IN_HEADER }, (_, index) => numberAt(HEADER_LIST + index * 4));
  for (
    let list = numberAt(NEXT_LIST);
    tables.length * perSector < sectors;
    list = entry(list, perSector - 1)
  ) {
    for (let index = 0; index < perSector - 1; index++) tables.push(entry(list, index));
  }
  const reachedFrom = new Int32Array(sectors).fill(-1);
  for (let start = 0; start < sectors; start++) {
    let sector = start;
    while (reachedFrom[sector] === -1) {
      reachedFrom[sector] = start;
      sector = entry(tables[Math.floor(sector / perSector)], sector % perSector);
      if (reachedFrom[sector] === start) throw new Error("A chain of sectors loops.");
    }
  }
}

export function workbookStream(file: string, bytes: Uint8Array): Uint8Array {
  checkChains(bytes);
  const container = CFB.read(bytes, { type: "buffer" });
  const find = (name: string): { content: ArrayLike<number> } | null => CFB.find(container, `/${name}`);
  // An .xlsx or .xlsb workbook with a password is wrapped in a compound file too.
  if (find("EncryptedPackage")) throw hasPassword(file);
  const stream = find("Workbook") ?? find("Book");
  if (stream) return stream.content instanceof Uint8Array ? stream.content : Uint8Array.from(stream.content);
  const [, what = "an OLE compound file"] = Object.entries(NOT_WORKBOOKS).find(([name]) => find(name)) ?? [];
  throw new ScorewrightError("data", `${file} is ${what}, not a workbook. Save its table as .xlsx or CSV.`);
}
