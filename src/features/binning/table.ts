// A column's bins as people read them.

import { spell } from "../../dataframe/column.ts";
import { bandNames } from "../../dataframe/operations/band.ts";
import type { BinCounts, Bins } from "../../model/kinds/scorecard.ts";
import { sum } from "../../model/sum.ts";
import type { BinningRecord, ColumnType, FeatureSpec } from "../../model/types.ts";
import { Evidence, type Strength, strengthOf } from "./evidence.ts";

export interface BinRow {
  /** Such as "(0.2, 0.35]", "2 to 3", "OWN, MORTGAGE", "(special -9)" or "(missing)". */
  bin: string;
  kind: "interval" | "levels" | "special" | "missing";
  /** Of the training rows. With weights, these are sums of weights that have a mean of 1. */
  goods: number;
  bads: number;
  /** Of all the rows. */
  share: number;
  /** Null for an empty bin. */
  badRate: number | null;
  /** What points and encodings are made from: the observed WoE, unless it is shrunk or set by policy. */
  woe: number;
  /** ln(share of goods / share of bads), so above 0 is safer than average. */
  observedWoe: number;
  iv: number;
}

export interface BinTable<Row = BinRow> {
  name: string;
  iv: number;
  strength: Strength;
  /** A number's rising edges; a value on one goes in the bin below. Null for a category. */
  edges: number[] | null;
  /** A category's levels in each bin: in their own order, or else safest first. Null for a number. */
  groups: string[][] | null;
  /** The intervals or groups, then the special codes, then missing values. */
  bins: Row[];
}

function levelsByBin(groups: number[], { levels = [] }: FeatureSpec, order: number[] = []): string[][] {
  const bins = Array.from({ length: Math.max(-1, ...groups) + 1 }, (): string[] => []);
  for (const level of new Set([...order, ...groups.keys()])) bins[groups[level]].push(levels[level]);
  return bins;
}

/** In quotes if it could be taken for two levels, or for one of our own names. */
const levelName = (level: string): string => (/[,"]|^\(/.test(level) ? JSON.stringify(level) : level);

/** A run of ordered levels is named by its ends. */
function groupNames(groups: number[], feature: FeatureSpec, order: number[] = []): string[] {
  return levelsByBin(groups, feature, order).map((levels, bin) => {
    const names = levels.map(levelName);
    const run = order.filter((level) => groups[level] === bin).length;
    if (run > 2) names.splice(0, run, `${names[0]} to ${names[run - 1]}`);
    return names.join(", ");
  });
}

/** The outer bins are open, so they have a bare number only where it is plainly the end: a first value, or a flag. */
function integerNames(edges: number[], [least, greatest]: number[]): string[] {
  return [...edges, Infinity].map((high, bin) => {
    if (bin === 0) return high === least ? `${high}` : `up to ${high}`;
    const low = edges[bin - 1] + 1;
    if (high === Infinity) return low === greatest && low === least + 1 ? `${low}` : `${low} or more`;
    return low === high ? `${low}` : `${low} to ${high}`;
  });
}

function intervalNames(edges: number[], type: ColumnType, integers?: number[]): string[] {
  if (edges.length === 0) return ["any value"];
  if (type === "boolean" && edges.length === 1 && edges[0] >= 0 && edges[0] < 1) return ["false", "true"];
  const floors = edges.map(Math.floor);
  if (type === "number" && integers && new Set(floors).size === edges.length)
    return integerNames(floors, integers);
  const isDate = (edge: number): boolean => type === "date" && !Number.isNaN(new Date(edge).getTime());
  return bandNames(edges.map((edge) => (isDate(edge) ? spell(new Date(edge)) : edge)));
}

export function binNames(
  bins: Bins,
  feature: FeatureSpec,
  type: ColumnType = "number",
  record?: BinningRecord,
): string[] {
  const names =
    "groups" in bins
      ? groupNames(bins.groups, feature, record?.order)
      : [
          ...intervalNames(bins.edges, type, record?.integers),
          ...bins.special.map((code) => `(special ${code})`),
        ];
  return [...names, "(missing)"];
}

function kindOf(bins: Bins & BinCounts, bin: number): BinRow["kind"] {
  if (bin === bins.goods.length - 1) return "missing";
  if ("groups" in bins) return "levels";
  return bin <= bins.edges.length ? "interval" : "special";
}

/** Older model files have no `record`: their WoE is as observed. */
export function binTable(
  bins: Bins & BinCounts,
  feature: FeatureSpec,
  type?: ColumnType,
  record?: BinningRecord,
): BinTable {
  const evidence = new Evidence(bins);
  const ivs = evidence.ivs(bins, record?.woes);
  const iv = sum(ivs);
  return {
    name: feature.name,
    iv,
    strength: strengthOf(iv),
    edges: "edges" in bins ? [...bins.edges] : null,
    groups: "groups" in bins ? levelsByBin(bins.groups, feature, record?.order) : null,
    bins: binNames(bins, feature, type, record).map((name, bin) => {
      const [goods, bads] = [bins.goods[bin], bins.bads[bin]];
      return {
        bin: name,
        kind: kindOf(bins, bin),
        goods,
        bads,
        share: (goods + bads) / (evidence.goods + evidence.bads),
        badRate: goods + bads > 0 ? bads / (goods + bads) : null,
        woe: record?.woes[bin] ?? evidence.woe(goods, bads),
        observedWoe: evidence.woe(goods, bads),
        iv: ivs[bin],
      };
    }),
  };
}
