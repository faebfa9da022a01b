// The rows on which an export is most likely to part from our scorer.

import { contractsOf } from "../../src/model/contract.ts";
import { ScorewrightError } from "../../src/model/errors.ts";
import { ignore } from "../../src/model/oddities.ts";
import { rowReader } from "../../src/model/row.ts";
import { compileSteps } from "../../src/model/stages/row.ts";

const ORDINARY_ROWS = 24;
const NUMBERS = [0, -1, -9, -8, 0.1, 1e-300, 1e15, -1e15, 1e100, -1e100, Infinity, -Infinity];
const DATES = ["1900-01-01", "1970-01-01", "2020-02-29T23:59:59.999Z", "2200-01-01"];
const TEXTS = ["never seen", 'it\'s "new" \\', "OTHER", "missing", "", "  ", "NA", " n/a ", "Null"];
/** How far the search for a threshold goes, by the type of the input. */
const REACH = { number: 1e12, date: 7e12 };

/** The next double up (1) or down (-1). */
export function nextDouble(value, direction) {
  if (value === 0) return direction * Number.MIN_VALUE;
  const double = Float64Array.of(value);
  new BigInt64Array(double.buffer)[0] += BigInt(Math.sign(value) * direction);
  return double[0];
}

function learnerThresholds({ trees, terms }, feature) {
  if (trees) return trees.flatMap((tree) => tree.split.filter((_, node) => tree.feature[node] === feature));
  return [...(terms?.[feature].edges ?? []), ...(terms?.[feature].special ?? [])];
}

const stepThresholds = (step) => step.edges ?? step.when ?? step.levels ?? [step.min, step.max];

/** Each number that the model compares something with, and the slot of that among the inputs and steps. */
function comparisons({ inputs, stages = [], learner }) {
  const slots = new Map(inputs.map(({ name }, slot) => [name, slot]));
  const against = (name, thresholds) =>
    [...new Set(thresholds)]
      .filter((threshold) => typeof threshold === "number" && threshold !== Number.MAX_VALUE)
      .map((threshold) => ({ slot: slots.get(name), threshold }));
  const inSteps = stages.flatMap((step, index) => {
    const found = against(step.input, stepThresholds(step));
    slots.set(step.output, inputs.length + index);
    return found;
  });
  const inLearner = learner.features.flatMap(({ name }, at) => against(name, learnerThresholds(learner, at)));
  return [...inSteps, ...inLearner];
}

/** The last value from `low` up at which `isAbove` is as it is at `low`. Undefined if it never changes. */
function crossing(isAbove, low, high) {
  const atLow = isAbove(low);
  if (atLow === isAbove(high)) return undefined;
  if (low < 0 && isAbove(0) === atLow && isAbove(Number.MIN_VALUE) !== atLow) return 0;
  for (let middle = (low + high) / 2; middle !== low && middle !== high; middle = (low + high) / 2) {
    if (isAbove(middle) === atLow) low = middle;
    else high = middle;
  }
  return low;
}

/** A date moves by whole milliseconds. */
function around(value, type) {
  if (type === "date") return [-1, 0, 1].map((step) => new Date(Math.floor(value) + step));
  return [nextDouble(value, -1), value, nextDouble(value, 1)];
}

/** For a threshold that comes after some steps, the raw value that reaches it is found by bisection. */
function rowsOnThresholds(file, ordinary) {
  const { inputs, stages = [] } = file;
  const contracts = contractsOf(file);
  const read = rowReader(contracts, ignore);
  const lenient = stages.map((step) => ({ ...step, refuse: undefined }));
  const runSteps = compileSteps(contracts, lenient, [], ignore);
  return comparisons(file).flatMap(({ slot, threshold }, index) => {
    const row = ordinary[index % ordinary.length];
    const cells = [...read(row)];
    return inputs.flatMap(({ name, type }, input) => {
      if (!REACH[type]) return [];
      const isAbove = (value) => {
        const changed = cells.with(input, value);
        runSteps(changed);
        return changed[slot] > threshold;
      };
      const value = slot === input ? threshold : crossing(isAbove, -REACH[type], REACH[type]);
      return value === undefined ? [] : around(value, type).map((cell) => ({ ...row, [name]: cell }));
    });
  });
}

function oddValues(type, seen) {
  if (type === "number") return NUMBERS;
  if (type === "boolean") return [true, false];
  if (type === "date") return DATES.map((date) => new Date(date));
  const respelt = (text) => [
    text,
    text.toUpperCase(),
    text.toLowerCase(),
    `  ${text} `,
    ` ${text.toUpperCase()}`,
  ];
  return [...new Set([...seen.slice(0, 20).flatMap(respelt), ...TEXTS])];
}

/**
 * Rows with a key for each input, holding a number, text, a boolean, a Date or null, and our score of
 * each. `table` gives the ordinary values. Rows that the model refuses to score are in `refused`.
 */
export function awkwardRows(model, table) {
  const file = model.toJSON();
  const rowOf = (cell) => Object.fromEntries(file.inputs.map(({ name }) => [name, cell(name)]));
  const all = Array.from({ length: Math.min(table.rowCount, 600) }, (_, row) => table.row(row));
  const ordinary = all.slice(0, ORDINARY_ROWS).map((row) => rowOf((name) => row[name]));
  const odd = file.inputs.flatMap(({ name, type }) => {
    const seen = [...new Set(all.map((row) => row[name]))].filter((value) => value !== null);
    return [null, ...oddValues(type, seen)].map((value, at) => ({
      ...ordinary[at % ordinary.length],
      [name]: value,
    }));
  });
  const result = { rows: [], scores: [], refused: [] };
  for (const row of [...ordinary, rowOf(() => null), ...odd, ...rowsOnThresholds(file, ordinary)]) {
    try {
      result.scores.push(model.scoreOne(row));
      result.rows.push(row);
    } catch (error) {
      if (!(error instanceof ScorewrightError)) throw error;
      result.refused.push(row);
    }
  }
  return result;
}
