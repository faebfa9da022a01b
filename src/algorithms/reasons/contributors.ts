// Each kind of learner's contributions for many rows, with the same bits as its `Explainer` gives for one.
import { lookUpTerm } from "../../features/binning/look-up.ts";
import type { LearnerSpec } from "../../model/kinds/index.ts";
import type { LinearSpec, LinearTerm } from "../../model/kinds/linear.ts";
import type { PerceptronSpec } from "../../model/kinds/perceptron.ts";
import type { ScorecardSpec } from "../../model/kinds/scorecard.ts";
import type { ForestSpec, TreesSpec } from "../../model/kinds/trees.ts";
import { needAverage } from "../../model/reasons/explainer.ts";
import { referencePoints } from "../../model/reasons/terms.ts";
import { shapTrees } from "../../model/reasons/tree-shap.ts";
import { Binner } from "../../tensor/host/binning.ts";
import { paddedRows } from "../../tensor/host/column-scanner.ts";
import type { Contribute } from "../../tensor/host/contributions.ts";
import { loadDeepLift } from "../../tensor/host/deep-lift.ts";
import { Margins } from "../../tensor/host/margins.ts";
import { loadTreeShap } from "../../tensor/host/tree-shap.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import { addFeatureBins, compileTrees } from "../trees/compile.ts";

export interface Contributor {
  /** About how many multiplications a row takes. */
  cost: number;
  /** Puts the learner in a workspace. */
  load(workspace: Workspace): Contribute;
}

function ofTrees(spec: TreesSpec | ForestSpec): Contributor {
  const { trees } = shapTrees(spec);
  const { rules: binRules, columnCount, tables } = compileTrees({ ...spec, trees });
  const rules = trees.map(({ rule }) => rule);
  return {
    cost: tables.reduce((sum, { count }, index) => sum + 2 * count * rules[index].points.length, 0),
    load(workspace) {
      const treeShap = loadTreeShap(workspace, tables, rules, spec.features.length);
      return (columns, rows) => {
        const binner = new Binner(workspace, rows, columnCount);
        for (const [index, column] of columns.entries()) addFeatureBins(binner, column, binRules[index]);
        return treeShap(binner.finish());
      };
    },
  };
}

/** Each contribution is (term - mean) x slope. */
function ofTerms(terms: LinearTerm[], slope: number): Contributor {
  return {
    cost: terms.length,
    load: (workspace) => (columns, rows) => {
      const out = workspace.allocate(Float64Array, terms.length * paddedRows(rows));
      for (const [index, term] of terms.entries()) {
        const gaps = new Margins(workspace, rows, -needAverage(term.mean));
        gaps.addTerm(columns[index], term);
        workspace.call("rescaleMargins", 0, rows, gaps.values, slope, 0);
        out.view.set(gaps.values.view, index * paddedRows(rows));
        workspace.free(gaps.values);
      }
      return out;
    },
  };
}

function ofLinear({ terms, platt }: LinearSpec): Contributor {
  return ofTerms(terms, platt?.slope ?? 1);
}

function ofScorecard({ terms }: ScorecardSpec, isBest: boolean): Contributor {
  const centred = terms.map((term) => ({
    ...lookUpTerm(term, term.points),
    mean: referencePoints(term, isBest),
  }));
  return ofTerms(centred, -1);
}

function ofPerceptron(spec: PerceptronSpec): Contributor {
  return {
    cost: spec.layers.reduce((sum, { biases, weights }) => sum + 2 * biases.length * weights.length, 0),
    load: (workspace) => loadDeepLift(workspace, spec, needAverage(spec.means)),
  };
}

const CONTRIBUTORS: { [Spec in LearnerSpec as Spec["kind"]]: (spec: Spec, isBest: boolean) => Contributor } =
  {
    trees: ofTrees,
    forest: ofTrees,
    linear: ofLinear,
    perceptron: ofPerceptron,
    scorecard: ofScorecard,
  };

export function contributorOf(spec: LearnerSpec, isBest: boolean): Contributor {
  return (CONTRIBUTORS[spec.kind] as (spec: LearnerSpec, isBest: boolean) => Contributor)(spec, isBest);
}
