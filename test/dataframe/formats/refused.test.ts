import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readTable } from "../../../src/index.ts";
import { read } from "../support.ts";

const tar = (mode) => `${"loans.csv".padEnd(100, "\0")}${mode.repeat(3)}`;

test.each([
  ["<stata_dta><header><release>118", "a Stata file", "export delimited"],
  ["\x72\x02\x01\0\x05\0", "a Stata file", "export delimited"],
  ["\x6e\x01\x01\0\0\x05", "a Stata file", "export delimited"],
  ["$FL2@(#) IBM SPSS STATISTICS", "an SPSS file", "Save As"],
  ["$FL3@(#) IBM SPSS STATISTICS", "an SPSS file", "Save As"],
  [`${`${"0".repeat(80)}\r\n`.repeat(5)}${"0".repeat(56)}SPSSPORT`, "an SPSS file", "Save As"],
  ["X\n\0\0\0\x03", "R data", "write.csv"],
  ["A\n3\n262913\n197888\n", "R data", "write.csv"],
  ["RDX3\nX\n\0\0\0\x03", "R data", "write.csv"],
  ["RDA2\nA\n2\n", "R data", "write.csv"],
  [tar("0000644\0"), "a tar archive", "tar -xf"],
  [tar("000644 \0"), "a tar archive", "tar -xf"],
  [`${"\0".repeat(12)}\xc2\xea\x81\x63`, "a SAS catalog", ".sas7bdat"],
  ["HEADER RECORD*******LIBRARY HEADER RECORD", "a SAS transport file", ".sas7bdat"],
  ["HEADER RECORD*******LIBV8   HEADER RECORD", "a SAS transport file", ".sas7bdat"],
  ["**COMPRESSED** **COMPRESSED** **COMPRESSED**", "a SAS transport file", ".sas7bdat"],
])("a file that starts %j is refused by name", async (start, name, advice) => {
  const bytes = Buffer.from(start.padEnd(1024, "\0"), "latin1");
  await expect(readTable(bytes)).rejects.toThrow(`is ${name}, which cannot be read.`);
  await expect(readTable(gzipSync(bytes))).rejects.toThrow(new RegExp(`holds ${name}, .*${advice}`));
});

test.each(["X\n1\n2\n", "A\n3\n4\n", "RDX3\n1\n2\n", "$FL2\n1\n2\n"])("%j is CSV", async (text) => {
  expect(Object.values(await read(text))[0]).toHaveLength(2);
});
