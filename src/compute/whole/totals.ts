// Totals of one batch, by the position of each row's key. Each is valid until the scratch memory is next used.
import { layoutOf, strideOf, type Vector } from '../batch.js';
import type { Repeats } from '../keys/repeats.js';
import { BITS, doublesAt, put, RESULT, scratch, VALUES } from './scratch.js';

export function countsOf(validity: Uint8Array | null, { firsts, positions }: Repeats): Float64Array {
  const counts = doublesAt(RESULT, firsts.length).fill(0);
  scratch.exports.countRows(put(BITS, validity), positions.length, positions.byteOffset, RESULT);
  return counts;
}

/** The sum of no values is -0. There are none for narrow types, nor where integers might not add up exactly. */
export function sumsOf({ type, values, validity }: Vector, { firsts, positions }: Repeats): Float64Array | undefined {
  const layout = layoutOf(type);
  if (!['float64', 'int32', 'int64', 'int128'].includes(layout)) return undefined;
  const sums = doublesAt(RESULT, firsts.length).fill(-0);
  const args = [put(BITS, validity), positions.length, positions.byteOffset, RESULT, put(VALUES, values)] as const;
  if (layout !== 'float64') return scratch.exports.sumIntegers(...args, 4 * strideOf(layout)) ? sums : undefined;
  scratch.exports.sumDoubles(...args);
  return sums;
}

export function addByGroup(totals: Float64Array, groups: Int32Array, amounts: Float64Array): void {
  for (let at = 0; at < groups.length; at++) totals[groups[at]] += amounts[at];
}
