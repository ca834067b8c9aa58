// Rounds a column of times down, where one grid serves nearly all its rows. Data in order of time is like that, with a
// few rows that are late or whose clock was wrong.
import type { BatchMemory } from '../batch-memory.js';
import { type Vector, vector } from '../batch.js';
import { isValid } from '../bitmap.js';
import { type Exact, readWords, writeWords } from '../exact.js';
import { BITS, OTHERS, put, ROWS, scratch, VALUES, wordsAt } from './scratch.js';

/** In microseconds. The times from `from` up to `to` round down to `through`, plus or minus a whole number of units. */
export interface Grid {
  readonly from: number;
  readonly to: number;
  readonly through: number;
  readonly unit: number;
}

export interface Flooring {
  gridAt(time: number): Grid;
  /** For any time. */
  floor(time: number): Exact;
}

/** About 35 years. Four times this is still exact in the loop. */
const REACH = 2 ** 50;
/** With more strays than this, the loop over rows is faster. */
const ROWS_PER_STRAY = 32;
const SAMPLES = 9;

const isOrdinary = (time: Exact): time is number => time > -4 * REACH && time < 4 * REACH;

export function flooredTimes(times: Vector, flooring: Flooring, memory: BatchMemory): Vector | undefined {
  const { type, length, validity } = times;
  const samples = samplesOf(times);
  if (samples.length === 0) return undefined;
  const median = samples[samples.length >> 1];
  const { through, unit, ...range } = flooring.gridAt(median);
  const [from, to] = [Math.max(range.from, median - REACH), Math.min(range.to, median + REACH)];
  if (unit > REACH || samples.filter((time) => time < from || time >= to).length > samples.length >> 3)
    return undefined;

  const origin = Math.floor((from - through) / unit) * unit + through;
  scratch.exports.floorLongs(put(VALUES, times.values), length, from, to, origin, unit, OTHERS);
  const count = scratch.exports.rowsOfBits(OTHERS, put(BITS, validity) || OTHERS, length, ROWS);
  if (count * ROWS_PER_STRAY > length) return undefined;
  const floored = memory.copyOf('int64', wordsAt(VALUES, 2 * length)) as Int32Array;
  for (const row of wordsAt(ROWS, count)) {
    const time = readWords(times.values as Int32Array, 2 * row, 2);
    if (!isOrdinary(time)) return undefined;
    writeWords(floored, 2 * row, 2, flooring.floor(time));
  }
  return vector(type, length, floored, validity);
}

/** In order. */
function samplesOf({ length, values, validity }: Vector): number[] {
  const samples: number[] = [];
  for (let sample = 0; sample < SAMPLES; sample++) {
    const row = Math.floor(((sample + 0.5) * length) / SAMPLES);
    const time = readWords(values as Int32Array, 2 * row, 2);
    if (isValid(validity, row) && isOrdinary(time)) samples.push(time);
  }
  return samples.sort((a, b) => a - b);
}
