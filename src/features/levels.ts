import { type Column, spell, toValue } from "../dataframe/column.ts";
import type { ColumnScanner } from "../tensor/host/column-scanner.ts";

export interface Level {
  text: string;
  count: number;
}

/** Loads any column into the scanner as codes, and returns each code's text and count. */
export function scanLevels(scanner: ColumnScanner, column: Column, withInfinities = false): Level[] {
  if (column.type === "text") scanner.loadCodes(column.codes);
  const texts =
    column.type === "text"
      ? column.levels
      : Array.from(scanner.loadNumbers(column.values).codeNumbers(withInfinities), (value) =>
          spell(toValue(column.type, value)),
        );
  const counts = scanner.countCodes(texts.length);
  return texts.map((text, code) => ({ text, count: counts[code + 1] }));
}

/** The levels that occur, by falling frequency, ties in code-unit order. */
export function byFrequency<Counted extends Level>(levels: Counted[]): Counted[] {
  return levels
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count || (a.text < b.text ? -1 : 1));
}
