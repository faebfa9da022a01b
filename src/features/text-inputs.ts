// Reads a table's text as a model's numbers, dates or flags. The table is a file whose typing was put off.
import { type Column, cellAt } from "../dataframe/column.ts";
import type { DataFrame } from "../dataframe/data-frame.ts";
import { contraryChoice, DATES, type Notation, NUMBERS, usualChoice } from "../dataframe/notation.ts";
import { chooseNotation } from "../dataframe/read-levels.ts";
import { type Contract, dateOrderFor } from "../model/contract.ts";
import { quote, ScorewrightError } from "../model/errors.ts";
import type { Oddity } from "../model/oddities.ts";
import { readText } from "../model/reading.ts";
import type { ColumnScanner } from "../tensor/host/column-scanner.ts";
import type { InputAudit } from "./input-audit.ts";
import { type Level, scanLevels } from "./levels.ts";

const SAMPLE_ROWS = 200;

/** What a table shows of its notation, beyond any one column. */
export interface TableEvidence {
  /** The inputs that are still text, and their first rows. */
  contracts: Contract[];
  sample: string[][];
}

/** `names` are the table's for the `contracts`. */
export function evidenceOf(table: DataFrame, contracts: readonly Contract[], names: string[]): TableEvidence {
  const places = [...names.keys()].filter(
    (at) => contracts[at].type !== "text" && table.typeOf(names[at]) === "text",
  );
  if (places.length === 0) return { contracts: [], sample: [] };
  const head = table.head(SAMPLE_ROWS);
  const columns = places.map((at) => head.column(names[at]));
  const cellsAt = (row: number): string[] =>
    columns.map((column) => String(cellAt(column, row) ?? "").trim());
  return {
    contracts: places.map((at) => contracts[at]),
    sample: Array.from({ length: head.rowCount }, (_, row) => cellsAt(row)),
  };
}

/** The contract, with the notation that the table shows if that is another. */
function asShown<Choice>(
  notation: Notation<Choice>,
  contract: Contract,
  present: Level[],
  evidence?: TableEvidence,
): Contract {
  const { option } = notation;
  const counts = present.map(({ count }) => count);
  const tally = {
    levels: present.map(({ text }) => text),
    counts,
    cells: counts.reduce((sum, count) => sum + count, 0),
  };
  const convention = {
    usual: evidence && usualChoice(notation, evidence.sample),
    contrary: evidence && contraryChoice(notation, evidence.sample, evidence.contracts),
    proven: new Map<string, Choice>(),
  };
  const trained = option === "decimal" ? contract.decimal : dateOrderFor(tally.levels[0] ?? "", contract);
  const { choice, isSettled } = chooseNotation(tally, notation, convention, contract.name, trained as Choice);
  return isSettled && choice !== trained ? { ...contract, [option]: choice } : contract;
}

export function convertTexts(
  { contract, column, evidence }: { contract: Contract; column: Column; evidence?: TableEvidence },
  scanner: ColumnScanner,
  audit?: InputAudit,
): Float64Array {
  const { name, type, missing } = contract;
  const levels = scanLevels(scanner, column);
  const present = levels.filter(({ text, count }) => count > 0 && !missing?.includes(text.trim()));
  // Only text is still as the user spelt it.
  let rules: Contract = column.type === "text" ? contract : { name, type, missing };
  if (column.type === "text" && type === "number") rules = asShown(NUMBERS, contract, present, evidence);
  if (column.type === "text" && type === "date") rules = asShown(DATES, contract, present, evidence);

  // Alone, a row of these would be read otherwise.
  const isOverruled = (option: "decimal" | "dateOrder"): boolean =>
    column.type === "text" && contract[option] !== undefined && rules[option] !== contract[option];
  if (isOverruled("decimal") || isOverruled("dateOrder")) {
    const notation = type === "date" ? `date order ${rules.dateOrder}` : `decimal mark "${rules.decimal}"`;
    const message = `The text of ${quote(name)} is read with the ${notation}, as the table shows. Training had the other.`;
    audit?.addWhole({ code: "other-notation", column: name, message });
  }

  const found = new Map<string, { oddity: Oddity; code: number; rows: number }>();
  const values = levels.map(({ text, count }, code) => {
    if (count === 0) return Number.NaN;
    const value = readText(text, rules, (oddity) => {
      const first = found.get(oddity.code) ?? { oddity, code, rows: 0 };
      found.set(oddity.code, { ...first, rows: first.rows + count });
    });
    if (value !== undefined) return value;
    throw new ScorewrightError(
      "column",
      `Column ${quote(name)}: the model needs a ${type}, and ${quote(text)} is not one.`,
    );
  });
  for (const { oddity, code, rows } of found.values())
    audit?.add(oddity, rows, () => scanner.codes.view.indexOf(code), rules);
  return Float64Array.from(scanner.codes.view, (code) => (code < 0 ? Number.NaN : values[code]));
}
