// Decodes a schema, with what apache-arrow cannot hold put in a form that it can.
import { Field, FixedSizeBinary, Schema } from "apache-arrow";
import type { Field as RawField } from "apache-arrow/fb/field";
import type { Schema as RawSchema } from "apache-arrow/fb/schema";
import { EXTENSION_NAME, INT128, TYPE, UINT128 } from "./layout.ts";

/** Polars has integers of 128 bits. They become an extension type over the same 16 bytes. */
function replaceInt128(fields: Field[]): void {
  for (const [index, { name, type, nullable, metadata }] of fields.entries()) {
    replaceInt128(type.children ?? []);
    if (type.typeId !== TYPE.int || type.bitWidth !== 128) continue;
    const marked = new Map([[EXTENSION_NAME, type.isSigned ? INT128 : UINT128], ...metadata]);
    fields[index] = new Field(name, new FixedSizeBinary(16), nullable, marked);
  }
}

export function decodeSchema(raw: RawSchema): Schema {
  const schema = Schema.decode(raw);
  replaceInt128(schema.fields);
  return schema;
}

/** The fields one by one, so that one of a type that the library lacks does not hide the rest. */
export function decodableFields(raw: RawSchema): Field[] {
  const fields: Field[] = [];
  for (let index = 0; index < raw.fieldsLength(); index++) {
    const field = raw.fields(index) as RawField;
    try {
      fields.push(Field.decode(field, new Map()));
    } catch {}
  }
  replaceInt128(fields);
  return fields;
}
