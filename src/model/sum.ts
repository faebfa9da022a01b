/** Added in order. */
export const sum = (values: number[], start = 0): number =>
  values.reduce((total, value) => total + value, start);
