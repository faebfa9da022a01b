// The public API. Whatever is exported here is kept for good.

export type { Scores } from "./algorithms/batch-scorer.ts";
export type { NaiveBayesSettings } from "./algorithms/bayes/naive-bayes.ts";
export type { Estimator, FitOptions } from "./algorithms/estimator.ts";
export {
  DecisionTree,
  GradientBoosting,
  LinearSVM,
  LogisticRegression,
  MultilayerPerceptron,
  NaiveBayes,
  RandomForest,
  Scorecard,
} from "./algorithms/learners.ts";
export type { Coefficient } from "./algorithms/linear/coefficient-table.ts";
export type { LogisticSettings } from "./algorithms/linear/logistic.ts";
export type { LinearSVMSettings } from "./algorithms/linear/svm.ts";
export { type Importance, Model } from "./algorithms/model.ts";
export { PCA, type PCAOptions, type PCASettings } from "./algorithms/pca/pca.ts";
export { type PCAFile, PCAModel } from "./algorithms/pca/pca-model.ts";
export type { PerceptronSettings } from "./algorithms/perceptron/settings.ts";
export type { PointsTable } from "./algorithms/scorecard/points-table.ts";
export type { ScorecardSettings } from "./algorithms/scorecard/scorecard.ts";
export type { BoostingSettings } from "./algorithms/trees/boosting-settings.ts";
export type { DecisionTreeSettings, ForestSettings } from "./algorithms/trees/forest-settings.ts";
export type { TreeRule } from "./algorithms/trees/rules.ts";
export { type Binning, type BinningOptions, binColumns } from "./credit/bin-columns.ts";
export { type CalibrateOptions, calibrate } from "./credit/calibrate.ts";
export {
  type ChooseCutoffOptions,
  type CutoffEvaluation,
  chooseCutoff,
  type EvaluateCutoffsOptions,
  evaluateCutoffs,
} from "./credit/cutoffs.ts";
export { type Monitoring, monitor } from "./credit/monitor.ts";
export { pointsCsv } from "./credit/points-csv.ts";
export { type PortfolioOptions, type PortfolioRisk, portfolioRisk } from "./credit/portfolio.ts";
export { type Reliability, type ReliabilityOptions, reliability } from "./credit/reliability.ts";
export type { Cell, Column } from "./dataframe/column.ts";
export { DataFrame } from "./dataframe/data-frame.ts";
export type { Aggregation } from "./dataframe/operations/aggregate.ts";
export type { ReadOptions } from "./dataframe/read-options.ts";
export { readTable } from "./dataframe/read-table.ts";
export type { SplitOptions } from "./dataframe/split.ts";
export { encodeTable, toArrow, type WriteOptions, writeTable } from "./dataframe/write-table.ts";
export { type EvaluateOptions, type Evaluation, evaluate } from "./evaluation/evaluate.ts";
export { type EvaluateScoresOptions, evaluateScores } from "./evaluation/evaluate-scores.ts";
export type { Metrics } from "./evaluation/measure.ts";
export {
  type PermutationImportance,
  type PermutationOptions,
  permutationImportance,
} from "./evaluation/permutation.ts";
export { toOnnx } from "./export/onnx/to-onnx.ts";
export type { SqlOptions } from "./export/sql/options.ts";
export { toSql } from "./export/sql/to-sql.ts";
export {
  Bucketizer,
  CorrelationSelector,
  Imputer,
  LogTransformer,
  MissingShareSelector,
  OneHotEncoder,
  OutlierClipper,
  OutlierFilter,
  QuantileDiscretizer,
  RandomOverSampler,
  RandomUnderSampler,
  RareLevelMerger,
  SMOTE,
  SpecialCodes,
  StandardScaler,
  StringIndexer,
  VectorAssembler,
  WoEEncoder,
} from "./features/stages/classes.ts";
export type { FittedStage, Stage } from "./features/stages/stage.ts";
export { type ErrorCode, ScorewrightError, type Warning } from "./model/errors.ts";
export type { Contributions, Reason, ReasonOptions } from "./model/reasons/reasons.ts";
export type { Score, ScoreOptions } from "./model/scorer.ts";
export type { ColumnType, TrainedModelFile as ModelFile } from "./model/types.ts";
export { type ReportOptions, type ReportSubject, renderReport } from "./report/render-report.ts";
export type { JobOptions, Progress } from "./tensor/progress.ts";
export { compare } from "./workflow/compare/compare.ts";
export type { ComparedModel, CompareOptions, Comparison } from "./workflow/compare/types.ts";
export { ImportanceSelector } from "./workflow/importance-selector.ts";
export { Pipeline } from "./workflow/pipeline.ts";
export { type Profile, type ProfileOptions, profile } from "./workflow/profile.ts";
export type { Run } from "./workflow/runs/record.ts";
export { RunLog } from "./workflow/runs/run-log.ts";
export {
  type CrossValidation,
  type CrossValidationOptions,
  crossValidate,
} from "./workflow/search/cross-validate.ts";
export {
  gridSearch,
  type RandomSearchOptions,
  randomSearch,
  type SearchOptions,
  type SearchResult,
} from "./workflow/search/search.ts";
export { syntheticLoans } from "./workflow/synthetic-loans.ts";
