import { expect, test } from "vitest";
import { readTable } from "../../src/dataframe/read-table.ts";

const gzipped = (text) => new Blob([text]).stream().pipeThrough(new CompressionStream("gzip"));

test("a gzip stream is judged by how it grows", async () => {
  const error = await readTable(gzipped(`a,bad\n${"1,0\n".repeat(2 ** 24)}`)).catch((error) => error);
  expect(error.message).toContain("unpacks to more than 500 times its size");
  const rows = Array.from({ length: 50_000 }, (_, row) => `${row},${row % 2}\n`);
  expect((await readTable(gzipped(`a,bad\n${rows.join("")}`))).rowCount).toBe(rows.length);
});
