// The models that every export is tested on: each way that a model file can score, fitted on a small synthetic
// table whose names and values are hard to quote.
import { readFileSync } from "node:fs";
import * as sw from "../../src/index.ts";
import { sigmoid } from "../../src/model/sigmoid.ts";
import { coin, drawTable } from "../support/loans.ts";
import { WIDE_LEARNERS, wideModel, wideTable } from "../support/wide-models.ts";
import { awkwardRows } from "./awkward-rows.ts";

export const COLUMNS = {
  income: 'income "net"',
  ratio: "debt's ratio",
  months: "months `late`",
  count: "count\\open",
  purpose: "purpose'; --",
  region: "région 地域",
  verified: "is verified?",
  opened: "select",
};
const { income, ratio, months, count, purpose, region, verified, opened } = COLUMNS;

const PURPOSES = ["car", "Owner's Draw", 'the "big" day', "back\\slash\\", "`tick` $1 %s", "7", "NONE"];
const REGIONS = ["Île-de-France", "MÜNCHEN", "東京", "Москва", "New York", "🏠 home"];
const SPECIAL = [-9, -8];
const DAY = 86_400_000;

function drawLoan(random) {
  const below = (limit) => Math.floor(random.uniform() * limit);
  const skewed = (limit) => Math.floor(random.uniform() * random.uniform() * limit);
  const gappy = (value) => (coin(random, 0.08) ? null : value);
  const [earned, owed, late, open] = [20_000 + skewed(9e6) / 100, random.uniform(), below(40), below(6)];
  const [why, where, checked, day] = [skewed(8) % 7, below(6), coin(random, 0.5), below(2000)];
  const code = coin(random, 0.2) ? SPECIAL[below(2)] : undefined;
  const ofNumbers = 2.5 * owed - earned / 30_000 + (code ? code + 9.5 : -late / 25) + open / 4 + day / 1500;
  return {
    [income]: gappy(earned),
    [ratio]: gappy(owed),
    [months]: gappy(code ?? late),
    [count]: open,
    [purpose]: gappy(PURPOSES[why]),
    [region]: gappy(REGIONS[where]),
    [verified]: gappy(checked === 1),
    [opened]: gappy(new Date(Date.UTC(2018, 0, 1) + day * DAY)),
    bad: coin(random, sigmoid(ofNumbers + (why % 2) + (where % 3) / 2 - checked - 2)),
  };
}

const loans = drawTable(900, drawLoan);
/** The ratio is infinite in either direction, and the income in too few rows for a flag. */
const endless = drawTable(900, (random, row) => {
  const loan = drawLoan(random);
  if (row % 10 === 0) return { ...loan, [ratio]: Infinity, bad: coin(random, 0.8) };
  if (row % 10 === 1) return { ...loan, [ratio]: -Infinity, bad: coin(random, 0.05) };
  return row < 5 ? { ...loan, [income]: Infinity } : loan;
});
const heldOut = drawTable(600, drawLoan, 2);

/** With no `features`, every column: a date is a feature only if it is named. */
const fit = (estimator, features = Object.values(COLUMNS), table = loans) =>
  estimator.fit(table, { label: "bad", features });
const piped = (...parts) => fit(new sw.Pipeline(parts));
const onInfinities = (...parts) => fit(new sw.Pipeline(parts), undefined, endless);
const logistic = () => new sw.LogisticRegression();
const boosting = () => new sw.GradientBoosting({ maxIter: 12, maxDepth: 3, earlyStopping: false });
const forest = () => new sw.RandomForest({ numTrees: 6, maxDepth: 5 });
const bayes = (modelType, features) => fit(new sw.NaiveBayes({ modelType }), features);
const perceptron = (activation) =>
  fit(new sw.MultilayerPerceptron({ activation, layers: [6, 3], maxIter: 8 }));

async function withMissingCodes() {
  const csv = await sw.encodeTable(loans, { format: "csv" });
  return fit(logistic(), undefined, await sw.readTable(csv, { missing: ["-9", "NONE"] }));
}

const FITS = {
  logistic: () => fit(logistic()),
  "SVM with Platt scaling": () => fit(new sw.LinearSVM()),
  "binned naive Bayes": () => bayes("binned"),
  "multinomial naive Bayes": () => bayes("multinomial", [ratio, count, purpose, verified]),
  "Bernoulli naive Bayes": () => bayes("bernoulli", [verified, purpose, region]),
  "Gaussian naive Bayes": () => bayes("gaussian"),
  "relu perceptron": () => perceptron("relu"),
  "sigmoid perceptron": () => perceptron("sigmoid"),
  "tanh perceptron": () => perceptron("tanh"),
  "scorecard with special codes": () => fit(new sw.Scorecard({ special: SPECIAL, minIv: 0 })),
  tree: () => fit(new sw.DecisionTree({ maxDepth: 6 })),
  forest: () => fit(forest()),
  boosting: () => fit(boosting()),
  "corrected odds": () => fit(new sw.RandomForest({ numTrees: 3, maxDepth: 3, classWeight: "balanced" })),
  "Platt calibration": async () => sw.calibrate(await fit(forest()), heldOut),
  "isotonic calibration": async () => sw.calibrate(await fit(boosting()), heldOut, { method: "isotonic" }),
  "values read as missing": withMissingCodes,
  "imputed, clipped, logged and scaled": () =>
    piped(
      new sw.SpecialCodes({ special: SPECIAL }),
      new sw.Imputer({ strategy: "median", addIndicator: true }),
      new sw.OutlierClipper(),
      new sw.LogTransformer({ inputCols: [income, count] }),
      new sw.StandardScaler(),
      logistic(),
    ),
  "merged, bucketed and one-hot": () =>
    piped(
      new sw.RareLevelMerger({ minShare: 0.06 }),
      new sw.Bucketizer({ inputCols: [ratio], splits: [0.1, 0.35, 0.7] }),
      new sw.QuantileDiscretizer({ inputCols: [income], numBuckets: 4, output: "index" }),
      new sw.OneHotEncoder({ inputCols: [purpose, income, count] }),
      logistic(),
    ),
  "indexed and scaled, then trees": () =>
    piped(
      new sw.StringIndexer({ inputCols: [region] }),
      new sw.Imputer({ strategy: "constant", inputCols: [purpose] }),
      new sw.StandardScaler(),
      boosting(),
    ),
  "logged, then trees": () => piped(new sw.LogTransformer({ inputCols: [income, ratio] }), boosting()),
  "weight of evidence": () => piped(new sw.WoEEncoder({ special: SPECIAL }), logistic()),
  "principal components": () => piped(new sw.PCA({ k: 3 }), logistic()),
  "principal components, then trees": () => piped(new sw.PCA({ k: 3 }), boosting()),
  "infinities, logistic": () => onInfinities(logistic()),
  "infinities, Gaussian naive Bayes": () => onInfinities(new sw.NaiveBayes({ modelType: "gaussian" })),
  "infinities, perceptron": () => onInfinities(new sw.MultilayerPerceptron({ layers: [3], maxIter: 4 })),
  "infinities, scorecard": () => onInfinities(new sw.Scorecard({ minIv: 0 })),
  "infinities, principal components": () => onInfinities(new sw.PCA({ k: 3 }), logistic()),
  "infinities, one-hot": () => onInfinities(new sw.OneHotEncoder({ inputCols: [count] }), logistic()),
  "infinities, logged and scaled, then trees": () =>
    onInfinities(
      new sw.Imputer({ inputCols: [income] }),
      new sw.LogTransformer({ inputCols: [income, ratio] }),
      new sw.StandardScaler(),
      boosting(),
    ),
};

const fixture = (name) => new URL(`../fixtures/models/${name}`, import.meta.url);
const saved = (name) => async () =>
  caseOf(
    sw.Model.fromJSON(readFileSync(fixture(`v1-${name}.json`), "utf8")),
    await sw.readTable(fixture("synthetic-loans.csv")),
  );

const MAKERS = Object.fromEntries([
  ...Object.entries(FITS).map(([name, make]) => [name, () => make().then(caseOf)]),
  ...["boosting", "pipeline", "scorecard", "gaussian-bayes"].map((name) => [
    `version 1 ${name}`,
    saved(name),
  ]),
  ...Object.keys(WIDE_LEARNERS).map((kind) => [
    `${kind} beyond a byte`,
    async () => caseOf(wideModel(kind), wideTable(100)),
  ]),
]);

export const CASE_NAMES = Object.keys(MAKERS);

/** A model, its awkward rows, and our `{ probability, prediction, points? }` for each. */
export function caseOf(model, table = heldOut) {
  return { model, ...awkwardRows(model, table) };
}

const cases = new Map();

/** Fitted on first use. */
export function exportCase(name) {
  if (!cases.has(name)) cases.set(name, MAKERS[name]());
  return cases.get(name);
}

/** The case of any other learner or pipeline, on the same table. */
export async function fitCase(estimator, features) {
  return caseOf(await fit(estimator, features));
}
