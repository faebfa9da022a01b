// What an export says of the training file's spellings. spellings.test.ts runs the view.
import { describe, expect, it } from "vitest";
import { provenanceOf } from "../../src/dataframe/data-frame.ts";
import { DIALECT_NAMES } from "../../src/export/sql/options.ts";
import { Model, readTable, toOnnx, toSql } from "../../src/index.ts";
import { scratchFolder } from "../cli/run.ts";
import { linearFile } from "../model/examples.ts";
import { categoryModel, modelOf } from "./sql-cases.ts";

function modelWith(format) {
  const input = { name: "x", type: "number", ...format };
  const learner = { kind: "linear", intercept: 0, terms: [{ coefficients: [1], missing: 0 }] };
  return modelOf({ [input.name]: input.type }, learner, { version: 2, inputs: [input] });
}

async function exported(model, options) {
  const warnings = [];
  const sql = await toSql(model, { ...options, onWarning: (warning) => warnings.push(warning) });
  return { sql, warnings };
}

describe("spellings that need converting", () => {
  it.each([
    [["10.65%"], "percent signs"],
    [["$5"], "currency signs"],
    [["1,234.5"], "thousands separators"],
    [["1,5"], "a decimal comma"],
    [["(5)"], "negatives as (1)"],
    [["5-"], "negatives as 1-"],
    [["−5"], "negatives as −1"],
    [["5", "NA"], '"NA" for missing'],
    [["Dec-2011"], "dates as mmm-yyyy"],
    [["31/03/24"], "dates as d/m/yy"],
    [["2018Q1"], "dates as yyyyQq"],
  ])("are named in a warning and in the heading: %j", async (cells, kind) => {
    const csv = ["x,y", ...cells.map((cell) => `"${cell}",0`)].join("\n");
    const table = await readTable(new TextEncoder().encode(csv));
    const { format } = provenanceOf(table).columns.get("x");
    const { sql, warnings } = await exported(modelWith({ type: table.column("x").type, ...format }));
    const message = expect.stringContaining(`converting: ${kind} in "x". `);
    expect(warnings).toEqual([{ code: "needs-converting", column: "x", message }]);
    expect(sql).toContain(`\n--   ${kind} in "x"\n`);
  });

  it.each([
    { decimal: ".", unit: "fraction", missing: ["-9"] },
    { type: "date", datePatterns: ["yyyy-m-d", "yyyy-m-d h:m"] },
    { type: "boolean", missing: ["?"] },
  ])("are not spoken of where there are none: %j", async (format) => {
    const { sql, warnings } = await exported(modelWith(format));
    expect(warnings).toEqual([]);
    expect(sql).not.toMatch(/view/i);
  });

  it("are known from the reading options of a version 1 model", async () => {
    const model = Model.fromJSON({
      ...linearFile(),
      version: 1,
      reading: { decimal: ",", dateOrder: "dmy" },
    });
    const { warnings } = await exported(model);
    expect(warnings[0].message).toMatch(/a decimal comma in "rate".*dates as d\/m\/yyyy in "issued"/);
  });

  it.each(DIALECT_NAMES)("leave the %s query as it is, under a heading with the view", async (dialect) => {
    const model = modelWith({ unit: "percent" });
    let view = "";
    const pointed = await toSql(model, { dialect, table: "risk.new", onView: (sql) => (view = sql) });
    const body = (sql) => sql.replace(/^(--.*\n)+/, "");
    expect(body(pointed)).toBe(body(await toSql(modelWith({}), { dialect, table: "risk.new_typed" })));
    const sql = await toSql(model, { dialect, table: "risk.new" });
    expect(body(sql)).toBe(body(await toSql(modelWith({}), { dialect, table: "risk.new" })));
    expect(sql.replace(/^-- /gm, "")).toContain(view);
    expect(view).toMatch(/^CREATE VIEW .risk.\..new_typed. AS\n/);
  });

  it.each(DIALECT_NAMES)("keep a user's text within the comments of %s", async (dialect) => {
    const name = "a\nb\rc\u2028d\u0085e\\\nf";
    const model = modelWith({ name, missing: [name, `$${"{env:HOME}"}`], currencies: [name] });
    const sql = await toSql(model, { dialect, table: name });
    const heading = sql.slice(0, sql.search(/^(SELECT|WITH)/m) - 1);
    expect(heading).toContain("CREATE");
    const lines = heading.split(/[\n\r\u0085\u2028]/);
    expect(lines.filter((line) => !line.startsWith("--") || /\\$|\$\{/.test(line))).toEqual([]);
  });

  it("refuses a listener that is not a function", async () => {
    await expect(toSql(modelWith({}), { onView: "view.sql" })).rejects.toThrow("onView must be a function.");
  });
});

describe("what the exports need not spell out", () => {
  const levels = ["rent", "own"];

  it("is any search by value among words, or a missing word that every column has", async () => {
    const [bare, listed] = [[], ["NA", "null"]].map((missing) =>
      categoryModel(levels, { reading: { missing } }),
    );
    for (const dialect of DIALECT_NAMES) {
      expect(await toSql(listed, { dialect })).toBe(await toSql(bare, { dialect }));
      expect(await toSql(categoryModel(levels, { reading: { missing: ["-9"] } }), { dialect })).not.toContain(
        "x_number",
      );
    }
    expect(await toOnnx(listed)).toEqual(await toOnnx(bare));
  });
});

describe("export --view", () => {
  const { run, json, read, write, list } = scratchFolder();
  const model = modelWith({ unit: "percent" });
  write("model.json", JSON.stringify(model));

  it("is offered in a warning", () => {
    const { stderr } = run("export model.json --to sql --out a.sql");
    expect(stderr).toMatch(/^warning: .*percent signs in "x".*--view FILE/);
  });

  it("writes the view, and a query that reads it", async () => {
    const result = json("export model.json --to sql --view view.sql --out a.sql");
    expect(result).toMatchObject({ view: "view.sql", warnings: [{ code: "needs-converting" }] });
    const views = [];
    expect(read("a.sql")).toBe(await toSql(model, { onView: (view) => views.push(view) }));
    expect([read("view.sql")]).toEqual(views);
  });

  it.each([
    ["--to sql --view ./b.sql", "needs a file of its own"],
    ["--to sql --view -", "needs a file of its own"],
    ["--to sql --view model.json", "it is an input. Choose another --view"],
    ["--to onnx --view c.sql", "--view is only for --to sql"],
  ])("fails in one line, and writes nothing: %s", (flags, message) => {
    const { status, stderr } = run(`export model.json ${flags} --out b.sql`);
    expect([status, stderr.trim().split("\n")]).toEqual([1, [expect.stringContaining(message)]]);
    expect(list()).not.toContain("b.sql");
  });
});
