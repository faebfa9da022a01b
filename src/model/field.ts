import { quote, ScorewrightError } from "./errors.ts";
import type { Json } from "./types.ts";

/** A value in an untrusted model file. Each reader returns a checked copy, or throws an error that says where. */
export class Field {
  readonly value: unknown;
  readonly #source: string;
  readonly #path: string;

  constructor(value: unknown, source: string, path = "") {
    this.value = value;
    this.#source = source;
    this.#path = path;
  }

  /** `problem` completes a sentence about this field. */
  fail(problem: string): never {
    throw new ScorewrightError(
      "model",
      `${this.#source} is damaged: ${this.#path || "it"} ${problem}. Restore it, or train the model again.`,
    );
  }

  /** For a field or kind that only a later release could have written. Ignoring it might change the scores. */
  failUnknown(what: string): never {
    throw new ScorewrightError(
      "model",
      `${this.#source} has an unknown ${what}${this.#path && ` in ${this.#path}`}. ` +
        "It is damaged, or needs a newer Scorewright.",
    );
  }

  get(name: string): Field {
    const object = this.#object();
    const value = Object.hasOwn(object, name) ? object[name] : undefined;
    const step = /^\w{1,40}$/.test(name) ? name : quote(name);
    return new Field(value, this.#source, this.#path ? `${this.#path}.${step}` : step);
  }

  /** An object's fields, of which it may have no others. */
  fields<Name extends string>(...names: Name[]): Record<Name, Field> {
    const unknown = this.names().find((name) => !names.includes(name as Name));
    if (unknown !== undefined) this.failUnknown(`field ${quote(unknown)}`);
    return Object.fromEntries(names.map((name) => [name, this.get(name)])) as Record<Name, Field>;
  }

  /** An object, with each of its fields read in turn. It may have no others, and keeps none that is undefined. */
  shape<T>(readers: { [Name in keyof T]: (field: Field) => T[Name] }): T {
    const entries = Object.entries(this.fields(...Object.keys(readers))).map(([name, field]) => [
      name,
      readers[name as keyof T](field),
    ]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  list<T>(read: (item: Field, index: number) => T, length?: number): T[] {
    if (!Array.isArray(this.value)) this.#expect("a list");
    if (length !== undefined && this.value.length !== length) this.#expect(`a list of length ${length}`);
    return Array.from(this.value, (item, index) =>
      read(new Field(item, this.#source, `${this.#path}[${index}]`), index),
    );
  }

  /** A list in which no two items have the same key. */
  distinct<T>(read: (item: Field) => T, key: (item: T) => unknown = (item) => item): T[] {
    const seen = new Set<unknown>();
    return this.list((field) => {
      const item = read(field);
      if (seen.has(key(item))) field.fail("repeats an earlier entry");
      seen.add(key(item));
      return item;
    });
  }

  orNull<T>(read: (field: Field) => T): T | null {
    return this.value === null ? null : read(this);
  }

  ifPresent<T>(read: (field: Field) => T): T | undefined {
    return this.value === undefined ? undefined : read(this);
  }

  text(): string {
    return typeof this.value === "string" ? this.value : this.#expect("text");
  }

  oneOf<const T extends string | number | boolean>(...choices: T[]): T {
    return choices.find((choice) => choice === this.value) ?? this.#expect(choices.join(" or "));
  }

  number(): number {
    return Number.isFinite(this.value) ? (this.value as number) : this.#expect("a finite number");
  }

  between(least: number, most: number): number {
    const value = this.number();
    return value >= least && value <= most ? value : this.#expect(`from ${least} to ${most}`);
  }

  whole(least = 0, most = Number.MAX_SAFE_INTEGER): number {
    const value = this.between(least, most);
    return Number.isInteger(value) ? value : this.#expect("a whole number");
  }

  names(): string[] {
    return Object.keys(this.#object());
  }

  #object(): Record<string, unknown> {
    const { value } = this;
    if (typeof value !== "object" || value === null || Array.isArray(value)) this.#expect("an object");
    return value as Record<string, unknown>;
  }

  #expect(expected: string): never {
    this.fail(this.value === undefined ? "is absent" : `must be ${expected}`);
  }
}

// Readers, for `shape` and `list`.
export const unread = (): undefined => undefined;
export const number = (field: Field): number => field.number();
export const text = (field: Field): string => field.text();
export const texts = (field: Field): string[] => field.list(text);
export const probability = (field: Field): number => field.between(0, 1);
export const positive = (field: Field): number =>
  field.number() > 0 ? field.number() : field.fail("must be above 0");
export const amount = (field: Field): number => field.between(0, Number.MAX_SAFE_INTEGER);

export function optional<T>(read: (field: Field) => T): (field: Field) => T | undefined {
  return (field) => field.ifPresent(read);
}

export function rising(field: Field): number[] {
  const edges = field.list(number);
  return edges.some((edge, index) => edge <= edges[index - 1]) ? field.fail("must rise") : edges;
}

const DEEPEST_JSON = 16;

function jsonValue(field: Field, depth: number): Json {
  const { value } = field;
  if (depth > DEEPEST_JSON) field.fail("is nested too deeply");
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (Array.isArray(value)) return field.list((item) => jsonValue(item, depth + 1));
  return typeof value === "object" ? jsonObject(field, depth) : field.number();
}

/** An object of any fields, such as a learner's settings. */
export function jsonObject(field: Field, depth = 0): { [name: string]: Json } {
  return Object.fromEntries(field.names().map((name) => [name, jsonValue(field.get(name), depth + 1)]));
}
