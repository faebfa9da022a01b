// Compiles src into dist: a module for each file, which bundlers can shake, and bundles for Node.
import { execSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { build, type Plugin } from "esbuild";

rmSync("dist", { recursive: true, force: true });
execSync("tsc", { stdio: "inherit" });

/**
 * esbuild cuts a chunk for each set of entries that reach some module. If every lazy module reaches the
 * whole library, that stays in a few files.
 */
const fewChunks: Plugin = {
  name: "few-chunks",
  setup({ onResolve, onLoad }) {
    const lazy = new Set<string>();
    onResolve({ filter: /^\./ }, ({ kind, resolveDir, path }) => {
      if (kind === "dynamic-import") lazy.add(resolve(resolveDir, path));
      return undefined;
    });
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      if (!lazy.has(path)) return undefined;
      const library = JSON.stringify(resolve("src/index.ts"));
      return { contents: `${readFileSync(path, "utf8")}\nexport {} from ${library};`, loader: "ts" };
    });
  },
};

// Node takes longer to load some hundreds of modules than to fit a small model.
// The entries share their chunks, and so their classes.
await build({
  entryPoints: {
    index: "src/index.ts",
    score: "src/model/index.ts",
    tensor: "src/tensor/library/index.ts",
    cli: "src/cli/main.ts",
  },
  outdir: "dist/node",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  plugins: [fewChunks],
  logLevel: "warning",
});
