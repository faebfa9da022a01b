import { describe, expect, test } from "vitest";
import { readNoting } from "../formats/support.ts";
import { read } from "../support.ts";
import { FORMATS, workbookOf } from "./workbooks.ts";

const _ = null;

describe.each(FORMATS)("merged cells in %s", (format) => {
  const book = (merges, ...rows) => workbookOf(format, { rows, merges: merges.split(" ") });
  const DATA = [
    [1, 30, 900, 0],
    [2, 40, 800, 1],
  ];
  const namesOf = async (merges, ...top) => {
    const columns = await read(book(merges, ...top, ...DATA));
    expect(Object.values(columns)).toEqual([
      [1, 2],
      [30, 40],
      [900, 800],
      [0, 1],
    ]);
    return Object.keys(columns);
  };

  test("are filled down and across, over whatever they hide", async () => {
    const bytes = book(
      "A2:A4 A5:A6 B3:C3 B5:C6",
      ["grade", "k", "x", "id"],
      ["A", 0, 1, 1],
      [_, 2, _, 2],
      ["Z", 3, 4, 3],
      ["B", 5, _, 4],
      [_, _, _, 5],
    );
    expect(await readNoting(bytes)).toEqual({
      columns: {
        grade: ["A", "A", "A", "B", "B"],
        k: [0, 2, 3, 5, 5],
        x: [1, 2, 4, 5, 5],
        id: [1, 2, 3, 4, 5],
      },
      warnings: [],
    });
  });

  test("repeat neither a column that is two wide nor a row that is two high", async () => {
    const bytes = book("A1:B1 A2:B3 C2:C3 A4:B4", ["bad", _, "age"], [1, _, 30], [], [0, _, 40]);
    expect(await read(bytes)).toEqual({ bad: [1, 0], column_2: [null, null], age: [30, 40] });
  });

  test("in the first rows of a table with no header are data", async () => {
    const bytes = book("A1:A2", ["A", 1, 2], [_, 3, 4], ["B", 5, 6]);
    expect(await read(bytes)).toEqual({
      column_1: ["A", "A", "B"],
      column_2: [1, 3, 5],
      column_3: [2, 4, 6],
    });
  });

  test("that are titles, headings of sections and notes are skipped", async () => {
    const bytes = book(
      "A1:C2 A4:C4 A6:C6 A9:C9",
      ["Loan book"],
      [],
      ["id", "age", "bad"],
      ["North"],
      [1, 30, 0],
      ["South"],
      [2, 40, 1],
      [],
      ["Source: the bank"],
    );
    expect(await readNoting(bytes)).toEqual({
      columns: { id: [1, 2], age: [30, 40], bad: [0, 1] },
      warnings: ["skipped-lines"],
    });
  });

  test("a title stays a title, in one part or two", async () => {
    const names = ["id", "age", "income", "bad"];
    expect(await namesOf("B1:C1", [_, "Loans"], names)).toEqual(names);
    expect(await namesOf("A1:B1 C1:D1", ["Loan book", _, "As of March"], names)).toEqual(names);
    expect(await namesOf("A1:D1", Array(4).fill("Loans"), names)).toEqual(names);
  });

  test("the rows of a header are joined", async () => {
    const [upper, lower] = [
      ["id", "Applicant", _, "bad"],
      [_, "age", "income"],
    ];
    const names = ["id", "Applicant age", "Applicant income", "bad"];
    expect(await namesOf("A1:A2 B1:C1 D1:D2", upper, lower)).toEqual(names);
    expect(await namesOf("B1:C1", upper, lower)).toEqual(names);
    expect(await namesOf("A1:D1 A3:A4 B3:C3 D3:D4", ["Loans"], [], upper, lower)).toEqual(names);
    expect(await namesOf("B1:C1", [_, "Applicant", _, "bad"], lower, ["id"])).toEqual(names);
    expect(await namesOf("A1:B1 C1:D1", [2023, _, 2024], ["n", "sum", "n", "sum"])).toEqual([
      "2023 n",
      "2023 sum",
      "2024 n",
      "2024 sum",
    ]);
    expect(await namesOf("A1:A2 B1:C1 D1:D2", ["id", "Late", _, "bad"], [_, 30, 60])).toEqual([
      "id",
      "Late 30",
      "Late 60",
      "bad",
    ]);
    expect(
      await namesOf("A1:A3 B1:D1 B2:C2 D2:D3", ["id", "Loan"], [_, "Due", _, "bad"], [_, "days", "sum"]),
    ).toEqual(["id", "Loan Due days", "Loan Due sum", "Loan bad"]);
  });

  test("a header of one row takes no row of data", async () => {
    expect(await namesOf("B1:C1", ["id", "Applicant", _, "bad"])).toEqual([
      "id",
      "Applicant",
      "column_3",
      "bad",
    ]);
  });
});
