// Paths within a folder of parts.
import { ScorewrightError } from "../../model/errors.ts";

/** How many folders may lie between a table's own and a part. */
export const MAX_DEPTH = 16;

export const childOf = (folder: string, name: string): string => `${folder.replace(/[/\\]$/, "")}/${name}`;

export function folderError(folder: string, problem: string): ScorewrightError {
  return new ScorewrightError("data", `${folder} ${problem}`);
}

/** Hive escapes some characters, and leaves a percent sign that starts no escape as it is. */
export function unescaped(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (escapes) =>
    new TextDecoder().decode(Uint8Array.from(escapes.split("%").slice(1), (hex) => Number.parseInt(hex, 16))),
  );
}
