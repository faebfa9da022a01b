// Reading the grids of `compare` from files and from flags.

import { LEARNERS, type LearnerName } from "../algorithms/learners.ts";
import { readSmallText } from "../dataframe/read-text.ts";
import { quote, ScorewrightError } from "../model/errors.ts";
import { checkOptionNames } from "../model/options.ts";
import type { Json } from "../model/types.ts";
import type { Grids } from "../workflow/compare/types.ts";
import { parseScalar } from "./learner-flags.ts";

const AXIS = /^([\w-]+)\.(\w+)=(.*)$/s;
const EXAMPLE = '{ "tree": { "maxDepth": [3, 5] } }';

function refuse(message: string): never {
  throw new ScorewrightError("setting", message);
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function parseAxis(model: string, setting: string, text: string): object {
  checkOptionNames("compare", { [model]: true }, Object.keys(LEARNERS), "grid");
  const usual = LEARNERS[model as LearnerName].settings[setting]?.default;
  if (isObject(usual)) refuse(`${model}.${setting} is set by column. Give its grid in a JSON file.`);
  const parse = (value: string): Json => parseScalar(value.trim());
  const values = text
    .split(",")
    .map((value) => (Array.isArray(usual) ? value.split("/").map(parse) : parse(value)));
  return { [setting]: values };
}

async function readGridFile(path: string): Promise<[string, object][]> {
  const text = await readSmallText(path, "a grid").catch((error) => {
    if (!path.includes("=")) throw error;
    return refuse(
      `--grid ${quote(path)} is neither a file nor model.setting=values, as in tree.maxDepth=3,5.`,
    );
  });
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    refuse(`${path} is not JSON: ${(error as Error).message}. Write it as ${EXAMPLE}.`);
  }
  if (isObject(json) && Object.values(json).every(isObject)) return Object.entries(json);
  return refuse(`${path} must hold a grid for each model, as in ${EXAMPLE}.`);
}

/** Each of `given` is a file or one setting's values. For one setting, the last wins. */
export async function readGrids(given: string[] = []): Promise<Grids> {
  const grids = new Map<string, object>();
  const add = (model: string, grid: object): unknown => grids.set(model, { ...grids.get(model), ...grid });
  for (const text of given) {
    const match = AXIS.exec(text);
    if (match) add(match[1], parseAxis(match[1], match[2], match[3]));
    else for (const [model, grid] of await readGridFile(text)) add(model, grid);
  }
  return Object.fromEntries(grids);
}
