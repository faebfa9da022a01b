// The record of why a model has its cut-off. Scoring does not use it.
import { type Field, jsonObject } from "./field.ts";
import type { Json } from "./types.ts";

export type CutoffBasis = { criterion: "given" } | ProfitBasis;

export interface ProfitBasis {
  criterion: "profit";
  /** Those given of `costs`, `gain`, `loss` and `exposure`. */
  pricing: { [name: string]: Json };
  weight: string | null;
  /** The training rows as the model scores them, or out of fold; the calibration rows; or a table given later. */
  chosenOn: "training" | "out-of-fold" | "calibration" | "given";
  rows: number;
  /** What the cut-off achieved on those rows. */
  approvalRate: number;
  badRate: number;
  profit: number;
}

export function parseCutoffBasis(basis: Field): CutoffBasis {
  const criterion = basis.get("criterion").oneOf("given", "profit");
  if (criterion === "given") {
    basis.fields("criterion");
    return { criterion };
  }
  const fields = basis.fields(
    "criterion",
    "pricing",
    "weight",
    "chosenOn",
    "rows",
    "approvalRate",
    "badRate",
    "profit",
  );
  return {
    criterion,
    pricing: jsonObject(fields.pricing),
    weight: fields.weight.orNull((name) => name.text()),
    chosenOn: fields.chosenOn.oneOf("training", "out-of-fold", "calibration", "given"),
    rows: fields.rows.whole(),
    approvalRate: fields.approvalRate.between(0, 1),
    badRate: fields.badRate.between(0, 1),
    profit: fields.profit.number(),
  };
}
