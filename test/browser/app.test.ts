import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { inPageTerms } from "../../app/page/wording.ts";
import { csvText } from "../../src/dataframe/csv/write.ts";
import { compare, encodeTable, readTable, syntheticLoans } from "../../src/index.ts";
import { loadModel } from "../../src/model/index.ts";
import { CHROMIUM, hasChromium, ISOLATED } from "../support/chromium.ts";
import { buildApp, openApp } from "./app-driver.ts";
import { serve } from "./site.ts";

const MARKUP = "<img src=x>";
const loans = syntheticLoans({ rows: 300 })
  .select("id", "interest_rate", "term", "open_accounts", "currency", "status")
  .recode("term", { "60 months": MARKUP })
  .rename({ interest_rate: `rate ${MARKUP}` });
const csv = csvText(loans);

test.each([
  ["a,b\n1,03/04/2024\n3,01/02/2024\n", "Dates"],
  [`a,b\n${Array.from({ length: 200 }, (_, row) => `1,${row}\n`).join("")}1,oops\n`, "Text columns"],
])("the library's advice names the app's controls, not flags: %#", async (text, control) => {
  const { message } = await readTable(Buffer.from(text)).catch((error) => error);
  expect(inPageTerms(message)).toContain(`“${control}” in the reading options`);
  expect(inPageTerms(message)).not.toContain("--");
});

describe.runIf(hasChromium())("the browser app", () => {
  let browser;
  let files;
  beforeAll(async () => {
    files = buildApp();
    browser = await chromium.launch(CHROMIUM);
  });
  afterAll(() => browser?.close());

  const shown = (page, text) => page.getByText(text).first().waitFor();
  const alert = (page) => page.locator("[role=alert]:not(:empty)").textContent();

  async function markBad({ page, nextRadio }) {
    await nextRadio(page.getByRole("radiogroup", { name: "Charged Off" }));
    await shown(page, /^Using \d of/);
  }

  async function keepLearner({ page, press }, kept) {
    const titles = await page.locator("#learners label").allTextContents();
    await press("checkbox", titles[0], "Space");
    for (const title of titles.slice(1)) {
      await page.keyboard.press("Tab");
      if (!title.startsWith(kept)) await page.keyboard.press("Space");
    }
  }

  /** Neither the page nor its worker may reach a server, even the app's own. */
  async function expectNoConnections({ page, origin }) {
    const received = [];
    const other = await serve(new Map(), {}, received);
    const post = (url) =>
      fetch(url, { method: "POST", mode: "no-cors", body: "rows" }).then(
        () => "sent",
        () => "refused",
      );
    for (const scope of [page, page.workers()[0]]) {
      for (const url of [other, origin]) expect(await scope.evaluate(post, url)).toBe("refused");
    }
    expect(received).toEqual([]);
  }

  // Of all the learners' shaders, those of trees cost a software adapter the most.
  test.each([
    { backend: "WebAssembly", place: 1, headers: ISOLATED, learner: "tree", title: "Decision tree" },
    { backend: "WebGPU", place: 2, headers: {}, learner: "naive-bayes", title: "Naive Bayes" },
  ])("goes from a file to Node's model on $backend", async ({ backend, place, headers, learner, title }) => {
    const app = await openApp(browser, files, headers);
    const { page, press } = app;
    await app.pick("loans.csv", csv);
    await markBad(app);
    await expectNoConnections(app);
    const bads = loans.filter("status", (status) => status === "Charged Off").rowCount;
    await shown(page, `${bads} bad and ${300 - bads} good`);
    expect(await page.getByRole("row", { name: /^id/ }).textContent()).toContain("identifier");
    expect(await page.getByRole("checkbox", { name: "currency" }).isDisabled()).toBe(true);
    await press("checkbox", "open_accounts", "Space");
    await keepLearner(app, title);
    for (let step = 0; step < place; step++)
      await app.nextRadio(page.getByRole("group", { name: "Back end" }));
    const code = { code: "01", text: "Rate is <img src=x> high", columns: ["rate*"] };
    const buffer = Buffer.from(`column,code,text\nrate*,01,${code.text}\n`);
    await page.locator("#reason-codes").setInputFiles({ name: "codes.csv", mimeType: "text/csv", buffer });
    await press("button", "Train and compare");

    const model = await app.download("Download the model");
    const options = { label: "status", bad: "Charged Off", drop: ["open_accounts"], models: [learner] };
    const { best } = await compare(await readTable(Buffer.from(csv)), { ...options, reasonCodes: [code] });
    expect(model.name).toBe("loans-model.json");
    if (backend === "WebAssembly") expect(model.text).toBe(JSON.stringify(best.model));
    const scorer = loadModel(model.text);
    for (const row of loans.toRows())
      expect(scorer.scoreOne(row).probability).toBeCloseTo(best.model.scoreOne(row).probability, 5);
    expect(await page.locator("#result-backend").textContent()).toBe(backend);

    const report = await app.download("Download the report");
    expect(report.text).toContain(best.test.auc.toFixed(3));
    expect(report.text).toContain("<h1>Model validation: loans.csv");
    expect(report.text).not.toContain("Left out as constant");
    const frame = page.getByTitle("Validation report");
    expect(await frame.getAttribute("sandbox")).toBe("allow-same-origin");
    expect(await frame.contentFrame().locator("body").textContent()).toContain(`rate ${MARKUP}`);
    await frame.contentFrame().locator('a[href="#reproduce"]').first().press("Enter");
    await frame.contentFrame().locator("#reproduce:target").waitFor();
    await page.getByRole("link", { name: "Skip to scoring" }).press("Enter");

    await app.type(`rate ${MARKUP}`, "high");
    await page.keyboard.press("Enter");
    expect(await alert(page)).toMatch(/"high" is not a number.*leave it empty/);
    await app.type(`rate ${MARKUP}`, "24.5%");
    await page.keyboard.press("Enter");
    const row = {
      [`rate ${MARKUP}`]: 24.5,
      term: await page.getByRole("combobox", { name: "term" }).inputValue(),
    };
    const { probability, prediction, reasons } = scorer.scoreOne(row, { reasons: 4 });
    const score = await page.locator("#score").textContent();
    expect(score).toContain(
      `${prediction ? "Refuse" : "Approve"}Probability of bad: ${(100 * probability).toFixed(1)}%`,
    );
    expect(score).toContain(reasons[0].column);
    expect(score).toContain(`01: ${code.text}`);
    expect(await page.locator("img").count()).toBe(0);
  });

  test("keeps the user's choices through errors and a cancelled run", async () => {
    const app = await openApp(browser, files);
    const { page, press } = app;
    await press("button", "Use synthetic demo data");
    await shown(page, "Using 15 of 19");
    await press("checkbox", "loan_amount", "Space");
    await press("button", "Train and compare");
    await press("button", "Cancel");
    await shown(page, "Cancelled");
    expect(await page.locator(":focus").textContent()).toBe("Train and compare");

    await app.pick("empty.csv", "");
    expect(await alert(page)).toMatch(/^empty\.csv.*$/);
    await shown(page, "Using 14 of 19");

    // Dropped, in a format whose reader has WebAssembly of its own, and with values that the library merges.
    const status = loans.toRows().map(({ status }, row) => (row < 5 ? "CHARGED OFF" : status));
    const parquet = await encodeTable(loans.withColumns({ status }), { format: "parquet" });
    await page.evaluate(
      (bytes) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([Uint8Array.from(bytes)], "loans.parquet"));
        dispatchEvent(new DragEvent("drop", { dataTransfer }));
      },
      [...parquet],
    );
    await shown(page, "loans.parquet: 300 rows, 6 columns");
    expect(await alert(page)).toContain("Mark them alike");
    await app.nextRadio(page.getByRole("radiogroup", { name: "CHARGED OFF", exact: true }));
    await shown(page, "Using 3 of 5");
  });
});
