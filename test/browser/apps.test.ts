import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { LEARNERS } from "../../src/algorithms/learners.ts";
import { csvText } from "../../src/dataframe/csv/write.ts";
import { encodeTable, readTable, syntheticLoans } from "../../src/index.ts";
import { loadModel } from "../../src/model/index.ts";
import { FORMATS, workbookOf } from "../dataframe/excel/workbooks.ts";
import { hasChromium, ISOLATED } from "../support/chromium.ts";
import { browserPages, build } from "./site.ts";

const chromium = hasChromium();

// Long and accented, so that the cell goes through TextDecoder, which refuses shared memory.
const loansCsv = (rows) =>
  Buffer.from(csvText(syntheticLoans({ rows })).replaceAll("credit_card", "carte de crédit à débit différé"));

describe("an app that trains", () => {
  // Large enough that both reading and training start threads.
  const large = loansCsv(24_000);
  const small = loansCsv(400);
  const data = new Map([
    ["loans.csv", large],
    ["loans.csv.gz", gzipSync(large, { level: 1 })],
    ["small.csv", small],
    ["cut.csv.gz", gzipSync(small).subarray(0, 5000)],
    ["joined.csv.gz", Buffer.concat([gzipSync(small.subarray(0, 9000)), gzipSync(small.subarray(9000))])],
  ]);
  const options = { label: "status", bad: "Charged Off", threads: 3 };
  const BOOSTING = {
    learner: "boosting",
    settings: { maxIter: 5 },
    file: "loans.csv.gz",
    as: "File",
    options,
  };
  const LOGISTIC = { learner: "logistic", settings: {}, file: "loans.csv", as: "bytes", options };

  async function trainInNode({ learner, settings, file, options }) {
    const loans = await readTable(data.get(file), { threads: 1 });
    const model = await LEARNERS[learner].create(settings).fit(loans, { ...options, threads: 1 });
    const { probability } = await model.score(loans);
    return { json: JSON.stringify(model), scores: [...probability.subarray(0, 100)] };
  }

  let app;
  let expected;
  beforeAll(async () => {
    app = build("train");
    data.set("small.parquet", await encodeTable(await readTable(small), { format: "parquet" }));
    expected = { boosting: await trainInNode(BOOSTING), logistic: await trainInNode(LOGISTIC) };
  });

  test("builds with no warning and no Node module", () => {
    expect(app.warnings).toBe("");
    const scripts = [...app.files].filter(([path]) => path.endsWith(".js"));
    expect(scripts.map(([path]) => path)).toContainEqual(expect.stringContaining("worker"));
    for (const [path, code] of scripts) {
      expect(String(code).match(/["'`]node:\w+|browser-external|npm install webgpu/g), path).toBeNull();
    }
  });

  describe.runIf(chromium)("in Chromium", () => {
    const openPage = browserPages();
    const open = (headers) => openPage(new Map([...app.files, ...data]), headers);
    const train = (page, job) => page.evaluate((job) => globalThis.train(job), job);
    const isolatedUnder = (policy) => ({ ...ISOLATED, "Content-Security-Policy": policy });
    const POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";

    async function expectNodeResults(page, where, threads) {
      for (const job of [BOOSTING, LOGISTIC]) {
        expect(await train(page, { ...job, where })).toMatchObject({ ...expected[job.learner], ...threads });
      }
    }

    describe.each(["main thread", "worker"])("from the %s", (where) => {
      test("an isolated page shares out the work, and gives Node's bytes", async () => {
        const page = await open(isolatedUnder(`${POLICY}; worker-src 'self' blob:`));
        // No job waits for a thread to start, so on a busy machine the first fits may get no help.
        const helped = async () => (await train(page, { ...BOOSTING, where })).tasksHelped;
        await expect.poll(helped, { timeout: 100_000 }).toBeGreaterThan(0);
        await expectNodeResults(page, where, { workers: 2 });
      });

      test("a plain page gives the same bytes on one thread", async () => {
        await expectNodeResults(await open(), where, { workers: 0 });
      });

      test("so does an isolated page whose policy forbids blob: workers", async () => {
        const page = await open(isolatedUnder(POLICY));
        const workers = async () => (await train(page, { ...BOOSTING, where })).workers;
        await expect.poll(workers, { timeout: 100_000 }).toBe(0);
        await expectNodeResults(page, where, { workers: 0, tasksHelped: 0 });
      });
    });

    test.each([
      ["an isolated", ISOLATED],
      ["a plain", {}],
    ])("WebGPU from the worker of %s page grows Node's trees", async (_, headers) => {
      const job = { ...BOOSTING, where: "worker", file: "small.csv", settings: { maxIter: 2, maxDepth: 2 } };
      const result = await train(await open(headers), { ...job, options: { ...options, backend: "webgpu" } });
      expect(result).toMatchObject({ ...(await trainInNode(job)), backend: "webgpu" });
    });

    test("Parquet is read in a page and a worker, and written, with its library fetched only then", async () => {
      const page = await open({ "Content-Security-Policy": POLICY });
      const fetched = () =>
        page.evaluate(() =>
          performance
            .getEntriesByType("resource")
            .map(({ name }) => name)
            .join(),
        );
      expect(await fetched()).not.toMatch(/parquet|arrow/i);
      const job = { ...LOGISTIC, file: "small.parquet", as: "File" };
      const inNode = await trainInNode(job);
      for (const where of ["main thread", "worker"])
        expect(await train(page, { ...job, where })).toMatchObject(inNode);
      expect(await fetched()).toMatch(/parquet/);
      const written = await page.evaluate(async () => {
        const loans = await scorewright.readTable(new URL("small.csv", location.href));
        const packed = await scorewright.encodeTable(loans, { format: "arrow" });
        return [
          ...(await scorewright.encodeTable(await scorewright.readTable(packed), { format: "parquet" })),
        ];
      });
      expect(Uint8Array.from(written)).toEqual(data.get("small.parquet"));
    });

    test("workbooks are read, with their library fetched only then", async () => {
      const page = await open({ "Content-Security-Policy": POLICY });
      const countFetched = () => page.evaluate(() => performance.getEntriesByType("resource").length);
      const before = await countFetched();
      const expected = { "débit €": 10.65, issued: new Date("2024-03-31"), name: "Zoé 字" };
      const rows = [Object.keys(expected), [{ v: 0.1065, z: "0%" }, expected.issued, expected.name]];
      const firstRow = (format, rows) =>
        page.evaluate(
          async (bytes) => ({ ...(await scorewright.readTable(Uint8Array.from(bytes))).row(0) }),
          [...workbookOf(format, { rows })],
        );
      for (const format of FORMATS) expect(await firstRow(format, rows), format).toEqual(expected);
      expect(await countFetched()).toBeGreaterThan(before);
      expect(await firstRow("biff5", [["age"], [30]])).toEqual({ age: 30 });
    });

    test("a page that requires trusted types trains from a URL on one thread", async () => {
      const page = await open(isolatedUnder("require-trusted-types-for 'script'"));
      expect(await train(page, { ...BOOSTING, as: "URL" })).toMatchObject({
        ...expected.boosting,
        workers: 0,
      });
    });

    test("a policy that forbids WebAssembly is an error that says what to add", async () => {
      const page = await open({ "Content-Security-Policy": "default-src 'self'" });
      await expect(train(page, BOOSTING)).rejects.toThrow("add 'wasm-unsafe-eval'");
    });

    test("what a browser cannot read is an error, never part of a table", async () => {
      const page = await open();
      await expect(train(page, { ...BOOSTING, file: "cut.csv.gz" })).rejects.toThrow("truncated or damaged");
      await expect(train(page, { ...BOOSTING, file: "joined.csv.gz" })).rejects.toThrow("first member");
      await expect(page.evaluate(() => scorewright.readTable("loans.csv"))).rejects.toThrow("no file system");
    });
  });
});

describe("an app that only scores", () => {
  const fixture = (name) => new URL(`../fixtures/models/${name}`, import.meta.url);
  let app;
  beforeAll(() => {
    app = build("score");
  });

  test("is under 15 kB gzipped", () => {
    expect(app.warnings).toBe("");
    expect(gzipSync(Buffer.concat([...app.files.values()])).length).toBeLessThan(15_000);
  });

  describe.runIf(chromium)("in Chromium", () => {
    const open = browserPages();

    test("gives Node's scores under a policy that allows neither WebAssembly nor eval", async () => {
      const page = await open(app.files, { "Content-Security-Policy": "default-src 'self'" });
      const loans = await readTable(fixture("synthetic-loans.csv"));
      const rows = Array.from({ length: loans.rowCount }, (_, row) => loans.row(row));
      for (const learner of ["boosting", "logistic"]) {
        const json = readFileSync(fixture(`v1-${learner}.json`), "utf8");
        const scores = await page.evaluate(
          ([json, rows]) => rows.map((row) => score.loadModel(json).scoreOne(row)),
          [json, rows],
        );
        expect(scores).toEqual(rows.map((row) => loadModel(json).scoreOne(row)));
      }
    });
  });
});
