import { describe, expect, test } from "vitest";
import { provenanceOf } from "../../src/dataframe/data-frame.ts";
import { DataFrame, LogisticRegression, readTable } from "../../src/index.ts";
import { fileOf } from "./support.ts";

describe("how a table was read", () => {
  const read = (options, text = "id,grade,rate\n1,A,1.250\n2,NA,-9\n3,B,2.125\n") =>
    readTable(fileOf(text), options);

  test("is carried through every operation", async () => {
    const table = await read({ missing: ["-9"], dateOrder: "dmy" });
    const made = [
      table.rename({ id: "key" }),
      table.derive("x", "id", (id) => id),
      table.withColumns({ x: [1, 2, 3] }),
      table.cast({ id: "text" }),
      table.recode("grade", { A: "B" }),
      table.fillNulls({ rate: 0 }),
      table.extractNumber("x", "grade"),
      table.elapsed("x", new Date(0), new Date(1), "days"),
      table.band("x", "id", [1]),
      table.filter("id", (id) => id > 1),
      table.dropNulls(),
      table.distinct(),
      table.sort("grade"),
      table.head(1),
      table.sample({ rows: 1 }),
      table.concat(table),
      DataFrame.fromColumns({ id: [1] }).join(table, "id"),
      table.groupBy("grade").aggregate({ n: ["count"] }),
      table.crossTab("id", "grade"),
      table.describe(),
      await table.correlation(),
    ];
    for (const result of made)
      expect(provenanceOf(result).reading).toEqual({ dateOrder: "dmy", missing: ["-9"] });
    expect(provenanceOf(DataFrame.fromColumns({ id: [1] }).concat([])).reading).toBeUndefined();
  });

  test("what was assumed follows a column", async () => {
    const table = (await read())
      .rename({ rate: "apr" })
      .derive("both", ["apr", "grade"], () => 1)
      .drop("grade");
    const assumed = Array.from(provenanceOf(table).columns, ([name, origin]) => [name, origin.assumed]);
    expect(Object.fromEntries(assumed)).toEqual({
      apr: { decimal: "." },
      both: { decimal: ".", missing: ["NA"] },
    });
  });

  test("two tables keep the options that neither contradicts", async () => {
    const other = await read(
      { decimal: ",", dateOrder: "mdy", missing: ["-9", "-8"], notMissing: ["NA"] },
      "id;fee\n1;2,5\n2;1\n",
    );
    expect(provenanceOf((await read()).join(other, "id")).reading).toEqual({
      dateOrder: "mdy",
      missing: ["-8"],
    });
  });

  test("a number listed as missing is scored as it was trained, once it is a value again", async () => {
    const lines = Array.from(
      { length: 60 },
      (_, row) => `${row % 3 ? row % 7 : -9},${Number(row % 3 === 0 || row % 5 === 0)}\n`,
    );
    const filled = (await read({ missing: ["-9"] }, `x,bad\n${lines.join("")}`)).fillNulls({ x: -9 });
    const scores = async (table) =>
      (await (await new LogisticRegression().fit(table, { label: "bad" })).score(table)).probability;
    expect(await scores(filled)).toEqual(await scores(DataFrame.fromRows(filled.toRows())));
  });
});
