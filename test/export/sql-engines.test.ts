import { beforeAll, describe, expect, it } from "vitest";
import { CASE_NAMES, exportCase } from "./cases.ts";
import { OWN_CASES, SQL_CASES } from "./sql-cases.ts";
import { HAS_ENGINE, jobOf, runJobs } from "./sql-engines.ts";

const TOLERANCE = 1e-6;
const FITTED = Object.fromEntries(
  CASE_NAMES.filter((name) => !name.includes("perceptron")).map((name) => [name, () => exportCase(name)]),
);

/** Spark takes a second a query. These hold every construct of its dialect; SCOREWRIGHT_EVERY_CASE runs the rest. */
const FOR_SPARK = [
  "scorecard with special codes",
  "imputed, clipped, logged and scaled",
  "logged, then trees",
  "infinities, logistic",
  "infinities, logged and scaled, then trees",
  "categories in any spelling",
  "columns of other types",
  "categories that were loaded as other types",
  "dates as text, with and without a zone",
  "names like the query's own",
  "a table in a schema",
  "extreme margins, with isotonic calibration",
  "a filter on the score",
  "a forest of 100 deep trees",
  "1,000 boosted trees",
];

for (const [dialect, isPresent] of Object.entries(HAS_ENGINE)) {
  describe.runIf(isPresent())(dialect, () => {
    const makers = { ...FITTED, ...SQL_CASES, ...OWN_CASES[dialect] };
    const names =
      dialect === "spark" && !process.env.SCOREWRIGHT_EVERY_CASE ? FOR_SPARK : Object.keys(makers);
    const cases = [];
    let jobs;
    let results;

    beforeAll(async () => {
      for (const name of names) cases.push(await makers[name]());
      jobs = await Promise.all(cases.map((each) => jobOf(dialect, each)));
      results = await runJobs(dialect, jobs);
    }, 600_000);

    it.each(names)("scores as we do: %s", (name) => {
      const at = names.indexOf(name);
      const [{ rows, scores, refused, added }, result] = [cases[at], results[at]];
      expect(result.error).toBeUndefined();
      const usual = "points" in scores[0] ? ["probability", "points"] : ["probability"];
      expect(result.names).toEqual([...jobs[at].columns.map(([column]) => column), ...(added ?? usual)]);
      expect(result.rows.map(([row]) => row)).toEqual(jobs[at].rows.map(([row]) => row));

      const wrong = scores.flatMap((score, row) => {
        const [, probability, points] = result.rows[row];
        const isClose = probability !== null && Math.abs(probability - score.probability) <= TOLERANCE;
        return isClose && points === score.points ? [] : [{ row: rows[row], score, probability, points }];
      });
      expect(wrong.slice(0, 3)).toEqual([]);
      expect(result.rows.slice(rows.length).map(([, probability]) => probability)).toEqual(
        refused.map(() => null),
      );
    });
  });
}
