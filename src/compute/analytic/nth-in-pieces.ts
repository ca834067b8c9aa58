// Functions whose answer is the value of some other row, over a partition that is too large for memory.
import { DOUBLE } from '../../types/data-type.js';
import { validRows } from '../accumulators/parts.js';
import { type Batch, type Vector, vector } from '../batch.js';
import { take } from '../take.js';
import { atPositions } from './cursor.js';
import type { FramesInPieces } from './frames-in-pieces.js';
import type { InPieces } from './in-pieces.js';
import { NO_ROW, takeOrElse, validBefore } from './positions.js';

export interface NthValue {
  readonly valuesOf: (rows: Batch) => Vector;
  /** Counts from 1, or with a negative number from the frame's end. */
  readonly nth: number;
  readonly ignoresNulls: boolean;
  /** For the rows whose frames are too short. Without it they get null. */
  readonly fallbacksOf?: (rows: Batch) => Vector;
}

/** The values that count are numbered through the partition, and the number that a row wants never falls. */
export function nthInPieces(
  { valuesOf, nth, ignoresNulls, fallbacksOf }: NthValue,
  framesOf: FramesInPieces,
): InPieces {
  return function* (partition) {
    function* counted(): Generator<Vector> {
      for (const batch of partition) {
        const values = valuesOf(batch);
        yield ignoresNulls ? take(values, validRows(values)) : values;
      }
    }
    function* countsBefore(): Generator<Vector> {
      let total = 0;
      for (const batch of partition) {
        const counts = new Float64Array(validBefore(valuesOf(batch))).map((count) => total + count);
        total = counts[batch.length];
        yield vector(DOUBLE, batch.length, counts.subarray(0, batch.length));
      }
      yield vector(DOUBLE, 1, Float64Array.of(total));
    }
    const numbering = (): ((positions: Float64Array) => Float64Array) => {
      if (!ignoresNulls) return (positions) => positions;
      const countsAt = atPositions(countsBefore());
      return (positions) => countsAt(positions).values as Float64Array;
    };

    const [valuesAt, numberStarts, numberEnds] = [atPositions(counted()), numbering(), numbering()];
    for (const { batch, starts, ends } of framesOf(partition)) {
      const [from, to, wanted] = [numberStarts(starts), numberEnds(ends), new Float64Array(batch.length)];
      let found = 0;
      const rows = new Int32Array(batch.length).map((_, row) => {
        wanted[found] = nth > 0 ? from[row] + nth - 1 : to[row] + nth;
        return wanted[found] >= from[row] && wanted[found] < to[row] ? found++ : NO_ROW;
      });
      yield takeOrElse(valuesAt(wanted.subarray(0, found)), rows, fallbacksOf?.(batch));
    }
  };
}
