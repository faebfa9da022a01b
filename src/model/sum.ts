/** Added in order. */
export const sum = (values: readonly number[] | Float64Array, start = 0): number =>
  (values as readonly number[]).reduce((total, value) => total + value, start);

export const mean = (values: readonly number[]): number => sum(values) / values.length;
