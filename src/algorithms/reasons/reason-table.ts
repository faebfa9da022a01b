// Ranked contributions as the columns that users get.
import type { Column } from "../../dataframe/column.ts";
import { Levels } from "../../dataframe/levels.ts";
import { contractsOf } from "../../model/contract.ts";
import { groupsOf, spellValue } from "../../model/reasons/policy.ts";
import type { Value } from "../../model/stages/row.ts";
import type { ScoringFile } from "../../model/types.ts";

/** For each place in the ranking, every row's input (or -1) and the contribution of that input's group. */
export interface Ranked {
  inputs: Int32Array[];
  sizes: Float64Array[];
}

/** Gives an input's value in each row, before any stage. */
export type InputReader = (name: string) => (row: number) => Value;

export function reasonColumns({ reasons }: ScoringFile, count: number): string[] {
  const worded = reasons?.codes ? ["reason_code", "reason_text", "reason_value"] : [];
  return ["reason", "contribution", ...worded].flatMap((word) =>
    Array.from({ length: count }, (_, place) => `${word}_${place + 1}`),
  );
}

function textColumn(inputs: Int32Array, textOf: (input: number, row: number) => string | undefined): Column {
  const levels = new Levels("reason");
  const codes = inputs.map((input, row) => {
    const text = input < 0 ? undefined : textOf(input, row);
    return text === undefined ? -1 : levels.codeOf(text);
  });
  return { type: "text", codes, levels: levels.texts };
}

/** In the order of `reasonColumns`. */
export function reasonTable(file: ScoringFile, { inputs, sizes }: Ranked, readInput: InputReader): Column[] {
  const names = file.inputs.map(({ name }) => name);
  const plain = [
    ...inputs.map((codes): Column => ({ type: "text", codes, levels: names })),
    ...sizes.map((values): Column => ({ type: "number", values })),
  ];
  if (!file.reasons?.codes) return plain;
  const wordings = new Map(
    groupsOf(file).flatMap(([wording, members]) => members.map((input) => [input, wording])),
  );
  const contracts = contractsOf(file);
  const readers: ReturnType<InputReader>[] = [];
  const valueAt = (input: number, row: number): string => {
    readers[input] ??= readInput(names[input]);
    return spellValue(readers[input](row), contracts[input]);
  };
  return [
    ...plain,
    ...inputs.map((place) => textColumn(place, (input) => wordings.get(input)?.code)),
    ...inputs.map((place) => textColumn(place, (input) => wordings.get(input)?.text)),
    ...inputs.map((place) => textColumn(place, valueAt)),
  ];
}
