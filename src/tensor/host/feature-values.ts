/** NaN is missing. An infinity is beyond every edge, and is missing to the passes that do arithmetic. */
export interface NumericValues {
  values: Float64Array;
}

export interface CategoryValues {
  /** The table's own dictionary codes; -1 is missing. */
  codes: Int32Array;
  /** At `code + 1`: the index of that level in the feature plus 1, or 0 if it counts as missing. Bytes, unless there are over 255 levels. */
  slots: Uint8Array | Uint32Array;
}

export type FeatureValues = NumericValues | CategoryValues;

export function sliceRows(column: FeatureValues, start: number, end: number): FeatureValues {
  return "values" in column
    ? { values: column.values.subarray(start, end) }
    : { ...column, codes: column.codes.subarray(start, end) };
}
