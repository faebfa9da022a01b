// The learners that are made of matrix operations, on the back end under test.
import { expect, test } from "vitest";
import { MultilayerPerceptron, PCA, syntheticLoans } from "../../src/index.ts";
import { openBackend } from "../../src/tensor/choose-backend.ts";
import { ACTIVATIONS } from "../../src/tensor/matrices.ts";
import { measureNetwork } from "../support/network.ts";
import * as twin from "../twins/perceptron.ts";
import { drawer, expectClose, withMatrices } from "./tensor-bench.ts";

export function perceptronConformance(backend) {
  test.each(ACTIVATIONS)(
    "backpropagation through %s layers matches finite differences, over three chunks",
    (activation) =>
      withMatrices(
        (workspace) => openBackend(backend, workspace),
        async ({ matrices }) => {
          const draw = drawer(5);
          const [sizes, rows, [at], regParam] = [[3, 5, 3, 2], draw(11, 3, 2), draw(1, 46), 0.1];
          const targets = draw(11, 1).map(([x]) => (x < 0 ? [-x, 0] : [0, x]));
          const objective = (flat) =>
            twin.objective(twin.toLayers(flat, sizes), activation, rows, targets, regParam);
          const differences = at.map(
            (x, i) => (objective(at.with(i, x + 1e-6)) - objective(at.with(i, x - 1e-6))) / 2e-6,
          );
          // Chunks of one row are enough for two lanes.
          for (const chunk of [4, 1]) {
            const point = await measureNetwork(
              matrices,
              { sizes, activation, rows, targets, regParam, at },
              chunk,
            );
            expectClose([point.objective], [objective(at)], 1e-6);
            expectClose(point.gradient, differences, 1e-6);
          }
        },
      ),
  );

  const loans = syntheticLoans({ rows: 600 });

  test.each([
    { solver: "adam", maxIter: 3, batchSize: 140 },
    { solver: "l-bfgs", maxIter: 4, activation: "tanh" },
  ] as const)(
    "a short fit scores within 1e-4 of the same on one WebAssembly thread: %j",
    async (settings) => {
      const learner = new MultilayerPerceptron({ layers: [6], ...settings });
      const options = { label: "status", bad: "Charged Off", weight: "loan_amount" };
      const model = await learner.fit(loans, { ...options, backend });
      const expected = await learner.fit(loans, { ...options, backend: "wasm", threads: 1 });
      expect(model.backend).toBe(backend);
      expectClose((await model.score(loans)).probability, (await expected.score(loans)).probability, 1e-4);
    },
  );

  test.each([{ group: "open_accounts" }, { outOfTime: "issue_date" }])(
    "the perceptron stops early by %j alike",
    async (split) => {
      const table = syntheticLoans({ rows: 600 });
      const learner = new MultilayerPerceptron({ layers: [2], maxIter: 1, batchSize: 300 });
      const options = { label: "status", bad: "Charged Off", features: ["credit_score"], ...split };
      const model = await learner.fit(table, { ...options, backend });
      const expected = await learner.fit(table, { ...options, backend: "wasm", threads: 1 });
      expect(model.toJSON().training.settings.earlyStopping).toBe(true);
      expectClose((await model.score(table)).probability, (await expected.score(table)).probability, 1e-4);
    },
  );

  test.each(["correlation", "covariance"] as const)(
    "PCA of the %s matrix agrees within 1e-4",
    async (matrix) => {
      const pca = await new PCA({ matrix }).fit(loans, { backend });
      const expected = await new PCA({ matrix }).fit(loans, { backend: "wasm", threads: 1 });
      expect(pca.backend).toBe(backend);
      expectClose(pca.variances, expected.variances, 1e-4, 0);
      expectClose(Object.values(pca.loadings), Object.values(expected.loadings), 1e-4);
    },
  );
}
