/** Splits items, in order, into `count` runs of about equal weight. An item goes to the run that holds its middle. */
export function dealOut<T>(items: readonly T[], count: number, weightOf: (item: T) => number): T[][] {
  const total = items.reduce((sum, item) => sum + weightOf(item), 0);
  const runs = Array.from({ length: count }, (): T[] => []);
  let before = 0;
  for (const item of items) {
    const middle = before + weightOf(item) / 2;
    runs[total === 0 ? 0 : Math.min(count - 1, Math.floor((middle / total) * count))].push(item);
    before += weightOf(item);
  }
  return runs;
}
