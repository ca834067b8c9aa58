import { BIGINT } from '../../types/data-type.js';
import { type Vector, vector } from '../batch.js';
import { getBit } from '../bitmap.js';
import { writeWords } from '../exact.js';
import { grown } from '../grow.js';
import type { Repeats } from '../keys/repeats.js';
import { addByGroup, countsOf } from '../whole/totals.js';
import type { Accumulator, Reducer } from './accumulator.js';

/** Counts the values that are not null. */
export function countReducer(): Reducer {
  return () => new Counts();
}

class Counts implements Accumulator {
  private counts: Float64Array = new Float64Array(0);

  reserve(groupCount: number): void {
    this.counts = grown(this.counts, groupCount);
  }

  update({ validity }: Vector, groups: Int32Array): void {
    if (validity) countValid(this.counts, groups, validity);
    else countAll(this.counts, groups);
  }

  updateRepeats({ validity }: Vector, repeats: Repeats, groups: Int32Array): boolean {
    addByGroup(this.counts, groups, countsOf(validity, repeats));
    return true;
  }

  merge(states: Vector, groups: Int32Array): void {
    addCounts(this.counts, groups, states.values as Int32Array);
  }

  statesOfRows({ length, validity }: Vector): Vector | undefined {
    return validity ? undefined : vector(BIGINT, length, new Int32Array(new BigInt64Array(length).fill(1n).buffer));
  }

  state(groups: Int32Array): Vector {
    const words = new Int32Array(2 * groups.length);
    storeCounts(this.counts, groups, words);
    return vector(BIGINT, groups.length, words);
  }
}

function countAll(counts: Float64Array, groups: Int32Array): void {
  for (let row = 0; row < groups.length; row++) counts[groups[row]]++;
}

function countValid(counts: Float64Array, groups: Int32Array, validity: Uint8Array): void {
  for (let row = 0; row < groups.length; row++) counts[groups[row]] += getBit(validity, row);
}

function addCounts(counts: Float64Array, groups: Int32Array, words: Int32Array): void {
  for (let row = 0; row < groups.length; row++)
    counts[groups[row]] += words[2 * row + 1] * 2 ** 32 + (words[2 * row] >>> 0);
}

function storeCounts(counts: Float64Array, groups: Int32Array, words: Int32Array): void {
  for (let row = 0; row < groups.length; row++) writeWords(words, 2 * row, 2, counts[groups[row]]);
}
