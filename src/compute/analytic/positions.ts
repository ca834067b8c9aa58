// Functions whose answer is the value of some other row. Each finds those rows, with -1 for none, to be taken at once.
import { validRows } from '../accumulators/parts.js';
import type { Vector } from '../batch.js';
import { isValid } from '../bitmap.js';
import { concat } from '../concat.js';
import { valueOrder } from '../sort.js';
import { take, takeOrNull } from '../take.js';
import { type Frames, slide } from './frames.js';
import { forEachPartition, type Partitions } from './partitions.js';

export const NO_ROW = -1;

/** Where no row was found, it gives that row's own fallback, or else null. */
export function takeOrElse(values: Vector, rows: Int32Array, fallbacks: Vector | undefined): Vector {
  if (!fallbacks) return takeOrNull(values, rows);
  const orFallbacks = rows.map((found, row) => (found === NO_ROW ? values.length + row : found));
  return take(concat(values.type, [values, fallbacks]), orFallbacks);
}

/** For each row, and for the end, how many of the rows before it have a value. */
export function validBefore({ length, validity }: Vector): Int32Array {
  const counts = new Int32Array(length + 1);
  for (let row = 0; row < length; row++) counts[row + 1] = counts[row] + (isValid(validity, row) ? 1 : 0);
  return counts;
}

/** Finds the `nth` row with a value from `start` up to `end`. Counts from 1, or with a negative number from the end. */
function nthFinder(values: Vector, nth: number): (start: number, end: number) => number {
  if (!values.validity) {
    return (start, end) => {
      const row = nth > 0 ? start + nth - 1 : end + nth;
      return row >= start && row < end ? row : NO_ROW;
    };
  }
  const [before, rows] = [validBefore(values), validRows(values)];
  return (start, end) => {
    const at = nth > 0 ? before[start] + nth - 1 : before[end] + nth;
    return at >= before[start] && at < before[end] ? rows[at] : NO_ROW;
  };
}

export function nthRows(values: Vector, { starts, ends }: Frames, nth: number): Int32Array {
  const find = nthFinder(values, nth);
  return starts.map((start, frame) => find(start, ends[frame]));
}

/** The row that is `offset` values after each in its partition. */
export function offsetRows(values: Vector, partitions: Partitions, offset: number): Int32Array {
  const find = nthFinder(values, offset);
  const rows = new Int32Array(values.length);
  forEachPartition(partitions, (start, end) => {
    for (let row = start; row < end; row++)
      rows[row] = offset === 0 ? row : offset > 0 ? find(row + 1, end) : find(start, row);
  });
  return rows;
}

/** The row of each frame's least or greatest value. A queue holds the rows that no later row has beaten, best first. */
export function extremeRows(
  values: Vector,
  frames: Frames,
  which: 'min' | 'max',
  ofEquals: 'first' | 'last',
): Int32Array {
  const compare = valueOrder(values);
  const [sign, margin] = [which === 'max' ? 1 : -1, ofEquals === 'first' ? 1 : 0];
  const [queue, rows] = [new Int32Array(values.length), new Int32Array(frames.starts.length)];
  let [head, tail] = [0, 0];
  slide(
    frames,
    (row) => {
      if (!isValid(values.validity, row)) return;
      while (tail > head && sign * compare(row, queue[tail - 1]) >= margin) tail--;
      queue[tail++] = row;
    },
    (row) => head < tail && queue[head] === row && head++,
    (frame) => (rows[frame] = head < tail ? queue[head] : NO_ROW),
  );
  return rows;
}
