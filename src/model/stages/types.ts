// The steps of a model file's `stages`. Every stage, however it is fitted, comes down to these few, so they
// are all that a scorer or an exporter has to know. An infinity is a value, except in version 1.

/** Null is missing. */
export type StepValue = number | string | null;

/** A number to look for. Null is missing, and JSON has no infinities but as text. */
export type Listed = number | "inf" | "-inf" | null;

/** A step writes one column. If that name is taken, later steps and the learner see the new column. */
interface OneColumn {
  input: string;
  output: string;
}

/** `value` where the input is one of `when`, and elsewhere the input. */
export interface FillStep extends OneColumn {
  kind: "fill";
  when: Listed[];
  value: number | null;
}

/** 1 where the input is one of `when`, and elsewhere 0. */
export interface IndicatorStep extends OneColumn {
  kind: "indicator";
  when: Listed[];
}

/** Null is no bound. */
export interface ClipStep extends OneColumn {
  kind: "clip";
  min: number | null;
  max: number | null;
}

/** (input - centre) / scale. */
export interface AffineStep extends OneColumn {
  kind: "affine";
  centre: number;
  scale: number;
}

/** The natural logarithm, which is missing at 0 and below. An infinity stays as it is. */
export interface LogStep extends OneColumn {
  kind: "log";
}

/** A value on an edge goes in the bucket below it, as it goes left at a tree's split. */
export interface BucketsStep extends OneColumn {
  kind: "buckets";
  /** Rising. */
  edges: number[];
  /** One more than the edges. With `missing`, they are all numbers or all text, apart from nulls. */
  values: StepValue[];
  missing: StepValue;
}

export type Refusal = "missing" | "unseen";

/** Looks up a category. */
export interface RecodeStep extends OneColumn {
  kind: "recode";
  /** Text for a text input, and otherwise numbers. */
  levels: (string | number)[];
  /** One per level. With `missing` and `unseen`, they are all numbers or all text, apart from nulls. */
  values: StepValue[];
  missing: StepValue;
  /** For what is not among the levels. If absent, which it may be from text to text, that stays as it is. */
  unseen?: StepValue;
  /** What is an error instead. */
  refuse?: Refusal[];
}

/** 0 plus each input times its weight, added in order. Missing if that is not finite. */
export interface ProjectStep {
  kind: "project";
  inputs: string[];
  output: string;
  weights: number[];
}

export type Step =
  FillStep | IndicatorStep | ClipStep | AffineStep | LogStep | BucketsStep | RecodeStep | ProjectStep;

/** What the learner is given in place of each infinity of a feature. Null is missing. */
export interface StandIn {
  column: string;
  negative: number | null;
  positive: number | null;
}
