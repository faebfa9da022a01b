import { PCA, PCA_SETTINGS, type PCASettings } from "../algorithms/pca/pca.ts";
import type { Column } from "../dataframe/column.ts";
import {
  flaggedSides,
  flagSteps,
  MEDIAN_SAMPLE_ROWS,
  medianOf,
  replaceInfinities,
  SIDES,
  standInFor,
} from "../features/infinities.ts";
import { withColumns } from "../features/stages/apply.ts";
import type { StageContext, StageDefinition } from "../features/stages/definition.ts";
import { NUMBERS } from "../features/stages/scale.ts";
import { Stage } from "../features/stages/stage.ts";
import type { Step } from "../model/stages/types.ts";
import { infiniteRows, spanOf } from "../tensor/host/span.ts";

/** The steps that flag a column's infinities and that replace them, and the column after that if it had any. */
function makeFinite(
  { draft, scanner }: StageContext,
  input: string,
): { flags: Step[]; fills: Step[]; column?: Column } {
  const values = draft.numbers(input);
  const span = spanOf(values);
  const isFlagged = flaggedSides(span).length > 0;
  const median = isFlagged ? medianOf(scanner.loadNumbers(values).distinct(MEDIAN_SAMPLE_ROWS)) : undefined;
  const standIn = standInFor(input, span, median);
  return {
    flags: flagSteps(input, span, (name) => draft.freshName(name)),
    fills: (["negative", "positive"] as const).map((side) => ({
      kind: "fill",
      input,
      output: input,
      when: [SIDES[side]],
      value: standIn[side],
    })),
    ...(infiniteRows(span) > 0 && { column: { type: "number", values: replaceInfinities(values, standIn) } }),
  };
}

const projection: StageDefinition<PCASettings> = {
  name: "PCA",
  settings: PCA_SETTINGS,
  async fit(settings, context) {
    const { draft, options, warn } = context;
    const { backend, signal, onProgress, threads } = options;
    const features = draft.choose({ inputCols: "auto" }, NUMBERS).map(({ input }) => input);
    const finite = features.map((input) => makeFinite(context, input));
    const changed = new Map(finite.flatMap(({ column }, at) => (column ? [[features[at], column]] : [])));
    const fitted = await new PCA(settings).fit(withColumns(draft.table, changed), {
      features,
      backend,
      signal,
      onProgress,
      threads,
    });
    for (const { code, column, message } of fitted.warnings) warn(code, column, message);
    const { columns, centres, scales, loadings, variances, dropped } = fitted.toJSON();
    const standardising = columns.flatMap((input, j): Step[] => [
      ...finite[features.indexOf(input)].fills,
      { kind: "affine", input, output: input, centre: centres[j], scale: scales[j] },
      { kind: "fill", input, output: input, when: [null], value: 0 },
    ]);
    const components = variances.map(
      (_, c): Step => ({
        kind: "project",
        inputs: columns,
        output: draft.freshName(`pc${c + 1}`),
        weights: loadings.map((row) => row[c]),
      }),
    );
    // The flags stay beside the components, which might not keep what they say.
    const flags = finite.flatMap((column) => column.flags);
    return { steps: [...flags, ...standardising, ...components], replaced: columns, dropped };
  },
};

/** What a `PCA` becomes in a pipeline: it replaces the numeric features with their components. */
export class PCAStage extends Stage<PCASettings> {
  constructor(settings: PCASettings) {
    super(projection, settings);
  }
}
