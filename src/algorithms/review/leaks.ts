// Finds the columns that seem to be filled in after the decision.
// docs/warnings.md gives the rules, and how far real columns lie from their limits.

import type { DataFrame } from "../../dataframe/data-frame.ts";
import { classify } from "../../dataframe/split-classes.ts";
import { BAD, GOOD } from "../../features/label.ts";
import { quote, type Warning } from "../../model/errors.ts";
import type { Workspace } from "../../tensor/workspace.ts";
import { fileOf, type Model } from "../model.ts";
import { ClassSample } from "./class-sample.ts";
import { companions } from "./companions.ts";
import { namesLaterEvent } from "./leak-names.ts";
import { leftOutWarnings } from "./left-out.ts";
import { leakWarning } from "./priority.ts";
import { pureRegions } from "./pure-regions.ts";
import { undueReliance } from "./reliance.ts";
import { lastOfEach } from "./sample.ts";
import { aucError, cellsOf, GROUPS, oneSidedRegion, type Separation, separation } from "./separation.ts";

/** Fewer groups could leave one half of the sample with hardly any rows. */
const MIN_GROUPS_TO_HALVE = 20;
/** Up to this mean size, a group's rows count as one piece of evidence. Larger groups are dealers or regions. */
const MAX_ROWS_PER_BORROWER = 20;
/** A value's mere absence is often honestly strong, so the limit is higher when that counts too. */
const SUSPICIOUS_AUC = { values: 0.82, withMissing: 0.9, pair: 0.85 };
const REGION = { share: 0.25, ratio: 50 };
/** Two independent columns of equal strength gain at most about 0.085 together. */
const MIN_PAIR_GAIN = 0.1;
/** Pairs are tried only for the strongest columns, which bounds the work on a wide table. */
const SUSPECTS = { max: 8, minAuc: 0.6 };
/** What a doubtful name needs beside it: more than a bureau's record of the same event usually tells. */
const BACKS_NAME = { auc: 0.7, ratio: 6 };

/** Whether the AUC reaches the limit, and lies three standard errors above that of an ordinary strong column. */
function exceeds(found: Separation, limit: number): boolean {
  return found.auc >= limit && found.auc - 3 * aucError(found) >= 0.7;
}

function evidenceAlone(counts: Int32Array): string | undefined {
  for (const label of [BAD, GOOD]) {
    const { share, ratio } = oneSidedRegion(counts, label);
    const [own, rival] = label === BAD ? ["bads", "goods"] : ["goods", "bads"];
    if (share >= REGION.share && ratio >= REGION.ratio)
      return `some of its values mark ${Math.round(100 * share)}% of the ${own} and almost no ${rival}`;
  }
  const [all, present] = [separation(counts), separation(counts.subarray(GROUPS))];
  if (exceeds(all, SUSPICIOUS_AUC.withMissing)) return `alone it reaches an AUC of ${all.auc.toFixed(2)}`;
  if (exceeds(present, SUSPICIOUS_AUC.values)) return `alone it reaches an AUC of ${present.auc.toFixed(2)}`;
  return undefined;
}

/** `names` has the strongest first, and that one of a pair takes the blame: a payment, and not the amount lent. */
function strongPairs(sample: ClassSample, names: string[], aucs: Map<string, number>): [string, string][] {
  const coarse = names.filter((name) => sample.isCoarse(name));
  const found = new Map<string, string>();
  for (const [place, suspect] of coarse.slice(0, SUSPECTS.max).entries()) {
    const alone = aucs.get(suspect) ?? 0;
    if (alone < SUSPECTS.minAuc) break;
    let limit = Math.max(SUSPICIOUS_AUC.pair, alone + MIN_PAIR_GAIN);
    for (const partner of coarse.slice(place + 1)) {
      const pair = separation(sample.counts(suspect, partner));
      if (!exceeds(pair, limit)) continue;
      limit = pair.auc;
      const reach = `an AUC of ${pair.auc.toFixed(2)}, against ${alone.toFixed(2)} alone`;
      found.set(suspect, `with ${quote(partner)} it reaches ${reach}`);
    }
  }
  return [...found];
}

function evidenceOfName(sample: ClassSample, name: string): string | undefined {
  const verdict = namesLaterEvent(name);
  if (!verdict) return undefined;
  const evidence = "its name speaks of what happens after a loan is granted";
  if (verdict === "likely") return evidence;
  const counts = sample.counts(name);
  const alone = separation(counts);
  const cells = cellsOf(counts).sort((a, b) => b[GOOD] - a[GOOD]);
  const [goods, bads] = [GOOD, BAD].map((label) => sample.totals[label] - cells[0][label]);
  const ratio = ((bads - Math.sqrt(bads)) * sample.totals[GOOD]) / sample.totals[BAD] / (goods + 1);
  const isStrong = ratio >= BACKS_NAME.ratio || alone.auc - aucError(alone) >= BACKS_NAME.auc;
  return isStrong ? `${evidence}, and it predicts strongly` : undefined;
}

/**
 * Checks the `checked` columns for leaks, which come strongest first, and those that the model left out for
 * what they would have told. `classes` has the table's good rows and its bad rows.
 */
export async function outcomeWarnings(
  workspace: Workspace,
  model: Model,
  table: DataFrame,
  checked: string[],
  classes: Uint32Array[],
): Promise<Warning[]> {
  const group = fileOf(model).training?.group;
  // A borrower in both halves of the sample would make any pair of columns look strong.
  const groups = group === undefined ? undefined : classify(table.rowCount, table.column(group), "apart");
  const families = groups && groups.sizes.length >= MIN_GROUPS_TO_HALVE ? groups.ofRow : undefined;
  const sample = new ClassSample(workspace, table.select(...checked), classes, undefined, families);
  const alone = checked.map((name) => [name, separation(sample.counts(name)).auc] as const);
  const aucs = new Map(alone.sort((a, b) => b[1] - a[1]));
  const leaks = new Map<string, string>();
  const open = (): string[] => [...aucs.keys()].filter((name) => !leaks.has(name));
  const each = (rule: (name: string) => string | undefined) =>
    open().map((name) => [name, rule(name)] as const);
  function add(found: (readonly [string, string | undefined])[]): void {
    for (const [name, evidence] of found) if (evidence && !leaks.has(name)) leaks.set(name, evidence);
  }

  add(each((name) => evidenceAlone(sample.counts(name))));
  add(strongPairs(sample, open(), aucs));
  // A model that rests on a plain leak also leans on the honest columns that it sets against it.
  if (!model.inputs.some(({ name }) => leaks.has(name)))
    add(await undueReliance(workspace, sample, model, aucs));
  const isRepeated = groups && table.rowCount <= MAX_ROWS_PER_BORROWER * groups.sizes.length;
  const independent = isRepeated ? classes.map((rows) => lastOfEach(rows, groups.ofRow)) : classes;
  add(pureRegions(workspace, table, independent, sample, open()));
  add(each((name) => evidenceOfName(sample, name)));
  add(companions(sample, open(), [...leaks.keys()]));
  return [
    ...Array.from(leaks, ([name, evidence]) => leakWarning(name, evidence)),
    ...leftOutWarnings(workspace, model, table, classes),
  ];
}
