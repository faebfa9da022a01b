/** How many of the rising `edges` are below a value. One on an edge goes in the lower bin, as it goes left in a tree. */
export function binAmong(edges: readonly number[], value: number): number {
  let bin = 0;
  while (bin < edges.length && edges[bin] < value) bin++;
  return bin;
}
