import type { Vector } from '../batch.js';
import { isValid } from '../bitmap.js';

/** A timestamp column as numbers, with NaN for null. After the year 2255 they are rounded to some microseconds. */
export function timesOf({ length, validity, values }: Vector): Float64Array {
  const times = new Float64Array(length);
  for (let row = 0; row < length; row++) {
    times[row] = isValid(validity, row) ? values[2 * row + 1] * 2 ** 32 + (values[2 * row] >>> 0) : NaN;
  }
  return times;
}
