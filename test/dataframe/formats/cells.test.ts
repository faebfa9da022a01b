// The formats whose cells each have a type of their own: JSON and arrays of objects.
import { describe, expect, test } from "vitest";
import { readBatches } from "../../../src/dataframe/read-batches.ts";
import { readTable } from "../../../src/index.ts";
import { bytesOf, columnsOf, read } from "../support.ts";
import { readNoting } from "./support.ts";

describe("JSON", () => {
  test("keys may come late or not at all, and nested ones are left out", async () => {
    const text = '{}\r\n\r\n{"a":1,"tags":null}\r\n{"b":"} \\" NaN","tags":[{"x":1}],"a":NaN}';
    expect(await readNoting(bytesOf(text))).toEqual({
      columns: { a: [null, 1, null], b: [null, null, '} " NaN'] },
      warnings: ["unsupported-column tags"],
    });
  });

  test("long integers are kept, and long fractions are numbers", async () => {
    const text = '{"id":9007199254740993,"x":0.12345678901234567}\n{"id":7,"x":-Infinity}';
    expect(await read(text)).toEqual({ id: ["9007199254740993", "7"], x: [0.12345678901234566, -Infinity] });
  });

  test("strings are typed as CSV cells are, and numbers have no decimal mark", async () => {
    const text = '{"x":1.125,"y":1.5,"z":"n/a"}\n{"x":"2,5","y":"low","z":true}';
    for (const options of [{}, { decimal: "," }])
      expect(await read(text, options)).toEqual({ x: [1.125, 2.5], y: ["1.5", "low"], z: [null, true] });
  });

  test("may have comments between its objects, which are counted", async () => {
    expect(await readNoting(bytesOf('// {"a":0}\n{"a":1}\n# done'))).toEqual({
      columns: { a: [1] },
      warnings: ["skipped-lines"],
    });
  });

  test("may be UTF-16, as PowerShell writes it", async () => {
    expect(await read(Buffer.from('\ufeff{"a":"é"}\n', "utf16le"))).toEqual({ a: ["é"] });
  });

  test.each([
    ['{"a":1}\n{"a":2', "line 2: the object is never closed"],
    ['{"a":1}\n{"a":"x\n{"a":3}', "line 2: the object is not valid JSON"],
    ['{"a":1}\n\n[1]', "line 3: this is not a JSON object"],
    ['[{"a":1},\n{"a":2}', "the array is never closed"],
    ['{"a":{"0":1},"b":{"0":2}}', 'orient="records"'],
    ['{"a":1}\n{"a":2}\n{"a":3}\n\n{"a":"oops"}', 'line 5, column "a": "oops" is not a number'],
    ['{"a":1}\n{"a":2}\n{"a":3}\n{"a":true}', 'line 4, column "a": "true" is not a number'],
    [Buffer.from('{"a":"\xe9"}', "latin1"), "--encoding"],
  ])("%j is refused", async (text, message) => await expect(read(text)).rejects.toThrow(message));

  test("in batches, a column is absent only if no row has it", async () => {
    const types = Object.fromEntries(Array.from({ length: 1000 }, (_, index) => [`x${index}`, "number"]));
    const last = JSON.stringify(Object.fromEntries(Object.keys(types).map((name) => [name, 2])));
    const lastValues = async (text) => {
      const values = [];
      for await (const { table } of readBatches(bytesOf(text), { types }))
        values.push(table.row(table.rowCount - 1).x9);
      return values;
    };
    const sparse = '{"x0":1}\n'.repeat(1100);
    expect(await lastValues(sparse + last)).toEqual([null, 2]);
    await expect(lastValues(sparse)).rejects.toThrow('has no column "x1"');
  });
});

test("an array of objects may hold dates and bigints, but nothing that is not an object", async () => {
  const rows = [
    { id: 2n ** 60n, at: new Date(5), n: 1n },
    { id: 1, at: "2024-01-02", n: "2" },
  ];
  expect(columnsOf(await readTable(rows))).toEqual({
    id: ["1152921504606846976", "1"],
    at: [new Date(5), new Date("2024-01-02")],
    n: [1, 2],
  });
  await expect(readTable([{ a: 1 }, [2]])).rejects.toThrow("row 2: this is not an object");
});
