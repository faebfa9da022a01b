// From one object per row to columns. A column is known only once some row has had its key.
import { quote, ScorewrightError } from "../../model/errors.ts";
import { lookalikes, matchNames } from "../../model/names.ts";
import { NESTED } from "../arrow/columns.ts";
import { type Batch, checkCells, checkWidth, chooseColumns, type ReadJob } from "../batch.ts";
import { columnNames } from "../csv/header.ts";
import type { ReadOptions } from "../read-options.ts";
import type { Remarks } from "../remarks.ts";
import { checkSparseness } from "../sparse.ts";
import { BATCH_CELLS, finishStored, rulesFor, supported } from "../stored/batch.ts";
import type { TypingRules } from "../typing-rules.ts";
import { KeyColumn } from "./key-column.ts";
import type { NumberedRow } from "./objects.ts";

interface Key {
  /** Absent if the column cannot be wanted. */
  cells?: KeyColumn;
  isNested: boolean;
}

class RowGatherer {
  readonly #options: ReadOptions;
  readonly #job: ReadJob;
  readonly #remarks: Remarks;
  readonly #keys = new Map<string, Key>();
  /** The names that are wanted, if they are known before the rows. */
  readonly #asked?: string[];
  readonly #resembling: (key: string) => string[];
  #kept = 0;
  /** How many values this batch has kept. */
  #values = 0;
  #lines: number[] = [];
  #rules?: TypingRules;

  constructor(options: ReadOptions, job: ReadJob, remarks: Remarks) {
    this.#options = options;
    this.#job = job;
    this.#remarks = remarks;
    if (Array.isArray(options.columns)) this.#asked = [...new Set([...options.columns, ...job.verbatim])];
    // A repeated key is numbered.
    this.#resembling = lookalikes(this.#asked?.flatMap((name) => [name, name.replace(/_\d+$/, "")]) ?? []);
  }

  get rows(): number {
    return this.#lines.length;
  }

  get isFull(): boolean {
    return this.rows * Math.max(this.#asked?.length ?? 0, this.#kept, 1) >= BATCH_CELLS;
  }

  add({ row, line }: NumberedRow): void {
    const index = this.#lines.push(line) - 1;
    for (const name of Object.keys(row)) {
      const key = this.#keys.get(name) ?? this.#addKey(name);
      if (!key.cells) continue;
      this.#values++;
      if (!key.cells.set(index, (row as Record<string, unknown>)[name])) key.isNested = true;
    }
    checkCells(this.#remarks.file, this.rows, this.#values / this.rows);
  }

  /** Spark leaves out the key of a null, so a wanted column is absent only if the last row has come without it. */
  finish(isLast: boolean): Batch {
    const [options, job, remarks] = [this.#options, this.#job, this.#remarks];
    const keys = [...this.#keys.values()];
    const names = columnNames(
      Array.from(this.#keys.keys(), (name) => name.trim()),
      remarks,
    );
    if (!isLast && this.#asked) {
      const found = matchNames(this.#asked, names);
      names.push(...this.#asked.filter((_, index) => found[index] === undefined));
    }
    job.onNames?.(names);
    const chosen = chooseColumns({ names, namedWidth: names.length }, options, job, remarks.file);
    if (keys.length > 0 && keys.every(({ isNested }) => isNested)) {
      const advice = 'Write one flat object for each row, as pandas does with orient="records".';
      throw new ScorewrightError("data", `${remarks.file} holds only ${NESTED}. ${advice}`);
    }
    const wanted = supported(chosen, (field) => (keys[field]?.isNested ? NESTED : undefined), remarks);
    const resembling = lookalikes(names);
    for (const { name, field } of wanted) {
      const [first, second] = resembling(name);
      if (second === undefined || (names[field] === first && !this.#asked)) continue;
      remarks.warn(
        "repeated-name",
        name,
        `the keys ${quote(first)} and ${quote(second)} are read as two columns.`,
      );
    }

    const lines = this.#lines;
    const rows = lines.length;
    const values = wanted.reduce((sum, { field }) => sum + (keys[field]?.cells?.count ?? 0), 0);
    checkSparseness(remarks.file, rows, wanted.length, values);
    checkCells(remarks.file, rows, wanted.length);
    const columns = wanted.map(({ name, field }) => ({
      ...(keys[field]?.cells ?? new KeyColumn(name)).finish(rows),
      name,
      rows,
      isDeclared: false,
      lineOf: (row: number): number => lines[row],
    }));
    this.#rules ??= rulesFor(columns, options, remarks);
    this.#lines = [];
    this.#values = 0;
    for (const [name, key] of this.#keys) key.cells &&= new KeyColumn(name);
    return finishStored(columns, rows, wanted, this.#rules, job.verbatim);
  }

  #addKey(name: string): Key {
    checkWidth(this.#remarks.file, this.#keys.size + 1);
    const mayBeWanted = !this.#asked || name.trim() === "" || this.#resembling(name).length > 0;
    const key = { cells: mayBeWanted ? new KeyColumn(name) : undefined, isNested: false };
    if (mayBeWanted) this.#kept++;
    this.#keys.set(name, key);
    return key;
  }
}

/** Gives at least one batch. */
export async function* gatherRows(
  groups: AsyncIterable<NumberedRow[]>,
  options: ReadOptions,
  job: ReadJob,
  remarks: Remarks,
): AsyncIterable<Batch> {
  const gatherer = new RowGatherer(options, job, remarks);
  for await (const rows of groups) {
    for (const row of rows) {
      if (job.batched && gatherer.isFull) yield gatherer.finish(false);
      gatherer.add(row);
    }
  }
  yield gatherer.finish(true);
}
