// The one stage that fits a learner, which is why it is not among the others in src/features.
import { Estimator, fitUnreviewed } from "../algorithms/estimator.ts";
import { RandomForest } from "../algorithms/learners.ts";
import { trainingOf } from "../algorithms/model.ts";
import { between, orAuto, wholeNumber } from "../features/settings.ts";
import { INPUT_SETTINGS, type InputSettings, orNull } from "../features/stages/column-settings.ts";
import type { StageDefinition } from "../features/stages/definition.ts";
import { ANY_COLUMNS } from "../features/stages/select.ts";
import { Stage } from "../features/stages/stage.ts";
import { ScorewrightError } from "../model/errors.ts";
import { checkOptionNames } from "../model/options.ts";
import { learnerOptions } from "./prepared.ts";

export interface ImportanceSelectorSettings extends InputSettings {
  /** The most columns to keep. */
  numTopFeatures: number | null;
  /** The least importance that keeps a column; they add up to 1. "auto" is their mean, or 0 with `numTopFeatures`. */
  minImportance: number | "auto";
}

function importanceSelector(learner: Estimator): StageDefinition<ImportanceSelectorSettings> {
  return {
    name: "ImportanceSelector",
    settings: {
      ...INPUT_SETTINGS,
      numTopFeatures: { rule: orNull(wholeNumber(1, 1e6)), default: null, help: "most columns to keep" },
      minImportance: { rule: orAuto(between(0, 1)), default: "auto", help: "least importance to keep" },
    },
    async fit(settings, { draft, options }) {
      const { numTopFeatures, minImportance } = settings;
      const judged = draft.choose(settings, ANY_COLUMNS).map(({ input }) => input);
      if (judged.length === 0) return {};
      const { model } = await fitUnreviewed(learner, draft.table, learnerOptions(draft, options));
      const importances = new Map(model.importances.map(({ column, importance }) => [column, importance]));
      const ranked = judged
        .map((column) => ({ column, importance: importances.get(column) ?? 0 }))
        .sort((a, b) => b.importance - a.importance);
      const mean = ranked.reduce((sum, { importance }) => sum + importance, 0) / ranked.length;
      // Rounding can put the mean of equal importances above them all.
      const usual = numTopFeatures === null ? Math.min(mean, ranked[0].importance) : 0;
      const least = minImportance === "auto" ? usual : minImportance;
      const dropped = ranked
        .filter(({ importance }, rank) => importance < least || rank >= (numTopFeatures ?? ranked.length))
        .map(({ column, importance }) => ({ column, reason: `importance ${importance.toFixed(4)}` }));
      const { algorithm, settings: used } = trainingOf(model);
      return { dropped, record: { learner: { algorithm, settings: used } } };
    },
  };
}

/** Fits a learner, and drops the columns that matter least to it. */
export class ImportanceSelector extends Stage<ImportanceSelectorSettings> {
  /** By default, 100 extremely randomised trees. */
  readonly learner: Estimator;

  constructor(given: Partial<ImportanceSelectorSettings> & { learner?: Estimator } = {}) {
    checkOptionNames(
      "ImportanceSelector",
      given,
      ["inputCols", "numTopFeatures", "minImportance", "learner"],
      "setting",
    );
    const { learner = new RandomForest({ extraTrees: true }), ...settings } = given;
    if (!(learner instanceof Estimator)) {
      throw new ScorewrightError("setting", "learner must be a learner, such as new LogisticRegression().");
    }
    super(importanceSelector(learner), settings);
    this.learner = learner;
  }
}
