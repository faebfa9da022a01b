import { expect, test } from "vitest";
import { compileTrees } from "../../src/algorithms/trees/compile.ts";
import { sigmoid } from "../../src/model/sigmoid.ts";
import { WIDE_LEARNERS, wideModel, wideTable } from "../support/wide-models.ts";

const table = wideTable(500);
const rows = Array.from({ length: table.rowCount }, (_, row) => table.row(row));

test.each(Object.keys(WIDE_LEARNERS))(
  "a %s model beyond a byte has the same scores and reasons in a batch",
  async (kind) => {
    const model = wideModel(kind);
    const batch = await model.score(table, { contributions: true });
    const single = rows.map((row) => model.scoreOne(row, { contributions: true }));
    expect([...batch.probability]).toEqual(single.map(({ probability }) => probability));
    for (const { name } of model.inputs) {
      const amounts = single.map(({ contributions }) => contributions.values[name]);
      expect([...batch.contributions.values.column(name).values]).toEqual(amounts);
    }
  },
);

test("trees beyond a byte score as a plain walk does", () => {
  const model = wideModel("trees");
  const { learner } = model.toJSON();
  const { features, base, trees } = learner;
  expect(compileTrees(learner).rules.map(({ length }) => length > 1)).toEqual([true, true, false]);
  const leafOf = (tree, row, node = 0) => {
    if (tree.feature[node] < 0) return tree.value[node];
    const [{ name, levels }, split] = [features[tree.feature[node]], tree.split[node]];
    const isLeft = levels
      ? split.includes(levels.indexOf(row[name]))
      : split === Number.MAX_VALUE || row[name] <= split;
    return leafOf(
      tree,
      row,
      tree.left[node] + ((row[name] === null ? tree.missingLeft[node] : isLeft) ? 0 : 1),
    );
  };
  const walked = rows.map((row) => sigmoid(trees.reduce((sum, tree) => sum + leafOf(tree, row), base)));
  expect(rows.map((row) => model.scoreOne(row).probability)).toEqual(walked);
});

test("rows whose bins would fill the memory are scored in slices", async () => {
  const model = wideModel("trees", 2500);
  const { columnCount } = compileTrees(model.toJSON().learner);
  const length = Math.ceil(2 ** 26 / (columnCount - 3)) + 1001;
  const { probability } = await model.score(table.take(Uint32Array.from({ length }, (_, row) => row % 499)));
  const single = rows.map((row) => model.scoreOne(row).probability);
  expect(probability.findIndex((value, row) => value !== single[row % 499])).toBe(-1);
});
