// From numbers in order to their percentiles.

/** One number or more. Ranks count from 1. */
export interface Ranked {
  readonly count: number;
  at(rank: number): number;
}

/** Puts a tally in order. A typed array sorts many times faster than pairs do, so the counts are placed afterwards. */
export function rankedTally(values: readonly number[], counts: readonly number[]): Ranked {
  const sorted = Float64Array.from(values).sort();
  const upTo = new Float64Array(sorted.length).fill(1);
  values.forEach((value, at) => {
    if (counts[at] !== 1) upTo[Number.isNaN(value) ? sorted.length - 1 : firstReaching(sorted, value)] = counts[at];
  });
  for (let at = 1; at < upTo.length; at++) upTo[at] += upTo[at - 1];
  return { count: upTo.at(-1) ?? 0, at: (rank) => sorted[firstReaching(upTo, rank)] };
}

function firstReaching(ascending: Float64Array, value: number): number {
  let low = 0;
  for (let high = ascending.length - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (ascending[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function reversed(ranked: Ranked): Ranked {
  return { count: ranked.count, at: (rank) => ranked.at(ranked.count + 1 - rank) };
}

/** Where the fraction falls between two numbers, the point that far between them. */
export function interpolated(ranked: Ranked, fraction: number): number {
  const position = fraction * (ranked.count - 1);
  const [below, above] = [Math.floor(position), Math.ceil(position)];
  const [low, high] = [ranked.at(below + 1), ranked.at(above + 1)];
  return low === high ? low : low + (position - below) * (high - low);
}

/** The first number by which the fraction of all is reached. */
export function nearestRank(ranked: Ranked, fraction: number): number {
  return ranked.at(Math.max(1, Math.ceil(fraction * ranked.count)));
}
