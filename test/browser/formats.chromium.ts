import { expect, test } from "vitest";
import { readTable } from "../../src/index.ts";
import { sasFile } from "../dataframe/formats/sas-writer.ts";

test.each([false, true])("a SAS file, with the names behind the rows: %s", async (amended) => {
  const columns = [{ name: "job", text: 40, values: [[0x80, 0xe9]] }];
  const file = new Blob([sasFile(columns, { encoding: 62, compression: "rle", amended })]);
  for (const source of [file, file.stream().pipeThrough(new CompressionStream("gzip"))])
    expect((await readTable(source)).row(0)).toEqual({ job: "€é" });
});

test("an ARFF file", async () => {
  const file = new Blob(["% Loans\n@relation r\n@attribute job {'Café'}\n@data\nCafé\n"]);
  expect((await readTable(file)).row(0)).toEqual({ job: "Café" });
});
