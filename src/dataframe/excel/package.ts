// The zip archive of an .xlsx or .xlsb workbook. SheetJS would unpack all of it, with no limit and no
// checksum, so it is handed a small archive of checked parts: the workbook, its styles and strings, and one sheet.
import { CFB } from "@e965/xlsx";
import type { FileEntry } from "@zip.js/zip.js/lib/zip-core-custom.js";
import { damaged } from "../damaged.ts";
import { checkSize, checkSpan, type Sheet, type Survey, type Tab } from "./sheet.ts";
import { parse, sheetOf } from "./sheetjs.ts";

const SHARED_PARTS = ["styles", "sharedStrings"];

export interface PartFormat {
  extension: string;
  needsCalculation(workbook: Uint8Array): boolean;
  /** Checks a sheet, and gives the part that SheetJS should parse. */
  prepare(file: string, part: Uint8Array): { part: Uint8Array; survey: Survey };
}

interface Relationship {
  id: string;
  /** The last word of its URL, such as "worksheet". */
  type: string;
  path: string;
}

function relationshipsIn(part: Uint8Array): Relationship[] {
  const tags = new TextDecoder().decode(part).match(/<(\w+:)?Relationship\s[^<>]*>/g) ?? [];
  return tags.map((tag) => {
    const get = (name: string): string =>
      new RegExp(`\\s${name}\\s*=\\s*(["'])(.*?)\\1`).exec(tag)?.[2] ?? "";
    const path = decodeURIComponent(new URL(get("Target"), "file:///xl/").pathname.slice(1));
    return { id: get("Id"), type: get("Type").slice(get("Type").lastIndexOf("/") + 1), path };
  });
}

/** `parts` has the paths under xl/ at which SheetJS looks by default, with no extension. */
function archiveOf(parts: Map<string, Uint8Array>, extension: string): Uint8Array {
  const types = SHARED_PARTS.filter((name) => parts.has(name)).map((name) => {
    const type = `application/vnd.openxmlformats-officedocument.spreadsheetml.${name}+xml`;
    return `<Override PartName="/xl/${name}.${extension}" ContentType="${type}"/>`;
  });
  const index = `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">${types.join("")}</Types>`;
  const archive = CFB.utils.cfb_new();
  CFB.utils.cfb_add(archive, "[Content_Types].xml", new TextEncoder().encode(index));
  for (const [path, part] of parts) CFB.utils.cfb_add(archive, `xl/${path}.${extension}`, part);
  return CFB.write(archive, { fileType: "zip", type: "array" });
}

async function unpackPart(file: string, entry: FileEntry): Promise<Uint8Array> {
  checkSize(file, entry.uncompressedSize, "has a sheet that unpacks to");
  // A part that outgrows its stated size overflows this, and so stops.
  const part = new Uint8Array(entry.uncompressedSize);
  let length = 0;
  const write = (chunk: Uint8Array): void => {
    part.set(chunk, length);
    length += chunk.length;
  };
  await entry.getData(new WritableStream({ write }), { checkCrc32: true, useWebWorkers: false });
  return part.subarray(0, length);
}

export function openPackage(file: string, entries: FileEntry[], format: PartFormat): Promise<Tab[]> {
  const { extension } = format;
  const refuse = (cause: unknown): never => {
    throw damaged(file, "Excel", cause);
  };
  const entryAt = (path?: string): FileEntry | undefined =>
    entries.find(({ filename }) => filename.replaceAll("\\", "/").toLowerCase() === path?.toLowerCase());
  const partAt = (path?: string): Promise<Uint8Array> =>
    unpackPart(file, entryAt(path) ?? refuse(new Error(`The part ${path} is missing.`)));

  async function listTabs(): Promise<Tab[]> {
    const workbook = await partAt(`xl/workbook.${extension}`);
    const links = relationshipsIn(await partAt(`xl/_rels/workbook.${extension}.rels`));
    const needsCalculation = format.needsCalculation(workbook);

    async function load(name: string, index: number, link?: Relationship): Promise<Sheet> {
      // A chart, a macro sheet or a dialog has no table.
      if (link && link.type !== "worksheet")
        return { name, rows: [], merges: [], formulas: new Map(), needsCalculation, is1904: false };
      const { part, survey } = format.prepare(file, await partAt(link?.path));
      checkSpan(file, survey.rows, survey.columns);
      const parts = new Map([["workbook", workbook]]).set(`worksheets/sheet${index + 1}`, part);
      for (const type of SHARED_PARTS) {
        const path = links.find((other) => other.type === type)?.path ?? `xl/${type}.${extension}`;
        if (entryAt(path)) parts.set(type, await partAt(path));
      }
      const book = parse(archiveOf(parts, extension), [index]);
      return sheetOf(book, name, { formulas: survey.formulas, needsCalculation });
    }

    const listed = parse(archiveOf(new Map([["workbook", workbook]]), extension), []).Workbook?.Sheets ?? [];
    if (listed.length === 0) throw new Error("There is no sheet.");
    return listed.map((tab, index) => {
      const { name = "", Hidden, id, strRelID } = tab as typeof tab & { id?: string; strRelID?: string };
      const link = links.find((other) => other.id === (id ?? strRelID));
      return { name, isHidden: Boolean(Hidden), load: () => load(name, index, link).catch(refuse) };
    });
  }
  return listTabs().catch(refuse);
}
