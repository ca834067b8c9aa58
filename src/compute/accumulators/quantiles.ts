// Approximate quantiles in the manner of Greenwald and Khanna. A summary is some of the values in order, each with the
// lowest and the highest rank that it can have among all. Values are dropped for as long as every rank stays within
// `count / accuracy` of one that is kept. That holds through any merges, and up to `accuracy` values all are kept.
import { DOUBLE } from '../../types/data-type.js';
import { type Vector, vector } from '../batch.js';
import { isValid } from '../bitmap.js';
import type { Accumulator, Reducer } from './accumulator.js';
import { childOf, fieldsOf, tableType, tableVector } from './parts.js';

/** Ranks count from 1. The least and the greatest value are always kept, so the last rank is the count. */
export type Summary = readonly [values: number[], lowest: number[], highest: number[]];

export const SUMMARY_TYPE = tableType({ values: DOUBLE, lowest: DOUBLE, highest: DOUBLE });

const EMPTY: Summary = [[], [], []];
/** Values wait until there are this many, or as many as the summary has, so that merging costs little for each. */
const MIN_PENDING = 1024;

export function countOf([, lowest]: Summary): number {
  return lowest.at(-1) ?? 0;
}

/** The kept value whose rank is surest to be near this one. */
export function valueNear([values, lowest, highest]: Summary, rank: number): number {
  const error = (at: number): number => Math.max(rank - lowest[at], highest[at] - rank);
  let best = 0;
  for (let at = 1; at < values.length; at++) if (error(at) < error(best)) best = at;
  return values[best];
}

function exactSummary(values: readonly number[]): Summary {
  const ranks = values.map((_, at) => at + 1);
  return [Array.from(Float64Array.from(values).sort()), ranks, ranks];
}

function merged(a: Summary, b: Summary): Summary {
  const result: Summary = [[], [], []];
  // A value is above all that the other summary has before it, and below all from the next that it has.
  const place = (own: Summary, at: number, other: Summary, next: number): void => {
    result[0].push(own[0][at]);
    result[1].push(own[1][at] + (next > 0 ? other[1][next - 1] : 0));
    result[2].push(own[2][at] + (next < other[0].length ? other[2][next] - 1 : countOf(other)));
  };
  for (let [i, j] = [0, 0]; i < a[0].length || j < b[0].length;) {
    if (j === b[0].length || (i < a[0].length && (a[0][i] <= b[0][j] || Number.isNaN(b[0][j])))) place(a, i++, b, j);
    else place(b, j++, a, i);
  }
  return result;
}

function thinned(summary: Summary, accuracy: number): Summary {
  const [, lowest, highest] = summary;
  const widest = (2 * countOf(summary)) / accuracy;
  if (widest <= 2) return summary;
  const kept = [0];
  for (let at = 1; at < lowest.length; at++)
    if (at === lowest.length - 1 || highest[at + 1] - lowest[kept[kept.length - 1]] >= widest) kept.push(at);
  const keep = (column: readonly number[]): number[] => kept.map((at) => column[at]);
  return [keep(summary[0]), keep(lowest), keep(highest)];
}

class Sketch {
  private summary = EMPTY;
  private pending: number[] = [];

  constructor(private readonly accuracy: number) {}

  add(value: number): void {
    if (this.pending.push(value) >= Math.max(MIN_PENDING, this.summary[0].length)) this.settled();
  }

  merge(other: Summary): void {
    if (countOf(other) === other[0].length) for (const value of other[0]) this.add(value);
    else this.summary = thinned(merged(this.summary, other), this.accuracy);
  }

  settled(): Summary {
    if (this.pending.length > 0)
      this.summary = thinned(merged(this.summary, exactSummary(this.pending)), this.accuracy);
    this.pending = [];
    return this.summary;
  }
}

/** Summarises the DOUBLEs that are not null. */
export function quantileReducer(accuracy: number): Reducer {
  return () => new Sketches(accuracy);
}

class Sketches implements Accumulator {
  private readonly sketches: Sketch[] = [];

  constructor(private readonly accuracy: number) {}

  reserve(groupCount: number): void {
    while (this.sketches.length < groupCount) this.sketches.push(new Sketch(this.accuracy));
  }

  update({ values, validity }: Vector, groups: Int32Array): void {
    for (let row = 0; row < groups.length; row++)
      if (isValid(validity, row)) this.sketches[groups[row]].add(values[row]);
  }

  merge(states: Vector, groups: Int32Array): void {
    const lists = fieldsOf(states);
    const offsets = lists[0].offsets as Int32Array;
    groups.forEach((group, row) => {
      const column = (index: number): number[] =>
        Array.from(childOf(lists[index]).values.subarray(offsets[row], offsets[row + 1]));
      this.sketches[group].merge([column(0), column(1), column(2)]);
    });
  }

  state(groups: Int32Array): Vector {
    const summaries = Array.from(groups, (group) => this.sketches[group].settled());
    const offsets = new Int32Array(groups.length + 1);
    summaries.forEach(([values], row) => (offsets[row + 1] = offsets[row] + values.length));
    const columns = EMPTY.map((_, index) => {
      const values = new Float64Array(offsets[groups.length]);
      summaries.forEach((summary, row) => values.set(summary[index], offsets[row]));
      return vector(DOUBLE, values.length, values);
    });
    return tableVector(SUMMARY_TYPE, offsets, columns);
  }
}
