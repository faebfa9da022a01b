// On a page that is not isolated, memory is unshared, and growing it detaches every view of it. Node never
// does that and a small table seldom does, so here every allocation does: a stale view cannot go unseen.
import { beforeAll, describe, expect, test, vi } from "vitest";
import { threads } from "#threads";
import { LEARNERS } from "../../src/algorithms/learners.ts";
import { csvText } from "../../src/dataframe/csv/write.ts";
import { evaluate, readTable, syntheticLoans } from "../../src/index.ts";
import { Engine } from "../../src/tensor/wasm/engine.ts";
import { conformance } from "../conformance/all.ts";
import { hasDawn } from "../support/swiftshader.ts";

const csv = new Blob([csvText(syntheticLoans({ rows: 600 }))]);

const JOBS = Object.keys(LEARNERS).map((name) => ({
  name,
  backend: "wasm",
  settings: "maxIter" in LEARNERS[name].settings ? { maxIter: 10 } : {},
}));
if (await hasDawn())
  JOBS.push({ name: "boosting", backend: "webgpu", settings: { maxIter: 2, maxDepth: 2 } });

async function wholeJob(library, { name, backend, settings }) {
  const loans = await library.readTable(csv);
  const model = await library.LEARNERS[name]
    .create(settings)
    .fit(loans, { label: "status", bad: "Charged Off", backend });
  return [JSON.stringify(model), await model.score(loans), await library.evaluate(model, loans)];
}

beforeAll(() => {
  vi.spyOn(threads, "canShareMemory").mockReturnValue(false);
  // Never released, so that this engine is the one that every test gets.
  const { heap, memory } = Engine.acquire();
  expect(memory.buffer).toBeInstanceOf(ArrayBuffer);
  const allocate = heap.allocate.bind(heap);
  heap.allocate = (bytes) => {
    memory.grow(0);
    return allocate(bytes);
  };
});

describe("conformance", () => conformance("wasm"));

describe("a whole job", () => {
  const unshared = new Map();
  /** A second copy of the library, whose engine keeps its shared memory. */
  let shared;

  beforeAll(async () => {
    // This comes last: once there is a second copy, whatever the first loads lazily is the second's.
    for (const job of JOBS) unshared.set(job, await wholeJob({ readTable, evaluate, LEARNERS }, job));
    vi.resetModules();
    shared = {
      ...(await import("../../src/index.ts")),
      ...(await import("../../src/algorithms/learners.ts")),
    };
  });

  test.each(JOBS)("$name on $backend reads, trains and scores as on shared memory", async (job) => {
    expect(unshared.get(job)).toEqual(await wholeJob(shared, job));
  });
});
