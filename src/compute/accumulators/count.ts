import { BIGINT } from '../../types/data-type.js';
import { type Vector, vector } from '../batch.js';
import { getBit } from '../bitmap.js';
import { writeWords } from '../exact.js';
import { grown } from '../grow.js';
import { type Accumulator, compileFold, type Fold, type Reducer } from './accumulator.js';

/** Counts the values that are not null. */
export function countReducer(): Reducer {
  const addCounts = compileFold(BIGINT, (counts: Float64Array, group, count: number) => {
    counts[group] += count;
  });
  return () => new Counts(addCounts);
}

class Counts implements Accumulator {
  private counts: Float64Array = new Float64Array(0);

  constructor(private readonly addCounts: Fold<Float64Array>) {}

  reserve(groupCount: number): void {
    this.counts = grown(this.counts, groupCount);
  }

  update({ validity }: Vector, groups: Int32Array): void {
    const { counts } = this;
    for (let row = 0; row < groups.length; row++) counts[groups[row]] += validity === null ? 1 : getBit(validity, row);
  }

  merge(states: Vector, groups: Int32Array): void {
    this.addCounts(this.counts, states, groups);
  }

  state(start: number, count: number): Vector {
    const words = new Int32Array(2 * count);
    for (let row = 0; row < count; row++) writeWords(words, 2 * row, 2, this.counts[start + row]);
    return vector(BIGINT, count, words);
  }
}
