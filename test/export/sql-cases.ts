// Models written out by hand, each aimed at a trap in some SQL engine.
import { Model, ScorewrightError } from "../../src/index.ts";
import { Random } from "../../src/tensor/random.ts";
import { curvedFile, linearFile, ROW, treesFile } from "../model/examples.ts";
import { nextDouble } from "./awkward-rows.ts";

const range = (length, make) => Array.from({ length }, (_, n) => make(n));

/** `inputs` is an object of types. The features are the inputs, unless the learner names its own. */
export function modelOf(inputs, learner, rest = {}) {
  const features = learner.features ?? Object.keys(inputs).map((name) => ({ name }));
  const file = linearFile();
  return Model.fromJSON({
    ...file,
    inputs: Object.entries(inputs).map(([name, type]) => ({ name, type })),
    learner: { ...learner, features },
    training: { ...file.training, importances: features.map(() => 0) },
    ...rest,
  });
}

/** `seen` gives a row as the engine will hold it. */
function scored(model, candidates, { seen = (row) => row, ...options } = {}) {
  const result = { model, rows: [], scores: [], refused: [], ...options };
  for (const row of candidates) {
    try {
      result.scores.push(model.scoreOne(seen(row)));
      result.rows.push(row);
    } catch (error) {
      if (!(error instanceof ScorewrightError)) throw error;
      result.refused.push(row);
    }
  }
  return result;
}

const linear = (terms, features) => ({ kind: "linear", intercept: -0.25, terms, features });
const slope = (coefficient) => ({ coefficients: [coefficient], missing: 0.125 });
const steps = (count) => range(count, (n) => Math.sin(n + 1));
const binned = (edges) => ({ edges, coefficients: steps(edges.length + 1), missing: 2 });

export const categoryModel = (levels, rest) =>
  modelOf(
    { x: "text" },
    linear([{ coefficients: steps(levels.length), missing: 2 }], [{ name: "x", levels }]),
    rest,
  );
export const numbersModel = (names) =>
  modelOf(Object.fromEntries(names.map((name) => [name, "number"])), linear(steps(names.length).map(slope)));

const rowsOf = (values) => [...values, null].map((x) => ({ x }));
const around = (values) => values.flatMap((value) => [nextDouble(value, -1), value, nextDouble(value, 1)]);

const DOLLAR = "$";
const HARD_TEXTS = [
  ...[
    "two words",
    "line\r\nbreak",
    `${DOLLAR}{env:HOME}`,
    "\\u0041",
    "'); --",
    "/* */",
    "-5",
    "'=1",
    " padded ",
  ],
  ...["Éire", "ΟΔΟΣ", "İzmir", "istanbul", "straße", "한국", "NA", "unknown", "twin", "TWIN", "Twin "],
];

function spellings(text) {
  const spaces = ["  ", "\t", "\u00a0", " \u2009\u3000\n"];
  return [
    ...[text, text.toUpperCase(), text.toLowerCase(), text.normalize("NFD"), `'${text}`],
    ...spaces.flatMap((space) => [`${space}${text}${space}`, text.replace(" ", space)]),
  ];
}

const TEXT_ROWS = rowsOf([
  ...HARD_TEXTS.flatMap(spellings),
  ...[
    "",
    "n/a",
    "#N/A",
    "<NA>",
    "NaN",
    "null",
    "\\N",
    "?",
    "twowords",
    "tWin",
    "İSTANBUL",
    "STRAẞE",
    "=1",
    "Unknown",
  ],
]);
const LISTED = { reading: { missing: ["unknown", "Unknown", "?"] } };

function recoded(step, term, feature = { name: "x" }) {
  const stages = [{ kind: "recode", input: "x", output: "x", levels: HARD_TEXTS, ...step }];
  return scored(modelOf({ x: "text" }, linear([term], [feature]), { stages, ...LISTED }), TEXT_ROWS);
}

/** Trees on four numbers and a category. `splits(depth, side)` says whether a node is split. */
function grownTrees(count, splits) {
  const random = new Random(1, "trees");
  const below = (limit) => Math.floor(random.uniform() * limit);
  return range(count, () => {
    const tree = { feature: [], split: [], missingLeft: [], left: [], value: [], rows: [] };
    const nodes = [[0, 0]];
    for (const [depth, side] of nodes) {
      const feature = splits(depth, side) ? below(5) : -1;
      const split = feature === 4 ? range(12, (n) => n).filter(() => below(2)) : below(200) / 200;
      tree.feature.push(feature);
      tree.split.push(feature < 0 ? 0 : split);
      tree.missingLeft.push(below(2));
      tree.left.push(feature < 0 ? 0 : nodes.length);
      tree.value.push(feature < 0 ? below(1000) / 1000 / Math.sqrt(count) / 10 : 0);
      tree.rows.push(1);
      const lean = below(2);
      if (feature >= 0) nodes.push([depth + 1, lean], [depth + 1, 1 - lean]);
    }
    return tree;
  });
}

function ensemble(learner, options) {
  const random = new Random(2, "rows");
  const levels = [..."ABCDEFGHIJKL"];
  const features = [...[..."abcd"].map((name) => ({ name })), { name: "e", levels }];
  const draw = (make) => (random.uniform() < 0.1 ? null : make(Math.floor(random.uniform() * 200)));
  const rows = range(60, () =>
    Object.fromEntries(
      features.map(({ name }) => [name, draw((n) => (name === "e" ? levels[n % 12] : n / 200))]),
    ),
  );
  const inputs = { a: "number", b: "number", c: "number", d: "number", e: "text" };
  return scored(modelOf(inputs, { ...learner, features }), rows, options);
}

function typedColumns() {
  const DAY = Date.UTC(2020, 6, 1);
  const types = {
    single: "float4",
    whole: "integer",
    money: "decimal(12, 2)",
    day: "date",
    instant: "timestamptz",
  };
  const inputs = {
    single: "number",
    whole: "number",
    money: "number",
    day: "date",
    instant: "date",
    bit: "boolean",
    word: "boolean",
  };
  const terms = [[Math.fround(0.1)], [0.5], [10.65], [DAY - 1, DAY], [DAY - 1, DAY], [0], [0]].map(binned);
  const stages = [{ kind: "affine", input: "whole", output: "whole", centre: 0, scale: 4 }];
  const rows = range(12, (n) => ({
    single: Math.fround([0.1, 0.09999999, 0.10000001][n % 3]),
    whole: [2, 3, 2 ** 31 - 1, -(2 ** 31)][n % 4],
    money: ["10.64", "10.65", "10.66"][n % 3],
    day: `2020-${["06-30", "07-01", "07-02", "01-01"][n % 4]}`,
    instant: `2020-${["06-30T23:59:59.999", "07-01T00:00:00", "07-01T00:00:00.001"][n % 3]}Z`,
    bit: n % 2,
    word: ["Y", " no ", "TRUE", "f", "", "NA", "1", "maybe"][n % 8],
  }));
  const model = modelOf(inputs, linear(terms), { stages });
  return scored(model, rows, { types: { ...types, bit: "integer", word: "text" } });
}

/** Each column's type in the table, then its levels, each with the value that a loader would make of it. */
const RETYPED = {
  flag: ["boolean", { t: true, f: false }],
  zip: ["integer", { "007": 7, 120: 120, "-9.0": -9, new: 5 }],
  rate: ["float8", { "1.50": 1.5, 2: 2, "3.25%": 3.25 }],
  fee: ["decimal(12, 2)", { 1.5: "1.50", 2: "2.00" }],
  month: ["date", { "Jan-2020": "2020-01-01", "Feb-2020": "2020-02-01" }],
  word: ["text", { Y: "Y", "01": "01", true: "true", 1: "1" }],
};
const NOT_LEVELS = { zip: ["new", "-9.0"], word: ["true", "1"] };

function retypedCategories(names = Object.keys(RETYPED)) {
  const byName = (make) => Object.fromEntries(names.map((name) => [name, make(...RETYPED[name], name)]));
  const stages = names.map((name) => {
    const levels = Object.keys(RETYPED[name][1]).filter((level) => !NOT_LEVELS[name]?.includes(level));
    return {
      kind: "recode",
      input: name,
      output: name,
      levels,
      values: steps(levels.length),
      missing: 2,
      unseen: -2,
    };
  });
  const model = modelOf(
    byName(() => "text"),
    linear(names.map(() => slope(0.25))),
    { stages, reading: { missing: ["-9", "-9.0"] } },
  );
  const rows = range(5, (row) => byName((_, cells) => Object.values(cells)[row] ?? null));
  const seen = (row) =>
    byName((_, cells, name) => Object.keys(cells).find((text) => cells[text] === row[name]) ?? null);
  return scored(model, rows, { seen, types: byName((type) => type) });
}

function clashingNames() {
  const names = [
    "probability",
    "Points",
    "source",
    "original",
    "score",
    "value",
    "x",
    "x_1",
    "margin_1",
    "a.b",
    "1\n2",
  ];
  const term = { edges: [1], special: [], coefficient: 1, goods: [1, 1, 1], bads: [1, 1, 1] };
  const terms = names.map((_, n) => ({ ...term, points: [n, 3 * n + 1, 0] }));
  const scale = { basePoints: 600, baseOdds: 50, pdo: 20 };
  const inputs = Object.fromEntries(names.map((name) => [name, "number"]));
  const rows = range(3, (row) =>
    Object.fromEntries([...names, "x_2", "points_1"].map((name, n) => [name, (row + n) % 3])),
  );
  const model = modelOf(inputs, { kind: "scorecard", scale, intercept: 380, terms });
  return scored(model, rows, {
    name: "inputs",
    table: "inputs",
    added: ["model_probability", "model_points"],
  });
}

function hardLiterals() {
  const random = new Random(3, "edges");
  const drawn = range(100, () => (random.uniform() - 0.5) * 10 ** Math.floor(random.uniform() * 60 - 30));
  const edges = [
    ...drawn,
    ...drawn.map((x) => Number(x.toPrecision(9))),
    9.944932e31,
    5e-324,
    1e-310,
    2 ** 53,
    1e308,
  ];
  edges.sort((a, b) => a - b);
  return scored(modelOf({ x: "number" }, linear([binned(edges)])), rowsOf(around(edges)));
}

const EXTREMES = [
  0,
  5e-324,
  -1e-320,
  1e-300,
  1,
  699,
  -699,
  701,
  -701,
  1e5,
  -1e5,
  1e200,
  -1e200,
  Number.NaN,
  1 / 0,
  -1 / 0,
];
const extreme = (rest, values = []) =>
  scored(modelOf({ x: "number" }, linear([slope(1)]), rest), rowsOf([...EXTREMES, ...values]));
const onX = (step) => ({ input: "x", output: "x", ...step });
const exampleRows = [
  ROW,
  { ...ROW, rate: 10.65, grade: "7" },
  { ...ROW, rate: 11, grade: "b", verified: null },
];

export const SQL_CASES = {
  "infinities as text": () =>
    scored(
      modelOf({ x: "number" }, linear([binned([0, 1])]), { version: 2 }),
      rowsOf(["inf", "-inf", "Infinity", "-Infinity", "0.5"]),
      { types: { x: "text" } },
    ),
  "a quotient that overflows": () =>
    scored(
      modelOf({ x: "number" }, linear([binned([0, 1])]), {
        version: 2,
        stages: [{ kind: "affine", input: "x", output: "x", centre: 1, scale: -1e-10 }],
      }),
      rowsOf([1e300, -1e300, Infinity, -Infinity, Number.NaN, 1]),
    ),
  "categories in any spelling": () => scored(categoryModel(HARD_TEXTS, LISTED), TEXT_ROWS),
  "unseen apart from missing": () =>
    recoded({ values: steps(HARD_TEXTS.length), missing: 2, unseen: -2 }, slope(1)),
  "refused categories": () =>
    recoded({ values: steps(HARD_TEXTS.length), missing: 2, unseen: null, refuse: ["unseen"] }, slope(1)),
  "text that a step leaves as it is": () =>
    recoded(
      { levels: ["twin"], values: ["Éire"], missing: "NA" },
      { coefficients: steps(HARD_TEXTS.length), missing: 2 },
      { name: "x", levels: HARD_TEXTS },
    ),
  "columns of other types": typedColumns,
  "categories that were loaded as other types": retypedCategories,
  "names like the query's own": clashingNames,
  "a table in a schema": () =>
    scored(Model.fromJSON(treesFile()), exampleRows, {
      name: 'o"d.d `t`',
      table: 'global_temp."o""d.d `t`"',
      compiled: true,
    }),
  "quadratics and Platt scaling": () => scored(Model.fromJSON(curvedFile()), exampleRows),
  "thresholds that are hard to parse": hardLiterals,
  "extreme margins, with corrected odds": () => extreme({ calibration: { kind: "prior", factor: 1e-30 } }),
  "extreme margins, with Platt calibration": () =>
    extreme({ calibration: { kind: "platt", slope: 0.05, offset: 0.5, floor: 2 ** -53 } }),
  "extreme margins, with isotonic calibration": () =>
    extreme({
      calibration: { kind: "isotonic", from: [0, 1e-303, 0.5, 0.9, 1], to: [0.1, 0.2, 0.2, 0.7, 0.8] },
    }),
  "scaling beyond a double's range": () =>
    extreme({ stages: [1000, 1e-6].map((scale) => onX({ kind: "affine", centre: 0, scale })) }, [1e308]),
  "a logarithm at its extremes": () =>
    extreme(
      {
        stages: [
          onX({ kind: "log" }),
          onX({ kind: "buckets", edges: [-744, 0, 709], values: [1, 2, 3, 4], missing: null }),
        ],
      },
      [Number.MAX_VALUE, ...around([1])],
    ),
  "a step that gives only NULL": () =>
    extreme({ stages: [onX({ kind: "buckets", edges: [], values: [null], missing: null })] }),
  "a model that reads nothing": () => ensemble({ kind: "forest", trees: grownTrees(1, () => false) }),
  "a filter on the score": () =>
    ensemble(
      { kind: "trees", base: -1, trees: grownTrees(10, (depth) => depth < 3) },
      { wrap: (sql) => `SELECT * FROM (\n${sql}\n) AS scored WHERE probability > 0`, compiled: true },
    ),
  "a bushy tree": () => ensemble({ kind: "forest", trees: grownTrees(1, (depth) => depth < 9) }),
  "a forest of 100 deep trees": () =>
    ensemble({ kind: "forest", trees: grownTrees(100, (depth, side) => depth < 30 && side === 0) }),
  "1,000 boosted trees": () =>
    ensemble({ kind: "trees", base: -2, trees: grownTrees(1001, (depth) => depth < 1) }),
};

const AS_TEXT = { types: { rate: "text", issued: "text" } };
const MIDNIGHT = Date.UTC(2020, 2, 1);

/** SQLite has no booleans or dates, and it and Spark read numbers and dates from text. */
export const OWN_CASES = {
  sqlite: {
    "categories that were loaded as other types": () => retypedCategories(["zip", "rate", "fee", "word"]),
    "text in columns of numbers and dates": () => ({
      ...scored(
        Model.fromJSON({ ...linearFile(), reading: { missing: ["?", "0"] } }),
        [
          ROW,
          { ...ROW, rate: " 1e1 " },
          ...["", "NA", " null ", "?", "0"].map((text) => ({ ...ROW, rate: text, issued: text })),
          { ...ROW, issued: "2020-03-01 08:00-08:00" },
        ],
        AS_TEXT,
      ),
      refused: [
        { ...ROW, rate: "12,000" },
        { ...ROW, rate: "abc" },
        { ...ROW, issued: "3/1/2020" },
        { ...ROW, issued: "2020" },
      ],
    }),
  },
  spark: {
    "dates as text, with and without a zone": () =>
      scored(
        modelOf({ x: "date" }, linear([binned([MIDNIGHT - 1, MIDNIGHT])])),
        rowsOf(["2020-03-01", "2020-03-01 00:00:00", "2020-03-01T00:00:00Z", "2020-02-29T19:00:00-05:00"]),
        { types: { x: "text" } },
      ),
  },
};
