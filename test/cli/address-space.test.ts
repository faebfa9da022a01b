import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { loansCsv, scratchFolder, TRAIN } from "./run.ts";

const folder = scratchFolder();
const built = (name) => fileURLToPath(new URL(`../../dist/node/${name}`, import.meta.url));

function limited(megabytes, ...args) {
  const script = `ulimit -v ${megabytes * 1024} && exec "$@"`;
  return spawnSync("sh", ["-c", script, "sh", process.execPath, ...args], {
    cwd: folder.path(""),
    encoding: "utf8",
  });
}
const run = (megabytes, words) => limited(megabytes, built("cli.js"), ...words.split(" "));

describe.runIf(process.platform === "linux")("under a limit on virtual memory", () => {
  folder.write("loans.csv", loansCsv(500));
  folder.json(TRAIN);
  folder.json("score model.json loans.csv --out scores.parquet");

  test.each([2500, 8000])("of %i MB, commands give the same results", (megabytes) => {
    expect(run(megabytes, `${TRAIN} --out limited.json`).status).toBe(0);
    expect(folder.read("limited.json")).toBe(folder.read("model.json"));
    expect(run(megabytes, "score model.json loans.csv --out limited.parquet").status).toBe(0);
    expect(folder.read("limited.parquet")).toBe(folder.read("scores.parquet"));
    expect(JSON.parse(run(megabytes, "info --json").stdout).backends).toContain("wasm");
  });

  test("a failure keeps its status and its one line", () => {
    const { status, stderr } = run(4000, "profile absent.csv");
    expect([status, stderr]).toEqual([1, "error: Cannot read absent.csv: there is no such file.\n"]);
  });

  test("that leaves no room, a command is refused", () => {
    const { status, stderr } = run(1200, TRAIN);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: .*Raise `ulimit -v`.*\n$/)]);
  });

  test.each(["loans.csv", "scores.parquet"])("the library refuses %s with a remedy", (file) => {
    const script = `import { readTable } from ${JSON.stringify(built("index.js"))};
      await readTable("${file}").catch(({ code, message }) => console.log(code, message));`;
    const { status, stdout } = limited(4000, "--input-type=module", "-e", script);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^limit .*--disable-wasm-trap-handler/)]);
  });
});
