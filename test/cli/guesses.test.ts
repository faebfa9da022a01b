import { describe, expect, test } from "vitest";
import { LogisticRegression, readTable } from "../../src/index.ts";
import { fileOf } from "../dataframe/support.ts";
import { scratchFolder } from "./run.ts";

const folder = scratchFolder();
const rows = (good, bad) =>
  Array.from({ length: 60 }, (_, row) => `${20 + row},${row % 3 ? good : bad}\n`).join("");
const PLAIN = `возраст,исход\n${rows("да", "нет")}`;
/** Windows-1251, for small letters. */
const cyrillic = (text) =>
  Buffer.from(
    text.replace(/[а-я]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) - 0x350)),
    "latin1",
  );
const fit = async (text, options) => new LogisticRegression().fit(await readTable(fileOf(text)), options);

describe("an error names the guess that may have caused it", () => {
  folder.write("plain.csv", PLAIN);
  folder.write("names.csv", cyrillic(PLAIN));
  folder.write("values.csv", Buffer.concat([Buffer.from("возраст,исход\n"), cyrillic(rows("да", "нет"))]));
  const LABEL = "--label исход --bad нет";
  folder.json(`train plain.csv ${LABEL} --model logistic --out model.json`);

  test.each([
    `train names.csv ${LABEL} --out m.json --json`,
    `train values.csv ${LABEL} --out m.json`,
    `train plain.csv ${LABEL} --test values.csv --out m.json`,
    `compare names.csv ${LABEL}`,
    `profile names.csv ${LABEL}`,
    "score model.json names.csv --out s.csv",
    "evaluate model.json values.csv",
    "monitor model.json names.csv",
  ])("%s", (command) => {
    const { status, stderr } = folder.run(command);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^error: [^\n]* Note on \w+\.csv: the text is not UTF-8[^\n]*--encoding\.\n$/);
    expect(stderr.match(/Note on/g)).toHaveLength(1);
  });

  test.each([
    [cyrillic(PLAIN), { label: "исход" }, "column", "--encoding"],
    [cyrillic(`age,bad\n${rows("да", "нет")}`), { label: "bad", bad: "нет" }, "label", "--encoding"],
    [cyrillic(`возраст,bad\n${rows(0, 1)}`), { label: "bad", features: ["возраст"] }, "column", "--encoding"],
    [rows(0, 1), { label: "bad" }, "column", "--header"],
    [`Loans of March\nage,late\n${rows(0, 1)}`, { label: "bad" }, "column", "skipped 1 title line"],
  ])("in a fit: case %#", async (text, options, code, hint) => {
    await expect(fit(text, options)).rejects.toMatchObject({ code, message: expect.stringContaining(hint) });
  });

  test("and no other warning", async () => {
    const error = await fit(`age,late\n\n${rows(0, 1)}`, { label: "bad" }).catch((error) => error);
    expect(error.message).toBe('There is no column "bad". Choose from "age", "late".');
  });
});
