// The states of counts and sums for every frame, in one pass.
import { BIGINT, type DataType, DOUBLE } from '../../types/data-type.js';
import { exactSumType, storableSum } from '../accumulators/sum.js';
import { layoutOf, strideOf, type Vector, vector } from '../batch.js';
import { clearBit, fullBitmap, isValid } from '../bitmap.js';
import { addExact, type Exact, negateExact, readWords, writeWords } from '../exact.js';
import { type Frames, slide } from './frames.js';
import { validBefore } from './positions.js';

export function countsOverFrames(values: Vector, { starts, ends }: Frames): Vector {
  const before = validBefore(values);
  const words = new Int32Array(2 * starts.length);
  for (let frame = 0; frame < starts.length; frame++) words[2 * frame] = before[ends[frame]] - before[starts[frame]];
  return vector(BIGINT, starts.length, words);
}

/** A sum is null where its frame has no values. */
function sumVector(type: DataType, sums: Float64Array | Int32Array, values: Vector, { starts, ends }: Frames): Vector {
  const before = values.validity && validBefore(values);
  let validity: Uint8Array | null = null;
  for (let frame = 0; frame < starts.length; frame++) {
    const isEmpty = before ? before[ends[frame]] === before[starts[frame]] : ends[frame] === starts[frame];
    if (isEmpty) clearBit((validity ??= fullBitmap(starts.length)), frame);
  }
  return vector(type, starts.length, sums, validity);
}

export function exactSumsOverFrames(values: Vector, frames: Frames): Vector {
  const stride = strideOf(layoutOf(values.type));
  const valueAt = (row: number): Exact => {
    if (!isValid(values.validity, row)) return 0;
    return stride === 1 ? values.values[row] : readWords(values.values as Int32Array, stride * row, stride);
  };
  const words = new Int32Array(4 * frames.starts.length);
  let total: Exact = 0;
  slide(
    frames,
    (row) => (total = addExact(total, valueAt(row))),
    (row) => (total = addExact(total, negateExact(valueAt(row)))),
    (frame) => writeWords(words, 4 * frame, 4, storableSum(total)),
  );
  return sumVector(exactSumType(values.type), words, values, frames);
}

/**
 * Subtracting a row that leaves would keep its rounding error, or its NaN. So a frame is cut at a pivot, and is the sum
 * of the rows before that, worked out backwards when the pivot was set, and of those that have entered since.
 */
export function floatSumsOverFrames(source: Vector, frames: Frames): Vector {
  const [{ values, validity }, { starts, ends }] = [source, frames];
  const [sums, upToPivot] = [new Float64Array(starts.length), new Float64Array(source.length + 1)];
  for (let frame = 0, pivot = 0, end = 0, sincePivot = 0; frame < starts.length; frame++) {
    const start = starts[frame];
    if (start > pivot) {
      pivot = end = start >= end ? start : end;
      upToPivot[pivot] = sincePivot = 0;
      for (let row = pivot - 1; row >= start; row--)
        upToPivot[row] = upToPivot[row + 1] + (isValid(validity, row) ? values[row] : 0);
    }
    for (; end < ends[frame]; end++) if (isValid(validity, end)) sincePivot += values[end];
    sums[frame] = upToPivot[start] + sincePivot;
  }
  return sumVector(DOUBLE, sums, source, frames);
}
